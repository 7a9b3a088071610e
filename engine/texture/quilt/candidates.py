"""Compiled steps of a search: drawing candidates, and choosing among them.

A candidate is the x, y of a block's corner in the example. A block's `key` seeds all that is random about it.
"""

import numpy as np

from plumbago.kernels.hashing import mixed
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined

ATTEMPTS = 12
NOWHERE = -(2**30)
PENALTY = 2**60
KEPT = 16


@inlined
def _is_avoided(x: int, y: int, avoided: Array, radius: int) -> bool:
    """A neighbour's true continuation would always win, and copy the example verbatim; its twin would be noticed."""
    found = False
    for side in range(len(avoided)):
        found |= max(abs(x - avoided[side, 0]), abs(y - avoided[side, 1])) <= radius
    return found


@inlined
def _is_allowed(x: int, y: int, allowed: Array) -> bool:
    return bool(0 <= y < allowed.shape[0] and 0 <= x < allowed.shape[1] and allowed[y, x])


@inlined
def _priority(key: np.uint64, x: int, y: int) -> int:
    return int(np.int64(mixed(key, -1 - (int(np.int64(y)) << 24 | x)) >> np.uint64(2)))


@compiled
def draw_candidates(
    first: int, end: int, keys: Array, phases: Array, lattice: Array, corners: Array, allowed: Array, drawn: Array
) -> None:
    """Random corners, moved so that a weave copied from there has the phases, in turns, that each block wants."""
    for block in range(first, end):
        for candidate in range(drawn.shape[1]):
            for attempt in range(ATTEMPTS):
                bits = np.int64(mixed(keys[block], candidate * ATTEMPTS + attempt) >> np.uint64(32))
                corner = corners[bits * len(corners) >> 32]
                x, y = float(corner[0]), float(corner[1])
                for wave in range(len(lattice)):
                    turns = lattice[wave, 0] * x + lattice[wave, 1] * y - phases[block, wave]
                    x += (round(turns) - turns) * lattice[wave, 2]
                    y += (round(turns) - turns) * lattice[wave, 3]
                if _is_allowed(round(x), round(y), allowed):
                    drawn[block, candidate, 0], drawn[block, candidate, 1] = round(x), round(y)
                    break
                drawn[block, candidate, 0], drawn[block, candidate, 1] = corner[0], corner[1]


@compiled
def penalise(errors: Array, candidates: Array, avoided: Array, radius: int) -> None:
    for block in range(len(errors)):
        for index in range(errors.shape[1]):
            if _is_avoided(candidates[block, index, 0], candidates[block, index, 1], avoided[block], radius):
                errors[block, index] += PENALTY


@helper
def _keep(rank: int, x: int, y: int, kept: Array) -> None:
    """Put a candidate among rows of rank, x and y, in order of rank, if it belongs there and is new."""
    if rank >= kept[-1, 0]:
        return
    for place in range(len(kept)):
        if kept[place, 1] == x and kept[place, 2] == y and kept[place, 0] == rank:
            return
    place = len(kept) - 1
    while place and kept[place - 1, 0] > rank:
        for column in range(3):
            kept[place, column] = kept[place - 1, column]
        place -= 1
    kept[place, 0], kept[place, 1], kept[place, 2] = rank, x, y


@helper
def _clear(kept: Array, x: int, y: int) -> None:
    for place in range(len(kept)):
        kept[place, 0], kept[place, 1], kept[place, 2] = 2**63 - 1, x, y


@compiled
def best_of(first: int, end: int, errors: Array, candidates: Array, kept: Array) -> None:
    """Fill kept[block] with the error, x and y of the best distinct candidates."""
    for block in range(first, end):
        _clear(kept[block], candidates[block, 0, 0], candidates[block, 0, 1])
        for index in range(errors.shape[1]):
            _keep(errors[block, index], candidates[block, index, 0], candidates[block, index, 1], kept[block])


@compiled
def around(centres: Array, distance: int, allowed: Array) -> Array:
    """Each centre and its eight neighbours at a distance; one that is not allowed is the centre again."""
    found = np.empty((len(centres), centres.shape[1] * 9, 2), np.int32)
    for block in range(len(centres)):
        for index in range(found.shape[1]):
            x, y = centres[block, index // 9, 0], centres[block, index // 9, 1]
            beside_x, beside_y = x + (index % 3 - 1) * distance, y + (index // 3 % 3 - 1) * distance
            moved = _is_allowed(beside_x, beside_y, allowed)
            found[block, index, 0], found[block, index, 1] = beside_x if moved else x, beside_y if moved else y
    return found


@compiled
def choose(errors: Array, candidates: Array, keys: Array, tolerance: float) -> Array:
    """At random among those within the tolerance of the best. The order of the candidates does not matter."""
    chosen = np.empty((len(errors), 2), np.int32)
    for block in range(len(errors)):
        least, first = errors[block, 0], 2**63 - 1
        for index in range(errors.shape[1]):
            least = min(least, errors[block, index])
        for index in range(errors.shape[1]):
            x, y = candidates[block, index, 0], candidates[block, index, 1]
            if errors[block, index] - least <= least % PENALTY * tolerance and _priority(keys[block], x, y) < first:
                first, chosen[block, 0], chosen[block, 1] = _priority(keys[block], x, y), x, y
    return chosen


@compiled
def add_errors(energy: Array, correlation: Array, own_energy: float, weight: int, adding: bool, errors: Array) -> None:
    own, scale = np.float32(own_energy), np.float32(weight)
    for y in range(len(errors)):
        row, under, alike = errors[y], energy[y], correlation[y]
        for x in range(len(row)):
            row[x] = max(under[x] + own - alike[x] - alike[x], np.float32(0)) * scale + (
                row[x] if adding else np.float32(0)
            )


@compiled
def shortlist(
    errors: Array,
    factors: Array,
    avoided: Array,
    radius: int,
    slack: float,
    tolerance: float,
    key: np.uint64,
    fallback: Array,
    listed: Array,
) -> None:
    """From errors that are right to within `slack`, the best corners and those that `choose` would take first."""
    flat, scales = errors.ravel(), factors.ravel()
    for index in range(len(flat)):
        flat[index] = flat[index] * scales[index] if scales[index] >= 0 else np.float32(np.inf)
    for centre_x, centre_y in avoided:
        for y in range(max(centre_y - radius, 0), min(centre_y + radius + 1, errors.shape[0])):
            for x in range(max(centre_x - radius, 0), min(centre_x + radius + 1, errors.shape[1])):
                errors[y, x] = np.inf
    bits, row_minima = (
        errors.view(np.int32),
        np.empty(len(errors), np.int32),
    )  # these order as the floats do, and vectorise
    for y in range(len(bits)):
        row, lowest = bits[y], bits[y, 0]
        for x in range(len(row)):
            lowest = min(lowest, row[x])
        row_minima[y] = lowest
    minima, least = row_minima.view(np.float32), np.inf
    for y in range(len(minima)):
        least = min(least, minima[y])
    limit, kept = min((least + slack) * (1 + tolerance) + slack, 1e30), np.empty((2, KEPT, 3), np.int64)
    for half in range(2):
        _clear(kept[half], fallback[0], fallback[1])
    for y in range(len(errors)):
        for x in range(errors.shape[1] if minima[y] <= limit else 0):
            if errors[y, x] <= limit:
                _keep(int(errors[y, x]), x, y, kept[0])
                _keep(_priority(key, x, y), x, y, kept[1])
    for index in range(2 * KEPT):
        listed[index, 0], listed[index, 1] = kept[index // KEPT, index % KEPT, 1], kept[index // KEPT, index % KEPT, 2]
