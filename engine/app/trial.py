"""A trial stroke with a tool, on the paper in use."""

import numpy as np

from plumbago.app.workspace import Workspace
from plumbago.drawing.easel import Easel, Mark
from plumbago.drawing.live import LiveStroke
from plumbago.formats.colours import channels_of
from plumbago.formats.stroke import Stroke, stroke_of
from plumbago.media.recipes import BLENDER, INK, PIGMENT, RUBBER
from plumbago.media.tools import Tool, tool

SIZE_MM = (44.0, 12.0)
BROAD_MM, BROAD_ZOOM = 8.0, 2.0
"""A tool that comes this wide is shown on a larger strip."""
MARKER_MM = 3.0
"""A pen that comes this wide is for going over writing."""
PALE = 0.65
"""A pigment with no channel below this would hardly show on white paper."""
TRIAL_S, BLOT_S, SAMPLES = 0.5, 0.6, 60


def _shading(left_mm: float, right_mm: float, height_mm: float, pressure: float) -> list[Stroke]:
    return [Stroke([left_mm, right_mm], y_mm, pressure) for y_mm in np.arange(0, height_mm + 1, 1.5)]


def _ground(tried: Tool, width_mm: float, height_mm: float) -> list[Mark]:
    """What the tool needs under it to show what it does."""
    if tried.medium == RUBBER:
        return tool("2B", width_mm=3).paired_with(_shading(-2, width_mm + 2, height_mm, 0.6))
    if tried.medium == BLENDER:
        across_mm = [x_mm for x_mm in np.arange(4, width_mm - 4, 0.9) if (x_mm - 4) % (width_mm / 3) < width_mm / 6]
        hatching = [Stroke([x_mm + 1, x_mm - 1], [-1, height_mm + 1], 0.8) for x_mm in across_mm]
        return tool("6B").paired_with(hatching)
    if tried.medium == INK and tried.recipe.width_mm >= MARKER_MM:
        turns = np.linspace(0, 26 * np.pi, 400)
        x_mm = width_mm * (0.1 + 0.8 * turns / turns[-1]) + 1.1 * np.sin(turns)
        return tool("HB").paired_with([Stroke(x_mm, height_mm / 2 + (1.3 + 0.6 * np.sin(turns / 2.6)) * np.cos(turns))])
    if tried.medium == PIGMENT and min(channels_of(tried.mark_colour or "#000000")) > PALE:
        return tool("2B", width_mm=3).paired_with(_shading(width_mm / 2, width_mm + 2, height_mm, 0.45))
    return []


def trial(workspace: Workspace, tried: Tool) -> Easel:
    sheet, mouse = workspace.easel.sheet, workspace.mouse
    zoom = BROAD_ZOOM if tried.recipe.width_mm >= BROAD_MM else 1.0
    width_mm, height_mm = size_mm = SIZE_MM[0] * zoom, SIZE_MM[1] * zoom
    easel = Easel(sheet.paper, size_mm, sheet.paper.dpi, backend=sheet.backend.name, model=workspace.easel.model)
    if workspace.refusal(tried):
        return easel
    easel.draw(_ground(tried, width_mm, height_mm))
    t_s = np.linspace(0, TRIAL_S, SAMPLES)
    t_s = np.append(t_s, TRIAL_S + t_s[1:] * BLOT_S / TRIAL_S) if tried.medium == INK else t_s  # it rests at its end
    along, (tilt_x, tilt_y) = np.minimum(t_s / TRIAL_S, 1), mouse.tilt_on_sheet_deg(0)
    x_mm, y_mm = 5 * zoom + along * (width_mm - 10 * zoom), height_mm / 2 + 2 * zoom * np.sin(along * 2 * np.pi)
    samples = Stroke(x_mm, y_mm, mouse.pressure, t_s=t_s, tilt_x_deg=tilt_x, tilt_y_deg=tilt_y).samples
    if tried.wears:
        easel.draw([(stroke_of(samples, tried.style(workspace.wear.worn_mm(tried))), tried)])
    else:
        stroke = LiveStroke(easel, tried)
        stroke.extend(samples)
        stroke.lift()
    return easel
