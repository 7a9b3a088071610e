"""What is shown of a pen but never drawn: the outline of its tip, and the tail that runs ahead of its mark."""

from collections.abc import Sequence
from functools import lru_cache
from inspect import unwrap

import numpy as np
from scipy.spatial import ConvexHull

from plumbago.formats.colours import channels_of
from plumbago.kernels.interface import Array
from plumbago.media import recipes
from plumbago.media.tip import CHISEL_RAD, FLANK_MM, leaning, stretched_polygon, turned_polyhedron
from plumbago.media.tools import POINTS, Tool
from plumbago.view.camera import Camera, Point
from plumbago.view.overlay import MAX_POINTS, Line

CORNERS = 32
LEAST_OUTLINE_PX = 3.0
INK, HALO, PAPER = (0.1, 0.1, 0.12), (1.0, 1.0, 1.0), (0.95, 0.94, 0.92)
LUMA, LIGHT = (0.3, 0.6, 0.1), 0.6
"""A colour lighter than this gets a dark halo."""
# Their compiled forms take only compiled callers.
_stretched, _turned = unwrap(stretched_polygon), unwrap(turned_polyhedron)


def _polygon(tool: Tool) -> Array:
    """The mean of the random polygons that strokes get."""
    shape = POINTS[tool.point]
    turns = np.exp(2j * np.pi * np.arange(CORNERS) / CORNERS)
    corners = (turns.real + 1j * shape.thickness * turns.imag) * np.exp(1j * CHISEL_RAD)
    return np.column_stack([corners.real, corners.imag, np.full(CORNERS, np.mean(shape.rim))])


@lru_cache(maxsize=64)
def footprint_mm(tool: Tool, tilt_deg: Point) -> Array:
    """The corners of what would touch the paper, around the pen's position."""
    mesh, radius_mm, lean = np.empty((2 * CORNERS + 1, 3)), tool.mark_width_mm / 2, leaning(*tilt_deg)
    flank_mm, lead_radius_mm = FLANK_MM * tool.recipe.has_lead, tool.lead_diameter_mm / 2
    if tool.tip == "3d":
        _turned(_polygon(tool), radius_mm, lead_radius_mm, flank_mm, lean, mesh)
        inner, outer = np.concatenate([mesh[[0] * CORNERS], mesh[1 : CORNERS + 1]]), mesh[1:]
        crosses = (inner[:, 2] > 0) != (outer[:, 2] > 0)
        inner, outer = inner[crosses], outer[crosses]
        lifts_off = inner + (outer - inner) * inner[:, 2:] / (inner[:, 2:] - outer[:, 2:])
        touching = np.concatenate([mesh[mesh[:, 2] > 0], lifts_off])[:, :2]
    else:
        touching = mesh[: _stretched(_polygon(tool), radius_mm, flank_mm, lean, mesh), :2]
    return np.asarray(touching[ConvexHull(touching).vertices])


def outline(tool: Tool, tilt_deg: Point, place: Point, camera: Camera) -> list[Line]:
    corners = camera.to_px(footprint_mm(tool, (float(round(tilt_deg[0])), float(round(tilt_deg[1])))))
    corners -= camera.origin_px
    corners *= max(LEAST_OUTLINE_PX / np.ptp(corners, axis=0).max(), 1)
    corners = corners[:: 1 + len(corners) // MAX_POINTS] + place
    points = tuple((x, y) for x, y in [*corners.tolist(), corners[0].tolist()])
    if not tool.mark_colour:
        return [Line(points, 3.0, HALO, 0.55), Line(points, 1.0, INK, 0.9)]
    colour = channels_of(tool.mark_colour)
    return [Line(points, 3.5, INK if np.dot(colour, LUMA) > LIGHT else HALO, 0.55), Line(points, 1.5, colour, 1.0)]


def _tone(tool: Tool, pressure: float) -> tuple[tuple[float, float, float], float]:
    """Roughly the colour and opacity that the mark will have."""
    if tool.medium == recipes.RUBBER:
        return PAPER, 0.6 * min(tool.recipe.strength, 1) * pressure
    colour = channels_of(tool.mark_colour) if tool.mark_colour else INK
    if tool.medium == recipes.INK:  # a pale one must not hide what it goes over
        return colour, 0.9 - 0.45 * float(np.dot(colour, LUMA))
    return colour, (0.3 + 0.55 * tool.recipe.softness) * pressure


def tail(tool: Tool, pressure: float, places: Sequence[Point], camera: Camera) -> list[Line]:
    """A blender has no tone of its own, so its outline runs ahead instead."""
    if tool.medium == recipes.BLENDER:
        return outline(tool, (0.0, 0.0), places[-1], camera)
    along_x, along_y = np.diff(camera.to_mm([places[0], places[-1]]), axis=0)[0]
    width_mm = tool.mark_width_mm
    if POINTS[tool.point].thickness < 1:  # a chisel is as wide as it is across the way that it moves
        width_mm = np.ptp(footprint_mm(tool, (0.0, 0.0)) @ (-along_y, along_x)) / np.hypot(along_x, along_y)
    return [Line(tuple(places), float(width_mm) * camera.px_per_mm, *_tone(tool, pressure))]
