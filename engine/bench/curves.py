"""Fitting an outline, and analysing ever longer ones."""

from functools import partial

import numpy as np

from plumbago.bench.work import Rows, milliseconds
from plumbago.curves.fitting import fit_curve
from plumbago.curves.ifs import Ifs
from plumbago.formats.contents import Floats

RUNS = 5


def toothed_leaf(count: int) -> Floats:
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radius = 1 + 0.25 * np.cos(5 * turn) + 0.06 * np.abs(np.sin(23 * turn + np.sin(3 * turn)))
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])


def measure(backend: str) -> Rows:
    ifs = Ifs.polynomial()
    times_ms = [("fit", count, milliseconds(partial(fit_curve, toothed_leaf(count), ifs, 3))) for count in (1024, 4096)]
    for count in (2**14, 2**16, 2**18, 2**20):
        analyse = partial(ifs.analyse, toothed_leaf(count), ifs.levels_near(count))
        times_ms.append(("analysis", count, min(milliseconds(analyse) for _ in range(RUNS))))
    return [{"work": work, "points": count, "ms": ms, "us_a_point": 1000 * ms / count} for work, count, ms in times_ms]
