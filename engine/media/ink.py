"""How a pen meets a paper: the constants of the model, and the soaks that they give a stroke's steps."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from plumbago.kernels.coats import CLOCK_TICKS, SOAK, TICK_S
from plumbago.kernels.hashing import FOR_TIPS, mixed
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled
from plumbago.media.contact import record_of, set_course, set_streaks
from plumbago.media.path import part_near
from plumbago.media.pigments import reflectance
from plumbago.media.tip import CHISEL_RAD
from plumbago.media.tools import POINTS, Tool

BLOT_S, LONGEST_BLOT_S = 1.6, 12.0
"""Ink spreads by a pen's `wick_mm` in the first of these, and as the root of the time, until the nib runs dry."""
WHISKERS = 1.1
"""Along a fibre it runs this many times `wick_mm` even when the pen is quick."""
POOLING, POOLING_S = 0.45, 0.25
"""A nib that lingers leaves this much more dye."""
STREAK_WIDTH_MM, STREAK_LENGTH_MM = 0.38, 22.0
MIN_RADIUS_TEXELS = 0.8
REACH_WICKS = 10.5
"""No ink runs further than this many times `wick_mm` from the nib."""

PEN = np.dtype(
    [(name, "f8") for name in ("width_mm", "thickness", "wick_mm", "tooth", "streaks", "drying_s")] + [("dye", "f8", 3)]
)


@lru_cache(maxsize=256)
def pen_of(tool: Tool, tooth: float, grammage_gsm: float) -> Any:
    """The PEN of a tool on a paper. Smooth paper is the more heavily sized, and wicks less."""
    recipe = tool.recipe
    values = {"width_mm": tool.mark_width_mm, "thickness": POINTS[tool.point].thickness, "tooth": tooth}
    values |= {"wick_mm": recipe.wick_mm * min(0.35 + 3.2 * tooth, 1.2), "streaks": recipe.streaks}
    dye = -np.log(reflectance(tool.mark_colour or recipe.colour)) * recipe.strength
    return record_of(PEN, values | {"drying_s": recipe.drying_s, "dye": dye})


@compiled
def _make_soaks(steps: Array, pens: Array, numbers: Array, seed: np.uint64, sheet: Array, soaks: Array) -> None:
    per_mm = sheet[0]
    for index in range(len(steps)):
        step, soak = steps[index], soaks[index]
        pen = pens[step.stroke]
        enter, leave = part_near(step, pen.width_mm + REACH_WICKS * pen.wick_mm + 1, sheet[1], sheet[2])
        if leave <= enter:
            continue
        set_course(soak, step, enter, leave, per_mm)
        soak.tick = (step.t_s + step.duration_s * enter / step.length) / TICK_S % CLOCK_TICKS
        soak.ticks = min(step.duration_s * (leave - enter) / step.length / TICK_S, CLOCK_TICKS / 4)
        soak.drying = pen.drying_s / TICK_S

        half = pen.width_mm / 2 * per_mm * (0.85 + 0.25 * step.pressure)  # felt spreads under load
        blade, spread = half * (1 - pen.thickness), math.sqrt(min(step.dwell_s, LONGEST_BLOT_S) / BLOT_S)
        along = math.cos(CHISEL_RAD) * step.dx + math.sin(CHISEL_RAD) * step.dy
        across = math.sin(CHISEL_RAD) * step.dx - math.cos(CHISEL_RAD) * step.dy
        soak.blade_along, soak.blade_across = blade * along * math.copysign(1, across), blade * abs(across)
        radius = half * pen.thickness + pen.wick_mm * per_mm * spread * 1.2
        soak.radius, soak.wick = max(radius, MIN_RADIUS_TEXELS), pen.wick_mm * per_mm * (WHISKERS + 1.3 * spread)
        soak.ragged = (pen.wick_mm * spread * 0.1 - min(0.12 * pen.tooth, 0.06 * pen.width_mm)) * per_mm
        margin = soak.radius + soak.wick + 2 * abs(soak.ragged) + 1
        soak.nose, soak.width = abs(soak.blade_along) + margin, 2 * (soak.blade_across + margin)
        soak.rear, soak.side = -soak.nose, -soak.width / 2

        # A light, quick nib runs dry: it is paler, shows its fibres, and misses the valleys.
        wet = step.dwell_s / (step.dwell_s + POOLING_S)
        dry = (1 - step.pressure) ** 2 * (1 - wet)
        flow, share = 1.08 + POOLING * wet - 0.4 * dry, min((radius + blade) / MIN_RADIUS_TEXELS, 1.0)
        for channel in range(3):  # a line finer than the texels is drawn wider and fainter
            soak.dye[channel] = -math.log(1 - share * (1 - math.exp(-pen.dye[channel] * flow)) + 1e-9) + 1e-9
        soak.tooth = pen.tooth * (0.22 + 0.7 * dry) * (1 - wet)
        soak.streak_depth = pen.streaks * (0.3 + 0.5 * dry) * (1 - wet)
        key = mixed(mixed(seed, FOR_TIPS), numbers[step.stroke])
        set_streaks(soak, key, step.arc_mm + enter, STREAK_WIDTH_MM, STREAK_LENGTH_MM, per_mm)


def soaks_of(
    steps: Array, pens: Array, numbers: Array, seed: int, per_mm: float, size_mm: tuple[float, float]
) -> Array:
    """A SOAK for each step, of length 0 if it misses the sheet."""
    soaks = np.zeros(len(steps), SOAK)
    _make_soaks(steps, pens, numbers, np.uint64(seed), np.array([per_mm, *size_mm]), soaks)
    return soaks
