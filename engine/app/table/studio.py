"""The drawing window, spread over a table. It paints one picture of the table, and each projector shows its part."""

import glfw
from slimgui import imgui

from plumbago.app import panel
from plumbago.app.studio import Studio
from plumbago.app.table.case import Case
from plumbago.app.table.changes import Changes, WatchedView
from plumbago.app.table.controls import TableControls
from plumbago.app.table.keypad import Keypad
from plumbago.app.table.scale import TableScale
from plumbago.app.theme import FONT_PX
from plumbago.app.workspace import Workspace
from plumbago.devices.echoes import Echoes
from plumbago.devices.samples import PenSample
from plumbago.devices.sources import PenOptions
from plumbago.devices.table.screens import screens_of
from plumbago.devices.table.table import Table
from plumbago.drawing.sheet import Sheet
from plumbago.errors import warn
from plumbago.profiling import span
from plumbago.view.camera import Area, Point
from plumbago.view.context import Window
from plumbago.view.overlay import Line
from plumbago.view.projectors import Projectors, find_monitors
from plumbago.view.screen import KeptScreen
from plumbago.view.sheet_view import SheetView
from plumbago.view.table_picture import TablePicture

TEXT_MM, LEAST_TEXT_PIXELS = 6.5, 13
"""Buttons are then 10 mm high; more, if the projectors' pixels are too coarse for such letters."""
LEAST_ROOM_EM = (40, 60)
"""On a small table, the letters shrink until the case and the dialogs fit."""


class TableStudio(Studio):
    controls: TableControls

    def __init__(self, window: Window, workspace: Workspace, pens: PenOptions, table: Table) -> None:
        """`window` stays hidden; it only holds the context."""
        calibrated = [(projector.screen, projector.pixels) for projector in table.projectors]
        self._projectors = Projectors(window, screens_of(calibrated, find_monitors()))
        picture = self.picture = TablePicture(window.gl, table, self._projectors.outlets)
        wanted_px = max(TEXT_MM, LEAST_TEXT_PIXELS * picture.coarsest_pixel_mm) * picture.px_per_mm
        self._em = min(wanted_px, *(side / room for side, room in zip(picture.size, LEAST_ROOM_EM, strict=True)))
        self._changes = Changes()
        super().__init__(window, workspace, pens)
        self.scale, self.keypad = TableScale(workspace, self.canvas, picture), Keypad()
        self.case = Case(picture, self.scale, self._em, panel.WIDTH_PX * self._gui_scale(), self._ask_to_close)
        self.controls.spread(self.window_handles, picture, self.scale, self.case, self.keypad)
        for handle in self.window_handles:
            glfw.set_window_close_callback(handle, self._ask_to_close)
        self._place_sheet()

    def _new_view(self, sheet: Sheet) -> SheetView:
        return WatchedView(self._gl, sheet, self._changes)

    def _new_controls(self, echoes: Echoes) -> TableControls:
        return TableControls(self._handle, self._gui, self.workspace, self.canvas, self.commands, echoes)

    @property
    def window_handles(self) -> list[object]:
        return self._projectors.handles

    @property
    def px_per_real_mm(self) -> float:
        return self.picture.px_per_mm

    def locate(self, sample: PenSample) -> Point | None:
        if not sample.surface or self.picture.from_pen.depth(sample.surface) <= 0:
            return None
        if sample.echoed:
            self.controls.show_pointer(False)
        x, y = self.picture.from_pen(sample.surface).tolist()
        return x, y

    def _sizes(self) -> tuple[tuple[int, int], tuple[int, int]]:
        return self.picture.size, self.picture.size

    def _gui_scale(self) -> float:
        return self._em / FONT_PX

    def _new_screen(self, size: tuple[int, int]) -> KeptScreen:
        return KeptScreen(self._gl, size, self.picture.target)

    def _show_window(self) -> None:
        self._projectors.show()

    def _picture_area(self) -> Area:
        return Area(0, 0, *self.picture.size)

    def _follow_workspace(self) -> None:
        for news in self._projectors.follow_monitors():
            warn(news)
            self.controls.wake_gui()
        super()._follow_workspace()

    def _place_sheet(self) -> None:
        self.scale.restore()

    def _show_panel(self, units_per_px: float) -> None:
        before = self.case.area, self.keypad.area
        self.case.show(self._panel.show)
        self.keypad.show()
        if (self.case.area, self.keypad.area) != before:  # a card finds its size a frame late
            self.controls.wake_gui()

    def _present(self, lines: list[Line], with_gui: bool) -> None:
        changes, whole = self._changes, self.canvas.area
        changes.add_lines([*self._overlay.shown, *lines])
        shows_gui = changes.add_gui(imgui.get_draw_data(), with_gui)
        areas = changes.take(whole)
        self._screen.show(areas)
        self._overlay.draw(lines, self._screen.size, whole)
        if shows_gui:
            self._gui.render(imgui.get_draw_data())
        repainted = self.picture.project(areas)
        with span("swap"):
            self._projectors.swap(self._projectors.outlets if with_gui else repainted)  # one may have been uncovered

    def release(self) -> None:
        super().release()
        self.picture.release()
