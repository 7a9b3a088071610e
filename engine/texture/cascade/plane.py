"""The cascade itself: the product of its multipliers, with mean 1."""

import math
from fractions import Fraction

import numpy as np

from plumbago.kernels.interface import Array, Backend
from plumbago.kernels.multipliers import SOURCE
from plumbago.texture.cascade.borders import normalise_borders
from plumbago.texture.cascade.planning import survey
from plumbago.texture.cascade.settings import CascadeSettings
from plumbago.texture.cascade.zoning import Bounds, Point, region_of
from plumbago.texture.window import Window


class Plane:
    def __init__(self, settings: CascadeSettings, backend: Backend) -> None:
        self.root, self._backend = region_of(settings, settings.largest_px, settings.seed), backend
        records = np.array([region.source.record for region in self.root.family()], SOURCE)
        self._sources = backend.to_device(records.view(np.uint8))

    def _product(self, window: Window, zoom: Point, finest_px: float, limits: Bounds) -> Array:
        found = survey(self.root, window, zoom, finest_px, limits)
        field = self._backend.accumulate(self._sources, found.plan)
        normalise_borders(field, found)
        return field

    def values(self, window: Window, zoom: Point, finest_px: float) -> Array:
        """(H, W) float32, at the centres of pixels. `finest_px` is unzoomed.

        Where a period is a whole number of pixels only the first is ever made, so that all are the same to the bit.
        """
        period = self.root.period_px
        if not period:
            return self._product(window, zoom, finest_px, (-math.inf, -math.inf, math.inf, math.inf))
        if period[0] * zoom[0] % 1 or period[1] * zoom[1] % 1:
            left, top, width, height = (float(window[at] / zoom[at % 2]) for at in range(4))
            return self._product(window, zoom, finest_px, (left, top, left + width, top + height))
        across, down = (_runs(window[axis], window[axis + 2], int(period[axis] * zoom[axis])) for axis in range(2))
        parts = [
            [self._product(Window(x, y, width, height), zoom, finest_px, (0, 0, *period)) for x, width in across]
            for y, height in down
        ]
        field = np.block(parts) if len(across) + len(down) > 2 else parts[0][0]
        missing = [(0, window.height - field.shape[0]), (0, window.width - field.shape[1])]
        return np.pad(field, missing, "wrap") if np.any(missing) else field


def _runs(first: int, count: int, period: int) -> list[tuple[int, int]]:
    """The start and length of the one or two parts of the first period that hold up to a period of these pixels."""
    first, count = first % period, min(count, period)
    return [(first, count)] if first + count <= period else [(first, period - first), (0, first + count - period)]


def centres_of(first: int, count: int, size: Fraction, less: Fraction = Fraction(0)) -> tuple[int, Array]:
    """The centres of pixels of this size, less a length, as a whole number and what remains of each."""
    start = Fraction(2 * first + 1, 2) * size - less
    return math.floor(start), float(start % 1) + np.arange(count) * float(size)
