"""The classic way to make a cascade: draw a list of multipliers, and fill each one's zone of influence.

It has every advantage short of another method: float32, numpy's fastest generator, fast maths, loops that vectorise,
and smooth kernels from a table.
"""

import math
from typing import Any

import numba
import numpy as np

from plumbago.kernels.interface import Array
from plumbago.texture.cascade.settings import CascadeSettings

_HALF = np.float32(0.5)


@numba.njit(fastmath=True, cache=True)  # type: ignore[untyped-decorator]
def _fill(xs: Array, ys: Array, diameters: Array, weights: Array, profile: Any, field: Array) -> None:
    side = len(field)
    for index in range(len(xs)):
        x, y, radius, weight = xs[index], ys[index], diameters[index] * _HALF, weights[index]
        left, right = max(math.ceil(x - radius), 0), min(math.ceil(x + radius), side)
        for row in range(max(math.ceil(y - radius), 0), min(math.ceil(y + radius), side)):
            line, down, start = field[row, left : max(right, left)], (np.float32(row) - y) ** 2, np.float32(left) - x
            for offset in range(len(line)):
                square = (start + np.float32(np.int32(offset))) ** 2 + down
                if profile is None:
                    line[offset] *= weight if square < radius * radius else np.float32(1)
                else:
                    last = np.float32(len(profile) - 1)
                    line[offset] += weight * profile[np.uint32(min(square * (last / (radius * radius)), last))]


def listed_cascade(settings: CascadeSettings, side: int) -> tuple[Array, int]:
    """For a log-normal law and a round pattern: the field, and how many multipliers it took."""
    theory, largest, finest = settings.theory, settings.largest_px, settings.finest_px
    random, profile = np.random.Generator(np.random.SFC64(settings.seed)), theory.shape.profile
    first, second = theory.law.logarithms(np.array([0.5, 0.8413447]))
    lists = []
    for octave in range(round(math.log2(largest / finest))):  # so that fine ones need no wide margin
        widest = largest / 2**octave
        count = random.poisson(1.5 * theory.density * (side / widest + 1) ** 2)
        x, y, size = random.random((3, count), np.float32)
        weights = random.standard_normal(count, np.float32) * float(second - first) + float(first)
        lists.append(
            (
                x * (side + widest) - widest / 2,
                y * (side + widest) - widest / 2,
                widest / np.sqrt(1 + 3 * size),
                weights,
            )
        )
    growth = theory.density * theory.shape.area * (theory.law.moments(theory.shape.powers).mean() - 1)
    bias = -growth * math.log(largest / finest)
    field = np.full((side, side), math.exp(bias) if profile is None else bias, np.float32)
    for x, y, diameters, weights in lists:
        if profile is None:
            _fill(x, y, diameters, np.exp(weights), None, field)
        else:
            _fill(x, y, diameters, weights, profile.astype(np.float32), field)
    return field if profile is None else np.exp(field, out=field), sum(len(each[0]) for each in lists)
