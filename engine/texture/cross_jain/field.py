"""The autobinomial field, and a Gibbs sampler for it.

Given all others, a pixel's tone is binomial: tones - 1 trials, whose log odds are the bias plus each bond times the
sum of the neighbours that it names.
"""

from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr, expit

from plumbago.kernels.hashing import FOR_CROSS_JAIN, mixed
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, in_parallel

NEIGHBOURS = (
    ((1, 0),),
    ((0, 1),),
    ((1, 1),),
    ((1, -1),),
    ((2, 0),),
    ((0, 2),),
    ((2, 1), (1, 2)),
    ((2, -1), (1, -2)),
)
"""For each bond, steps right and down; their opposites count too. Each order adds two bonds."""
REACH = 2
ORDERS = np.array(list(permutations(range(REACH + 1))))
"""Of visiting every third row or pixel. Any one alone would favour patterns that lean its way."""
MIN_SIDE = 8
"""A smaller picture is cut from this."""
MAX_TONES, USUAL_SWEEPS, DECIMALS = 64, 40, 5
MAX_LOG_ODDS, STEPS_PER_UNIT = 16, 128
PIXELS_AT_ONCE = 2**22
"""Ctrl-C gets through between calls."""


class Autobinomial(NamedTuple):
    tones: int
    bias: float
    bonds: tuple[float, ...]

    @classmethod
    def even(cls, tones: int, bonds: tuple[float, ...]) -> "Autobinomial":
        """With the bias that makes light and dark equally likely."""
        return cls(
            tones, -(tones - 1) * sum(bond * len(steps) for bond, steps in zip(bonds, NEIGHBOURS, strict=False)), bonds
        )

    @classmethod
    def from_weights(cls, tones: int, weights: Array) -> "Autobinomial":
        """It is rounded, so that it can be printed exactly."""
        even = cls.even(tones, tuple(round(float(weight) / (tones - 1), DECIMALS) for weight in weights[1:]))
        return even._replace(bias=round(even.bias + float(weights[0]), DECIMALS))

    @property
    def weights(self) -> Array:
        """The bias and bonds as they would be if tones ran from -1/2 to 1/2, where all are of a like size."""
        return np.array([self.bias - self.even(self.tones, self.bonds).bias, *np.multiply(self.bonds, self.tones - 1)])


@compiled
def _redraw(
    first: int,
    end: int,
    rows: Array,
    bias: float,
    taps: Array,
    bonds: Array,
    limits: Array,
    key: np.uint64,
    cells: Array,
) -> None:
    """Draw each pixel of some rows afresh. A row has copies of its far ends beside it.

    The log odds are counted in steps, and limits[step] cuts the random numbers into tones.
    """
    height, width = len(cells), cells.shape[1] - 2 * REACH
    odds, last = np.empty(width, np.float32), np.float32(len(limits) - 1)
    places, chances = np.empty(width, np.uint32), np.empty(width, np.int32)
    flat, span = limits.reshape(-1), limits.shape[1]
    for y in rows[first:end]:
        for x in range(width):
            odds[x] = bias
        for tap in range(len(taps)):
            bond, across, down = bonds[2 + tap], taps[tap, 0], taps[tap, 1]
            below, above = cells[(y + down) % height, REACH + across :], cells[(y - down) % height, REACH - across :]
            for x in range(width):
                odds[x] += bond * (np.float32(below[x]) + np.float32(above[x]))
        row, own, near, far = cells[y], mixed(key, y), bonds[0], bonds[1]
        left, middle, right, far_right = row[1:], row[2:], row[3:], row[4:]
        order = ORDERS[mixed(own, -1) % np.uint64(len(ORDERS))]
        for turn in range(REACH + 1 + width % (REACH + 1)):  # pixels out of each other's reach, then those left over
            phase, count = (order[turn], width // (REACH + 1)) if turn <= REACH else (width + REACH - turn, 1)
            for index in range(count):
                at = np.uint64(phase + (REACH + 1) * index)
                along = near * np.float32(left[at] + right[at]) + far * np.float32(row[at] + far_right[at])
                places[index] = np.uint32(min(max(odds[at] + along, np.float32(0)), last)) * np.uint32(span)
                chances[index] = mixed(own, phase + (REACH + 1) * index) >> np.uint64(33)
            half = span // 2
            while half:  # a binary search for all at once, with no branches
                for index in range(count):
                    places[index] += half * (chances[index] > flat[np.uint32(places[index] + half - 1)])
                half //= 2
            for index in range(count):
                middle[np.uint64(phase + (REACH + 1) * index)] = places[index] & (span - 1)
            for x in range(REACH):
                row[x], middle[width + x] = row[width + x], middle[x]


@lru_cache(maxsize=2)
def _limits(tones: int) -> Array:
    """Each row is filled out to a power of two."""
    odds = np.arange(-MAX_LOG_ODDS * STEPS_PER_UNIT, MAX_LOG_ODDS * STEPS_PER_UNIT + 1) / STEPS_PER_UNIT
    counts = np.minimum(np.arange(1 << (tones - 1).bit_length()), tones - 1)
    return np.asarray(np.rint(bdtr(counts, tones - 1, expit(odds)[:, None]) * 2**31) - 1, np.int32)


def _rounds(height: int, width: int, order: Array) -> list[Array]:
    """Sets of rows that are out of each other's reach, around the torus too."""
    spacing, count = REACH + 1, max(PIXELS_AT_ONCE // width, 1)
    whole = height - height % spacing
    sets = [np.arange(phase, whole, spacing) for phase in order] + [np.array([y]) for y in range(whole, height)]
    return [rows[first : first + count] for rows in sets for first in range(0, len(rows), count)]


def sampled(field: Autobinomial, size: tuple[int, int], sweeps: int, seed: int) -> Array:
    """(H, W) tones on a torus, starting from independent pixels at even odds."""
    width, height = (max(side, MIN_SIDE) for side in size)
    weights = {step: bond for bond, steps in zip(field.bonds, NEIGHBOURS, strict=False) for step in steps if bond}
    along = [weights.pop((right, 0), 0.0) for right in (1, 2)]
    taps = np.array(list(weights), np.int64).reshape(-1, 2)
    bonds = np.array([*along, *weights.values()], np.float32) * STEPS_PER_UNIT
    cells, limits = np.zeros((height, width + 2 * REACH), np.uint8), _limits(field.tones)
    for sweep in range(sweeps + 1):
        bias = (MAX_LOG_ODDS + field.bias * bool(sweep)) * STEPS_PER_UNIT + 0.5
        key = np.uint64(mixed(np.uint64(mixed(np.uint64(seed), FOR_CROSS_JAIN)), sweep))
        for rows in _rounds(height, width, ORDERS[int(key) % len(ORDERS)]):
            given = rows, bias, taps, bonds * np.float32(sweep > 0), limits, key, cells
            in_parallel(_redraw, len(rows), *given, grain=max(2**15 // width, 1), runs=2)
    return cells[: size[1], REACH : REACH + size[0]]
