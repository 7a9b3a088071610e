"""What every window has: a panel beside a picture, dialogs, a title, and a loop that sleeps until something happens."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import glfw
from slimgui import imgui
from slimgui.integrations.glfw import GlfwRenderer

from plumbago.app.dialogs import Question, Waiting, printable, show_modal
from plumbago.app.file_commands import FileCommands
from plumbago.app.interrupts import on_interrupt
from plumbago.app.router import Dragged, Router
from plumbago.app.theme import apply_theme, load_font
from plumbago.view.camera import Area
from plumbago.view.context import Window
from plumbago.view.events import wait_for_events, wake
from plumbago.view.screen import KeptScreen

ANIMATION_S = 1 / 60
MIN_SIZE = (480, 320)
DOUBLE_CLICK_S = 0.4
FRAME_COUNTS_S = 0.04
"""imgui times two presses by the frames that take them, so what a slow frame takes beyond this must not count."""


class Shell(ABC):
    commands: FileCommands
    controls: Router
    canvas: Dragged

    def __init__(self, window: Window, panel_px: int) -> None:
        self._handle, self._gl, self._panel_px, self._title = window.handle, window.gl, panel_px, ""
        self._waited_s = 0.0
        self._imgui = imgui.create_context()
        imgui.set_current_context(self._imgui)
        io = imgui.get_io()
        io.ini_filename, io.config_input_text_cursor_blink = None, False
        io.mouse_double_click_time = DOUBLE_CLICK_S
        load_font()
        self._gui = GlfwRenderer(self._handle, attach_callbacks=False)
        self._screen = self._new_screen(self._sizes()[1])
        glfw.set_window_size_limits(self._handle, *MIN_SIZE, glfw.DONT_CARE, glfw.DONT_CARE)

    @abstractmethod
    def frame(self) -> None: ...

    @abstractmethod
    def _patience_s(self) -> float | None:
        """How long the next frame may wait for an event; None is for ever."""

    @property
    def window_handles(self) -> list[Any]:
        """The glfw windows that are seen."""
        return [self._handle]

    def _sizes(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """In the window's units, and in pixels."""
        return glfw.get_window_size(self._handle), glfw.get_framebuffer_size(self._handle)

    def _gui_scale(self) -> float:
        """Pixels to one of those that the panel is designed in."""
        return float(glfw.get_window_content_scale(self._handle)[0])

    def _new_screen(self, size: tuple[int, int]) -> KeptScreen:
        return KeptScreen(self._gl, size)

    def _show_window(self) -> None:
        glfw.show_window(self._handle)

    def _picture_area(self) -> Area:
        width, height = self._screen.size
        return Area(min(round(self._panel_px * self._gui_scale()), width - 1), 0, width, height)

    def _follow_window(self) -> bool:
        """Says whether there is anything to paint on."""
        sizes = self.controls.sizes = self._sizes()
        if not all(sizes[0] + sizes[1]):
            return False
        if sizes[1] != self._screen.size:
            self._screen.release()
            self._screen = self._new_screen(sizes[1])
        return True

    def _tell_of_error(self) -> None:
        work = self.commands.work
        if work.error:
            self.commands.dialog, work.error = Question("That did not work", printable(work.error), {}), ""
            self.controls.wake_gui()

    @contextmanager
    def _gui_frame(self) -> Iterator[float]:
        """Yields the window's units to a pixel. Any dialog is laid out afterwards."""
        (units, down), (pixels, rows) = self.controls.sizes
        apply_theme(self._gui_scale() * units / pixels)
        self._gui.new_frame()
        io = imgui.get_io()
        io.display_size, io.display_framebuffer_scale = (units, down), (pixels / units, rows / down)
        io.delta_time, self._waited_s = min(io.delta_time, self._waited_s + FRAME_COUNTS_S), 0.0
        imgui.new_frame()
        self.controls.font_size = imgui.get_font_size()
        yield units / pixels
        if job := self.commands.work.job:
            show_modal(Waiting(job))
        elif self.commands.dialog and (answer := show_modal(self.commands.dialog)):
            self.commands.dialog = None
            answer()
            self.controls.wake_gui()
        imgui.render()

    def _show_title(self, state: str) -> None:
        work = self.commands.work
        doing = Waiting(work.job) if work.job else self.commands.dialog
        title = printable(f"{work.name}{'*' * work.unsaved} - {doing.title if doing else state}")
        if title != self._title:
            for handle in self.window_handles:
                glfw.set_window_title(handle, title)
            self._title = title

    def _ask_to_close(self, *_: object) -> None:
        glfw.set_window_should_close(self._handle, True)
        wake()  # a button may ask, just before the loop sleeps

    def _wait(self) -> None:
        began_s = time.perf_counter()
        wait_for_events(self._patience_s())
        self._waited_s += time.perf_counter() - began_s

    def run(self) -> None:
        self.frame()  # slow the first time, so it comes before the window shows
        self._show_window()
        with on_interrupt(self._ask_to_close, wake):
            while not self.commands.quitting:
                self._wait()
                if glfw.window_should_close(self._handle) and self.commands.work.job:
                    self.commands.work.job.cancel()
                elif glfw.window_should_close(self._handle):
                    glfw.set_window_should_close(self._handle, False)
                    self.canvas.release()
                    self.commands.quit()
                    self.controls.wake_gui()
                self.frame()

    def release(self) -> None:
        self._screen.release()
        self._gui.shutdown()
        imgui.destroy_context(self._imgui)
