"""The tip: a random polygon, how it meets the paper when tilted, and its profile across a stroke.

A footprint is a mesh of (x_mm, y_mm, pressure) vertices around the pen's position. Pressure is linear over each
triangle, and where it is negative the lead is clear of the paper.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.hashing import uniform
from plumbago.kernels.interface import KNOTS, Array
from plumbago.kernels.jit import compiled, helper, inlined

MAX_CORNERS = 8
MAX_VERTICES = 1 + 2 * MAX_CORNERS
POLYGON_SLACK = 1.1
"""A polygon is narrower than its circle, and its rim marks faintly."""
FLANK_MM = 5.5
"""The sharpened length of lead that can lie on the paper."""
UPRIGHT_DEG, FLAT_DEG = 28.0, 62.0
"""A writing grip still marks with the point; pens report little more than 60 degrees, so the flank is down by then."""
CHISEL_RAD = -math.pi / 4
SINK = 0.9
"""How deep the polyhedron is taken to touch, in point radii."""
EDGE_INSET = 0.04
"""The outer knots lie this share of the width inside the outline, where its chord is not yet zero."""


@helper
def new_polygon(key: np.uint64, rim_low: float, rim_high: float, thickness: float, polygon: Array) -> int:
    """Fill `polygon` with the x, y and pressure of corners 45 to 60 degrees apart on the unit circle; count them."""
    count, angle = 0, 0.0
    while angle < 360 - 26:
        angle += 45 + 15 * uniform(key, count)
        polygon[count, 0] = angle
        count += 1
    spin = uniform(key, 100) * 2 * math.pi
    for corner in range(count):
        turned = spin + polygon[corner, 0] / angle * 2 * math.pi
        x, y = math.cos(turned), math.sin(turned) * thickness
        polygon[corner, 0] = x * math.cos(CHISEL_RAD) - y * math.sin(CHISEL_RAD)
        polygon[corner, 1] = x * math.sin(CHISEL_RAD) + y * math.cos(CHISEL_RAD)
        polygon[corner, 2] = rim_low + (rim_high - rim_low) * uniform(key, 200 + corner)
    return count


@compiled
def leaning(tilt_x_deg: float, tilt_y_deg: float) -> tuple[float, float, float, float]:
    """Radians from upright, the x and y of the way the pen leans, and how far the flank is down, 0 to 1."""
    x, y = (
        math.tan(math.radians(min(max(tilt_x_deg, -89.0), 89.0))),
        math.tan(math.radians(min(max(tilt_y_deg, -89.0), 89.0))),
    )
    slope = math.sqrt(x * x + y * y)
    if slope == 0:
        return 0.0, 1.0, 0.0, 0.0
    angle = math.atan(slope)
    share = min(max((math.degrees(angle) - UPRIGHT_DEG) / (FLAT_DEG - UPRIGHT_DEG), 0.0), 1.0)
    return angle, x / slope, y / slope, share * share


@helper
def stretched_polygon(polygon: Array, radius_mm: float, flank_mm: float, lean: Any, mesh: Array) -> int:
    """The 2-D model: hold the corner at the point and stretch the rest the way the pen leans. Counts the vertices."""
    _, lean_x, lean_y, lay = lean
    nearest, furthest = 0.0, 0.0
    for corner in range(len(polygon)):
        along = polygon[corner, 0] * lean_x + polygon[corner, 1] * lean_y
        nearest, furthest = min(nearest, along), max(furthest, along)
    for vertex in range(len(polygon) + 1):
        x, y, pressure = 0.0, 0.0, 1.0
        if vertex:
            x, y, pressure = polygon[vertex - 1, 0], polygon[vertex - 1, 1], polygon[vertex - 1, 2]
        along, across = x * lean_x + y * lean_y, y * lean_x - x * lean_y
        up_flank = (along - nearest) / (furthest - nearest)
        along = along * radius_mm + up_flank * lay * flank_mm
        across *= radius_mm + up_flank * lay * flank_mm * 0.1  # the cone thickens
        mesh[vertex, 0], mesh[vertex, 1] = along * lean_x - across * lean_y, along * lean_y + across * lean_x
        mesh[vertex, 2] = pressure * (1 - 0.45 * lay * up_flank**2)
    return len(polygon) + 1


@helper
def turned_polyhedron(
    polygon: Array, radius_mm: float, lead_radius_mm: float, flank_mm: float, lean: Any, mesh: Array
) -> int:
    """The 3-D model: an apex, the polygon as a shoulder, and the cone behind it, turned and sunk into the paper."""
    angle, lean_x, lean_y, lay = lean
    sink_mm, cone_mm = SINK * radius_mm, 1.2 * FLANK_MM + 2 * radius_mm
    base_mm = max(lead_radius_mm, 1.5 * radius_mm)
    flat = math.pi / 2 - math.atan((base_mm - radius_mm) / cone_mm)
    # Turn further than the pen does, until the cone stays within the sink for the length of flank that is down.
    angle = max(min(angle, flat), flat - math.atan2(sink_mm, lay * flank_mm * 1.3))
    cos, sin, lowest, count = math.cos(angle), math.sin(angle), 0.0, 2 * len(polygon) + 1
    mesh[0, 0] = mesh[0, 1] = mesh[0, 2] = 0.0
    for vertex in range(1, count):
        corner, at_base = (vertex - 1) % len(polygon), vertex > len(polygon)
        x, y, scale = polygon[corner, 0], polygon[corner, 1], base_mm if at_base else radius_mm
        along, across = (x * lean_x + y * lean_y) * scale, (y * lean_x - x * lean_y) * scale
        up = (1 - polygon[corner, 2]) * sink_mm + cone_mm * at_base
        along, up = along * cos + up * sin, up * cos - along * sin
        mesh[vertex, 0], mesh[vertex, 1] = along * lean_x - across * lean_y, along * lean_y + across * lean_x
        mesh[vertex, 2] = up
        lowest = min(lowest, up)
    for vertex in range(count):
        mesh[vertex, 2] = 1 - (mesh[vertex, 2] - lowest) / sink_mm
    return count


@inlined
def _triangle(index: int, corners: int) -> tuple[int, int, int]:
    """The fan around vertex 0, then the band between the two rings."""
    kind = int(index >= corners) + int(index >= 2 * corners)
    here = index - kind * corners + 1
    following = here + 1 if here < corners else 1
    if kind == 0:
        return 0, here, following
    return (here, here + corners, following) if kind == 1 else (following, here + corners, following + corners)


@inlined
def _faces_paper(mesh: Array, a: int, b: int, c: int) -> bool:
    """By its signed area; the other faces are hidden behind these."""
    area = (mesh[b, 0] - mesh[a, 0]) * (mesh[c, 1] - mesh[a, 1]) - (mesh[b, 1] - mesh[a, 1]) * (mesh[c, 0] - mesh[a, 0])
    return bool(area > 0 and max(mesh[a, 2], mesh[b, 2], mesh[c, 2]) > 0)


@inlined
def _slopes(mesh: Array, a: int, b: int) -> tuple[float, float]:
    """Of x and of pressure against y, along an edge that runs toward +y."""
    per_y = 1 / max(mesh[b, 1] - mesh[a, 1], 1e-12)
    return (mesh[b, 0] - mesh[a, 0]) * per_y, (mesh[b, 2] - mesh[a, 2]) * per_y


@inlined
def _add_chords(mesh: Array, a: int, b: int, c: int, first: float, spacing: float, chords: Array) -> None:
    """For a triangle whose vertices are in order of y. It has no branches, so that the knots are done at once."""
    x, top, middle, bottom, pressure = mesh[a, 0], mesh[a, 1], mesh[b, 1], mesh[c, 1], mesh[a, 2]
    bend_x, bend_pressure = mesh[b, 0], mesh[b, 2]
    whole, upper, lower = _slopes(mesh, a, c), _slopes(mesh, a, b), _slopes(mesh, b, c)
    for knot in range(KNOTS):
        y = first + knot * spacing
        above, below = min(y - middle, 0.0), max(y - middle, 0.0)
        x0, p0 = x + whole[0] * (y - top), pressure + whole[1] * (y - top)
        x1, p1 = bend_x + upper[0] * above + lower[0] * below, bend_pressure + upper[1] * above + lower[1] * below
        touches = (top <= y) & (y < bottom) & (max(p0, p1) > 0)
        lifts_off = x0 + (x1 - x0) * p0 / (p0 - p1)
        x0, x1 = lifts_off if p0 < 0 else x0, lifts_off if p1 < 0 else x1
        chords[0, knot] = min(chords[0, knot], min(x0, x1) if touches else math.inf)
        chords[1, knot] = max(chords[1, knot], max(x0, x1) if touches else -math.inf)
        chords[2, knot] += abs(x1 - x0) * (max(p0, 0.0) + max(p1, 0.0)) / 2 if touches else 0.0


@helper
def profile(mesh: Array, corners: int, chords: Array) -> tuple[float, float]:
    """Slice a footprint that moves along +x. Returns where its width starts, and that width.

    Fills chords (3, KNOTS) with the back, the front and the mean pressure of the contact at each knot.
    """
    triangles = corners if len(mesh) == corners + 1 else 3 * corners
    low, high = math.inf, -math.inf
    for index in range(triangles):
        a, b, c = _triangle(index, corners)
        if _faces_paper(mesh, a, b, c):
            for one, other in ((a, b), (b, c), (c, a)):
                if mesh[one, 2] > 0:
                    low, high = min(low, mesh[one, 1]), max(high, mesh[one, 1])
                if (mesh[one, 2] > 0) != (mesh[other, 2] > 0):
                    y = mesh[one, 1] + (mesh[other, 1] - mesh[one, 1]) * mesh[one, 2] / (mesh[one, 2] - mesh[other, 2])
                    low, high = min(low, y), max(high, y)
    first, spacing = low + EDGE_INSET * (high - low), (1 - 2 * EDGE_INSET) * (high - low) / (KNOTS - 1)

    for knot in range(KNOTS):
        chords[0, knot], chords[1, knot], chords[2, knot] = math.inf, -math.inf, 0.0
    for index in range(triangles):
        a, b, c = _triangle(index, corners)
        if not _faces_paper(mesh, a, b, c):
            continue
        a, b = (a, b) if mesh[a, 1] <= mesh[b, 1] else (b, a)
        b, c = (b, c) if mesh[b, 1] <= mesh[c, 1] else (c, b)
        a, b = (a, b) if mesh[a, 1] <= mesh[b, 1] else (b, a)
        _add_chords(mesh, a, b, c, first, spacing, chords)
    for knot in range(KNOTS):
        if chords[1, knot] > chords[0, knot]:
            chords[2, knot] /= chords[1, knot] - chords[0, knot]
        else:
            chords[0, knot] = chords[1, knot] = 0.0
    return first, spacing * (KNOTS - 1)
