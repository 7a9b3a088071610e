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
    lane_numbers,
    load_floats,
    load_words,
    magnitude,
    most,
    store_floats,
    to_floats,
    value_of,
)
from plumbago.kernels.cpu.patches import PLANE_BYTES, ROW_BYTES, VECTOR_BYTES
from plumbago.kernels.interface import HEIGHT, LEAD, SWELL, TILE, Array
from plumbago.kernels.jit import compiled, helper, inlined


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
def _strips_under(strip: Any, scratch: Array) -> tuple[int, int]:
    """Sixteen texels in a row lie under few, from the first of them to the last."""
    store_floats(np.int64(scratch.ctypes.data), strip)
    return int(min(scratch[0], scratch[LANES - 1])), int(max(scratch[0], scratch[LANES - 1])) + 2


@inlined
def _gather_up(values: Any, strip: Any, strips: tuple[int, int], sums: Any) -> None:
    for each in range(strips[0], strips[1]):
        at = sums + each * VECTOR_BYTES
        store_floats(at, load_floats(at) + values * most(1 - magnitude(strip - each), 0))


@inlined
def _pick_up(touch: Any, tile: int, coat: int, rows: int, strips: tuple[int, int], sums: Array) -> None:
    """The lanes of sums[0, strip] gain the weight, and those of the later ones each row."""
    lead_share, pigment_share, weight, strip = touch
    _gather_up(weight, strip, strips, np.int64(sums.ctypes.data))
    for row in range(rows):
        picked = load_floats(_plane(tile, coat, row)) * (lead_share if row < 2 else pigment_share)
        _gather_up(picked, strip, strips, np.int64(sums.ctypes.data) + (row + 1) * (STRIPS + 1) * VECTOR_BYTES)


@inlined
def _lay_down(touch: Any, tile: int, coat: int, rows: int, strips: tuple[int, int], laid: Array) -> None:
    lead_share, pigment_share, weight, strip = touch
    for row in range(rows):
        at, gained = _plane(tile, coat, row), strip * 0
        for each in range(strips[0], strips[1]):
            gained = gained + most(1 - magnitude(strip - each), 0) * laid[row, each]
        store_floats(at, load_floats(at) * (1 - (lead_share if row < 2 else pigment_share)) + gained * weight)


@helper
def _visit(
    dab: Any, chart: Array, bounds: Array, rows: int, scratch: Array, sums: Array, laid: Array, lays: bool
) -> None:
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
            strips = _strips_under(touch[3], scratch)
            if lays:
                _lay_down(touch, tile, coat, rows, strips, laid)
            else:
                _pick_up(touch, tile, coat, rows, strips, sums)


@helper
def _total(lanes: Array, strips: int, sums: Array) -> None:
    """Leaves the lanes clear."""
    for row in range(len(lanes)):
        for strip in range(strips):
            total = np.float32(0)
            for lane in range(LANES):
                total += lanes[row, strip, lane]
                lanes[row, strip, lane] = 0
            sums[strip, row] = total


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
    rows, scratch = MOVED if has_pigment else 2, np.empty(LANES, np.float32)
    lanes, sums = np.zeros((1 + MOVED, STRIPS + 1, LANES), np.float32), np.empty((STRIPS, 1 + MOVED), np.float32)
    laid = np.empty((MOVED, STRIPS + 1), np.float32)
    for dab in dabs:
        for lays in (False, True):
            if lays:
                _total(lanes[: rows + 1], dab.strips, sums)
                laid[:] = 0
                _share_out(dab, rows, sums, loads[dab.load], laid)
            _visit(dab, chart, bounds, rows, scratch, lanes, laid, lays)
