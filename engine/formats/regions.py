"""The inside of a set of outlines, found a row at a time."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from plumbago.formats.contents import Floats
from plumbago.formats.hand import ranks_within

Spans = tuple[NDArray[np.intp], Floats, Floats]
"""The row, left end and right end of each."""


def changes_in(flags: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Before each flag and after the last, whether a run of true ones starts or ends there."""
    changes = np.zeros(len(flags) + 1, bool)
    changes[:-1] = flags
    changes[1:] ^= flags
    return changes


def spans_of(edges: Floats, rows_y: Floats, even_odd: bool) -> Spans:
    """Where rows at rising heights lie inside closed outlines, whose edges have shape (n, 2 ends, 2)."""
    first, last = rows_y.searchsorted(np.sort(edges[:, :, 1], axis=1).T)
    edge, rank = ranks_within(last - first)
    row, (x0, y0, x1, y1) = first[edge] + rank, edges.reshape(-1, 4)[edge].T
    x = x0 + (rows_y[row] - y0) / (y1 - y0) * (x1 - x0)
    order = np.lexsort((x, row))
    winding = np.where(y1 > y0, 1, -1)[order].cumsum()  # back at 0 by the end of each row
    inside = winding % 2 == 1 if even_odd else winding != 0
    enter, leave = order[changes_in(inside)[:-1]].reshape(-1, 2).T
    return row[enter], x[enter], x[leave]


class Region:
    """Outlines are closed if they are open. Those that enclose nothing are left out."""

    def __init__(self, outlines: Sequence[Floats], even_odd: bool = False) -> None:
        self.even_odd, rings = even_odd, [np.empty((0, 2, 2))]
        self.area_mm2 = 0.0  # a rough one: holes count as area
        for points in outlines:
            if len(points) > 2:
                ring = np.stack([points, np.concatenate([points[1:], points[:1]])], axis=1)
                x0, y0, x1, y1 = (ring - points[0]).reshape(-1, 4).T
                if (area_mm2 := float(np.abs(x0 * y1 - x1 * y0).sum()) / 2) > 1e-9:
                    rings.append(ring)
                    self.area_mm2 += area_mm2
        self.edges: Floats = np.concatenate(rings)
        corners = self.edges[:, 0] if len(self.edges) else np.zeros((1, 2))
        self.low, self.high = corners.min(axis=0), corners.max(axis=0)
        self.box_mm2 = float(np.prod(self.high - self.low))
        self.area_mm2 = min(self.area_mm2, self.box_mm2)
        self.perimeter_mm = float(np.hypot(*(self.edges[:, 1] - self.edges[:, 0]).T).sum())

    def __bool__(self) -> bool:
        return self.area_mm2 > 0

    def thickness_mm(self) -> float:
        """That of a band with the same area and perimeter."""
        height_mm, rows = self.high[1] - self.low[1], 16
        _, left, right = spans_of(self.edges, self.low[1] + (np.arange(rows) + 0.5) * height_mm / rows, self.even_odd)
        return float(2 * (right - left).sum() * height_mm / rows / self.perimeter_mm)
