"""How a point blunts. Wear is counted in millimetres slid at full pressure since it was sharpened."""

import math
from collections.abc import Sequence

import numpy as np

from plumbago.formats.stroke import Stroke
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled
from plumbago.media.path import TRACK, steps_of
from plumbago.media.tools import Tool

HARDEST_MM3_PER_MM, SOFTEST_TIMES = 4e-5, 40.0
"""The cube of the width grows this much for each millimetre of wear, since a cone loses volume."""
FLAT_LEADS = 0.6
"""A point is sharpened, or the wood stops it, before it marks wider than this share of its lead."""


def pencil_of(tool: Tool) -> str:
    """Tools with the same answer are one pencil, and share its wear."""
    return f"{tool.name} {tool.mark_colour or ''}".strip()


def wear_rate(tool: Tool) -> float:
    rate = HARDEST_MM3_PER_MM * math.pow(SOFTEST_TIMES, tool.recipe.softness) * max(tool.recipe.width_mm, 1) ** 3
    return rate if tool.wears else 0.0


def widest_mm(tool: Tool) -> float:
    return max(FLAT_LEADS * tool.lead_diameter_mm, 1.5 * tool.mark_width_mm) if tool.wears else tool.mark_width_mm


@compiled
def blunted_mm(fresh_mm: float, widest_mm: float, rate: float, worn_mm: float) -> float:
    return float(min((fresh_mm**3 + rate * worn_mm) ** (1 / 3), widest_mm)) if rate else fresh_mm


def worn_width_mm(tool: Tool, worn_mm: float) -> float:
    return blunted_mm(tool.mark_width_mm, widest_mm(tool), wear_rate(tool), worn_mm)


def wear_by(marks: Sequence[tuple[Stroke, Tool]]) -> Array:
    """What each stroke adds, leaving out the jitter of a resting pen."""
    samples, tracks = [stroke.samples for stroke, _ in marks], np.zeros(len(marks), TRACK)
    tracks["wears"] = True
    widths_mm = np.array([tool.mark_width_mm for _, tool in marks])
    steps_of(np.concatenate(samples), np.cumsum([0, *map(len, samples)]), widths_mm, tracks, True)
    return tracks["worn_mm"]
