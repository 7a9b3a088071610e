"""The drawing window: its parts, and what each frame does."""

import time

import glfw
from slimgui import imgui

from plumbago.app import panel
from plumbago.app.canvas import Canvas
from plumbago.app.commands import Commands
from plumbago.app.controls import Controls
from plumbago.app.cursor import Cursor
from plumbago.app.shell import ANIMATION_S, Shell
from plumbago.app.workspace import Workspace
from plumbago.view.camera import Area
from plumbago.view.context import Window
from plumbago.view.sheet_view import SheetView

LONGEST_FRAME_S = 0.1
"""A replay slows down rather than fall ever further behind."""


class Studio(Shell):
    canvas: Canvas
    commands: Commands

    def __init__(self, window: Window, workspace: Workspace) -> None:
        super().__init__(window, panel.WIDTH_PX)
        self.workspace, self.view = workspace, SheetView(self._gl, workspace.easel.sheet)
        self.canvas, self.commands = Canvas(workspace, self._picture_area()), Commands(workspace)
        self.controls = Controls(self._handle, self._gui, workspace, self.canvas, self.commands)
        self._panel = panel.Panel(self._gl, workspace, self.canvas, self.commands)
        self._cursor = Cursor(self._handle)
        self._last_frame_s = time.perf_counter()

    def _follow_workspace(self) -> None:
        workspace, now_s = self.workspace, time.perf_counter()
        if workspace.replay or workspace.job:
            self.controls.wake_gui()
            workspace.advance(min(now_s - self._last_frame_s, LONGEST_FRAME_S))
        self._last_frame_s = now_s
        self._tell_of_error()
        if workspace.easel.sheet is not self.view.sheet:
            self.view.release()
            self.view = SheetView(self._gl, workspace.easel.sheet)
            self.canvas.fit()

    def _lay_out_gui(self) -> None:
        """Which may change the camera, the lamp or the tool, so it comes before the sheet is painted."""
        if self._picture_area() != self.canvas.area:
            self.canvas.resize(self._picture_area())
        with self._gui_frame() as units_per_px:
            self._panel.show(self.canvas.area.left * units_per_px)
        if not self.controls.on_gui:
            self._cursor.show(self.workspace.tool.mark_width_mm * self.canvas.camera.px_per_mm * units_per_px)

    def frame(self) -> None:
        """Deposit what has been drawn, and swap if anything looks different."""
        self._follow_workspace()
        self.canvas.deposit()
        with_gui = self.controls.gui_frames_due > 0
        self.controls.gui_frames_due -= with_gui
        if with_gui and not self._follow_window():
            return
        if with_gui:
            self._lay_out_gui()
        area = self.canvas.area
        if self.view.paint(self._screen.target, area, self.canvas.camera, self.workspace.easel.lamp) or with_gui:
            self._screen.show()
            if with_gui:
                self._gui.render(imgui.get_draw_data())
                self._screen.keep(Area(0, 0, area.left, area.bottom))
            glfw.swap_buffers(self._handle)
        self._show_title("Replaying" if self.workspace.replay else "Plumbago")

    def _patience_s(self) -> float | None:
        if self.workspace.replay or self.workspace.job:
            return self._last_frame_s + ANIMATION_S - time.perf_counter()
        return 0.0 if self.controls.gui_frames_due else None

    def release(self) -> None:
        self.view.release()
        super().release()
