"""Says which multipliers each plot of a window needs.

Places on the plane are exact fractions until the plot's own corner has been taken from them. That is what lets the
zoom go so deep.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from plumbago.kernels.cpu.zones import MIXED, sole_owner
from plumbago.kernels.hashing import mixed_arrays
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled
from plumbago.kernels.multipliers import ANYWHERE, BAND, PLOT, PLOT_SIDE, Plan
from plumbago.texture.cascade.sources import PROBES
from plumbago.texture.cascade.zoning import Bounds, Placed, Point, Region, placed_within, zone_tables
from plumbago.texture.window import Window

BANDS = 3
"""To an octave. Its diameters are the greatest over the root of 1 to 4, and a zoom that needs only the larger of them
need not generate the rest."""
ABSENT, WHOLE, PARTIAL = range(3)
MAX_WRAP = 2**62

OCTAVE = np.dtype(
    [
        ("band", BAND),  # but for what differs from band to band, or from plot to plot
        ("reach", "f8"),  # in pixels
        ("probes", "f8", (PROBES, 2)),  # likewise, for its usual multiplier
        ("radius", "f8"),  # of the square that holds them
        ("growth", "f8"),  # of the logarithm of the mean
    ]
)


class Survey(NamedTuple):
    """A plan, and what the borders of its zones need."""

    plan: Plan
    octaves: Array  # (n,) OCTAVE
    corners: Array  # (plots, n, 2)
    presence: Array  # (plots, n): ABSENT, WHOLE or PARTIAL


def _octaves_of(placed: Placed, zone: int, zoom: Point, finest_px: float) -> Array:
    region, magnification = placed.region, math.sqrt(zoom[0] * zoom[1])
    count = max(math.ceil(math.log2(region.scale_px / finest_px) - 1e-9), 0)
    octaves, halvings, source = np.zeros(count, OCTAVE), 2.0 ** -np.arange(count), region.source
    bands = octaves["band"]
    bands["key"], bands["source"], bands["zone"] = mixed_arrays(region.key, np.arange(count)), region.index, zone
    bands["side"] = halvings[:, None] * [float(side * by) for side, by in zip(region.cell_px, zoom, strict=True)]
    bands["diameter"] = halvings * region.scale_px * magnification
    bands["high"] = np.minimum((halvings * region.scale_px / finest_px) ** 2, BANDS + 1)
    octaves["reach"] = bands["diameter"] * source.record["reach"] + 1
    if source.growth and (placed.nested or zone):  # only borders need them
        usual = bands["diameter"] * bands["high"] ** -0.25
        octaves["probes"] = source.probes[np.arange(count) % len(source.probes)] * usual[:, None, None]
        octaves["radius"] = np.abs(octaves["probes"]).max(axis=(1, 2))
    octaves["growth"] = np.log(bands["high"]) / 2 * source.growth
    return octaves


def _cells_along(axis: int, plots: range, placed: Placed, zoom: Fraction, octaves: Array) -> tuple[Array, Array]:
    """The cell that holds each plot's first pixel, and that cell's corner, as (plots, octaves). Sets their wraps."""
    region, levels = placed.region, range(len(octaves))
    period = int(region.period_px[axis] / region.cell_px[axis]) if region.period_px else 0
    # A period too long to count is far longer than any window, so it only matters at the one place where it wraps.
    octaves["band"]["wrap"][:, axis] = [period << level if period << level < MAX_WRAP else 0 for level in levels]
    cells, corners = np.empty((len(plots), len(levels)), np.uint64), np.empty((len(plots), len(levels)))
    for index, plot in enumerate(plots):
        place = (Fraction(2 * plot * PLOT_SIDE + 1, 2) / zoom - placed.origin_px[axis]) / region.cell_px[axis]
        count, unit = (place % period if period else place).as_integer_ratio()
        cells[index] = [(count << level) // unit % 2**64 for level in levels]
        corners[index] = [(count << level) % unit / unit for level in levels]
    return cells.view(np.int64), corners * -octaves["band"]["side"][:, axis]


@compiled
def _find_presence(plots: Array, octaves: Array, zones: Array, edges: Array, presence: Array) -> None:
    for index in range(len(plots)):
        (x, y), (width, height) = plots[index].origin, plots[index].pixel
        for number in range(len(octaves)):
            before, zone = octaves[number].reach, octaves[number].band.zone
            after, own = before + PLOT_SIDE, zones[zone].bounds
            left, top, right, bottom = x - before * width, y - before * height, x + after * width, y + after * height
            if zone and (own[0] > right or own[2] < left or own[1] > bottom or own[3] < top):
                presence[index, number] = ABSENT
            else:
                owner = sole_owner(zones, edges, left, top, right, bottom)
                presence[index, number] = PARTIAL if owner == MIXED else WHOLE if owner == zone else ABSENT


def _on_grid(across: Array, down: Array) -> Array:
    """From values for each column and for each row, the pair for each plot."""
    return np.stack(np.broadcast_arrays(across[None], down[:, None]), -1).reshape(
        len(across) * len(down), *across.shape[1:], 2
    )


def _plots_of(window: Window, spans: Sequence[range], zoom: Point) -> Array:
    plots = np.zeros(len(spans[0]) * len(spans[1]), PLOT)
    targets = (np.array([n * PLOT_SIDE - window[axis] for n in spans[axis]]) for axis in range(2))
    origins = (
        np.array([float(Fraction(2 * n * PLOT_SIDE + 1, 2) / zoom[axis]) for n in spans[axis]]) for axis in range(2)
    )
    plots["target"], plots["origin"] = _on_grid(*targets), _on_grid(*origins)
    plots["pixel"] = [float(1 / by) for by in zoom]
    plots["start"], plots["end"] = np.maximum(-plots["target"], 0), np.minimum(window[2:] - plots["target"], PLOT_SIDE)
    return plots


def survey(root: Region, window: Window, zoom: Point, finest_px: float, limits: Bounds) -> Survey:
    """Zones are sought around whole plots, but only as far as `limits`. Those and `finest_px` are unzoomed."""
    spans = [range(window[axis] // PLOT_SIDE, -(-(window[axis] + window[axis + 2]) // PLOT_SIDE)) for axis in range(2)]
    plots = _plots_of(window, spans, zoom)
    margin = (
        max(region.scale_px * region.source.record["reach"] for region in root.family()) * 1.25 + 2 * plots[0]["pixel"]
    )
    left, top = np.maximum(plots[0]["origin"], limits[:2]) - margin
    right, bottom = np.minimum(plots[-1]["origin"] + PLOT_SIDE * plots[0]["pixel"], limits[2:]) + margin
    is_flat = finest_px >= max(region.scale_px for region in root.family())
    everyone = [Placed(root, root.offset_px, 0)] if is_flat else placed_within(root, (left, top, right, bottom))
    borders = [placed.region.border + np.array(placed.origin_px, float) for placed in everyone[1:]]
    zones, edges = zone_tables(borders, [placed.nested for placed in everyone[1:]])

    parts = []
    for zone, placed in enumerate(everyone):
        own = _octaves_of(placed, zone, zoom, finest_px)
        across, down = (_cells_along(axis, spans[axis], placed, zoom[axis], own) for axis in range(2))
        parts.append((own, _on_grid(across[0], down[0]), _on_grid(across[1], down[1])))
    octaves = np.concatenate([part[0] for part in parts])
    cells, corners = (np.concatenate([part[at] for part in parts], axis=1) for at in (1, 2))
    presence = np.full((len(plots), len(octaves)), WHOLE, np.int8)
    if borders:
        _find_presence(plots, octaves, zones, edges, presence)

    lows = np.arange(1, BANDS + 1)
    plot, octave, band = ((presence != ABSENT)[..., None] & (lows < octaves["band"]["high"][:, None])).nonzero()
    bands = np.ascontiguousarray(octaves["band"]).take(octave)
    bands["cell"], bands["corner"], bands["low"] = cells[plot, octave], corners[plot, octave], lows[band]
    bands["key"] = mixed_arrays(bands["key"], band)
    bands["zone"][presence[plot, octave] == WHOLE] = ANYWHERE
    plots["bands"] = np.searchsorted(plot, np.arange(len(plots))[:, None] + [0, 1])
    plots["bias"] = -np.where(presence == WHOLE, octaves["growth"], 0).sum(axis=1)
    return Survey(Plan((window.width, window.height), plots, bands, zones, edges), octaves, corners, presence)
