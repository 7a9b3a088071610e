"""Paper kept bare for lines that will cross hatching, since a pencil hardly takes on wax."""

from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image, ImageDraw

from plumbago.formats.contents import Floats
from plumbago.formats.hand import arcs_mm, rows_at
from plumbago.formats.lifting import pressed_along, shared
from plumbago.formats.stroke import X_MM, Y_MM

CELLS_PER_PITCH, MAX_CELLS, MAX_LENGTH_CELLS = 6, 9e6, 1e7
LOOKS_PER_LEG, FLICKS_AT_ONCE = 48, 2000


class Reserves:
    """A grid that holds, for each cell, the first figure whose hatching may enter it."""

    def __init__(self, low_mm: Floats, high_mm: Floats, pitch_mm: float) -> None:
        self._cell_mm = max(pitch_mm / CELLS_PER_PITCH, float((high_mm - low_mm).max()) / MAX_CELLS**0.5, 1e-6)
        self._low_mm, self._counts = low_mm, np.ceil((high_mm - low_mm) / self._cell_mm).astype(np.intp) + 1
        self._image = Image.new("I", self._counts.tolist())
        self._cells_left, self._firsts = MAX_LENGTH_CELLS, np.zeros((0, 0), np.int32)
        self._last = 0

    def keep(self, first: int, points: Floats, stretches: Floats | None, width_mm: float) -> None:
        """In the order of the figures, and before any `lifted`."""
        along, width = arcs_mm(points), min(max(round(width_mm / self._cell_mm), 2), 500)
        self._cells_left -= along[-1] / self._cell_mm * max(width / 10, 1)
        if self._cells_left < 0:
            return
        self._last, canvas = first, ImageDraw.Draw(self._image)
        for ends in np.array([[0, along[-1]]]) if stretches is None else stretches:
            between = points[np.searchsorted(along, ends[0]) : np.searchsorted(along, ends[1])]
            start, end = rows_at(ends, along, points)
            cells = (np.vstack([start, between, end]) - self._low_mm) / self._cell_mm
            canvas.line(cells.clip(-1e6, 1e6).ravel().tolist(), first, width)

    def lifted(self, index: int, flicks: Sequence[Floats], width_mm: float) -> Iterator[Floats]:
        """A figure's flicks, each skipping the lines that will be drawn over it."""
        if index >= self._last:
            yield from flicks
            return
        if not self._firsts.size:
            self._firsts = np.asarray(self._image)
        for start in range(0, len(flicks), FLICKS_AT_ONCE):
            batch = np.array(flicks[start : start + FLICKS_AT_ONCE])
            points = batch[:, :, X_MM : Y_MM + 1]
            looks = np.linspace(points[:, :-1], points[:, 1:], LOOKS_PER_LEG, axis=2).reshape(len(batch), -1, 2)
            cells = ((looks - self._low_mm) / self._cell_mm).clip(0, self._counts - 1).astype(np.intp)
            for samples, line, is_kept in zip(
                batch, looks, self._firsts[cells[..., 1], cells[..., 0]] > index, strict=True
            ):
                if not is_kept.any():
                    yield samples
                    continue
                along = arcs_mm(line)
                edges = np.concatenate([[-np.inf], (along[1:] + along[:-1]) / 2, [np.inf]])
                free = edges[np.diff(~is_kept, prepend=False, append=False)].reshape(-1, 2)
                free += (0.18 * width_mm, -0.18 * width_mm)  # the point's round end reaches on
                if len(free := shared(free[free[:, 0] < free[:, 1]], np.array([[0, along[-1]]]))):
                    yield pressed_along(samples, free)
