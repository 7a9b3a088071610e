"""The compiled steps of both chains."""

import numpy as np

from plumbago.kernels.hashing import mixed, uniform
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper

LOOK_AROUND = 24
"""Cells to either side that are consulted in choosing where a ring starts."""


@helper
def _picked(weights: Array, chance: float) -> int:
    left = 0.0
    for weight in weights:
        left += weight
    left *= chance
    for index in range(len(weights) - 1):
        left -= weights[index]
        if left < 0:
            return index
    return len(weights) - 1


@helper
def _draw(
    weights: Array, above: Array, forward: Array, last: np.int64, key: np.uint64, spare: Array, states: Array
) -> None:
    """Filter forward from forward[0], and sample `states` backward from `last`, or from any state if that is -1.

    A state is a window's cells of the new row but one. weights[above[n], cells] is the weight of step n.
    """
    count, tones = forward.shape[1], len(spare)
    kept = count // tones
    for step in range(len(above)):
        row, total = above[step], 0.0
        for rest in range(kept):
            for tone in range(tones):
                state, reach = rest * tones + tone, 0.0
                for oldest in range(tones):
                    reach += forward[step, oldest * kept + rest] * weights[row, oldest * count + state]
                forward[step + 1, state] = reach
                total += reach
        if not 1e-30 < total < 1e30:
            for state in range(count):
                forward[step + 1, state] /= total
    state = int(last) if last >= 0 else _picked(forward[len(above)], uniform(key, -1))
    states[len(above)] = state
    for step in range(len(above) - 1, -1, -1):
        rest = int(np.int64(np.uint32(state) // np.uint32(tones)))  # narrow numbers divide faster
        for oldest in range(tones):
            spare[oldest] = forward[step, oldest * kept + rest] * weights[above[step], oldest * count + state]
        states[step] = state = _picked(spare, uniform(key, step)) * kept + rest


@helper
def _read_codes(row: Array, start: np.int64, tones: int, width: int, codes: Array) -> None:
    """Append to each code the `width` cells from its own place, counted from `start` and around the row."""
    for step in range(width):
        place = int(start + step) % len(row)
        for index in range(len(codes)):
            codes[index] = codes[index] * tones + row[place]
            place = place + 1 if place + 1 < len(row) else 0


@compiled
def add_rows(
    steps: Array, starts: Array, tones: int, width: int, height: int, key: np.uint64, first: int, cells: Array
) -> None:
    across, count = cells.shape[1] - width + 1, starts.shape[1]
    forward, spare = np.empty((across + 1, count)), np.empty(tones)
    above, states = np.empty(across, np.int64), np.empty(across + 1, np.int64)
    for y in range(first, len(cells)):
        for x in range(across):
            above[x] = 0
        for row in range(y - height + 1, y):
            _read_codes(cells[row], np.int64(0), tones, width, above)
        for state in range(count):
            forward[0, state] = starts[above[0], state]
        _draw(steps, above, forward, np.int64(-1), mixed(key, y), spare, states)
        for x in range(across + 1):
            cells[y, x] = np.uint32(states[x]) // np.uint32(count // tones)
        for x in range(width - 2):
            cells[y, -1 - x] = states[across] // tones**x % tones


@compiled
def draw_rings(
    table: Array,
    entries: Array,
    tones: int,
    width: int,
    height: int,
    healing: bool,
    key: np.uint64,
    rows: Array,
    cells: Array,
) -> None:
    """Draw rows whose ends join: beneath the rows above, or if `healing` between those above and below.

    `table` weighs each window, and `entries` weighs it again where a chain sets out from it.
    """
    across, count = cells.shape[1], table.shape[1] // tones
    forward, spare, states = np.empty((across + 1, count)), np.empty(tones), np.empty(across + 1, np.int64)
    above, weights = np.empty(across, np.int64), np.empty((across if healing else 0, table.shape[1]))
    around, flat = np.empty(min(2 * LOOK_AROUND, across), np.int64), table.reshape(-1)
    entering, middle = np.empty(table.shape[1]), len(around) // 2
    for turn in range(len(rows)):
        y, own = rows[turn], mixed(key, turn)
        start = np.int64(uniform(own, -2) * across)
        for run in range(table.shape[1]):
            entering[run] = 1.0
            for x in range(len(weights)):
                weights[x, run] = 1.0
        for below in range(height if healing else 1):
            for x in range(across):
                above[x] = 0
            for row in range(y + below - height + 1, y + below + healing):
                for x in range(across * (row == y)):
                    above[x] *= table.shape[1]
                if row != y:
                    _read_codes(cells[row % len(cells)], start, tones, width, above)
            stride = table.shape[1] ** below
            for run in range(table.shape[1]):
                entering[run] *= entries[above[-middle] * (1 if healing else table.shape[1]) + run * stride]
            for x in range(len(weights)):
                for run in range(table.shape[1]):
                    weights[x, run] *= flat[above[x] + run * stride]
                above[x] = x
        for x in range(len(around)):
            around[x] = above[x - middle]
        for state in range(count):
            forward[0, state] = 0.0
            for tone in range(tones):
                forward[0, state] = max(forward[0, state], entering[state * tones + tone])
        used = weights if healing else table
        _draw(used, around, forward, np.int64(-1), mixed(own, -3), spare, states)
        last = states[middle]
        for state in range(count):
            forward[0, state] = state == last
        _draw(used, above, forward, last, own, spare, states)
        for x in range(across):
            cells[y % len(cells), (start + x) % across] = states[x] // (count // tones)


@compiled
def walk(ends: Array, follows: Array, totals: Array, key: np.uint64, chosen: Array) -> None:
    """Windows that start alike lie together, up to ends[group]; follows[window] is the group that continues it."""
    low, high = 0, len(follows)
    for x in range(len(chosen)):
        target = totals[low] + uniform(key, x) * (totals[high] - totals[low])
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if totals[middle] <= target else (low, middle)
        chosen[x], group = low, follows[low]
        low, high = (ends[group], ends[group + 1]) if group >= 0 else (0, len(follows))
