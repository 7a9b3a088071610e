"""Cascade accumulation, a plot at a time, so that the sums stay in cache."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.bumps import add_bumps
from plumbago.kernels.cpu.lanes import (
    LANES,
    address_of,
    exponential,
    gather_words,
    lane_numbers,
    load_floats,
    load_longs,
    load_words,
    low_words,
    store_doubles,
    store_floats,
    store_longs,
    store_words,
    to_doubles,
    to_floats,
    to_longs,
)
from plumbago.kernels.cpu.scratch import BATCH, PITCH, POSTS, STRIDE, new_scratch
from plumbago.kernels.cpu.spans import step_ellipses, step_polygons, within
from plumbago.kernels.cpu.stamps import MAX_STAMP_PX, SPECK_PX, stamp, stamp_specks
from plumbago.kernels.cpu.zones import LOTS, UNKNOWN, extent_of, owner_in_plot
from plumbago.kernels.hashing import COUNTER_STEP, FIRST_FACTOR, SECOND_FACTOR, mixed
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined
from plumbago.kernels.multipliers import (
    ANYWHERE,
    COUNT_SHIFT,
    ELLIPSE,
    ONE,
    POLYGON,
    PROFILE,
    SIZE_BITS,
    TURN_BITS,
    WEIGHT_BITS,
    X_BITS,
    Y_BITS,
)

SIFTED_PX = 5
"""Of wider multipliers, so many of those in the cells miss the plot that it pays to drop them first."""


@inlined
def _codes(bits: Any, part: tuple[int, int]) -> Any:
    return low_words(bits >> part[0]) & (part[1] - 1)


@inlined
def _places(cells: Any, bits: Any, part: tuple[int, int], corner: float, side: float) -> Any:
    """The cell is in the upper 16 bits, so that it and the middle of the part's step make one signed number."""
    return to_doubles(cells | _codes(bits, part) << 1 | 1) * (side / (2 * part[1])) + corner


@inlined
def _cells_near(band: Any, plot: Any, zones: Array, axis: int, reach: float) -> tuple[int, int]:
    """The first and the end. There is always one."""
    start, end, corner, side = plot.start[axis] - reach, plot.end[axis] - 1 + reach, band.corner[axis], band.side[axis]
    low, high = extent_of(zones, band.zone, plot, axis)
    low, high = within(low, start, end), within(high, start, end)
    return math.floor((low - corner) / side), math.floor((high - corner) / side) + 1


@inlined
def _cell_number(band: Any, axis: int, step: int) -> int:
    number, wrap = int(band.cell[axis] + step), int(band.wrap[axis])
    return number if wrap == 0 or 0 <= number < wrap else number % wrap


@helper
def _list_cells(work: Any, band: Any, source: Any, columns: Any, end_row: int, cursor: Any) -> Any:
    """Start a batch. `cursor` is the row, column and rank of its first multiplier; returns the next, and the count."""
    (row, column, rank), count, steps = cursor, 0, to_longs(lane_numbers() + 1) * COUNTER_STEP
    while row < end_row:
        row_key = mixed(band.key, _cell_number(band, 1, row))
        for own in range(column, columns[1]):
            key, cell = mixed(row_key, _cell_number(band, 0, own)), (lane_numbers() & 0) + (row << 16 | own & 0xFFFF)
            total = source.counts[key >> np.uint64(COUNT_SHIFT)]
            while True:
                if count >= BATCH:
                    return (row, own, rank), count
                # Always a whole vector, since a loop of the true count would be mispredicted.
                store_longs(address_of(work.bits) + 8 * count, steps + (key + np.uint64(rank) * COUNTER_STEP))
                store_words(address_of(work.cell) + 4 * count, cell)
                if total - rank <= LANES:
                    break
                count, rank = count + LANES, rank + LANES
            count, rank = count + total - rank, 0
        row, column = row + 1, columns[0]
    return (row, column, rank), count


@helper
def _decode(work: Any, count: int, band: Any, source: Any, plot: Any, zones: Array, edges: Array) -> int:
    """Turns cells and ranks into multipliers, and returns how many of them count."""
    left, top, width, height = band.corner[0], band.corner[1], band.side[0], band.side[1]
    low, high, zone, bits_at = band.low, band.high, band.zone, address_of(work.bits)
    for at in range(0, count, LANES):  # the rest of `mixed`
        bits = load_longs(bits_at + 8 * at)
        bits = (bits ^ (bits >> 30)) * FIRST_FACTOR
        bits = (bits ^ (bits >> 27)) * SECOND_FACTOR
        store_longs(bits_at + 8 * at, bits ^ (bits >> 31))
    for at in range(0, count, LANES):
        bits, cells = load_longs(bits_at + 8 * at), load_words(address_of(work.cell) + 4 * at)
        store_doubles(address_of(work.x) + 8 * at, _places(cells << 16, bits, X_BITS, left, width))
        store_doubles(address_of(work.y) + 8 * at, _places(cells & 0xFFFF0000, bits, Y_BITS, top, height))
        store_doubles(address_of(work.u) + 8 * at, (to_doubles(_codes(bits, SIZE_BITS)) + 0.5) / SIZE_BITS[1] + low)
    if high < low + 1 or band.diameter > SIFTED_PX or zone != ANYWHERE:
        reach, kept = source.reach * band.diameter / math.sqrt(low), np.uint64(0)
        x0, y0, x1, y1 = plot.start[0] - reach, plot.start[1] - reach, plot.end[0] + reach, plot.end[1] + reach
        for index in range(count):
            x, y, u = work.x[index], work.y[index], work.u[index]
            counts = (u < high) & (x0 < x) & (x < x1) & (y0 < y) & (y < y1)
            if zone != ANYWHERE and counts:
                counts = owner_in_plot(zones, edges, plot, work.lots, x, y) == zone
            work.x[kept], work.y[kept], work.u[kept], work.bits[kept] = x, y, u, work.bits[index]
            kept += np.uint64(counts)
        count = int(np.int64(kept))
    for at in range(0, count, LANES):
        codes = _codes(load_longs(bits_at + 8 * at), WEIGHT_BITS)
        store_words(address_of(work.weight) + 4 * at, gather_words(address_of(source.weights), codes))
    return count


@helper
def _size_and_turn(work: Any, count: int, source: Any, diameter: float) -> None:
    for index in range(count):
        work.diameter[index] = diameter / math.sqrt(work.u[index])
    for index in range(count if source.shape == POLYGON or source.aspect != 1.0 else 0):
        turn = work.bits[index] >> np.uint64(TURN_BITS[0]) & np.uint64(TURN_BITS[1] - 1)
        work.cosine[index], work.sine[index] = source.turns[turn, 0], source.turns[turn, 1]


@inlined
def _base_row(work: Any, bias: float, y: int) -> None:
    row, down, posts = y // PITCH, y % PITCH / PITCH, work.posts
    for post in range(POSTS - 1):
        left = (posts[row, post] + (posts[row + 1, post] - posts[row, post]) * down) / ONE + bias
        right = (posts[row, post + 1] + (posts[row + 1, post + 1] - posts[row, post + 1]) * down) / ONE + bias
        base = to_floats(lane_numbers()) * ((right - left) / PITCH) + left
        store_floats(address_of(work.base) + 4 * PITCH * post, base)


@helper
def _finish(work: Any, plot: Any, field: Array) -> None:
    """Write the plot's part of the field. What hung over it is never read."""
    left, top, right, bottom = plot.start[0], plot.start[1], plot.end[0], plot.end[1]
    is_vast = False
    for row in range(POSTS):
        for column in range(POSTS):
            is_vast |= work.posts[row, column] != 0
    for y in range(top, bottom):
        if is_vast or y == top:
            _base_row(work, plot.bias, y)
        sums_at, steps_at = address_of(work.sums) + 4 * STRIDE * y, address_of(work.steps) + 4 * STRIDE * y
        target_at = address_of(field) + 4 * ((plot.target[1] + y) * field.shape[1] + plot.target[0])
        for x in range(left // LANES * LANES, right, LANES):
            at = 4 * x
            running = load_words(steps_at + at) + load_words(address_of(work.running) + at)
            store_words(address_of(work.running) + at, running)
            total = to_floats(running + load_words(sums_at + at))
            values = exponential(total * (1 / ONE) + load_floats(address_of(work.base) + at))
            if left <= x <= right - LANES:
                store_floats(target_at + at, values)
                continue
            store_floats(address_of(work.line), values)
            for lane in range(max(left - x, 0), min(right - x, LANES)):
                field[plot.target[1] + y, plot.target[0] + x + lane] = work.line[lane]


@helper
def _clear(work: Any, plot: Any) -> None:
    for index in range(np.uint64(plot.start[1] * STRIDE), np.uint64(plot.end[1] * STRIDE)):
        work.sums[index] = 0
    for index in range(np.uint64(plot.start[1] * STRIDE), np.uint64(plot.end[1] * STRIDE)):
        work.steps[index] = 0
    for index in range(STRIDE):
        work.running[index] = 0
    for row in range(POSTS):
        for column in range(POSTS):
            work.posts[row, column] = 0
    for row in range(LOTS):
        for column in range(LOTS):
            work.lots[row, column] = UNKNOWN


@compiled
def _accumulate(
    scratch: Array, plots: Array, bands: Array, sources: Array, zones: Array, edges: Array, field: Array
) -> None:
    """Every helper is called from here, since each level between would have to compile them again."""
    work = scratch[0]
    for index in range(len(plots)):
        plot = plots[index]
        clip = float(plot.start[0]), float(plot.start[1]), float(plot.end[0]), float(plot.end[1])
        _clear(work, plot)
        for number in range(plot.bands[0], plot.bands[1]):
            band, source = bands[number], sources[bands[number].source]
            widest = band.diameter / math.sqrt(band.low)
            is_round = source.shape == PROFILE or (source.shape == ELLIPSE and source.aspect == 1.0)
            columns = _cells_near(band, plot, zones, 0, source.reach * widest)
            rows = _cells_near(band, plot, zones, 1, source.reach * widest)
            cursor = rows[0], columns[0], np.int64(0)
            while cursor[0] < rows[1]:
                cursor, count = _list_cells(work, band, source, columns, rows[1], cursor)
                count = _decode(work, count, band, source, plot, zones, edges)
                if is_round and widest <= SPECK_PX:
                    stamp_specks(work, count, source, band.diameter)
                elif is_round and widest <= MAX_STAMP_PX:
                    stamp(work, count, source, band.diameter, math.ceil(widest))
                elif source.shape == PROFILE:
                    add_bumps(work, count, source, band.diameter, widest, clip)
                else:
                    _size_and_turn(work, count, source, band.diameter)
                    if source.shape == ELLIPSE:
                        step_ellipses(work, count, source.aspect, widest, clip)
                    else:
                        step_polygons(work, count, source, clip)
        _finish(work, plot, field)


def accumulate_plots(first: int, end: int, plots: Array, *arguments: Array) -> None:
    """The rest are bands, sources, zones, edges and the field."""
    _accumulate(new_scratch(), plots[first:end], *arguments)
