"""Deposition, eight texels at a time. reference/deposit.py is the definition."""

import math
from typing import Any

import numpy as np

from plumbago.kernels.cpu.lanes import (
    LANES,
    codes,
    floor,
    lane_numbers,
    least,
    load_floats,
    load_words,
    magnitude,
    most,
    pick,
    root,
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

PLANE_BYTES = TILE * TILE * 4
MAX_EXPOSURE = 40.0


@inlined
def _between(table: Any, knot: Any, fraction: Any) -> Any:
    low = pick(table, knot)
    return low + (pick(table, knot + 1) - low) * fraction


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


@compiled
def _apply_sweep(tile: int, origin_x: int, origin_y: int, sweep: Any) -> None:
    # Read once: stores through raw addresses would otherwise force every field to be loaded again.
    dx, dy, length, side, width = sweep.dx, sweep.dy, sweep.length, sweep.side, sweep.width
    rate, reach, bridge, graphite, erases = sweep.rate / 4, sweep.reach, sweep.bridge, sweep.graphite, sweep.erases
    tooth, follow = sweep.tooth * HEIGHT.step, sweep.follow * SWELL.step
    drag_cos, drag_sin = sweep.drag * (dx * dx - dy * dy) * DRAG_COS.step, sweep.drag * 2 * dx * dy * DRAG_SIN.step
    level = (
        sweep.clearance
        + tooth * HEIGHT.zero
        - follow * SWELL.zero
        + drag_cos * DRAG_COS.zero
        + drag_sin * DRAG_SIN.zero
    )
    dent_gain, dent_yield, dent_rate = sweep.dent_gain, sweep.dent_yield, sweep.dent_rate
    streak_depth, streak_seed, streak_phase = sweep.streak_depth, sweep.streak_seed, sweep.streak_phase
    streak_across, streak_along = sweep.streak_across, sweep.streak_along
    backs, fronts = load_floats(sweep.back.ctypes.data), load_floats(sweep.front.ctypes.data)
    pressures = load_floats(sweep.pressure.ctypes.data)
    knots_per_texel = (KNOTS - 1) / width

    # The swept rectangle is where two slabs cross; each row visits only its span of it.
    left, top = origin_x + 0.5 - sweep.x, origin_y + 0.5 - sweep.y
    rear, nose, near, far = sweep.rear, sweep.nose + length, side - 0.5, side + width + 0.5
    slope_x, slope_y = math.copysign(max(abs(dx), 1e-6), dx), math.copysign(max(abs(dy), 1e-6), dy)
    along_centre, along_half = _slab(rear, nose, slope_x)
    across_centre, across_half = _slab(near, far, -slope_y)
    along_shift, across_shift = -dy / slope_x, dx / slope_y
    first_row = max(math.ceil(min(rear * dy, nose * dy) + min(near * dx, far * dx) - top), 0)
    last_row = min(math.floor(max(rear * dy, nose * dy) + max(near * dx, far * dx) - top), TILE - 1)

    for row in range(first_row, last_row + 1):
        y = top + row
        one, other = along_centre + along_shift * y - left, across_centre + across_shift * y - left
        start = int(min(max(one - along_half, other - across_half, 0.0), TILE))
        stop = int(max(min(one + along_half + 1, other + across_half + 1, TILE), 0.0))
        row_along, row_across = np.float32(left * dx + y * dy), np.float32(y * dx - left * dy)
        for column in range(start & -LANES, stop, LANES):
            x = lane_numbers() + column
            along, across = x * dx + row_along, row_across - x * dy
            offset = across - side
            position = least(most(offset * knots_per_texel, 0), KNOTS - 1.00001)
            knot, fraction = to_words(position), position - floor(position)
            pressure = _between(pressures, knot, fraction)
            entered = most(along - _between(fronts, knot, fraction), 0)
            passed = least(along - _between(backs, knot, fraction), length)
            dwell = least(most(least(offset, width - offset) + 0.5, 0), 1) * most(passed - entered, 0)

            at = tile + (row * TILE + column) * 4
            paper, dent = load_words(at), load_floats(at + DENT * PLANE_BYTES)
            groove = most(pressure * dent_gain - dent_yield, 0)
            streak = _streaks(across * streak_across, along * streak_along + streak_phase, streak_seed)
            relief = codes(paper, HEIGHT) * tooth - level - codes(paper, SWELL) * follow
            relief = relief + codes(paper, DRAG_COS) * drag_cos + codes(paper, DRAG_SIN) * drag_sin
            bite = relief + pressure * reach - most(dent - groove, 0) * bridge + streak * streak_depth
            contact = bite + root(bite * bite + SOFTNESS)
            slowly = _decay(dwell * pressure * rate * (contact * contact))
            remaining = (slowly * slowly) * (slowly * slowly)

            lead_at, graphite_at = at + LEAD * PLANE_BYTES, at + GRAPHITE * PLANE_BYTES
            lead, dark = load_floats(lead_at), load_floats(graphite_at)
            if erases:
                store_floats(lead_at, lead * remaining)
                store_floats(graphite_at, dark * remaining)
            else:
                added = most((codes(paper, CAPACITY) - CAPACITY.zero) * CAPACITY.step - lead, 0) * (1 - remaining)
                store_floats(lead_at, lead + added)
                store_floats(graphite_at, dark + added * graphite + most(lead * graphite - dark, 0) * (1 - slowly))
                store_floats(at + DENT * PLANE_BYTES, least(most(dent, groove), dent + dwell * dent_rate))


@compiled
def deposit_tiles(
    first: int, end: int, addresses: Array, origins: Array, starts: Array, order: Array, sweeps: Array
) -> None:
    for tile in range(first, end):
        for entry in range(starts[tile], starts[tile + 1]):
            _apply_sweep(addresses[tile], origins[tile, 0], origins[tile, 1], sweeps[order[entry]])
