"""Gaps within one stroke, where the pen travels at no pressure. Stretches are rows of (from_mm, to_mm) along it."""

from collections.abc import Sequence

import numpy as np

from plumbago.formats.contents import Floats
from plumbago.formats.hand import arcs_mm, rows_at
from plumbago.formats.regions import changes_in
from plumbago.formats.stroke import PLACE, PRESSURE

MAX_DASHES = 20_000
DOT_WIDTHS, DOT_MM = 0.6, 0.1
"""A dot is a dash this long, since a point that does not slide leaves nothing."""


def dashes(length_mm: float, pattern_mm: Sequence[float], offset_mm: float, width_mm: float, butt: bool) -> Floats:
    """The pattern alternates dash and gap. One with no gaps, or too fine to draw, gives a whole line.

    A pencil's round end reaches past its dash, so dashes with `butt` ends are cut shorter.
    """
    edges = np.cumsum([0.0, *pattern_mm, *pattern_mm[: len(pattern_mm) * (len(pattern_mm) % 2)]])
    period_mm = edges[-1]
    finest_mm = max(2 * DOT_MM, length_mm / MAX_DASHES) * (len(edges) // 2)
    has_gaps = np.diff(edges)[1::2].any()
    if not (length_mm and has_gaps and finest_mm < period_mm < np.inf and np.isfinite(offset_mm)):
        return np.array([[0.0, length_mm]])
    starts = np.arange(-(offset_mm % period_mm), length_mm, period_mm)
    stretches = (starts[:, None] + edges[:-1]).reshape(-1, 2)
    middles, halves = stretches.mean(axis=1), np.diff(stretches)[:, 0] / 2
    halves = np.maximum(halves - butt * width_mm / 2, max(DOT_WIDTHS * width_mm, DOT_MM) / 2)
    return shared(np.column_stack([middles - halves, middles + halves]), np.array([[0.0, length_mm]]))


def shared(some: Floats, others: Floats) -> Floats:
    """The stretches that lie in both, in order and apart."""
    edges = np.unique(np.concatenate([some.ravel(), others.ravel()]))
    inside = np.ones(len(edges), bool)
    for stretches in (some, others):
        begun, ended = (np.searchsorted(np.sort(column), edges, "right") for column in stretches.T)
        inside &= begun > ended
    return edges[changes_in(inside)[:-1]].reshape(-1, 2)


def pressed_along(samples: Floats, stretches: Floats) -> Floats:
    """The stroke with the pen lifted outside the stretches, of which there is at least one."""
    along = arcs_mm(samples[:, PLACE])
    if stretches[0, 0] <= 0 and stretches[0, 1] >= along[-1]:
        return samples
    edges = stretches.ravel()
    within = (edges.searchsorted(along) & edges.searchsorted(along, "right") & 1) == 1
    landings, liftings = (ends := rows_at(edges, along, samples))[::2], ends[1::2]
    rows = np.concatenate([_lifted(landings), landings, samples[within], liftings, _lifted(liftings)])
    places = np.concatenate([stretches[:, 0], stretches[:, 0], along[within], stretches[:, 1], stretches[:, 1]])
    return rows[np.argsort(places, kind="stable")][1:-1]


def joined(pieces: Sequence[Floats]) -> Floats:
    """Several strokes' samples as one stroke's."""
    rows, ends = np.concatenate(pieces), np.cumsum([len(piece) for piece in pieces[:-1]], dtype=np.intp)
    return np.insert(rows, ends.repeat(2), _lifted(rows[np.column_stack([ends - 1, ends]).ravel()]), axis=0)


def _lifted(samples: Floats) -> Floats:
    lifted = samples.copy()
    lifted[:, PRESSURE] = 0
    return lifted
