"""The pencil case, down the left of the window."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from slimgui import imgui

from plumbago.app.canvas import Canvas
from plumbago.app.commands import Commands
from plumbago.app.dialogs import printable
from plumbago.app.layer_panel import LayerPanel
from plumbago.app.pen_panel import show_pens
from plumbago.app.pens import Pens
from plumbago.app.preview import SIZE_MM, Preview
from plumbago.app.widgets import CLAMPED, LOGARITHMIC, actions, dial, lamp_dial, row, show_notice, side_panel
from plumbago.app.workspace import Workspace
from plumbago.devices.mouse import MAX_TILT_DEG, MIN_PRESSURE
from plumbago.formats.stroke import MAX_WIDTH_MM, MIN_WIDTH_MM, TIP_MODELS
from plumbago.media.recipes import grades
from plumbago.media.tools import ERASER, POINTS

WIDTH_PX = 276
GRADES_ACROSS = 5


class Panel:
    def __init__(self, gl: Any, workspace: Workspace, canvas: Canvas, commands: Commands, pens: Pens) -> None:
        self._workspace, self._canvas, self._commands, self._preview = workspace, canvas, commands, Preview(gl)
        layers = LayerPanel(workspace, commands.choose_underlay)
        self._pages: dict[str, Callable[[], None]] = {
            "Pencils": self._show_pencils,
            "Sheets": layers.show,
            "Pens": partial(show_pens, pens),
        }
        self._page = next(iter(self._pages))

    def _show_files(self) -> None:
        commands = self._commands
        actions({"New": commands.new_sheet, "Open": commands.open, "Replay": commands.replay})
        actions({"Save": commands.save, "Save as": commands.save_as, "Export": commands.export})
        workspace, timeline = self._workspace, self._workspace.easel.timeline
        idle = ["Undo"] * (not timeline.done) + ["Redo"] * (not timeline.can_redo)
        actions({"Undo": workspace.undo, "Redo": workspace.redo, "Redraw": commands.redraw}, idle=idle)

    def _show_replay(self) -> None:
        workspace = self._workspace
        if workspace.replay:
            imgui.separator_text("Replay: finish or stop it to draw")
            imgui.progress_bar(workspace.replay.share_done)
            speed = min(workspace.replay_speed, 1000)
            changed, speed = imgui.slider_float("Speed", speed, 0.25, 1000, "%.2f x", LOGARITHMIC)
            workspace.replay_speed = speed if changed else workspace.replay_speed
            actions({"Finish": workspace.finish_replay, "Stop": workspace.stop_replay})

    def _show_tools(self) -> None:
        workspace, names = self._workspace, [*grades(), ERASER]
        for first in range(0, len(names), GRADES_ACROSS):
            if name := row(names[first : first + GRADES_ACROSS], workspace.tool.name):
                workspace.erasing = name == ERASER
                workspace.change_tool(name=name)
        width = imgui.get_content_region_avail()[0]
        imgui.image(self._preview.texture_id(workspace), (width, width * SIZE_MM[1] / SIZE_MM[0]))
        if point := row(list(POINTS), workspace.tool.point):
            workspace.change_tool(point=point)
        if tip := row([f"{model} tip" for model in TIP_MODELS], f"{workspace.tool.tip} tip"):
            workspace.change_tool(tip=tip.split()[0])
        width_mm = workspace.tool.mark_width_mm
        changed, width_mm = imgui.slider_float("Width", width_mm, MIN_WIDTH_MM, MAX_WIDTH_MM, "%.2f mm", LOGARITHMIC)
        if changed:
            workspace.change_tool(width_mm=round(width_mm, 2))

    def _show_hand_and_lamp(self) -> None:
        mouse, easel, turn_deg = self._workspace.mouse, self._workspace.easel, self._canvas.camera.turn_deg
        mouse.pressure = imgui.slider_float("Pressure", mouse.pressure, MIN_PRESSURE, 1, "%.2f", CLAMPED)[1]
        mouse.tilt_deg = imgui.slider_float("Tilt", mouse.tilt_deg, 0, MAX_TILT_DEG, "%.0f deg", CLAMPED)[1]
        imgui.spacing()
        size = 5.5 * imgui.get_font_size()
        gap = (imgui.get_content_region_avail()[0] - 2 * size) / 3
        imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + gap)
        if place := dial("Lean", size, mouse.lean_deg, mouse.tilt_deg / MAX_TILT_DEG):
            mouse.lean_deg = math.degrees(math.atan2(place[1], place[0]))
            mouse.tilt_deg = MAX_TILT_DEG * min(math.hypot(*place), 1)
        imgui.same_line(0, gap)
        easel.lamp = lamp_dial(size, easel.lamp, turn_deg)

    def _show_pencils(self) -> None:
        self._show_tools()
        self._show_hand_and_lamp()

    def _show_view(self) -> None:
        canvas, sheet = self._canvas, self._workspace.easel.sheet
        imgui.separator_text("View")
        actions({"Fit": canvas.fit, "100%": canvas.show_texels, "Keys": self._commands.help})
        changed, turn_deg = imgui.slider_float("Turn", canvas.camera.turn_deg, -180, 179, "%.0f deg", CLAMPED)
        if changed:
            canvas.turn_to(turn_deg)
        imgui.text_disabled(printable(f"{sheet.paper.name}, {sheet.size_mm[0]:g} x {sheet.size_mm[1]:g} mm"))
        imgui.text_disabled(f"{sheet.paper.dpi:g} dpi at {canvas.zoom:.0%}, {sheet.backend.name} backend")

    def show(self, width: float) -> None:
        with side_panel("Pencil case", width):
            imgui.push_item_width(-4.2 * imgui.get_font_size())
            self._show_files()
            show_notice(self._workspace.notice)
            if orphans := len(self._workspace.orphans):
                label = "Recover a drawing" if orphans == 1 else f"Recover one of {orphans} drawings"
                actions({label: self._commands.recover}, lit=label)
            self._show_replay()
            imgui.separator()
            self._page = row(list(self._pages), self._page) or self._page
            imgui.separator()
            self._pages[self._page]()
            self._show_view()
            imgui.pop_item_width()
        self._commands.timings.show()
