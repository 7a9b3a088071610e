"""The pressure and pace that a hand would give lines which have none."""

import numpy as np
from numpy.typing import NDArray

from plumbago.formats.contents import Floats
from plumbago.formats.stroke import COLUMNS, PLACE, PRESSURE, T_S

LINE_PRESSURE = 0.62
LANDING_MM, LANDING_SHARE, LEAVING_MM, LEAVING_SHARE = 4.0, 0.6, 7.0, 0.45
"""Over what distance the pressure rises and falls, and the share of it that is left at the very end."""
SPEED_MM_PER_S, START_S, PAUSE_S = 120.0, 0.06, 0.12
LEG_MM, MAX_ADDED_POINTS = 3.0, 2000


def ranks_within(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For groups of these sizes laid end to end, each member's group and its place in it."""
    groups = np.arange(len(counts)).repeat(counts)
    return groups, np.arange(len(groups)) - (counts.cumsum() - counts)[groups]


def arcs_mm(points: Floats) -> Floats:
    """The distance along a line to each of its points, which have shape (n, 2)."""
    legs = points[1:] - points[:-1]
    along = np.zeros(max(len(points), 1))
    np.hypot(legs[:, 0], legs[:, 1]).cumsum(out=along[1:])
    return along


def rows_at(wanted_mm: Floats, along_mm: Floats, rows: Floats) -> Floats:
    found = np.empty((np.size(wanted_mm), rows.shape[1]))
    for place, column in enumerate(rows.T):
        found[:, place] = np.interp(wanted_mm, along_mm, column)
    return found


def _with_short_legs(points: Floats) -> Floats:
    """Pressure can change only from one point to the next, so a long straight leg needs some on the way."""
    along = arcs_mm(points)
    if not along[-1]:
        return points
    longest_mm = max(min(LEG_MM, along[-1] / 4), along[-1] / MAX_ADDED_POINTS)
    pieces = np.maximum(np.rint((along[1:] - along[:-1]) / longest_mm), 1).astype(np.intp)
    leg, piece = ranks_within(pieces)
    between = points[leg] + (points[leg + 1] - points[leg]) * (piece / pieces[leg])[:, None]
    return np.concatenate([between, points[-1:]])


def _ramp(along_mm: Floats, reach_mm: float, least: float) -> Floats:
    shares: Floats = 1 - (1 - least) * (1 - np.minimum(along_mm / reach_mm, 1)) ** 2
    return shares


class Hand:
    """Draws one line after another by one clock. Its unevenness is the same each time a file is read."""

    def __init__(self) -> None:
        self.random, self.now_s = np.random.default_rng(0), 0.0

    def envelope(self, points: Floats, pressure: float = LINE_PRESSURE) -> Floats:
        """It lands lightly, wavers a little, and tails off; less so where a loop closes, lest it look open."""
        along = arcs_mm(points)
        if not (length := along[-1]):
            return np.full(len(points), pressure)
        quick, slow = self.random.uniform(0, 2 * np.pi, 2)
        ends = _ramp(along, min(LANDING_MM, 0.3 * length), LANDING_SHARE)
        ends *= _ramp(length - along, min(LEAVING_MM, 0.4 * length), LEAVING_SHARE)
        if (points[0] == points[-1]).all():
            ends = (1 + ends) / 2
        wavering = 1 + 0.06 * np.sin(along / 4.3 + quick) + 0.08 * np.sin(along / 13.7 + slow)
        pressures: Floats = np.minimum(pressure * ends * wavering, 1.0)
        return pressures

    def recorded(self, points: Floats, pressure: Floats | float, elapsed_s: Floats) -> Floats:
        """The samples of a stroke that starts now."""
        samples = np.zeros((len(points), len(COLUMNS)))
        samples[:, T_S], samples[:, PLACE], samples[:, PRESSURE] = self.now_s + elapsed_s, points, pressure
        self.now_s = samples[-1, T_S] + PAUSE_S
        return samples

    def recorded_in_turn(self, points: Floats, pressures: Floats, elapsed_s: Floats) -> Floats:
        """As `recorded`, for strokes of one length, of which each argument has a row for each."""
        starts_s = np.concatenate([[self.now_s], elapsed_s[:, -1] + PAUSE_S]).cumsum()
        samples, self.now_s = np.zeros((*pressures.shape, len(COLUMNS))), starts_s[-1]
        samples[..., T_S], samples[..., PLACE] = starts_s[:-1, None] + elapsed_s, points
        samples[..., PRESSURE] = pressures
        return samples

    def paced(self, points: Floats, pressure: Floats | float) -> Floats:
        """Slower at the ends. It never rests, since a pen would blot."""
        along = arcs_mm(points)
        done = along / (along[-1] or 1.0)
        return self.recorded(points, pressure, along / SPEED_MM_PER_S + START_S * np.arccos(1 - 2 * done) / np.pi)

    def traced(self, points: Floats, pressure: float = LINE_PRESSURE) -> Floats:
        points = _with_short_legs(points)
        return self.paced(points, self.envelope(points, pressure))
