"""A view of a cascade as a texture, with its grey levels."""

import math
import warnings
from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from plumbago.errors import PlumbagoWarning
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array
from plumbago.texture.base import DEFAULT_SIZE, MAIN, Layer, Texture
from plumbago.texture.cascade.patches import Pasted
from plumbago.texture.cascade.plane import Plane
from plumbago.texture.cascade.relief import Relief
from plumbago.texture.cascade.settings import CascadeSettings, zones_within
from plumbago.texture.window import Window, corner_of

DEVIATIONS = {"log": 3.3, "linear": 2.5}
"""Of the field's logarithm, from its mean to white."""
RELIEF_LEAN = 0.15
"""Smoothing leaves the peaks further from the middle than the hollows, so the levels move up by this share."""
SHOULDER = 0.15
CLIPPED_SHARE, PROBE_PX = 0.001, 512


def _heights(greys: Array) -> Array:
    """Black and white stand at 1/4 and 3/4, and the ends ease off, since clipping would leave peaks flat on top."""
    heights = greys / 2 + np.float32(0.25)
    kept = heights.clip(SHOULDER, 1 - SHOULDER)
    excess = heights - kept
    return np.asarray(kept + excess / (1 + np.abs(excess) / np.float32(SHOULDER)))


@dataclass(eq=False)
class Cascade(Texture):
    size: tuple[int, int]
    layers: dict[str, Layer]
    plane: Plane
    relief: Relief | None
    patches: list[Pasted]
    finest_px: float  # in the view's own pixels
    zoom: Fraction
    corner: tuple[int, int]
    backend: str

    @property
    def usual_maps(self) -> list[str]:
        return [MAIN]

    def magnified(self, zoom: float) -> "Cascade":
        return replace(self, zoom=Fraction(zoom), corner=(0, 0))

    def values(self, window: Window) -> Array:
        x, y, width, height = map(int, window)
        window, finest_px = (
            Window(x + self.corner[0], y + self.corner[1], width, height),
            self.finest_px / float(self.zoom),
        )
        if self.relief:
            field = self.relief.values(window, self.zoom, finest_px)
        else:
            field = self.plane.values(window, (self.zoom, self.zoom), finest_px)
        for patch in self.patches:
            patch.lay_on(field, window, self.zoom)
        return field

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        field = self.values(window)[..., None]
        return {name: field if name == MAIN else _heights(self.layers[MAIN].greys(field))[..., None] for name in names}


def _expected_levels(cascade: Cascade, tone: str) -> tuple[float, float]:
    """From theory, so that they depend on neither the seed nor the view."""
    blacks, whites = [], []
    for region in cascade.plane.root.family():
        span = max(math.log(region.scale_px / cascade.finest_px), 0)
        mean, variance = region.source.drift * span, region.source.spread * span
        if cascade.relief:  # a multiplier shows in the blurs that are narrower than it is
            levels = np.linspace(0, span / math.log(2), 64) + math.log2(cascade.plane.root.scale_px / region.scale_px)
            variance *= float(np.mean([cascade.relief.share_finer_than(level - 0.75) ** 2 for level in levels]))
            mean = -variance / 2
        reach = DEVIATIONS[tone] * math.sqrt(variance + 1e-8)
        mean += RELIEF_LEAN * reach * bool(cascade.relief)
        blacks.append(math.exp(max(mean - reach, -80)) if tone == "log" or cascade.relief else 0.0)
        whites.append(math.exp(min(max(mean + reach, 1e-4), 80)))
    return min(blacks), max(whites)


def _fitted_levels(cascade: Cascade) -> tuple[float, float]:
    """From the whole view, made at a size that is quick to make."""
    shrink = max(-(-max(cascade.size) // PROBE_PX), 1)
    corner, size = ([side // shrink for side in pair] for pair in (cascade.corner, cascade.size))
    probe = replace(cascade, zoom=cascade.zoom / shrink, corner=(0, 0))
    black, white = np.quantile(probe.values(Window(*corner, *np.maximum(size, 8))), [CLIPPED_SHARE, 1 - CLIPPED_SHARE])
    return float(black), max(float(white), float(black) * (1 + 1e-6))


def cascade_of(settings: CascadeSettings, backend: str) -> Cascade:
    for place, multipliers in [("", settings), *zones_within(settings)]:
        if caution := multipliers.theory.caution:
            warnings.warn(f"{place}: {caution}" if place else caution, PlumbagoWarning, stacklevel=2)
    kernels, size = open_backend(backend), settings.size or DEFAULT_SIZE
    zoom, centre = Fraction(settings.zoom), settings.view[1] or (Fraction(size[0], 2), Fraction(size[1], 2))
    plane = Plane(settings, kernels)
    relief = Relief(plane, settings.integration) if settings.integration else None
    cascade = Cascade(
        size, {}, plane, relief, [], settings.finest_px, zoom, corner_of(centre, zoom, size), kernels.name
    )
    levels = _fitted_levels(cascade) if settings.levels == "view" else settings.levels
    black, white = levels or _expected_levels(cascade, settings.tone)
    layer = Layer(black=black, white=white, logarithmic=settings.tone == "log")
    patches = [Pasted(patch, layer, settings.period_px) for patch in settings.patches]
    return replace(cascade, layers={MAIN: layer, "height": Layer()}, patches=patches)
