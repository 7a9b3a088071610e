"""Fractional integration that any window, at any zoom, can do alone.

Dividing the spectrum by frequency^H is the same as adding up blurs of the field, each weighted by its width^H. A wide
blur hides fine multipliers, so it is taken from a coarse picture of the cascade. Weights add up to 1, as does the mean.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, in_parallel
from plumbago.texture.cascade.plane import Plane, centres_of
from plumbago.texture.cascade.zoning import Point
from plumbago.texture.window import Window

PIXELS_TO_THE_SCALE = 8
"""In the coarsest picture."""
BLUR = 1.2
"""The deviation of a picture's blur, in its own pixels."""
KEPT_SIDE, KEPT_STEP = 48, 8


@compiled
def _add_filtered(
    first: int, end: int, source: Array, columns: Array, across: Array, rows: Array, down: Array, target: Array
) -> None:
    """Each pixel's taps start at its column and row of the source; weights are (taps, pixels)."""
    line, width = np.empty(source.shape[1], np.float32), target.shape[1]
    is_same_size = columns[-1] - columns[0] == width - 1
    for y in range(first, end):
        line.fill(0)
        out = target[y]
        for tap in range(len(down)):
            row, weight = source[rows[y] + tap], down[tap, y]
            for x in range(len(line)):
                line[x] += row[x] * weight
        for tap in range(len(across)):
            shifted, weights = line[tap:], across[tap]
            if is_same_size:
                for x in range(width):
                    out[x] += shifted[x] * weights[x]
            else:
                for x in range(width):
                    out[x] += shifted[columns[x]] * weights[x]


class Blur:
    """A Gaussian blur that also enlarges, from the window `source` to `target`."""

    def __init__(self, target: Window, ratio: Point, deviation: float) -> None:
        """`ratio` is the size of a target pixel in source pixels, as is `deviation`."""
        reach, corner, size, self._taps = math.ceil(3.5 * deviation), [], [], []
        for axis in range(2):
            whole, places = centres_of(target[axis], target[axis + 2], ratio[axis], Fraction(1, 2))
            before = np.floor(places)
            weights = np.exp(-0.5 * ((np.arange(-reach, reach + 2)[:, None] - (places - before)) / deviation) ** 2)
            weights = np.maximum(weights - math.exp(-0.5 * ((reach + 1) / deviation) ** 2), 0)
            self._taps += [before.astype(np.uint32), (weights / weights.sum(axis=0)).astype(np.float32)]
            corner.append(whole - reach)
            size.append(int(before[-1]) + 2 * reach + 2)
        self.source = Window(*corner, *size)

    def add(self, source: Array, target: Array) -> None:
        in_parallel(_add_filtered, len(target), np.ascontiguousarray(source), *self._taps, target, grain=64)


def _part(values: Array, whole: Window, part: Window) -> Array:
    return values[part.y - whole.y :, part.x - whole.x :][: part.height, : part.width]


class Relief:
    def __init__(self, plane: Plane, order: float) -> None:
        self._plane, self._order = plane, order
        zoom, period = PIXELS_TO_THE_SCALE / Fraction(plane.root.scale_px), plane.root.period_px
        # A whole number of pixels must fit a period, which may stretch the coarse pictures by a few parts in 100.
        across, down = (Fraction(round(side * zoom), side) for side in period) if period else (zoom, zoom)
        self._zoom = across, down
        self._kept = lru_cache(maxsize=512)(self._sum_down_to)  # a deep zoom has many, and they seldom change

    def share_finer_than(self, level: float) -> float:
        """The weight of this picture and of all finer ones."""
        return float(2.0 ** (-self._order * max(level, 0)))

    def _weight(self, level: int) -> np.float32:
        return np.float32(self.share_finer_than(level) - self.share_finer_than(level + 1))

    def _add_coarser(self, target: Array, window: Window, ratio: Point, level: int, finest_px: float) -> None:
        blur = Blur(window, ratio, BLUR)
        finest_px, needed = max(finest_px, 1 / math.sqrt(self._zoom[0] * self._zoom[1]) / 2**level), blur.source
        if max(needed[2:]) > KEPT_SIDE - KEPT_STEP:
            blur.add(self._sum_down_to(level, needed, finest_px), target)
            return
        sides = [-(-(needed[axis] % KEPT_STEP + needed[axis + 2]) // KEPT_STEP) * KEPT_STEP for axis in range(2)]
        kept = Window(needed.x - needed.x % KEPT_STEP, needed.y - needed.y % KEPT_STEP, *sides)
        blur.add(_part(self._kept(level, kept, finest_px), kept, needed), target)

    def _sum_down_to(self, level: int, window: Window, finest_px: float) -> Array:
        values = self._plane.values(window, (self._zoom[0] * 2**level, self._zoom[1] * 2**level), finest_px)
        values *= self._weight(level)
        if level:
            self._add_coarser(values, window, (Fraction(1, 2), Fraction(1, 2)), level - 1, finest_px)
        return values

    def values(self, window: Window, zoom: Fraction, finest_px: float) -> Array:
        """Pictures with pixels under twice the view's are not made: those blurs are of the view itself."""
        widest = float(zoom / max(self._zoom))
        level = max(math.floor(math.log2(widest) + 1e-9), 0)
        same = Fraction(1), Fraction(1)
        blurs = [Blur(window, same, BLUR * widest / 2 ** (level + finer) * 2 / math.sqrt(3)) for finer in range(2)]
        field = self._plane.values(blurs[0].source, (zoom, zoom), finest_px)
        relief = _part(field, blurs[0].source, window) * np.float32(self.share_finer_than(level + 2))
        for finer, blur in enumerate(blurs):
            blur.add(_part(field, blurs[0].source, blur.source) * self._weight(level + finer), relief)
        if level:
            across, down = (own * 2 ** (level - 1) / zoom for own in self._zoom)
            self._add_coarser(relief, window, (across, down), level - 1, finest_px)
        return relief
