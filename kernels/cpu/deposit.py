"""Deposition, a patch of two rows of eight texels at a time. reference/deposit.py is the definition.

A patch's sums form one long chain, which the processor cannot overlap with the next patch's. So they are cut into
four short passes over a group of patches. Each pass reads the sweep's fields first: stores through raw addresses
would otherwise force them to be loaded again.
"""

from typing import Any

import numpy as np

from plumbago.kernels.coats import MASS
from plumbago.kernels.cpu.lanes import (
    any_positive,
    least,
    load_float_patch,
    load_floats,
    load_word_patch,
    magnitude,
    most,
    patch_columns,
    pick,
    prefetch,
    root,
    store_float_patch,
    store_floats,
    to_words,
    value_of,
    weighted,
)
from plumbago.kernels.cpu.patches import (
    ALONG,
    BITE,
    DWELL,
    MOST_PATCHES,
    PLANE_BYTES,
    PRESSURE,
    ROW_BYTES,
    SLOT_BYTES,
    VECTOR_BYTES,
    coordinates,
    decay,
    frame_of,
    list_patches,
    streaks,
)
from plumbago.kernels.cpu.pigment import on_coat
from plumbago.kernels.interface import (
    CAPACITY,
    DENT,
    DRAG_COS,
    DRAG_SIN,
    GRAPHITE,
    HEIGHT,
    KNOTS,
    LEAD,
    PLANES,
    SOFTNESS,
    SWELL,
    Array,
)
from plumbago.kernels.jit import compiled, inlined

GROUP = 48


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
def _find_dwell(sweep: Any, place: Any, patches: Array, count: int, scratch: int) -> int:
    """Keeps only the patches that the tip passes over, and counts them."""
    length, knots_per_texel, edge = sweep.length, (KNOTS - 1) / sweep.width, sweep.width / 2 + 0.5
    centred = place[0], place[1] - (sweep.side + sweep.width / 2), place[2], place[3]
    backs, fronts = _lines(sweep.back.ctypes.data), _lines(sweep.front.ctypes.data)
    pressures, kept = _lines(sweep.pressure.ctypes.data), np.uint64(0)
    for index in range(count):
        patch = patches[index]
        along, offset = coordinates(centred, patch)
        position = least(most(offset * knots_per_texel + (KNOTS - 1) / 2, 0), KNOTS - 1)
        knot = to_words(position)
        entered = most(along - _between(fronts, knot, position), 0)
        passed = least(along - _between(backs, knot, position), length)
        dwell = least(most(edge - magnitude(offset), 0), 1) * most(passed - entered, 0)
        slot = scratch + np.int64(kept) * SLOT_BYTES
        store_floats(slot + PRESSURE, _between(pressures, knot, position))
        store_floats(slot + DWELL, dwell)
        store_floats(slot + BITE, offset)
        store_floats(slot + ALONG, along)
        patches[kept] = patch
        kept += np.uint64(any_positive(dwell))
    return int(kept)


@inlined
def _find_streaks(sweep: Any, count: int, scratch: int) -> None:
    """Their bite takes the place of the offset from the sweep's middle."""
    depth, seed, phase = sweep.streak_depth, sweep.streak_seed, sweep.streak_phase
    per_across, per_along = sweep.streak_across, sweep.streak_along
    middle = (sweep.side + sweep.width / 2) * per_across
    for slot in range(scratch, scratch + count * SLOT_BYTES, SLOT_BYTES):
        position, cycles = load_floats(slot + BITE) * per_across + middle, load_floats(slot + ALONG) * per_along + phase
        store_floats(slot + BITE, streaks(position, cycles, seed, depth))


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
        bite = bite + weighted(paper, HEIGHT, tooth) - weighted(paper, SWELL, follow)
        bite = bite + weighted(paper, DRAG_COS, drag_cos) + weighted(paper, DRAG_SIN, drag_sin)
        contact = bite + root(bite * bite + SOFTNESS)
        store_floats(slot + BITE, dwell * pressure * rate * (contact * contact))
        store_float_patch(at + DENT * PLANE_BYTES, ROW_BYTES, least(most(dent, groove), dent + dwell * dent_rate))


@inlined
def _expose(sweep: Any, tile: int, patches: Array, count: int, scratch: int) -> None:
    graphite, erases = sweep.graphite, sweep.erases
    for index in range(count):
        at = tile + patches[index] * 4
        slowly = decay(load_floats(scratch + index * SLOT_BYTES + BITE))
        remaining = (slowly * slowly) * (slowly * slowly)
        lead_at, graphite_at = at + LEAD * PLANE_BYTES, at + GRAPHITE * PLANE_BYTES
        lead, dark = load_float_patch(lead_at, ROW_BYTES), load_float_patch(graphite_at, ROW_BYTES)
        if erases:
            lead, dark = lead * remaining, dark * remaining
        else:
            capacity = value_of(load_word_patch(at, ROW_BYTES), CAPACITY)
            added = most(capacity - lead, 0) * (1 - remaining)
            lead, dark = lead + added, dark + added * graphite + most(lead * graphite - dark, 0) * (1 - slowly)
        store_float_patch(lead_at, ROW_BYTES, lead)
        store_float_patch(graphite_at, ROW_BYTES, dark)


@compiled
def deposit_tiles(
    first: int, end: int, addresses: Array, coats: Array, origins: Array, starts: Array, order: Array, sweeps: Array
) -> None:
    patches, memory = np.empty(MOST_PATCHES, np.int32), np.empty((GROUP + 1) * SLOT_BYTES, np.uint8)
    scratch: Any = (np.int64(memory.ctypes.data) + VECTOR_BYTES) & -VECTOR_BYTES
    for tile in range(first, end):
        for entry in range(starts[tile], starts[tile + 1]):
            sweep = sweeps[order[entry]]
            left, top = origins[tile, 0] + 0.5 - sweep.x, origins[tile, 1] + 0.5 - sweep.y
            place, listed = frame_of(sweep, left, top), list_patches(sweep, left, top, patches)
            for patch in range(listed if listed <= GROUP else 0):  # a fine line mostly meets memory that is not cached
                for plane in range(PLANES):
                    prefetch(addresses[tile] + plane * PLANE_BYTES + patches[patch] * 4)
                    prefetch(addresses[tile] + plane * PLANE_BYTES + patches[patch] * 4 + ROW_BYTES)
            for done in range(0, listed, GROUP):
                group = patches[done:]
                count = _find_dwell(sweep, place, group, min(listed - done, GROUP), scratch)
                _find_streaks(sweep, count, scratch)
                _find_exposure(sweep, addresses[tile], group, count, scratch)
                if coats[tile]:
                    on_coat(sweep, addresses[tile], coats[tile], group, count, scratch)
                if sweep.erases or not sweep.pigment[MASS]:
                    _expose(sweep, addresses[tile], group, count, scratch)
    memory[0] = 0  # keeps it alive: numba cannot see that `scratch` points into it
