"""Ink, a patch at a time. reference/soak.py is the definition."""

from typing import Any

import numpy as np

from plumbago.kernels.coats import CLOCK_TICKS, DYE, FIBRE, FIBRE_COS, FIBRE_SIN, WET, WET_AT
from plumbago.kernels.cpu.lanes import (
    any_positive,
    clipped,
    least,
    load_float_patch,
    load_word_patch,
    magnitude,
    most,
    root,
    store_float_patch,
    value_of,
    where_positive,
)
from plumbago.kernels.cpu.patches import (
    MOST_PATCHES,
    PLANE_BYTES,
    ROW_BYTES,
    coordinates,
    frame_of,
    list_patches,
    streaks,
)
from plumbago.kernels.interface import HEIGHT, Array
from plumbago.kernels.jit import compiled, inlined


@inlined
def _shorter(one: Any, other: Any) -> Any:
    gain = one[0] * one[0] + one[1] * one[1] - other[0] * other[0] - other[1] * other[1]
    return where_positive(gain, other[0], one[0]), where_positive(gain, other[1], one[1])


@inlined
def _from_edges(soak: Any, along: Any, across: Any, side: float) -> Any:
    half, blade_along, blade_across = soak.length / 2, soak.blade_along, soak.blade_across
    beside, beyond = along - side * blade_along, along - side * half
    share = (beyond * blade_along + across * blade_across) * (1 / (blade_along**2 + blade_across**2 + 1e-6))
    share = clipped(share, -1, 1)
    return _shorter(
        (beside - clipped(beside, -half, half), across - side * blade_across),
        (beyond - share * blade_along, across - share * blade_across),
    )


@inlined
def _from_nib(soak: Any, along: Any, across: Any) -> Any:
    half, blade_across = soak.length / 2, soak.blade_across
    along = along - half
    way = _shorter(_from_edges(soak, along, across, -1.0), _from_edges(soak, along, across, 1.0))
    skew = magnitude(across * soak.blade_along - along * blade_across)
    inside, zero = least(blade_across - magnitude(across), half * blade_across - skew), across - across
    return where_positive(inside, zero, way[0]), where_positive(inside, zero, way[1])


@inlined
def _soak_patch(soak: Any, at: int, along: Any, across: Any) -> None:
    way, words = _from_nib(soak, along, across), load_word_patch(at, ROW_BYTES)
    x, y = way[0] * soak.dx - way[1] * soak.dy, way[0] * soak.dy + way[1] * soak.dx
    square = x * x + y * y
    beyond, depth = root(square) - soak.radius, clipped(0 - value_of(words, HEIGHT), -2, 2)
    facing = (x * x - y * y) * value_of(words, FIBRE_COS) + x * y * 2 * value_of(words, FIBRE_SIN)
    alignment = clipped(facing / (square + 1e-6) * 0.5 + 0.5, 0, 1)
    reach = value_of(words, FIBRE) * alignment * soak.wick
    cover = clipped((reach + depth * soak.ragged - beyond + 0.5) / (reach + 1), 0, 1)
    if not any_positive(cover):
        return
    cycles = along * soak.streak_along + soak.streak_phase
    streak = streaks(across * soak.streak_across, cycles, soak.streak_seed, soak.streak_depth)
    amount = cover * cover * most(1 - depth * soak.tooth + streak, 0)

    arrives = clipped((along - soak.nose) * (1 / soak.length), 0, 1) * soak.ticks + soak.tick
    leaves = clipped((along - soak.rear) * (1 / soak.length), 0, 1) * soak.ticks + soak.tick
    then = load_float_patch(at + WET_AT * PLANE_BYTES, ROW_BYTES)
    gap = magnitude(arrives - then)
    wetness = clipped(2 - least(gap, magnitude(CLOCK_TICKS - gap)) * (2 / soak.drying), 0, 1)
    store_float_patch(at + WET_AT * PLANE_BYTES, ROW_BYTES, where_positive(cover, leaves, then))
    for channel in range(3):
        dye_at, wet_at = at + (DYE + channel) * PLANE_BYTES, at + (WET + channel) * PLANE_BYTES
        was_wet = load_float_patch(wet_at, ROW_BYTES)
        gain = most(amount * soak.dye[channel] - was_wet * wetness, 0)
        store_float_patch(dye_at, ROW_BYTES, load_float_patch(dye_at, ROW_BYTES) + gain)
        store_float_patch(wet_at, ROW_BYTES, where_positive(cover, was_wet * wetness + gain, was_wet))


@compiled
def soak_tiles(
    first: int, end: int, addresses: Array, origins: Array, starts: Array, order: Array, soaks: Array
) -> None:
    patches = np.empty(MOST_PATCHES, np.int32)
    for tile in range(first, end):
        for entry in range(starts[tile], starts[tile + 1]):
            soak = soaks[order[entry]]
            left, top = origins[tile, 0] + 0.5 - soak.x, origins[tile, 1] + 0.5 - soak.y
            frame = frame_of(soak, left, top)
            for index in range(list_patches(soak, left, top, patches)):
                along, across = coordinates(frame, patches[index])
                _soak_patch(soak, addresses[tile] + patches[index] * 4, along, across)
