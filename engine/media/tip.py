"""The tip: a random polygon, and how it meets the paper when tilted.

A footprint is a mesh of (x_mm, y_mm, pressure) vertices around the pen's position. Pressure is linear over each
triangle, and where it is negative the lead is clear of the paper.
"""

import math
from typing import Any

import numpy as np

from plumbago.kernels.hashing import uniform
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, helper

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
    if tilt_x_deg == 0 and tilt_y_deg == 0:
        return 0.0, 1.0, 0.0, 0.0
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
