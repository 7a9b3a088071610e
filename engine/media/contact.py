"""How a tool meets a paper: the constants of the model, and the sweeps that they give a stroke's steps."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from plumbago.kernels.coats import PIGMENT_PLANES
from plumbago.kernels.cpu.lanes import LANES
from plumbago.kernels.hashing import FOR_TIPS, mixed, uniform
from plumbago.kernels.interface import KNOTS, SWEEP, Array
from plumbago.kernels.jit import compiled, in_parallel, inlined
from plumbago.media.path import part_near
from plumbago.media.pigments import full_coat
from plumbago.media.profile import profile
from plumbago.media.recipes import RUBBER
from plumbago.media.tip import (
    FLANK_MM,
    MAX_CORNERS,
    MAX_VERTICES,
    POLYGON_SLACK,
    leaning,
    new_polygon,
    stretched_polygon,
    turned_polyhedron,
)
from plumbago.media.tools import POINTS, Tool
from plumbago.media.wear import blunted_mm, wear_rate, widest_mm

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
    + [("widest_mm", "f8"), ("wear_rate", "f8"), ("pigment", "f8", PIGMENT_PLANES)]
)


def reach_mm(tool: Tool) -> float:
    """No mark lies further than this from the pen."""
    return 2 * (widest_mm(tool) + FLANK_MM)


def record_of(kind: np.dtype[np.void], values: dict[str, Any]) -> Any:
    """Fields that are not given are 0."""
    return np.array(tuple(values.get(name, 0) for name in kind.names or ()), kind)[()]


@lru_cache(maxsize=256)
def nib_of(tool: Tool, tooth: float, grammage_gsm: float) -> Any:
    """The NIB of a tool on a paper."""
    shape, recipe, width_mm = POINTS[tool.point], tool.recipe, tool.mark_width_mm
    values: dict[str, Any] = {"width_mm": width_mm, "thickness": shape.thickness, "solid": tool.tip == "3d"}
    values |= {"widest_mm": widest_mm(tool), "wear_rate": wear_rate(tool)}
    if recipe.medium == RUBBER:
        # Rubber moulds itself to the grain, so height matters little; dents still shelter some graphite.
        values |= {"rim_low": 0.85 - 0.83 * recipe.feather, "rim_high": 1.0 - 0.9 * recipe.feather, "erases": True}
        values |= {"abrasion": 0.28 * recipe.strength, "tooth": 0.35 * recipe.grain * tooth, "swelling": 0.1}
        return record_of(NIB, values | {"reach": -0.3, "clearance": -2.2, "bridge": 0.25, "streak_depth": 0.25})
    # A thick sheet gives more before the table stops it, and a broad point spreads the force.
    give = (min(grammage_gsm, 300) / 125) ** 0.3 * min(0.6 / width_mm, 1.0) ** 0.7
    keenness = 1 + 0.55 / (1 + width_mm**2)
    dent_gain = (5.2 - 4.0 * recipe.softness) * give
    values |= {"rim_low": shape.rim[0], "rim_high": shape.rim[1], "graphite": recipe.graphite, "swelling": 0.42}
    values |= {"lead_radius_mm": tool.lead_diameter_mm / 2, "flank_mm": FLANK_MM}
    values |= {"abrasion": 0.55 * 4.4**recipe.softness * keenness, "reach": 0.85, "clearance": -0.05}
    values |= {"tooth": tooth * (1.25 - 0.45 * recipe.softness), "streak_depth": 0.1 + 0.6 * tooth, "bridge": 0.6}
    values |= {"dent_gain": dent_gain, "dent_yield": 0.55 * dent_gain}
    if colour := tool.mark_colour:
        # Coarse pigment breaks off on the peaks of even a smooth sheet, and takes force to reach the valleys.
        coarseness = max(recipe.grain - 1, 0)
        values |= {
            "pigment": full_coat(recipe, colour),
            "tooth": values["tooth"] * recipe.grain**0.5 + 0.2 * coarseness,
        }
        values |= {"reach": 1.0 + 0.5 * coarseness, "clearance": 0.1 + 0.42 * coarseness}
        values |= {"abrasion": values["abrasion"] * (0.8 - 0.25 * recipe.wax)}
        values |= {"streak_depth": values["streak_depth"] + 0.16 * coarseness}
    return record_of(NIB, values)


@inlined
def set_course(sweep: Any, step: Any, enter: float, leave: float, per_mm: float) -> None:
    """Of a SWEEP or a SOAK, over that part of a step."""
    sweep.x, sweep.y = (step.x + step.dx * enter) * per_mm, (step.y + step.dy * enter) * per_mm
    sweep.dx, sweep.dy, sweep.length = step.dx, step.dy, (leave - enter) * per_mm


@inlined
def set_streaks(sweep: Any, key: np.uint64, arc_mm: float, width_mm: float, length_mm: float, per_mm: float) -> None:
    """All but their depth."""
    sweep.streak_seed = int(uniform(key, 300) * 2**32)
    sweep.streak_across = 1 / max(width_mm * per_mm, MIN_STREAK_TEXELS)
    sweep.streak_along = 1 / (length_mm * per_mm)
    sweep.streak_phase = arc_mm % STREAK_LOOP_MM / length_mm


@compiled
def _make_sweeps(
    first: int, end: int, steps: Array, nibs: Array, numbers: Array, seed: np.uint64, sheet: Array, sweeps: Array
) -> None:
    per_mm, width_mm, height_mm = sheet[0], sheet[1], sheet[2]
    polygon, mesh, chords = np.empty((MAX_CORNERS, 3)), np.empty((MAX_VERTICES, 3)), np.empty((3, LANES), np.float32)
    stroke, corners, key = -1, 0, seed
    for index in range(first, end):
        step, sweep = steps[index], sweeps[index]
        nib = nibs[step.stroke]
        if step.stroke != stroke:
            stroke, key = step.stroke, mixed(mixed(seed, FOR_TIPS), numbers[step.stroke])
            corners = new_polygon(key, nib.rim_low, nib.rim_high, nib.thickness, polygon)

        enter, leave = part_near(step, 2 * (nib.widest_mm + FLANK_MM), width_mm, height_mm)
        if leave <= enter:
            continue
        set_course(sweep, step, enter, leave, per_mm)

        point_mm = blunted_mm(nib.width_mm, nib.widest_mm, nib.wear_rate, step.worn_mm)
        radius_mm = point_mm / 2 * POLYGON_SLACK * (1 + nib.swelling * (step.pressure - 0.6))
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
        keen = nib.width_mm / point_mm  # a worn point spreads the force
        sweep.dent_gain, sweep.dent_yield = nib.dent_gain * keen, nib.dent_yield * keen
        sweep.dent_rate = nib.dent_gain * keen * step.gain / span
        for plane in range(PIGMENT_PLANES):
            sweep.pigment[plane] = nib.pigment[plane]
        sweep.graphite, sweep.erases = nib.graphite, nib.erases
        sweep.streak_depth = nib.streak_depth
        set_streaks(sweep, key, step.arc_mm + enter, STREAK_WIDTH_MM, STREAK_LENGTH_MM, per_mm)


def sweeps_of(
    steps: Array, nibs: Array, numbers: Array, seed: int, per_mm: float, size_mm: tuple[float, float]
) -> Array:
    """A SWEEP for each step, of length 0 if it misses the sheet. A stroke's number in the drawing picks its tip."""
    sweeps = np.zeros(len(steps), SWEEP)
    sheet = np.array([per_mm, *size_mm])
    in_parallel(_make_sweeps, len(steps), steps, nibs, numbers, np.uint64(seed), sheet, sweeps, grain=512)
    return sweeps
