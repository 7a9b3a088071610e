"""The pencil case, down the left of the window."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from slimgui import imgui

from plumbago.app.canvas import Canvas, lamp_toward
from plumbago.app.commands import Commands
from plumbago.app.dialogs import printable
from plumbago.app.preview import SIZE_MM, Preview
from plumbago.app.theme import ACCENT
from plumbago.app.workspace import Workspace
from plumbago.devices.mouse import MAX_TILT_DEG, MIN_PRESSURE
from plumbago.drawing.lighting import MIN_ELEVATION_DEG
from plumbago.media.tools import ERASER, MAX_WIDTH_MM, MIN_WIDTH_MM, POINTS, TIP_MODELS, tool_names

WIDTH_PX = 276
GRADES_ACROSS = 5
_CLAMPED = imgui.SliderFlags.NO_INPUT
_LOGARITHMIC = _CLAMPED | imgui.SliderFlags.LOGARITHMIC
_FIXED = imgui.WindowFlags.NO_TITLE_BAR | imgui.WindowFlags.NO_RESIZE | imgui.WindowFlags.NO_MOVE


def _row(labels: Sequence[str], lit: str | None = None) -> str | None:
    """Buttons that share the panel's width, and the one clicked."""
    gap, clicked = imgui.get_style().item_spacing[0], None
    width = (imgui.get_content_region_avail()[0] + gap) / len(labels) - gap
    for index, label in enumerate(labels):
        if index:
            imgui.same_line()
        colours = [imgui.Col.BUTTON, imgui.Col.BUTTON_HOVERED, imgui.Col.BUTTON_ACTIVE, imgui.Col.TEXT] * (label == lit)
        for colour in colours:
            imgui.push_style_color(colour, (0.1, 0.1, 0.1, 1.0) if colour == imgui.Col.TEXT else ACCENT)
        imgui.push_style_var(imgui.StyleVar.FRAME_PADDING, (0, imgui.get_style().frame_padding[1]))
        clicked = label if imgui.button(label, (width, 0)) else clicked
        imgui.pop_style_var()
        imgui.pop_style_color(len(colours))
    return clicked


def _actions(actions: dict[str, Callable[[], object]]) -> None:
    if clicked := _row(list(actions)):
        actions[clicked]()


def _dial(label: str, size: float, angle_deg: float, reach: float) -> tuple[float, float] | None:
    """A knob on a disc, as seen from above. Returns its new place on the unit disc while it is dragged."""
    imgui.begin_group()
    left, top = imgui.get_cursor_screen_pos()
    imgui.invisible_button(label, (size, size))
    held, knob, angle = imgui.is_item_active(), size / 14, math.radians(angle_deg)
    centre, radius = (left + size / 2, top + size / 2), size / 2 - knob
    place = centre[0] + radius * reach * math.cos(angle), centre[1] + radius * reach * math.sin(angle)
    drawing = imgui.get_window_draw_list()
    drawing.add_circle_filled(centre, size / 2, imgui.get_color_u32(imgui.Col.FRAME_BG), 48)
    drawing.add_line(centre, place, imgui.get_color_u32(imgui.Col.SLIDER_GRAB), knob / 2)
    drawing.add_circle_filled(place, knob, imgui.get_color_u32(imgui.Col.CHECK_MARK))
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + (size - imgui.calc_text_size(label)[0]) / 2)
    imgui.text_disabled(label)
    imgui.end_group()
    x, y = imgui.get_mouse_pos()
    return ((x - centre[0]) / radius, (y - centre[1]) / radius) if held else None


class Panel:
    def __init__(self, gl: Any, workspace: Workspace, canvas: Canvas, commands: Commands) -> None:
        self._workspace, self._canvas, self._commands, self._preview = workspace, canvas, commands, Preview(gl)

    def _show_files(self) -> None:
        commands = self._commands
        _actions({"New": commands.new_sheet, "Open": commands.open, "Replay": commands.replay})
        _actions({"Save": commands.save, "Save as": commands.save_as, "Export": commands.export})

    def _show_replay(self) -> None:
        workspace = self._workspace
        if workspace.replay:
            imgui.separator_text("Replay: finish or stop it to draw")
            imgui.progress_bar(workspace.replay.share_done)
            speed = min(workspace.replay_speed, 1000)
            changed, speed = imgui.slider_float("Speed", speed, 0.25, 1000, "%.2f x", _LOGARITHMIC)
            workspace.replay_speed = speed if changed else workspace.replay_speed
            _actions({"Finish": workspace.finish_replay, "Stop": workspace.stop_replay})

    def _show_tools(self) -> None:
        workspace, names = self._workspace, tool_names()
        imgui.separator_text("Pencil case")
        for first in range(0, len(names), GRADES_ACROSS):
            if name := _row(names[first : first + GRADES_ACROSS], workspace.tool.name):
                workspace.erasing = name == ERASER
                workspace.change_tool(name=name)
        width = imgui.get_content_region_avail()[0]
        imgui.image(self._preview.texture_id(workspace), (width, width * SIZE_MM[1] / SIZE_MM[0]))
        if point := _row(list(POINTS), workspace.tool.point):
            workspace.change_tool(point=point)
        if tip := _row([f"{model} tip" for model in TIP_MODELS], f"{workspace.tool.tip} tip"):
            workspace.change_tool(tip=tip.split()[0])
        width_mm = workspace.tool.mark_width_mm
        changed, width_mm = imgui.slider_float("Width", width_mm, MIN_WIDTH_MM, MAX_WIDTH_MM, "%.2f mm", _LOGARITHMIC)
        if changed:
            workspace.change_tool(width_mm=round(width_mm, 2))

    def _show_hand_and_lamp(self) -> None:
        mouse, easel, turn_deg = self._workspace.mouse, self._workspace.easel, self._canvas.camera.turn_deg
        mouse.pressure = imgui.slider_float("Pressure", mouse.pressure, MIN_PRESSURE, 1, "%.2f", _CLAMPED)[1]
        mouse.tilt_deg = imgui.slider_float("Tilt", mouse.tilt_deg, 0, MAX_TILT_DEG, "%.0f deg", _CLAMPED)[1]
        imgui.spacing()
        size = 5.5 * imgui.get_font_size()
        gap = (imgui.get_content_region_avail()[0] - 2 * size) / 3
        imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + gap)
        if place := _dial("Lean", size, mouse.lean_deg, mouse.tilt_deg / MAX_TILT_DEG):
            mouse.lean_deg = math.degrees(math.atan2(place[1], place[0]))
            mouse.tilt_deg = MAX_TILT_DEG * min(math.hypot(*place), 1)
        imgui.same_line(0, gap)
        lowness = (90 - easel.lamp.elevation_deg) / (90 - MIN_ELEVATION_DEG)
        if place := _dial("Lamp", size, easel.lamp.azimuth_deg + turn_deg, lowness):
            easel.lamp = lamp_toward(place, turn_deg)

    def _show_view(self) -> None:
        canvas, sheet = self._canvas, self._workspace.easel.sheet
        imgui.separator_text("View")
        _actions({"Fit": canvas.fit, "100%": canvas.show_texels, "Keys": self._commands.help})
        changed, turn_deg = imgui.slider_float("Turn", canvas.camera.turn_deg, -180, 179, "%.0f deg", _CLAMPED)
        if changed:
            canvas.turn_to(turn_deg)
        imgui.text_disabled(printable(f"{sheet.paper.name}, {sheet.size_mm[0]:g} x {sheet.size_mm[1]:g} mm"))
        imgui.text_disabled(f"{sheet.paper.dpi:g} dpi at {canvas.zoom:.0%}, {sheet.backend.name} backend")

    def show(self, width: float) -> None:
        imgui.set_next_window_pos((0, 0))
        imgui.set_next_window_size((width, imgui.get_io().display_size[1]))
        imgui.begin("Pencil case", flags=_FIXED)
        imgui.push_item_width(-4.2 * imgui.get_font_size())
        self._show_files()
        if self._workspace.notice:
            imgui.push_style_color(imgui.Col.TEXT, ACCENT)
            imgui.text_wrapped(printable(self._workspace.notice))
            imgui.pop_style_color()
        self._show_replay()
        self._show_tools()
        self._show_hand_and_lamp()
        self._show_view()
        imgui.pop_item_width()
        imgui.end()
