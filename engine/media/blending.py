"""How a blender meets a paper: the constants of the model, and the dabs that they give a stroke's steps."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from plumbago.kernels.coats import DAB, LOAD_SHAPE, RIDGES, STRIPS
from plumbago.kernels.hashing import FOR_TIPS, mixed_arrays
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper
from plumbago.media.contact import PRESSURE_CURVE, record_of
from plumbago.media.path import part_near
from plumbago.media.tools import Tool

RADIUS_WIDTHS = 0.68
"""A blender's edge is soft, so it reaches past the width at which it has half its effect."""
SPACING_WIDTHS = 0.2
RUBBING = 1.15
"""How often a firm pass turns over what lies under the middle of the tip."""
HELD = 0.28
"""The share of what is picked up that is carried on, and not put straight back nearby."""
BLUR_WIDTHS = 0.16
UNLOADING_RADII = 1.2
MIN_RADIUS_TEXELS, STRIP_TEXELS = 1.5, 1.5

BLENDER = np.dtype([(name, "f8") for name in ("width_mm", "strength", "carry_mm", "tooth")])


@lru_cache(maxsize=256)
def blender_of(tool: Tool, tooth: float, grammage_gsm: float) -> Any:
    """The BLENDER of a tool on a paper."""
    recipe, scale = tool.recipe, tool.mark_width_mm / tool.recipe.width_mm
    values = {"width_mm": tool.mark_width_mm, "strength": recipe.strength, "carry_mm": recipe.carry_mm * scale}
    return record_of(BLENDER, values | {"tooth": tooth})


def clean_load(tool: Tool, seed: int, number: int) -> Array:
    """Each stroke begins with a clean tip, whose strips meet the paper unevenly."""
    load, key = np.zeros(LOAD_SHAPE, np.float32), mixed_arrays(mixed_arrays(np.uint64(seed), FOR_TIPS), number)
    unevenness = (mixed_arrays(key, np.arange(STRIPS + 1, dtype=np.uint64)) >> np.uint64(56)) / 255
    load[RIDGES] = 1 + 0.9 * tool.recipe.streaks * (unevenness[1:] + unevenness[:-1] - 1)
    return load


@helper
def _fill(dab: Any, step: Any, blender: Any, sheet: Array, at_mm: float, slid_mm: float) -> None:
    """One that does not slide sheds the whole load, at the nearest place on the sheet."""
    per_mm, x, y = sheet[0], step.x + step.dx * at_mm, step.y + step.dy * at_mm
    nominal = max(RADIUS_WIDTHS * blender.width_mm * per_mm, MIN_RADIUS_TEXELS)
    radius = nominal * (0.8 + 0.3 * step.pressure) if slid_mm else nominal * UNLOADING_RADII
    dab.dx, dab.dy, dab.length = step.dx * step.facing, step.dy * step.facing, 1e-3
    dab.side, dab.width, dab.rear, dab.nose = -radius, 2 * radius, -radius, radius
    dab.strips, dab.load = min(int(2 * nominal / STRIP_TEXELS) + 1, STRIPS), step.stroke
    dab.tooth, dab.hold = 0.14 + 0.3 * blender.tooth, HELD
    if slid_mm:
        rubbing = RUBBING * blender.strength * step.pressure**PRESSURE_CURVE
        dab.rate, dab.release = rubbing * slid_mm / blender.width_mm, -math.expm1(-slid_mm / blender.carry_mm)
        dab.blur = 1 + BLUR_WIDTHS * dab.strips / (2 * RADIUS_WIDTHS)
        dab.backing = 0.01 * radius**2 * dab.blur / dab.strips
    else:
        x, y = min(max(x, 0.0), sheet[1]), min(max(y, 0.0), sheet[2])
        dab.release, dab.blur, dab.backing = 1, 1e6, 1e-4
    dab.x, dab.y = x * per_mm, y * per_mm


@compiled
def _make_dabs(steps: Array, blenders: Array, sheet: Array, dabs: Array) -> int:
    """Returns how many there are, which may be more than `dabs` could take."""
    count = 0
    for step in steps:
        blender = blenders[step.stroke]
        margin_mm = max(blender.width_mm, UNLOADING_RADII * MIN_RADIUS_TEXELS / sheet[0])
        enter, leave = part_near(step, margin_mm, sheet[1], sheet[2])
        if leave <= enter:
            continue
        pieces = math.ceil((leave - enter) / max(SPACING_WIDTHS * blender.width_mm, 0.5 / sheet[0]))
        for piece in range(pieces):
            piece_mm = (leave - enter) / pieces
            if count < len(dabs):
                _fill(dabs[count], step, blender, sheet, enter + (piece + 0.5) * piece_mm, piece_mm * step.gain)
            count += 1
        x, y = step.x + step.dx * step.length, step.y + step.dy * step.length
        if max(-x, -y, x - sheet[1], y - sheet[2]) >= margin_mm:  # the edge wipes it as it slides off
            if count < len(dabs):
                _fill(dabs[count], step, blender, sheet, leave, 0.0)
            count += 1
    return count


def dabs_of(
    steps: Array, blenders: Array, numbers: Array, seed: int, per_mm: float, size_mm: tuple[float, float]
) -> Array:
    """The DABs of those steps that come near the sheet."""
    sheet = np.array([per_mm, *size_mm])
    dabs = np.zeros(_make_dabs(steps, blenders, sheet, np.zeros(0, DAB)), DAB)
    _make_dabs(steps, blenders, sheet, dabs)
    return dabs
