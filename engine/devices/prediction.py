"""Guesses where a moving pen is by the time that a frame shows."""

from collections.abc import Sequence

import numpy as np

from plumbago.devices.samples import Point

AHEAD_S, MEMORY_S, LEAST_MEMORY_S = 0.025, 0.05, 0.008
STEPS = 4


def predicted(track: Sequence[tuple[float, float, float]]) -> list[Point]:
    """Places beyond the last of some rows of time, x and y. There are none if those tell too little."""
    rows = np.array([row for row in track if track[-1][0] - row[0] <= MEMORY_S]) - track[-1]
    moments = len(set(rows[:, 0].tolist()))
    if moments < 3 or -rows[0, 0] < LEAST_MEMORY_S:
        return []
    powers = np.arange(3 if moments >= 5 else 2)
    fit = np.linalg.lstsq((rows[:, :1] / MEMORY_S) ** powers, rows[:, 1:], rcond=None)[0]
    times = np.linspace(0, min(AHEAD_S, -rows[0, 0]) / MEMORY_S, STEPS + 1)
    legs = np.diff(times[:, None] ** powers @ fit, axis=0)
    # A parabola through a pen that is braking turns back, and one through a jump runs away.
    legs = legs[np.cumprod(legs @ -rows[0, 1:] > 0).astype(bool)]
    ahead = np.cumsum(legs, axis=0)
    ahead = ahead[np.hypot(*ahead.T) <= 1.05 * np.hypot(*np.diff(rows[:, 1:], axis=0).T).sum()]
    return [(x, y) for x, y in (ahead + track[-1][1:]).tolist()]
