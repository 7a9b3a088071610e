"""Cascade accumulation, a plot at a time, so that the sums stay in cache."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.bumps import PITCH, POSTS, SMALL_PX, add_bumps
from plumbago.kernels.cpu.lanes import (
    LANES,
    exponential,
    lane_numbers,
    load_floats,
    load_words,
    store_floats,
    store_words,
    to_floats,
)
from plumbago.kernels.cpu.spans import COSINE, DIAMETER, ROWS, SINE, STRIDE, X, Y, step_ellipses, step_polygons, within
from plumbago.kernels.cpu.zones import LOTS, UNKNOWN, extent_of, owner_in_plot
from plumbago.kernels.hashing import mixed
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper, inlined
from plumbago.kernels.multipliers import (
    ANYWHERE,
    COUNT_SHIFT,
    ELLIPSE,
    ONE,
    PLOT_SIDE,
    POLYGON,
    PROFILE,
    SIZE_BITS,
    TURN_BITS,
    WEIGHT_BITS,
    X_BITS,
    Y_BITS,
)

BATCH = 288
ROOM = BATCH + 3 * LANES
KEY_LOW, KEY_HIGH, RANK, COLUMN, ROW = range(5)
_SUMS = (PLOT_SIDE + SMALL_PX + 1) * STRIDE


@inlined
def _code(bits: np.uint64, part: tuple[int, int]) -> np.uint64:
    return (bits >> np.uint64(part[0])) & np.uint64(part[1] - 1)


@inlined
def _fraction(bits: np.uint64, part: tuple[int, int]) -> float:
    return (float(np.int32(_code(bits, part))) + 0.5) * (1 / part[1])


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
def _decode(band: Any, source: Any, plot: Any, zones: Array, edges: Array, scratch: Any, count: int) -> int:
    """Turns cells and bits into multipliers, and returns how many of them count."""
    _, lots, bits, batch, weights = scratch[:5]
    left, top, width, height = band.corner[0], band.corner[1], band.side[0], band.side[1]
    diameter, low, high, zone = band.diameter, band.low, band.high, band.zone
    for index in range(count):
        batch[X, index] = left + (batch[X, index] + _fraction(bits[index], X_BITS)) * width
        batch[Y, index] = top + (batch[Y, index] + _fraction(bits[index], Y_BITS)) * height
    if high < low + 1 or diameter > 2 * SMALL_PX or zone != ANYWHERE:
        reach, kept = source.reach * diameter / math.sqrt(low), np.uint64(0)
        x0, y0, x1, y1 = plot.start[0] - reach, plot.start[1] - reach, plot.end[0] + reach, plot.end[1] + reach
        for index in range(count):
            x, y, own = batch[X, index], batch[Y, index], bits[index]
            counts = (low + _fraction(own, SIZE_BITS) < high) & (x0 < x) & (x < x1) & (y0 < y) & (y < y1)
            if zone != ANYWHERE and counts:
                counts = owner_in_plot(zones, edges, plot, lots, x, y) == zone
            batch[X, kept], batch[Y, kept], bits[kept] = x, y, own
            kept += np.uint64(counts)
        count = int(np.int64(kept))
    for index in range(count):
        batch[DIAMETER, index] = diameter / math.sqrt(low + _fraction(bits[index], SIZE_BITS))
    for index in range(count):
        weights[index] = source.weights[_code(bits[index], WEIGHT_BITS)]
    if source.shape == POLYGON or source.aspect != 1.0:
        for index in range(count):
            turn = _code(bits[index], TURN_BITS)
            batch[COSINE, index], batch[SINE, index] = source.turns[turn, 0], source.turns[turn, 1]
    return count


@helper
def _add_band(band: Any, source: Any, plot: Any, zones: Array, edges: Array, scratch: Any) -> None:
    seeds, _, bits, batch, weights, places, squares, posts, steps, sums = scratch
    seeds_at = np.int64(seeds.ctypes.data)
    widest = band.diameter / math.sqrt(band.low)
    clip = float(plot.start[0]), float(plot.start[1]), float(plot.end[0]), float(plot.end[1])
    columns = _cells_near(band, plot, zones, 0, source.reach * widest)
    rows = _cells_near(band, plot, zones, 1, source.reach * widest)
    row, column, rank, left, key, row_key = rows[0] - 1, columns[1] - 1, 0, 0, np.uint64(0), np.uint64(0)
    while row < rows[1]:
        count = int(np.int64(0))  # from a literal, numba cannot infer what _decode returns
        while count < BATCH:
            if left <= 0:
                column += 1
                if column == columns[1]:
                    row, column = row + 1, columns[0]
                    if row == rows[1]:
                        break
                    row_key = mixed(band.key, _cell_number(band, 1, row))
                key = mixed(row_key, _cell_number(band, 0, column))
                rank, left = 0, source.counts[key >> np.uint64(COUNT_SHIFT)]
            # Always a whole vector, since a loop of the true count would be mispredicted.
            at, nothing = seeds_at + 4 * count, lane_numbers() & 0
            store_words(at + 4 * ROOM * KEY_LOW, nothing + key)
            store_words(at + 4 * ROOM * KEY_HIGH, nothing + (key >> np.uint64(32)))
            store_words(at + 4 * ROOM * RANK, lane_numbers() + rank)
            store_words(at + 4 * ROOM * COLUMN, nothing + column)
            store_words(at + 4 * ROOM * ROW, nothing + row)
            count, rank, left = count + min(left, LANES), rank + LANES, left - LANES
        for index in range(count):
            high, low = np.uint64(np.uint32(seeds[KEY_HIGH, index])), np.uint64(np.uint32(seeds[KEY_LOW, index]))
            bits[index] = mixed(high << np.uint64(32) | low, seeds[RANK, index])
        for index in range(count):
            batch[X, index], batch[Y, index] = seeds[COLUMN, index], seeds[ROW, index]
        kept = _decode(band, source, plot, zones, edges, scratch, count)
        if not kept:
            continue
        if source.shape == ELLIPSE:
            step_ellipses(batch, weights, kept, source.aspect, widest, clip, places, steps)
        elif source.shape == POLYGON:
            step_polygons(batch, weights, kept, source, widest, clip, places, steps)
        else:
            add_bumps(batch, weights, kept, source, widest, clip, places, squares, posts, sums)


@helper
def _base_row(posts: Array, bias: float, y: int, base: Array) -> None:
    row, down = y // PITCH, y % PITCH / PITCH
    for post in range(POSTS - 1):
        left = (posts[row, post] + (posts[row + 1, post] - posts[row, post]) * down) / ONE + bias
        right = (posts[row, post + 1] + (posts[row + 1, post + 1] - posts[row, post + 1]) * down) / ONE + bias
        for offset in range(PITCH):
            base[post * PITCH + offset] = np.float32(left) + np.float32((right - left) / PITCH) * np.float32(offset)


@compiled
def accumulate_plots(
    first: int, end: int, plots: Array, bands: Array, sources: Array, zones: Array, edges: Array, field: Array
) -> None:
    bits, batch, weights = np.empty(ROOM, np.uint64), np.empty((ROWS, ROOM)), np.empty(ROOM, np.int32)
    places, squares = np.empty((2, ROOM), np.uint32), np.zeros((SMALL_PX + 1, ROOM), np.float32)
    posts, steps, sums = np.empty((POSTS, POSTS)), np.empty(_SUMS, np.int32), np.empty(_SUMS, np.int32)
    seeds, lots = np.empty((5, ROOM), np.int32), np.empty((LOTS, LOTS), np.int32)
    scratch = seeds, lots, bits, batch, weights, places, squares, posts, steps, sums
    lines = np.empty((2, STRIDE), np.float32)
    steps_at, sums_at, base_at = np.int64(steps.ctypes.data), np.int64(sums.ctypes.data), np.int64(lines.ctypes.data)
    for index in range(first, end):
        plot, is_smooth = plots[index], False
        left, top, right, bottom = plot.start[0], plot.start[1], plot.end[0], plot.end[1]
        for number in range(plot.bands[0], plot.bands[1]):
            is_smooth |= sources[bands[number].source].shape == PROFILE
        steps[top * STRIDE : bottom * STRIDE].fill(0)
        sums[top * STRIDE : bottom * STRIDE if is_smooth else 0].fill(0)
        posts.fill(0)
        lots.fill(UNKNOWN)
        for number in range(plot.bands[0], plot.bands[1]):
            _add_band(bands[number], sources[bands[number].source], plot, zones, edges, scratch)
        is_vast = posts.any()
        for y in range(top, bottom):
            if is_vast or y == top:
                _base_row(posts, plot.bias, y, lines[0])
            for x in range(left // LANES * LANES, right, LANES):
                at = 4 * (y * STRIDE + x)
                total = load_words(steps_at + at)
                store_words(steps_at + at + 4 * STRIDE, load_words(steps_at + at + 4 * STRIDE) + total)
                if is_smooth:
                    total = total + load_words(sums_at + at)
                logarithm = to_floats(total) * (1 / ONE) + load_floats(base_at + 4 * x)
                store_floats(base_at + 4 * (STRIDE + x), exponential(logarithm))
            done, target = lines[1, left:right], field[plot.target[1] + y, plot.target[0] + left :]
            for x in range(len(done)):
                target[x] = done[x]
