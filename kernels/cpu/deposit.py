"""Deposition, a patch of two rows of eight texels at a time. reference/deposit.py is the definition.

A patch's sums form one long chain, which the processor cannot overlap with the next patch's. So they are cut into
four short passes over a group of patches. Each pass reads the sweep's fields first: stores through raw addresses
would otherwise force them to be loaded again.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    HALF,
    LANES,
    any_positive,
    codes,
    floor,
    least,
    load_float_patch,
    load_floats,
    load_word_patch,
    magnitude,
    most,
    patch_columns,
    patch_rows,
    pick,
    root,
    store_float_patch,
    store_floats,
    to_floats,
    to_words,
)
from plumbago.kernels.interface import (
    CAPACITY,
    DENT,
    DRAG_COS,
    DRAG_SIN,
    GRAPHITE,
    HEIGHT,
    KNOTS,
    LEAD,
    SOFTNESS,
    STREAK_HASH,
    SWELL,
    TILE,
    Array,
)
from plumbago.kernels.jit import compiled, inlined

ROW_BYTES = TILE * 4
PLANE_BYTES = TILE * ROW_BYTES
MAX_EXPOSURE = 40.0
PATCHES, GROUP = TILE * TILE // LANES, 48
VECTOR_BYTES = LANES * 4
PRESSURE, DWELL, BITE, SLOT_BYTES = range(0, 4 * VECTOR_BYTES, VECTOR_BYTES)
"""What the passes hand on for each patch."""


@inlined
def _lines(address: int) -> tuple[Any, Any]:
    """From the values at the knots, the line that follows each: its value at knot 0, and its slope."""
    values, knots = load_float_patch(address, 0), patch_columns()
    slopes = pick(values, to_words(least(knots + 1, KNOTS - 1))) - values
    return values - slopes * knots, slopes


@inlined
def _between(lines: tuple[Any, Any], knot: Any, position: Any) -> Any:
    return pick(lines[0], knot) + pick(lines[1], knot) * position


@inlined
def _streaks(position: Any, cycles: Any, seed: Any) -> Any:
    track = floor(position)
    inside = position - track
    bits = (to_words(track) + seed) * STREAK_HASH[0]
    bits = (bits ^ (bits >> 15)) * STREAK_HASH[1]
    turns = cycles * (to_floats(bits >> 24) * (1 / 256) + 0.08) + to_floats((bits >> 16) & 255) * (1 / 256)
    return (magnitude((turns - floor(turns)) * 16 - 8) - 4) * (inside - inside * inside)


@inlined
def _decay(exposure: Any) -> Any:
    """exp(-exposure / 4) within 6e-4, and exactly 1 at 0."""
    x = least(exposure, MAX_EXPOSURE)
    series = 1 + x * (1 / 16 + x * (1 / 512 + x * (1 / 24576 + x * (1 / 1572864))))
    square = series * series
    return 1 / (square * square)


@inlined
def _slab(low: float, high: float, slope: float) -> tuple[float, float]:
    """The centre and half-length of the x for which slope * x lies between low and high."""
    return (low + high) / (2 * slope), (high - low) / (2 * abs(slope))


@inlined
def _list_patches(sweep: Any, left: float, top: float, patches: Array) -> int:
    """The first texels of the patches under the swept rectangle, which is where two slabs cross; counts them."""
    dx, dy = np.float64(sweep.dx), np.float64(sweep.dy)
    rear, nose, near, far = sweep.rear, sweep.nose + sweep.length, sweep.side - 0.5, sweep.side + sweep.width + 0.5
    slope_x, slope_y = math.copysign(max(abs(dx), 1e-6), dx), math.copysign(max(abs(dy), 1e-6), dy)
    along_centre, along_half = _slab(rear, nose, slope_x)
    across_centre, across_half = _slab(near, far, -slope_y)
    along_shift, across_shift = -dy / slope_x, dx / slope_y
    along_half, across_half = along_half + abs(along_shift) / 2, across_half + abs(across_shift) / 2
    first_row = max(math.ceil(min(rear * dy, nose * dy) + min(near * dx, far * dx) - top), 0)
    last_row = min(math.floor(max(rear * dy, nose * dy) + max(near * dx, far * dx) - top), TILE - 1)
    count = np.uint64(0)
    for row in range(first_row & -2, last_row + 1, 2):
        y = top + row + 0.5
        one, other = along_centre + along_shift * y - left, across_centre + across_shift * y - left
        start = int(min(max(one - along_half, other - across_half, 0.0), TILE)) // HALF
        stop = (int(max(min(one + along_half + 1, other + across_half + 1, TILE), 0.0)) + HALF - 1) // HALF
        for column in range(TILE // HALF):  # all of them, since a fixed count needs no branch
            patches[count + np.uint64(column)] = row * TILE + (start + column) * HALF
        count += np.uint64(max(stop - start, 0))
    return int(count)


@inlined
def _place(sweep: Any, left: float, top: float) -> tuple[Any, Any, Any, Any]:
    """What `_coordinates` needs."""
    x, y = patch_columns() + left, patch_rows() + top
    return x * sweep.dx + y * sweep.dy, y * sweep.dx - x * sweep.dy, sweep.dx, sweep.dy


@inlined
def _coordinates(place: tuple[Any, Any, Any, Any], patch: int) -> tuple[Any, Any]:
    """Along and across the sweep."""
    along, across, dx, dy = place
    x, y = np.float32(patch & (TILE - 1)), np.float32(patch // TILE)
    return along + (x * dx + y * dy), across + (y * dx - x * dy)


@inlined
def _find_dwell(sweep: Any, place: Any, patches: Array, count: int, scratch: int) -> int:
    """Keeps only the patches that the tip passes over, and counts them."""
    length, side, width, knots_per_texel = sweep.length, sweep.side, sweep.width, (KNOTS - 1) / sweep.width
    backs, fronts = _lines(sweep.back.ctypes.data), _lines(sweep.front.ctypes.data)
    pressures, kept = _lines(sweep.pressure.ctypes.data), np.uint64(0)
    for index in range(count):
        patch = patches[index]
        along, across = _coordinates(place, patch)
        offset = across - side
        position = least(most(offset * knots_per_texel, 0), KNOTS - 1)
        knot = to_words(position)
        entered = most(along - _between(fronts, knot, position), 0)
        passed = least(along - _between(backs, knot, position), length)
        dwell = least(most(least(offset, width - offset) + 0.5, 0), 1) * most(passed - entered, 0)
        slot = scratch + np.int64(kept) * SLOT_BYTES
        store_floats(slot + PRESSURE, _between(pressures, knot, position))
        store_floats(slot + DWELL, dwell)
        patches[kept] = patch
        kept += np.uint64(any_positive(dwell))
    return int(kept)


@inlined
def _find_streaks(sweep: Any, place: Any, patches: Array, count: int, scratch: int) -> None:
    depth, seed, phase = sweep.streak_depth, sweep.streak_seed, sweep.streak_phase
    per_across, per_along = sweep.streak_across, sweep.streak_along
    for index in range(count):
        along, across = _coordinates(place, patches[index])
        streak = _streaks(across * per_across, along * per_along + phase, seed)
        store_floats(scratch + index * SLOT_BYTES + BITE, streak * depth)


@inlined
def _find_exposure(sweep: Any, tile: int, patches: Array, count: int, scratch: int) -> None:
    """Leaves it in place of the bite, and dents the paper."""
    dx, dy, rate, reach, bridge = sweep.dx, sweep.dy, sweep.rate / 4, sweep.reach, sweep.bridge
    tooth, follow = sweep.tooth * HEIGHT.step, sweep.follow * SWELL.step
    drag_cos, drag_sin = sweep.drag * (dx * dx - dy * dy) * DRAG_COS.step, sweep.drag * 2 * dx * dy * DRAG_SIN.step
    level = sweep.clearance + tooth * HEIGHT.zero - follow * SWELL.zero
    level += drag_cos * DRAG_COS.zero + drag_sin * DRAG_SIN.zero
    dent_gain, dent_yield, dent_rate = sweep.dent_gain, sweep.dent_yield, 0 if sweep.erases else sweep.dent_rate
    for index in range(count):
        at, slot = tile + patches[index] * 4, scratch + index * SLOT_BYTES
        paper, dent = load_word_patch(at, ROW_BYTES), load_float_patch(at + DENT * PLANE_BYTES, ROW_BYTES)
        pressure, dwell = load_floats(slot + PRESSURE), load_floats(slot + DWELL)
        groove = most(pressure * dent_gain - dent_yield, 0)
        bite = load_floats(slot + BITE) - level + pressure * reach - most(dent - groove, 0) * bridge
        bite = bite + codes(paper, HEIGHT) * tooth - codes(paper, SWELL) * follow
        bite = bite + codes(paper, DRAG_COS) * drag_cos + codes(paper, DRAG_SIN) * drag_sin
        contact = bite + root(bite * bite + SOFTNESS)
        store_floats(slot + BITE, dwell * pressure * rate * (contact * contact))
        store_float_patch(at + DENT * PLANE_BYTES, ROW_BYTES, least(most(dent, groove), dent + dwell * dent_rate))


@inlined
def _expose(sweep: Any, tile: int, patches: Array, count: int, scratch: int) -> None:
    graphite, erases = sweep.graphite, sweep.erases
    for index in range(count):
        at = tile + patches[index] * 4
        slowly = _decay(load_floats(scratch + index * SLOT_BYTES + BITE))
        remaining = (slowly * slowly) * (slowly * slowly)
        lead_at, graphite_at = at + LEAD * PLANE_BYTES, at + GRAPHITE * PLANE_BYTES
        lead, dark = load_float_patch(lead_at, ROW_BYTES), load_float_patch(graphite_at, ROW_BYTES)
        if erases:
            lead, dark = lead * remaining, dark * remaining
        else:
            capacity = (codes(load_word_patch(at, ROW_BYTES), CAPACITY) - CAPACITY.zero) * CAPACITY.step
            added = most(capacity - lead, 0) * (1 - remaining)
            lead, dark = lead + added, dark + added * graphite + most(lead * graphite - dark, 0) * (1 - slowly)
        store_float_patch(lead_at, ROW_BYTES, lead)
        store_float_patch(graphite_at, ROW_BYTES, dark)


@compiled
def deposit_tiles(
    first: int, end: int, addresses: Array, origins: Array, starts: Array, order: Array, sweeps: Array
) -> None:
    patches, memory = np.empty(PATCHES + TILE // HALF, np.int32), np.empty((GROUP + 1) * SLOT_BYTES, np.uint8)
    scratch: Any = (np.int64(memory.ctypes.data) + VECTOR_BYTES) & -VECTOR_BYTES
    for tile in range(first, end):
        for entry in range(starts[tile], starts[tile + 1]):
            sweep = sweeps[order[entry]]
            left, top = origins[tile, 0] + 0.5 - sweep.x, origins[tile, 1] + 0.5 - sweep.y
            place, listed = _place(sweep, left, top), _list_patches(sweep, left, top, patches)
            for done in range(0, listed, GROUP):
                group = patches[done:]
                count = _find_dwell(sweep, place, group, min(listed - done, GROUP), scratch)
                _find_streaks(sweep, place, group, count, scratch)
                _find_exposure(sweep, addresses[tile], group, count, scratch)
                _expose(sweep, addresses[tile], group, count, scratch)
    memory[0] = 0  # keeps it alive: numba cannot see that `scratch` points into it
