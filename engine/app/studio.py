"""The drawing window: its parts, and the loop that sleeps until something happens."""

import time

import glfw
from slimgui import imgui
from slimgui.integrations.glfw import GlfwRenderer

from plumbago.app import panel
from plumbago.app.canvas import Canvas
from plumbago.app.commands import Commands
from plumbago.app.controls import Controls
from plumbago.app.cursor import Cursor
from plumbago.app.dialogs import Question, Waiting, printable, show_modal
from plumbago.app.interrupts import on_interrupt
from plumbago.app.theme import apply_theme, load_font
from plumbago.app.workspace import Workspace
from plumbago.view.camera import Area
from plumbago.view.context import Window
from plumbago.view.screen import KeptScreen
from plumbago.view.sheet_view import SheetView

ANIMATION_S = 1 / 60
LONGEST_FRAME_S = 0.1
"""A replay slows down rather than fall ever further behind."""
MIN_SIZE = (480, 320)


class Studio:
    def __init__(self, window: Window, workspace: Workspace) -> None:
        self._handle, self._gl, self.workspace = window.handle, window.gl, workspace
        self._imgui = imgui.create_context()
        imgui.set_current_context(self._imgui)
        io = imgui.get_io()
        io.ini_filename, io.config_input_text_cursor_blink = None, False
        load_font()
        self._gui = GlfwRenderer(self._handle, attach_callbacks=False)
        self._screen = KeptScreen(self._gl, glfw.get_framebuffer_size(self._handle))
        self.view = SheetView(self._gl, workspace.easel.sheet)
        self.canvas, self.commands = Canvas(workspace, self._sheet_area()), Commands(workspace)
        self.controls = Controls(self._handle, self._gui, workspace, self.canvas, self.commands)
        self._panel = panel.Panel(self._gl, workspace, self.canvas, self.commands)
        self._cursor = Cursor(self._handle)
        self._title, self._last_frame_s = "", time.perf_counter()
        glfw.set_window_size_limits(self._handle, *MIN_SIZE, glfw.DONT_CARE, glfw.DONT_CARE)

    def _sheet_area(self) -> Area:
        width, height = self._screen.size
        return Area(
            min(round(panel.WIDTH_PX * glfw.get_window_content_scale(self._handle)[0]), width - 1), 0, width, height
        )

    def _follow_window(self) -> bool:
        """Says whether there is anything to paint on."""
        sizes = self.controls.sizes = glfw.get_window_size(self._handle), glfw.get_framebuffer_size(self._handle)
        if not all(sizes[0] + sizes[1]):
            return False
        if sizes[1] != self._screen.size:
            self._screen.release()
            self._screen = KeptScreen(self._gl, sizes[1])
        if self._sheet_area() != self.canvas.area:
            self.canvas.resize(self._sheet_area())
        return True

    def _follow_workspace(self) -> None:
        workspace, now_s = self.workspace, time.perf_counter()
        if workspace.replay or workspace.job:
            self.controls.wake_gui()
            workspace.advance(min(now_s - self._last_frame_s, LONGEST_FRAME_S))
        self._last_frame_s = now_s
        if workspace.error:
            self.commands.dialog, workspace.error = Question("That did not work", printable(workspace.error), {}), ""
        if workspace.easel.sheet is not self.view.sheet:
            self.view.release()
            self.view = SheetView(self._gl, workspace.easel.sheet)
            self.canvas.fit()

    def _lay_out_gui(self) -> None:
        """Which may change the camera, the lamp or the tool, so it comes before the sheet is painted."""
        (units, _), (pixels, _) = self.controls.sizes
        apply_theme(glfw.get_window_content_scale(self._handle)[0] * units / pixels)
        self._gui.new_frame()
        imgui.new_frame()
        self._panel.show(self.canvas.area.left * units / pixels)
        if job := self.workspace.job:
            show_modal(Waiting(job))
        elif self.commands.dialog and (answer := show_modal(self.commands.dialog)):
            self.commands.dialog = None
            answer()
            self.controls.wake_gui()
        imgui.render()
        if not self.controls.on_gui:
            self._cursor.show(self.workspace.tool.mark_width_mm * self.canvas.camera.px_per_mm * units / pixels)

    def _show_title(self) -> None:
        workspace = self.workspace
        doing = Waiting(workspace.job) if workspace.job else self.commands.dialog
        state = doing.title if doing else "Replaying" if workspace.replay else "Plumbago"
        title = printable(f"{workspace.name}{'*' * workspace.unsaved} - {state}")
        if title != self._title:
            glfw.set_window_title(self._handle, title)
            self._title = title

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
        self._show_title()

    def _ask_to_close(self) -> None:
        glfw.set_window_should_close(self._handle, True)

    def run(self) -> None:
        self.frame()  # slow the first time, so it comes before the window shows
        glfw.show_window(self._handle)
        with on_interrupt(self._ask_to_close, glfw.post_empty_event):
            while not self.commands.quitting:
                if self.workspace.replay or self.workspace.job:
                    glfw.wait_events_timeout(max(self._last_frame_s + ANIMATION_S - time.perf_counter(), 1e-4))
                elif self.controls.gui_frames_due:
                    glfw.poll_events()
                else:
                    glfw.wait_events()
                if glfw.window_should_close(self._handle) and self.workspace.job:
                    self.workspace.job.cancel()
                elif glfw.window_should_close(self._handle):
                    glfw.set_window_should_close(self._handle, False)
                    self.canvas.release()
                    self.commands.quit()
                    self.controls.wake_gui()
                self.frame()

    def release(self) -> None:
        self.view.release()
        self._screen.release()
        self._gui.shutdown()
        imgui.destroy_context(self._imgui)
