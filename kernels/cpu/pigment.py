"""The passes of deposition that only a tile with pigment needs. A patch's exposure has replaced its bite."""

from typing import Any

from plumbago.kernels.coats import DUST_LIFT, MASS, PIGMENT_PLANES, SCATTERING, TRACE, WAX, WAX_LIFT, WAX_RESIST
from plumbago.kernels.cpu.lanes import (
    clipped,
    load_float_patch,
    load_floats,
    load_word_patch,
    store_float_patch,
    store_floats,
    value_of,
)
from plumbago.kernels.cpu.patches import (
    BITE,
    PLANE_BYTES,
    ROW_BYTES,
    SLOT_BYTES,
    decay,
)
from plumbago.kernels.interface import (
    CAPACITY,
    Array,
)
from plumbago.kernels.jit import helper, inlined


@inlined
def _remaining(exposure: Any) -> Any:
    slowly = decay(exposure)
    return (slowly * slowly) * (slowly * slowly)


@helper
def _lift_pigment(coat: int, patches: Array, count: int, scratch: int) -> None:
    for index in range(count):
        at = coat + patches[index] * 4
        wax, mass = (
            load_float_patch(at + WAX * PLANE_BYTES, ROW_BYTES),
            load_float_patch(at + MASS * PLANE_BYTES, ROW_BYTES),
        )
        lift = DUST_LIFT + (WAX_LIFT - DUST_LIFT) * wax / (mass + TRACE)
        remaining = _remaining(load_floats(scratch + index * SLOT_BYTES + BITE) * lift)
        for plane in range(at, at + PIGMENT_PLANES * PLANE_BYTES, PLANE_BYTES):
            store_float_patch(plane, ROW_BYTES, load_float_patch(plane, ROW_BYTES) * remaining)


@helper
def _resist(tile: int, coat: int, patches: Array, count: int, scratch: int) -> None:
    for index in range(count):
        capacity = value_of(load_word_patch(tile + patches[index] * 4, ROW_BYTES), CAPACITY)
        full = clipped(load_float_patch(coat + patches[index] * 4 + WAX * PLANE_BYTES, ROW_BYTES) / capacity, 0.01, 1)
        for _ in range(4):
            full = full * full
        exposure = scratch + index * SLOT_BYTES + BITE
        store_floats(exposure, load_floats(exposure) * (1 - full * WAX_RESIST))


@helper
def _clear_pigment(coat: int, patches: Array, count: int, scratch: int) -> None:
    for index in range(count):
        at = coat + patches[index] * 4 + SCATTERING * PLANE_BYTES
        left = _remaining(load_floats(scratch + index * SLOT_BYTES + BITE))
        store_float_patch(at, ROW_BYTES, load_float_patch(at, ROW_BYTES) * (left * left * left))


@helper
def _lay_pigment(full: Array, tile: int, coat: int, patches: Array, count: int, scratch: int) -> None:
    for index in range(count):
        share = 1 - _remaining(load_floats(scratch + index * SLOT_BYTES + BITE))
        capacity = value_of(load_word_patch(tile + patches[index] * 4, ROW_BYTES), CAPACITY)
        for plane in range(PIGMENT_PLANES):
            at = coat + patches[index] * 4 + plane * PLANE_BYTES
            old = load_float_patch(at, ROW_BYTES)
            store_float_patch(at, ROW_BYTES, old + (capacity * full[plane] - old) * share)


@helper
def on_coat(sweep: Any, tile: int, coat: int, patches: Array, count: int, scratch: int) -> None:
    if sweep.erases:
        _lift_pigment(coat, patches, count, scratch)
        return
    _resist(tile, coat, patches, count, scratch)
    if sweep.pigment[MASS]:
        _lay_pigment(sweep.pigment, tile, coat, patches, count, scratch)
    else:
        _clear_pigment(coat, patches, count, scratch)
