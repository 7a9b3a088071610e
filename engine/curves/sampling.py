"""Brings an outline of any length to the n N^L points that an IFS takes."""

import numpy as np

from plumbago.curves.ifs import Ifs
from plumbago.formats.contents import Floats
from plumbago.formats.hand import rows_at
from plumbago.formats.outlines import Outline

USUAL_POINTS, MOST_POINTS = 1024, 65536
FEWEST_AS_GIVEN = 128
"""Fewer points are taken for a polygon's corners, rather than for a curve's samples."""


def _arcs(outline: Outline) -> Floats:
    return np.concatenate([[0.0], np.linalg.norm(np.diff(outline.path, axis=0), axis=1).cumsum()])


def length_of(outline: Outline) -> float:
    return float(_arcs(outline)[-1])


def diagonal_of(outline: Outline) -> float:
    return float(np.linalg.norm(np.ptp(outline.points, axis=0)))


def usual_count(outline: Outline, ifs: Ifs) -> int:
    given = len(outline.points)
    if FEWEST_AS_GIVEN <= given <= MOST_POINTS and ifs.points_at(ifs.levels_near(given)) == given:
        return given
    return ifs.points_at(ifs.levels_near(min(max(given, USUAL_POINTS), MOST_POINTS)))


def resampled(outline: Outline, count: int) -> Outline:
    """Evenly by arc length, unless it has that many already: a curve that an IFS made must keep its own points."""
    if len(outline.points) == count:
        return outline
    arcs = _arcs(outline)
    wanted = np.linspace(0, arcs[-1], count, endpoint=not outline.is_closed, dtype=np.float64)
    return outline._replace(points=rows_at(wanted, arcs, outline.path))
