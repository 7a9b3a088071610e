"""The cascade itself: the product of its multipliers, with mean 1."""

import math
from fractions import Fraction

import numpy as np

from plumbago.kernels.interface import Array, Backend
from plumbago.kernels.multipliers import SOURCE
from plumbago.texture.cascade.borders import normalise_borders
from plumbago.texture.cascade.planning import survey
from plumbago.texture.cascade.settings import CascadeSettings
from plumbago.texture.cascade.zoning import Point, region_of
from plumbago.texture.window import Window


class Plane:
    def __init__(self, settings: CascadeSettings, backend: Backend) -> None:
        self.root, self._backend = region_of(settings, settings.largest_px, settings.seed), backend
        records = np.array([region.source.record for region in self.root.family()], SOURCE)
        self._sources = backend.to_device(records.view(np.uint8))

    def values(self, window: Window, zoom: Point, finest_px: float) -> Array:
        """(H, W) float32, at the centres of pixels. `finest_px` is unzoomed."""
        found = survey(self.root, window, zoom, finest_px)
        field = self._backend.accumulate(self._sources, found.plan)
        normalise_borders(field, found)
        return field


def centres_of(first: int, count: int, size: Fraction, less: Fraction = Fraction(0)) -> tuple[int, Array]:
    """The centres of pixels of this size, less a length, as a whole number and what remains of each."""
    start = Fraction(2 * first + 1, 2) * size - less
    return math.floor(start), float(start % 1) + np.arange(count) * float(size)
