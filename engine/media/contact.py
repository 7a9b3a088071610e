"""How a tool meets a paper: the constants of the model, and the sweeps that they give a stroke's steps."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from plumbago.kernels.hashing import FOR_TIPS, mixed, uniform
from plumbago.kernels.interface import KNOTS, SWEEP, Array
from plumbago.kernels.jit import compiled, helper, in_parallel
from plumbago.media.tip import (
    FLANK_MM,
    MAX_CORNERS,
    MAX_VERTICES,
    POLYGON_SLACK,
    leaning,
    new_polygon,
    profile,
    stretched_polygon,
    turned_polyhedron,
)
from plumbago.media.tools import POINTS, Tool

PRESSURE_CURVE = 0.8
"""Light touches are where drawing is most delicate, so they get more of the range."""
FLANK_RELIEF = 0.13
"""Pressure falls as this power of the area that tilt adds."""
FOLLOW_MM = 1.1
"""A contact this wide rides over half of the paper's swell; a point follows nearly all of it."""
DRAG, MAX_DRAG = 0.45, 0.13
"""The smear along a stroke, as a share of the tooth; coarse grain is too deep to be smeared much."""
STREAK_WIDTH_MM, STREAK_LENGTH_MM, STREAK_LOOP_MM = 0.16, 1.3, 3000.0
MIN_WIDTH_TEXELS = 2.0
MIN_STREAK_TEXELS = 1.6

NIB = np.dtype(
    [
        (name, "f8")
        for name in ("width_mm", "lead_radius_mm", "flank_mm", "rim_low", "rim_high", "thickness", "swelling")
    ]
    + [(name, "f8") for name in ("abrasion", "tooth", "reach", "clearance", "bridge", "streak_depth", "graphite")]
    + [("dent_gain", "f8"), ("dent_yield", "f8"), ("solid", "i8"), ("erases", "i8")]
)


def reach_mm(tool: Tool) -> float:
    """No mark lies further than this from the pen."""
    return 2 * (tool.mark_width_mm + FLANK_MM)


@lru_cache(maxsize=256)
def nib_of(tool: Tool, tooth: float, grammage_gsm: float) -> Any:
    """The NIB of a tool on a paper."""
    shape, grade = POINTS[tool.point], tool.grade
    values = {"width_mm": tool.mark_width_mm, "thickness": shape.thickness, "solid": tool.tip == "3d"}
    if grade is None:
        # Rubber moulds itself to the grain, so height matters little; dents still shelter some graphite.
        values |= {"rim_low": 0.85, "rim_high": 1.0, "erases": True, "abrasion": 0.28, "tooth": 0.35 * tooth}
        values |= {"reach": -0.3, "clearance": -2.2, "bridge": 0.25, "streak_depth": 0.25, "swelling": 0.1}
    else:
        # A thick sheet gives more before the table stops it, and a broad point spreads the force.
        give = (min(grammage_gsm, 300) / 125) ** 0.3 * min(0.6 / tool.mark_width_mm, 1.0) ** 0.7
        keenness = 1 + 0.55 / (1 + tool.mark_width_mm**2)
        dent_gain = (5.2 - 4.0 * grade.softness) * give
        values |= {"rim_low": shape.rim[0], "rim_high": shape.rim[1], "graphite": grade.graphite, "swelling": 0.42}
        values |= {"lead_radius_mm": tool.lead_diameter_mm / 2, "flank_mm": FLANK_MM}
        values |= {"abrasion": 0.55 * 4.4**grade.softness * keenness, "reach": 0.85, "clearance": -0.05}
        values |= {"tooth": tooth * (1.25 - 0.45 * grade.softness), "streak_depth": 0.1 + 0.6 * tooth, "bridge": 0.6}
        values |= {"dent_gain": dent_gain, "dent_yield": 0.55 * dent_gain}
    return np.array(tuple(values.get(name, 0) for name in NIB.names or ()), NIB)[()]


@helper
def _on_sheet(
    start: float, direction: float, low: float, high: float, enter: float, leave: float
) -> tuple[float, float]:
    """Narrow the distances along a step to those at which one coordinate lies from low to high."""
    if direction == 0:
        return (enter, leave) if low <= start <= high else (0.0, 0.0)
    one, other = (low - start) / direction, (high - start) / direction
    return max(enter, min(one, other)), min(leave, max(one, other))


@compiled
def _make_sweeps(
    first: int, end: int, steps: Array, nibs: Array, numbers: Array, seed: np.uint64, sheet: Array, sweeps: Array
) -> None:
    per_mm, width_mm, height_mm = sheet[0], sheet[1], sheet[2]
    polygon, mesh, chords = np.empty((MAX_CORNERS, 3)), np.empty((MAX_VERTICES, 3)), np.empty((3, KNOTS))
    stroke, corners, key = -1, 0, seed
    for index in range(first, end):
        step, sweep = steps[index], sweeps[index]
        nib = nibs[step.stroke]
        if step.stroke != stroke:
            stroke, key = step.stroke, mixed(mixed(seed, FOR_TIPS), numbers[step.stroke])
            corners = new_polygon(key, nib.rim_low, nib.rim_high, nib.thickness, polygon)

        # Far-off coordinates would swamp float32, so only the part near the sheet is kept.
        margin = 2 * (nib.width_mm + FLANK_MM)
        enter, leave = _on_sheet(step.x, step.dx, -margin, width_mm + margin, 0.0, step.length)
        enter, leave = _on_sheet(step.y, step.dy, -margin, height_mm + margin, enter, leave)
        if leave <= enter:
            continue
        sweep.x, sweep.y = (step.x + step.dx * enter) * per_mm, (step.y + step.dy * enter) * per_mm
        sweep.dx, sweep.dy, sweep.length = step.dx, step.dy, (leave - enter) * per_mm

        radius_mm = nib.width_mm / 2 * POLYGON_SLACK * (1 + nib.swelling * (step.pressure - 0.6))
        lean = leaning(step.tilt_x, step.tilt_y)
        if nib.solid:
            count = turned_polyhedron(polygon[:corners], radius_mm, nib.lead_radius_mm, nib.flank_mm, lean, mesh)
        else:
            count = stretched_polygon(polygon[:corners], radius_mm, nib.flank_mm, lean, mesh)
        for vertex in range(count):
            x, y = mesh[vertex, 0] * per_mm, mesh[vertex, 1] * per_mm
            mesh[vertex, 0], mesh[vertex, 1] = x * step.dx + y * step.dy, y * step.dx - x * step.dy
        side, width = profile(mesh[:count], corners, chords)

        area, load = 0.0, 0.0
        for knot in range(KNOTS):
            strip = (chords[1, knot] - chords[0, knot]) * width / (KNOTS - 1) * (1.0 if 0 < knot < KNOTS - 1 else 0.5)
            area, load = area + strip, load + strip * chords[2, knot]
        upright_area = 2.6 * (radius_mm * per_mm) ** 2
        pressure = step.pressure**PRESSURE_CURVE * min(upright_area / area, 1.0) ** FLANK_RELIEF
        rear, nose = math.inf, -math.inf
        for knot in range(KNOTS):
            sweep.back[knot], sweep.front[knot] = chords[0, knot], chords[1, knot]
            sweep.pressure[knot] = chords[2, knot] * (pressure * area / load)
            rear, nose = min(rear, chords[0, knot]), max(nose, chords[1, knot])
        sweep.rear, sweep.nose = rear, nose

        # A line finer than the texels is drawn wider and fainter rather than broken.
        sweep.width = max(width, MIN_WIDTH_TEXELS)
        sweep.side = side - (sweep.width - width) / 2
        # One pass gives much the same tone at any size: a broad tip dwells longer but bears less.
        span = math.sqrt(math.sqrt(area) * area / width)
        sweep.rate = nib.abrasion * step.gain / span * width / sweep.width
        sweep.tooth, sweep.follow = nib.tooth, nib.tooth / (1 + area / (FOLLOW_MM * per_mm) ** 2)
        sweep.drag = min(DRAG * nib.tooth, MAX_DRAG)
        sweep.reach, sweep.clearance, sweep.bridge = nib.reach, nib.clearance, nib.bridge
        sweep.dent_gain, sweep.dent_yield = nib.dent_gain, nib.dent_yield
        sweep.dent_rate = nib.dent_gain * step.gain / span
        sweep.graphite, sweep.erases = nib.graphite, nib.erases
        sweep.streak_depth, sweep.streak_seed = nib.streak_depth, int(uniform(key, 300) * 2**32)
        sweep.streak_across = 1 / max(STREAK_WIDTH_MM * per_mm, MIN_STREAK_TEXELS)
        sweep.streak_along = 1 / (STREAK_LENGTH_MM * per_mm)
        sweep.streak_phase = (step.arc_mm + enter) % STREAK_LOOP_MM / STREAK_LENGTH_MM


def sweeps_of(
    steps: Array, nibs: Array, numbers: Array, seed: int, per_mm: float, size_mm: tuple[float, float]
) -> Array:
    """A SWEEP for each step, of length 0 if it misses the sheet. A stroke's number in the drawing picks its tip."""
    sweeps = np.zeros(len(steps), SWEEP)
    sheet = np.array([per_mm, *size_mm])
    in_parallel(_make_sweeps, len(steps), steps, nibs, numbers, np.uint64(seed), sheet, sweeps, grain=512)
    return sweeps
