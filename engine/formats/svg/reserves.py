"""Paper kept bare for lines that will cross hatching, since a pencil hardly takes on wax."""

from collections.abc import Iterator

import numpy as np
from PIL import Image, ImageDraw

from plumbago.formats.contents import Floats
from plumbago.formats.hand import arcs_mm, rows_at
from plumbago.formats.lifting import pressed_along
from plumbago.formats.regions import changes_in
from plumbago.formats.stroke import PLACE
from plumbago.formats.svg.cover import cells_of

CELLS_PER_PITCH, MAX_CELLS, MAX_LENGTH_CELLS = 6, 9e6, 1e7
LOOKS_PER_LEG, FLICKS_AT_ONCE = 48, 2000
CELLS_PER_DASH = 50
"""What a dash costs, however short it is."""
_LOOKS = np.linspace(0, 1, LOOKS_PER_LEG)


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
        self._cells_left -= 0 if stretches is None else CELLS_PER_DASH * (len(stretches) - 1)
        if self._cells_left < 0:
            return
        self._last, canvas = first, ImageDraw.Draw(self._image)
        stretches = np.array([[0, along[-1]]]) if stretches is None else stretches
        tips = rows_at(stretches.ravel(), along, points).reshape(-1, 2, 1, 2)
        for (start, end), (after, before) in zip(tips, along.searchsorted(stretches), strict=True):
            cells = (np.concatenate([start, points[after:before], end]) - self._low_mm) / self._cell_mm
            canvas.line(cells.clip(-1e6, 1e6).ravel().tolist(), first, width)

    def lifted(self, index: int, flicks: Floats, width_mm: float) -> Iterator[Floats]:
        """A figure's flicks, each skipping the lines that will be drawn over it."""
        if index >= self._last:
            yield from flicks
            return
        if not self._firsts.size:
            self._firsts = np.asarray(self._image)
        for start in range(0, len(flicks), FLICKS_AT_ONCE):
            batch = flicks[start : start + FLICKS_AT_ONCE]
            places = batch[:, :, PLACE].transpose(2, 0, 1).copy()[..., None]
            looks = (places[:, :, :-1] + (places[:, :, 1:] - places[:, :, :-1]) * _LOOKS).reshape(2, len(batch), -1)
            column, row = cells_of(looks, self._low_mm, self._cell_mm, self._counts)
            kept = self._firsts[row, column] > index
            crossed = np.asarray(kept.any(axis=1))
            for samples, line, is_kept, is_crossed in zip(batch, looks.transpose(1, 2, 0), kept, crossed, strict=True):
                if not is_crossed:
                    yield samples
                    continue
                along = arcs_mm(line)
                edges = np.concatenate([[-np.inf], (along[1:] + along[:-1]) / 2, [np.inf]])
                free = edges[changes_in(~is_kept)].reshape(-1, 2)
                free += (0.18 * width_mm, -0.18 * width_mm)  # the point's round end reaches on
                free = free.clip(0, along[-1])
                if len(free := free[free[:, 0] < free[:, 1]]):
                    yield pressed_along(samples, free)
