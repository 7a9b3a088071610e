"""The drawing window: its parts, and what each frame does."""

import time

import glfw
from slimgui import imgui

from plumbago.app import panel, pen_lines
from plumbago.app.canvas import Canvas
from plumbago.app.commands import Commands
from plumbago.app.controls import Controls
from plumbago.app.cursor import Cursor
from plumbago.app.native import native_window
from plumbago.app.pens import Pens
from plumbago.app.shell import ANIMATION_S, Shell
from plumbago.app.warming import Warming
from plumbago.app.workspace import Workspace
from plumbago.devices.echoes import Echoes
from plumbago.devices.samples import PenSample
from plumbago.devices.sources import PenOptions, open_pens
from plumbago.drawing.sheet import Sheet
from plumbago.errors import warn
from plumbago.media.tools import FINGER
from plumbago.profiling import span
from plumbago.view.camera import Area, Camera, Point
from plumbago.view.context import Window
from plumbago.view.events import wake
from plumbago.view.overlay import Line, Overlay
from plumbago.view.sheet_view import SheetView

LONGEST_FRAME_S = 0.1
"""A replay slows down rather than fall ever further behind."""
TIMINGS_S = 0.25
"""Laying out the panel for every frame would add to the times that F3 shows."""
DESKTOP_PX_PER_MM = 96 / 25.4
SYSTEM_PENS = PenOptions()


class Studio(Shell):
    canvas: Canvas
    commands: Commands
    controls: Controls

    def __init__(self, window: Window, workspace: Workspace, pens: PenOptions = SYSTEM_PENS) -> None:
        super().__init__(window, panel.WIDTH_PX)
        self.workspace, self.view = workspace, self._new_view(workspace.easel.sheet)
        self.canvas, self.commands = Canvas(workspace, self._picture_area()), Commands(workspace)
        windows = [native_window(handle) for handle in self.window_handles]
        source = Echoes(open_pens(pens, windows, wake, warn))
        self.controls = self._new_controls(source)
        self.pens, self._overlay = Pens(source, workspace, self.canvas, self, warn), Overlay(self._gl)
        self._warming = Warming(workspace)
        self._panel = panel.Panel(self._gl, workspace, self.canvas, self.commands, self.pens, self._warming)
        self._cursor = Cursor(self._handle)
        self._last_frame_s = time.perf_counter()
        self._easel, self._on_panel, self._timings_s = workspace.easel, tuple[object, ...](), 0.0

    def _new_view(self, sheet: Sheet) -> SheetView:
        return SheetView(self._gl, sheet)

    def _new_controls(self, echoes: Echoes) -> Controls:
        return Controls(self._handle, self._gui, self.workspace, self.canvas, self.commands, echoes)

    @property
    def px_per_real_mm(self) -> float:
        """On the screen or table itself, whatever the zoom. It sizes a hand, so it may be rough."""
        return DESKTOP_PX_PER_MM * self._gui_scale()

    def locate(self, sample: PenSample) -> Point | None:
        """The framebuffer's pixel under a pen, if there is one."""
        units, pixels = self.controls.sizes
        if sample.window:
            return sample.window[0] * pixels[0] / max(units[0], 1), sample.window[1] * pixels[1] / max(units[1], 1)
        return (sample.surface[0] * pixels[0], sample.surface[1] * pixels[1]) if sample.surface else None

    def _follow_workspace(self) -> None:
        workspace, now_s = self.workspace, time.perf_counter()
        finger = [workspace.case.slots[FINGER]] * self.pens.feel.touches_smudge
        self._warming.warm([workspace.tool, *finger, *workspace.player.tools])
        if workspace.replay or workspace.job:
            self.controls.wake_gui()
            workspace.advance(min(now_s - self._last_frame_s, LONGEST_FRAME_S))
        self._last_frame_s = now_s
        if workspace.take_news():
            self.controls.wake_gui()
        self.commands.ask_about_replay()
        self._tell_of_error()

    def _follow_easel(self) -> None:
        """Its sheet is made anew when a GPU fails, which must not move the view."""
        easel = self.workspace.easel
        if easel.sheet is not self.view.sheet:
            self.view.release()
            self.view = self._new_view(easel.sheet)
            self.controls.wake_gui()
        if easel is not self._easel:
            self._easel = easel
            self._place_sheet()
        shown = self.workspace.wear.worn_mm(self.workspace.tool), self.workspace.recording
        on_panel = bool(easel.timeline.done), easel.timeline.can_redo, id(easel.sheet.arrangement), shown
        if on_panel != self._on_panel:
            self._on_panel = on_panel
            self.controls.wake_gui()

    def _place_sheet(self) -> None:
        self.canvas.fit()

    def _show_panel(self, units_per_px: float) -> None:
        self._panel.show(self.canvas.area.left * units_per_px)

    def _lay_out_gui(self) -> None:
        """Which may change the camera, the lamp or the tool, so it comes before the sheet is painted."""
        if self._picture_area() != self.canvas.area:
            self.canvas.resize(self._picture_area())
        with self._gui_frame() as units_per_px:
            self._show_panel(units_per_px)
        self.controls.clicks_pending -= self.controls.clicks_pending > 0
        if self.pens.outlines_pointer:
            self._cursor.shrink()
        elif not self.controls.on_gui:
            self._cursor.show(self.mouse_outline(units_per_px))

    def mouse_outline(self, units_per_px: float) -> list[Line]:
        workspace, camera = self.workspace, self.canvas.camera
        in_units = Camera(px_per_mm=camera.px_per_mm * units_per_px, turn_deg=camera.turn_deg)
        tilt_deg = workspace.mouse.tilt_on_sheet_deg(camera.turn_deg)
        return pen_lines.outline(workspace.wear.as_worn(workspace.tool), tilt_deg, (0.0, 0.0), in_units)

    def _present(self, lines: list[Line], with_gui: bool) -> None:
        """`with_gui` says that the panel has been laid out anew."""
        self._screen.show()
        self._overlay.draw(lines, self._screen.size, self.canvas.area)
        if with_gui or self.commands.dialog or self.commands.timings.shown:  # these are not in the kept picture
            self._gui.render(imgui.get_draw_data())
        if with_gui:
            self._screen.keep(Area(0, 0, self.canvas.area.left, self.canvas.area.bottom))
        with span("swap"):
            glfw.swap_buffers(self._handle)

    def _paint(self) -> bool:
        self._follow_easel()
        return self.view.paint(self._screen.target, self.canvas.area, self.canvas.camera, self.workspace.easel.lamp)

    def _timings_are_due(self) -> bool:
        if not self.commands.timings.shown or time.perf_counter() < self._timings_s + TIMINGS_S:
            return False
        self._timings_s = time.perf_counter()
        return True

    def frame(self) -> None:
        """Deposit what has been drawn, and swap if anything looks different."""
        with span("frame"):
            self._follow_workspace()
            self._follow_easel()
            self.pens.advance()
            self.canvas.deposit()
            with_gui = self.controls.gui_frames_due > 0 or self._timings_are_due()
            self.controls.gui_frames_due -= self.controls.gui_frames_due > 0
            if with_gui and not self._follow_window():
                return
            if with_gui:
                self._lay_out_gui()
            lines = self.pens.lines()
            if self.workspace.easel.surviving(self._paint) or with_gui or lines != self._overlay.shown:
                self._present(lines, with_gui)
        self._show_title("Replaying" if self.workspace.replay else "Plumbago")

    def _patience_s(self) -> float | None:
        if self.workspace.replay or self.workspace.job:
            return self._last_frame_s + ANIMATION_S - time.perf_counter()
        return 0.0 if self.controls.gui_frames_due else self.pens.patience_s()

    def release(self) -> None:
        self.pens.close()
        self.commands.timings.release()
        self._overlay.release()
        self.view.release()
        super().release()
