"""The pencil case, down the left of the window."""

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
from plumbago.app.tool_panel import ToolPanel
from plumbago.app.warming import Warming
from plumbago.app.widgets import (
    LOGARITHMIC,
    actions,
    beside_dial,
    button,
    lamp_dial,
    named_slider,
    row,
    shortened,
    show_notice,
    side_panel,
)
from plumbago.app.workspace import Workspace

WIDTH_PX = 276
NOTICE_LETTERS = 110


def _cut(line: str) -> str:
    return line if len(line) <= NOTICE_LETTERS else f"{line[:NOTICE_LETTERS]}..."


class Panel:
    def __init__(
        self, gl: Any, workspace: Workspace, canvas: Canvas, commands: Commands, pens: Pens, warming: Warming
    ) -> None:
        self._workspace, self._canvas, self._commands = workspace, canvas, commands
        self._tools = ToolPanel(gl, workspace, commands, pens, warming)
        layers = LayerPanel(workspace, commands.choose_underlay)
        self._pages: dict[str, Callable[[], None]] = {
            "Tools": self._tools.show,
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

    def _show_notice(self) -> None:
        workspace = self._workspace
        brief = "\n".join(_cut(line) for line in workspace.notice.splitlines()[-2:])
        show_notice(brief)
        if workspace.notice and imgui.is_item_hovered() and imgui.is_mouse_released(imgui.MouseButton.LEFT):
            workspace.notice = ""
        elif brief != workspace.notice:
            actions({"Read all of it": self._commands.read_notice})
        if (recording := workspace.recording) and recording.leaves_a_choice:
            label = "Fit, or choose a page" if recording.pages > 1 else "Fit the strokes to the sheet"
            actions({label: self._commands.place_opened}, lit=label if recording.overruns else None)

    def _show_replay(self) -> None:
        workspace = self._workspace
        if workspace.replay:
            imgui.separator_text("Replay: finish or stop it to draw")
            imgui.progress_bar(workspace.replay.share_done)
            speed = min(workspace.player.speed, 1000)
            changed, speed = imgui.slider_float("Speed", speed, 0.25, 1000, "%.2f x", LOGARITHMIC)
            workspace.player.speed = speed if changed else workspace.player.speed
            actions({"Finish": workspace.player.finish, "Stop": workspace.player.stop})

    def _show_view(self) -> None:
        canvas, easel, sheet = self._canvas, self._workspace.easel, self._workspace.easel.sheet
        imgui.separator()
        with beside_dial() as (width, size):
            gap = imgui.get_style().item_spacing[0]
            for label, effect in {"Fit": canvas.fit, "100%": canvas.show_texels, "Keys": self._commands.help}.items():
                if button(label, (width - 2 * gap) / 3):
                    effect()
                imgui.same_line()
            imgui.new_line()
            turn_deg = named_slider("Turn %.0f deg", width, canvas.camera.turn_deg, -180, 179)
            if turn_deg != canvas.camera.turn_deg:
                canvas.turn_to(turn_deg)
            size_text = ", {:g} x {:g} mm".format(*sheet.size_mm)
            paper = shortened(printable(sheet.paper.name), width - imgui.calc_text_size(size_text)[0])
            imgui.text_disabled(paper + size_text)
            imgui.text_disabled(f"{sheet.paper.dpi:g} dpi at {canvas.zoom:.0%}, {sheet.backend.name} backend")
        easel.lamp = lamp_dial(size, easel.lamp, canvas.camera.turn_deg)

    def show(self, width: float) -> None:
        with side_panel("Pencil case", width):
            imgui.push_item_width(-4.2 * imgui.get_font_size())
            self._show_files()
            self._show_notice()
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
