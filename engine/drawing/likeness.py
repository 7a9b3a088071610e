"""What a mark looks like from too far to see the grain, for formats that have only lines."""

from functools import partial

import numpy as np

from plumbago.drawing.history import Drawn
from plumbago.drawing.lighting import GRAPHITE_SRGB
from plumbago.formats.colours import checked_colour, is_light
from plumbago.formats.inkml.writing import Brush
from plumbago.formats.stroke import PLACE, PRESSURE, TILT_X
from plumbago.formats.stroke_svg import DRY, OPACITY_STEP, RUBBED, WET, Line
from plumbago.kernels.interface import Array
from plumbago.media.recipes import BLENDER, GRAPHITE, INK, RUBBER, Recipe
from plumbago.media.tip import CHISEL_RAD, FLANK_MM, leaning
from plumbago.media.tools import POINTS, Tool
from plumbago.media.wear import worn_width_mm

WHITE = 246
LIGHT_INK_OPACITY = 0.95
"""So that it hides nothing in a viewer that cannot multiply."""


def _colour_of(tool: Tool) -> str:
    """Graphite, however thickly laid, is only as dark as its grade."""
    return tool.mark_colour or checked_colour(
        [round(WHITE + (part - WHITE) * tool.recipe.graphite) for part in GRAPHITE_SRGB]
    )


def brush_of(tool: Tool, worn_mm: float) -> Brush:
    colour = "#ffffff" if tool.medium == RUBBER else _colour_of(tool)
    operation = {BLENDER: "noOperation", INK: "maskPen" if tool.point == "chisel" else "copyPen"}.get(tool.medium)
    tip = "rectangle" if tool.point == "chisel" else "ellipse"
    return Brush(colour, worn_width_mm(tool, worn_mm), tip, operation or "copyPen")


def _opacities(recipe: Recipe, pressures: Array, lays: Array) -> Array:
    """Fitted to single lines on cartridge paper: to their mean tone for graphite and the eraser, and else by eye."""
    if recipe.medium == RUBBER:
        return np.asarray(-np.expm1(-1.2 * recipe.strength**1.5 * pressures**0.7))
    load = pressures ** (1.2 + 0.12 * np.sqrt(lays)) / (1 + (1.85 - 0.9 * recipe.softness) * np.sqrt(lays))
    rate = recipe.strength * 0.95 * 3.3**recipe.softness * (1.0 if recipe.medium == GRAPHITE else 1.6)
    return np.asarray(-np.expm1(-rate * load))


def _finer(samples: Array) -> Array:
    """With samples added wherever pressure or tilt changes by more than a piece of SVG can show. At least two."""
    changes = np.abs(np.diff(samples[:, PRESSURE:], axis=0)) @ [1, 0.01, 0.01]
    is_down = samples[:, PRESSURE] > 0
    counts = np.where(is_down[1:] | is_down[:-1], changes // (2 * OPACITY_STEP), 0).astype(int) + 1
    known = np.cumsum([0, *counts])
    return np.stack([np.interp(np.arange(max(known[-1], 1) + 1), known, column) for column in samples.T], axis=1)


def line_of(step: Drawn) -> Line:
    """Of any tool but a blender."""
    tool, samples = step.tool, _finer(step.stroke.samples)
    places, pressures = samples[:, PLACE], (samples[1:, PRESSURE] + samples[:-1, PRESSURE]) / 2
    legs = np.diff(places, axis=0) @ [1, 1j]
    headings = np.angle(legs)
    # Widths that followed the heading would make a broad curve jagged, so a stroke has their mean.
    mean = partial(np.average, weights=np.abs(legs) + 1e-9)
    across = np.hypot(np.sin(headings - CHISEL_RAD), POINTS[tool.point].thickness * np.cos(headings - CHISEL_RAD))
    widths_mm, is_flat = np.full(len(legs), worn_width_mm(tool, step.worn_mm) * mean(across)), tool.point == "chisel"
    if tool.medium == INK:  # it floods the paper evenly, however hard it is pressed
        opacities = (pressures > 0) * (LIGHT_INK_OPACITY if is_light(_colour_of(tool)) else 1.0)
        return Line(places, widths_mm, opacities, _colour_of(tool), WET, is_flat)
    flanks = np.zeros((len(samples), 2))
    if tool.recipe.has_lead and samples[:, TILT_X:].any():
        leans = np.array([leaning(*tilt) for tilt in samples[:, TILT_X:].tolist()])
        flanks = leans[:, 1:3] * leans[:, 3:]
    flank = flanks[1:] @ [1, 1j]
    widths_mm *= 0.62 + 0.46 * pressures if tool.recipe.has_lead else 1.0
    widths_mm += 0.8 * FLANK_MM * np.abs(flank) * mean(np.abs(np.sin(np.angle(flank) - headings)))
    opacities, kind = _opacities(tool.recipe, pressures, np.abs(flank)), RUBBED if tool.medium == RUBBER else DRY
    return Line(places + flanks * FLANK_MM / 2, widths_mm, opacities, _colour_of(tool), kind, is_flat)
