"""Which parts of a figure show through its clips and the fills above it, since a pencil cannot paint over."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from plumbago.formats.contents import Floats
from plumbago.formats.hand import arcs_mm, rows_at
from plumbago.formats.regions import Region, changes_in, spans_of
from plumbago.formats.svg.figures import Clip, Figure

MAX_CELLS, MAX_PAINTED_CELLS, MAX_CROSSINGS, MAX_LOOKS = 6e6, 3e8, 2e7, 100_000
_AROUND = np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])

Mask = NDArray[np.bool_]
Window = tuple[slice, slice]


def cells_of(places: Floats, low_mm: Floats, cell_mm: float, counts: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """The column and row in a grid, or the nearest, for all x and all y. Apart, they are several times as fast."""
    return [
        np.minimum(np.maximum((values - low) / cell_mm, 0), count - 1).astype(np.intp)
        for values, low, count in zip(places, low_mm.tolist(), counts.tolist(), strict=True)
    ]


class Cover:
    """A grid over the page that holds, for each cell, the last figure to hide it."""

    def __init__(self, figures: Sequence[Figure], low_mm: Floats, high_mm: Floats) -> None:
        self._figures, extent_mm = figures, high_mm - low_mm
        hiders = {
            index: each for index, each in enumerate(figures) if index and each.region and each.fill and each.fill.hides
        }
        regions = [each.region for each in hiders.values()]
        regions += [region for clips, _ in groupby(each.clips for each in figures) for clip in clips for region in clip]
        page_mm2 = float(np.prod(extent_mm))
        self._cell_mm = max(
            math.sqrt(page_mm2 / MAX_CELLS),
            math.sqrt(sum(min(region.box_mm2, page_mm2) for region in regions) / MAX_PAINTED_CELLS),
            sum(region.perimeter_mm for region in regions) / MAX_CROSSINGS,
            extent_mm.max() / MAX_CELLS * 100,
            1e-6,
        )
        self._low_mm = low_mm - 3 * self._cell_mm  # the border stands for all that lies beyond
        self._counts = np.ceil(extent_mm / self._cell_mm).astype(np.intp) + 6
        self._tops = np.zeros(self._counts[::-1], np.int32)
        self._last_hider = max(hiders, default=0)
        self._clipped = lru_cache(maxsize=max(8, *(len(each.clips) for each in figures)))(self._unclipped)
        for index, figure in hiders.items():
            window, inside = self._inside(figure.region)
            for clip in figure.clips:
                inside &= self._clipped(clip)[window]
            self._tops[window][inside] = index

    def _inside(self, region: Region) -> tuple[Window, Mask]:
        corners = (np.array([region.low, region.high]) - self._low_mm) / self._cell_mm + [[0], [1]]
        (left, top), (right, bottom) = corners.clip(1, self._counts - 1).astype(np.intp)
        rows_y = self._low_mm[1] + (np.arange(top, bottom) + 0.5) * self._cell_mm
        row, *ends = spans_of(region.edges, rows_y, region.even_odd)
        columns = np.rint((np.column_stack(ends) - self._low_mm[0]) / self._cell_mm).clip(left, right) - left
        changes = (row[:, None] * (right - left) + columns.astype(np.intp)).ravel()
        bounds = np.concatenate([[0], changes, [(bottom - top) * (right - left)]])
        runs = bounds[1:] - bounds[:-1]
        inside = np.repeat(np.arange(len(runs)) % 2 == 1, runs).reshape(bottom - top, right - left)
        return (slice(top, bottom), slice(left, right)), inside

    def _unclipped(self, clip: Clip) -> Mask:
        mask = np.zeros(self._tops.shape, bool)
        for region in clip:
            window, inside = self._inside(region)
            mask[window] |= inside
        return mask

    def touches(self, index: int) -> bool:
        """False if the figure surely shows whole."""
        return index < self._last_hider or bool(self._figures[index].clips)

    def shows(self, index: int, points: Floats) -> Mask:
        column, row = cells_of(points.T, self._low_mm, self._cell_mm, self._counts)
        seen: Mask = self._tops[row, column] <= index
        for clip in self._figures[index].clips:
            seen &= self._clipped(clip)[row, column]
        return seen

    def stretches(self, index: int, points: Floats) -> Floats:
        """Where a line shows. One that runs along the very edge of its cover does."""
        along = arcs_mm(points)
        count = min(int(along[-1] / self._cell_mm), MAX_LOOKS) + 1
        edges: Floats = np.arange(count + 1) / count * along[-1]
        middles = rows_at((edges[1:] + edges[:-1]) / 2, along, points).T.copy()
        looks = middles[:, None] + _AROUND[:, :, None] * self._cell_mm
        seen = self.shows(index, looks.reshape(2, -1).T).reshape(-1, count).any(axis=0)
        return edges[changes_in(np.asarray(seen))].reshape(-1, 2)
