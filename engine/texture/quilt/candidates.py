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
INDEX_BITS = 10
"""The descent sorts single numbers: from the top, a candidate's penalty, its error, and its index in these bits."""
INDICES, MAX_SORTED, UNFILLED = 2**INDEX_BITS - 1, (PENALTY >> INDEX_BITS) - 1, 2 * PENALTY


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
                bits = mixed(keys[block], candidate * ATTEMPTS + attempt) >> np.uint64(32)
                corner = corners[bits * np.uint64(len(corners)) >> np.uint64(32)]
                drawn[block, candidate, 0], drawn[block, candidate, 1] = corner[0], corner[1]
                if not len(lattice):
                    break
                x, y = float(corner[0]), float(corner[1])
                for wave in range(len(lattice)):
                    turns = lattice[wave, 0] * x + lattice[wave, 1] * y - phases[block, wave]
                    x += (round(turns) - turns) * lattice[wave, 2]
                    y += (round(turns) - turns) * lattice[wave, 3]
                if _is_allowed(round(x), round(y), allowed):
                    drawn[block, candidate, 0], drawn[block, candidate, 1] = round(x), round(y)
                    break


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


@inlined
def _rank(error: int, x: int, y: int, avoided: Array, radius: int) -> int:
    return error + PENALTY * _is_avoided(x, y, avoided, radius)


@inlined
def _is_new(entry: int, kept: Array, corners: Array) -> bool:
    alike = 0
    for place in range(len(kept)):
        alike += kept[place] ^ entry <= INDICES
    x, y = corners[entry & INDICES, 0], corners[entry & INDICES, 1]
    for place in range(len(kept) if alike else 0):
        other = kept[place] & INDICES
        if kept[place] ^ entry <= INDICES and corners[other, 0] == x and corners[other, 1] == y:
            return False
    return True


@compiled
def look_around(
    first: int,
    end: int,
    errors: Array,
    candidates: Array,
    avoided: Array,
    radius: int,
    distance: int,
    allowed: Array,
    found: Array,
) -> None:
    """The best distinct candidates, each with its eight neighbours at a distance; one not allowed is the centre."""
    count = found.shape[1] // 9
    kept, spare = np.empty(count, np.int64), np.empty(count, np.int64)
    for block in range(first, end):
        own, corners, shunned, around = errors[block], candidates[block], avoided[block], found[block]
        kept.fill(UNFILLED)
        for index in range(len(own)):
            plain = min(own[index], MAX_SORTED) << INDEX_BITS | index
            if plain > kept[count - 1]:
                continue
            entry = _rank(plain, corners[index, 0], corners[index, 1], shunned, radius)
            if _is_new(entry, kept, corners):
                spare[0] = min(kept[0], entry)
                for place in range(count - 1):  # an insertion with no branch to mispredict
                    spare[place + 1] = max(kept[place], min(kept[place + 1], entry))
                for place in range(count):
                    kept[place] = spare[place]
        for place in range(count):
            x, y = corners[kept[place] & INDICES, 0], corners[kept[place] & INDICES, 1]
            for side in range(9):
                beside_x, beside_y = x + (side % 3 - 1) * distance, y + (side // 3 - 1) * distance
                moved, at = _is_allowed(beside_x, beside_y, allowed), np.uint64(9 * place + side)
                around[at, 0], around[at, 1] = beside_x if moved else x, beside_y if moved else y


@compiled
def choose(errors: Array, candidates: Array, avoided: Array, radius: int, keys: Array, tolerance: float) -> Array:
    """At random among those within the tolerance of the best. The order of the candidates does not matter."""
    chosen = np.empty((len(errors), 2), np.int32)
    for block in range(len(errors)):
        own, corners, shunned = errors[block], candidates[block], avoided[block]
        least = first = 2**63 - 1
        for index in range(len(own)):
            if own[index] < least:
                least = min(least, _rank(own[index], corners[index, 0], corners[index, 1], shunned, radius))
        slack = least % PENALTY * tolerance
        for index in range(len(own)):
            x, y = corners[index, 0], corners[index, 1]
            if own[index] - least > slack or _rank(own[index], x, y, shunned, radius) - least > slack:
                continue
            if _priority(keys[block], x, y) < first:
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
