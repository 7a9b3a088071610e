"""Blending, sixteen texels of a row at a time. reference/smear.py is the definition.

Each dab needs what the last one left, so one thread does them all.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.coats import DUST_SLIP, LEAST_ROOM, MASS, MOVED, RIDGES, STRIPS, TRACE, WAX, WAX_SLIP
from plumbago.kernels.cpu.lanes import (
    LANES,
    clipped,
    floor,
    gather,
    lane_numbers,
    load_floats,
    load_words,
    most,
    store_floats,
    to_floats,
    to_words,
    value_of,
)
from plumbago.kernels.cpu.patches import PLANE_BYTES, ROW_BYTES, VECTOR_BYTES
from plumbago.kernels.interface import HEIGHT, LEAD, SWELL, TILE, Array
from plumbago.kernels.jit import compiled, helper, inlined

FRACTION, WHOLE = 1 + MOVED, 2 + MOVED
"""Rows of the scratch, after the weight and what is picked up."""


@inlined
def _plane(tile: int, coat: int, row: int) -> int:
    """Where a row of the load lies on the paper."""
    return tile + (LEAD + row) * PLANE_BYTES if row < 2 else coat + (row - 2) * PLANE_BYTES


@inlined
def _touch(dab: Any, tile: int, coat: int, left: int, top: int, right: int) -> tuple[Any, Any, Any, Any]:
    """The shares of lead and of pigment that texels give up, their weight, and their place among the strips."""
    columns = to_floats(lane_numbers()) + left
    x, y = (columns + (0.5 - dab.x)) * (1 / dab.nose), (top + 0.5 - dab.y) / dab.nose
    pressed = most((1 - y * y) - x * x, 0)
    pressed = pressed * pressed * clipped(right - columns, 0, 1)
    strip = clipped(((y * dab.dx + 1) - x * dab.dy) * ((dab.strips - 1) / 2), 0, dab.strips - 1)
    paper, full = load_words(tile), load_floats(tile + LEAD * PLANE_BYTES)
    peak = clipped((value_of(paper, HEIGHT) - value_of(paper, SWELL) * 0.5) * dab.tooth, -0.8, 0.8)
    rubbed = slipped = pressed * (peak + 1) * dab.rate
    if coat:
        mass = load_floats(coat + MASS * PLANE_BYTES)
        slipped = rubbed * (load_floats(coat + WAX * PLANE_BYTES) / (mass + TRACE) * (WAX_SLIP - DUST_SLIP) + DUST_SLIP)
        full = most(full, mass)
    room = most(1 - (full * full) * (full * full), LEAST_ROOM)
    return rubbed / (rubbed + 1), slipped / (slipped + 1), pressed * (1 - peak * 0.5) * room, strip


@inlined
def _split(amount: float, fraction: float, sums: Array, low: Any, row: int) -> None:
    sums[low, row] += amount - amount * fraction
    sums[low + np.uint32(1), row] += amount * fraction


@inlined
def _pick_up(touch: Any, tile: int, coat: int, rows: int, scratch: Array, sums: Array) -> None:
    """sums[strip] gains the weight, and then each row."""
    lead_share, pigment_share, weight, strip = touch
    at, whole = np.int64(scratch.ctypes.data), floor(strip)
    store_floats(at, weight)
    for row in range(rows):
        share = lead_share if row < 2 else pigment_share
        store_floats(at + (row + 1) * VECTOR_BYTES, load_floats(_plane(tile, coat, row)) * share)
    store_floats(at + FRACTION * VECTOR_BYTES, strip - whole)
    store_floats(at + WHOLE * VECTOR_BYTES, whole)
    for lane in range(LANES):
        fraction, low = scratch[FRACTION, lane], np.uint32(np.int32(scratch[WHOLE, lane]))
        for row in range(3):
            _split(scratch[row, lane], fraction, sums, low, row)
        if rows > 2:
            for row in range(3, 1 + MOVED):
                _split(scratch[row, lane], fraction, sums, low, row)


@inlined
def _lay_down(touch: Any, tile: int, coat: int, rows: int, laid: Array) -> None:
    lead_share, pigment_share, weight, strip = touch
    whole, fraction = to_words(strip), strip - floor(strip)
    for row in range(rows):
        table, at = np.int64(laid[row].ctypes.data), _plane(tile, coat, row)
        low = gather(table, whole)
        gained = (low + (gather(table + 4, whole) - low) * fraction) * weight
        store_floats(at, load_floats(at) * (1 - (lead_share if row < 2 else pigment_share)) + gained)


@helper
def _visit(dab: Any, chart: Array, bounds: Array, rows: int, lays: bool, scratch: Array, table: Array) -> None:
    for top in range(max(math.floor(dab.y - dab.nose), bounds[1]), min(math.ceil(dab.y + dab.nose), bounds[3])):
        half = math.sqrt(max(dab.nose**2 - (top + 0.5 - dab.y) ** 2, 0.0))
        first, end = max(math.floor(dab.x - half), bounds[0]), min(math.ceil(dab.x + half), bounds[2])
        for left in range(first & -LANES, end, LANES):
            row, column = (top - bounds[1]) // TILE, (left - bounds[0]) // TILE
            if not chart[row, column, 0]:
                continue
            offset = top % TILE * ROW_BYTES + left % TILE * 4
            tile, coat = chart[row, column, 0] + offset, chart[row, column, 1] + offset if rows > 2 else 0
            touch = _touch(dab, tile, coat, left, top, bounds[2])
            if lays:
                _lay_down(touch, tile, coat, rows, table)
            else:
                _pick_up(touch, tile, coat, rows, scratch, table)


@helper
def _share_out(dab: Any, rows: int, sums: Array, load: Array, laid: Array) -> None:
    reach = min(int(dab.blur), STRIPS)
    for strip in range(dab.strips):
        first, end, near = max(strip - reach, 0), min(strip + reach + 1, dab.strips), 0.0
        for other in range(first, end):
            near += sums[other, 0] * load[RIDGES, other] * (1 - abs(other - strip) / dab.blur)
        for row in range(rows):
            picked = sums[strip, row + 1]
            offered = (picked * (1 - dab.hold) + load[row, strip] * dab.release) / (near + dab.backing)
            kept = load[row, strip] + picked - offered * near
            load[row, strip] = kept if kept > TRACE else 0.0
            for other in range(first, end if offered else first):
                laid[row, other] += offered * load[RIDGES, other] * (1 - abs(other - strip) / dab.blur)


@compiled
def smear_dabs(dabs: Array, chart: Array, bounds: Array, has_pigment: bool, loads: Array) -> None:
    rows = MOVED if has_pigment else 2
    scratch, sums = np.empty((WHOLE + 1, LANES), np.float32), np.empty((STRIPS + 1, 1 + MOVED), np.float32)
    laid = np.empty((MOVED, STRIPS + 1), np.float32)
    for dab in dabs:
        sums[:], laid[:] = 0, 0
        for lays in (False, True):
            if lays:
                _share_out(dab, rows, sums, loads[dab.load], laid)
            _visit(dab, chart, bounds, rows, lays, scratch, laid if lays else sums)
