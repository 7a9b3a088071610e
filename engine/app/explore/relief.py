"""Makes the view into a lit surface, off the window's thread."""

import math
from collections.abc import Callable, Generator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

from plumbago.app.explore.building import Built
from plumbago.app.explore.sampling import opaque_bytes, sample_of, shades
from plumbago.app.explore.worker import Task, Worker
from plumbago.batch.shading import normals
from plumbago.drawing.lighting import Lamp
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN
from plumbago.texture.colours import in_colour
from plumbago.view.plane import Box
from plumbago.view.surface import Surface

SIDE_PX, FINE_SIDE, COARSE_SIDE = 768, 320, 112
MAX_RELIEF, MAX_SMOOTHING_PX = 0.5, 12.0
USUAL_SLOPE = 1.0
"""The first relief gives this, whatever the texture."""
PLASTER_SRGB = (0.86, 0.84, 0.8)
LAMP_LIGHT, SKY_LIGHT = (1.0, 0.95, 0.86), (0.2, 0.225, 0.27)
GAMMA = 2.2


class Look(NamedTuple):
    relief: float | None = None  # as a share of the longer side; None suits it to the texture
    smoothing_px: float = 1.5
    lamp: Lamp = Lamp()
    colours: str | None = None


class Ground(NamedTuple):
    heights: Array  # (H, W)
    shades: Array  # (H, W, 1 or 3)
    has_own_colour: bool


def _resized(plane: Array, side: int) -> Array:
    size = [max(round(length * side / max(plane.shape)), 2) for length in plane.shape[::-1]]
    return np.asarray(Image.fromarray(np.ascontiguousarray(plane, np.float32)).resize(size, Image.Resampling.BICUBIC))


def ground_of(built: Built, box: Box, finest: Fraction) -> Generator[None, None, Ground]:
    sampler, window = sample_of(built, box, finest, SIDE_PX if built.adds_detail else 2 * SIDE_PX)
    height, albedo = (name if name in sampler.layers else MAIN for name in ("height", "albedo"))
    heights = yield from sampler.gathered(window, height)
    colours = heights if albedo == height else (yield from sampler.gathered(window, albedo))
    layer = sampler.layers[albedo]
    planes = [_resized(plane, SIDE_PX) for plane in np.moveaxis(np.nan_to_num(shades(colours, layer)), 2, 0)]
    return Ground(
        _resized(np.nan_to_num(sampler.layers[height].greys(heights)), SIDE_PX),
        np.stack(planes, axis=-1).clip(0, 1),
        layer.depth is not None or albedo != MAIN or layer.channels > 1,
    )


def _unshadowed(heights_px: Array, lamp: Lamp) -> Array:
    """From 0 to 1. Each step doubles how far shadows have been carried."""
    azimuth, fall = math.radians(lamp.azimuth_deg), math.tan(math.radians(min(lamp.elevation_deg, 89)))
    shadow, (height, width), reach = heights_px.copy(), heights_px.shape, 1
    while reach * fall < np.ptp(heights_px) and reach < min(height, width):
        x, y = round(reach * math.cos(azimuth)), round(reach * math.sin(azimuth))
        here = shadow[max(-y, 0) : height - max(y, 0), max(-x, 0) : width - max(x, 0)]
        there = shadow[max(y, 0) : height - max(-y, 0), max(x, 0) : width - max(-x, 0)]
        np.maximum(here, there - np.float32(math.hypot(x, y) * fall), out=here)
        reach *= 2
    return np.asarray(ndimage.uniform_filter(np.exp((heights_px - shadow) / np.float32(1.5)), 3))


def _openness(heights_px: Array) -> Array:
    """Hollows see less of the sky."""
    depths = sum((ndimage.uniform_filter(heights_px, side) - heights_px) / side for side in (9, 33, 129))
    return np.asarray(np.clip(1 - 1.6 * depths, 0.25, 1.25), np.float32)


def _albedo(ground: Ground, colours: str | None) -> Array:
    if colours:
        return in_colour(ground.shades[..., 0], colours)
    return ground.shades if ground.has_own_colour else np.array(PLASTER_SRGB, np.float32) * (0.75 + ground.shades / 4)


def surface_of(ground: Ground, look: Look) -> Surface:
    heights = ndimage.gaussian_filter(ground.heights, look.smoothing_px)
    heights = (heights - heights.min()) / np.float32(np.ptp(heights) or 1)
    slope = math.sqrt(sum(float(np.square(part).mean()) for part in np.gradient(heights * SIDE_PX)))
    relief = min(USUAL_SLOPE / (slope or 1), MAX_RELIEF / 2) if look.relief is None else look.relief
    heights_px = heights * np.float32(relief * SIDE_PX)
    right, up, out = normals(np.pad(heights_px, 1, "reflect", reflect_type="odd"), 1, 1.0)
    azimuth, elevation = math.radians(look.lamp.azimuth_deg), math.radians(look.lamp.elevation_deg)
    facing = (right * math.cos(azimuth) - up * math.sin(azimuth)) * math.cos(elevation) + out * math.sin(elevation)
    direct = np.maximum(facing, 0) * _unshadowed(heights_px, look.lamp) * np.float32(0.85 / math.sin(elevation) ** 0.6)
    sky = _openness(heights_px) * (1 + out) / 2
    light = direct[..., None] * np.array(LAMP_LIGHT, np.float32) + sky[..., None] * np.array(SKY_LIGHT, np.float32)
    lit = opaque_bytes((_albedo(ground, look.colours) * light ** np.float32(1 / GAMMA)).clip(0, 1))
    return Surface(lit, _resized(heights, FINE_SIDE), _resized(heights, COARSE_SIDE), relief, look.lamp)


class Sculptor:
    def __init__(self, report: Callable[[str], None]) -> None:
        """`report` is told why a view cannot be made, and then "" once one can."""
        self.worker, self._report = Worker("Making the surface"), report
        self.surface: Surface | None = None
        self._asked: object = None
        self._ground: tuple[object, Ground] | None = None

    def _make(self, place: tuple[Built, Box, Fraction], look: Look) -> Task:
        if not (kept := self._ground) or kept[0] != place:
            kept = self._ground = place, (yield from ground_of(*place))
        yield partial(setattr, self, "surface", surface_of(kept[1], look))
        yield partial(self._report, "")

    def follow(self, built: Built, box: Box, finest: Fraction, look: Look) -> None:
        self.worker.deliver()
        if self._asked != (built, box, finest, look):
            self._asked = built, box, finest, look
            self.worker.start(self._make((built, box, finest), look), self._report)

    def pause(self) -> None:
        self.worker.stop()
        self.worker.deliver()
        self._asked = self._ground = self.surface = None
