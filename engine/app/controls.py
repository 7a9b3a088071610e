"""Sends the mouse and keys to the sheet or to the panel. docs/drawing.md lists them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import glfw
from slimgui.integrations.glfw import GlfwRenderer

from plumbago.app.canvas import Canvas, Drag
from plumbago.app.commands import Commands
from plumbago.app.workspace import Workspace
from plumbago.devices.mouse import pixel_at

ZOOM_STEP, TURN_STEP_DEG, PRESSURE_STEP = 2**0.25, 15.0, 0.05
SETTLING_FRAMES = 3
"""The panel takes input in one frame, and may need two more to lay out the result."""
COMMAND_MODS = glfw.MOD_CONTROL | glfw.MOD_SUPER
_NAMED_KEYS = {glfw.KEY_F1: "f1", glfw.KEY_KP_ADD: "+", glfw.KEY_KP_SUBTRACT: "-", glfw.KEY_ESCAPE: "escape"}
_NAMED_KEYS |= {glfw.KEY_LEFT: "left", glfw.KEY_RIGHT: "right", glfw.KEY_UP: "up", glfw.KEY_DOWN: "down"}
_NAMED_KEYS |= dict.fromkeys((glfw.KEY_ENTER, glfw.KEY_KP_ENTER), "enter") | {
    glfw.KEY_0 + digit: str(digit) for digit in range(10)
}


class Controls:
    def __init__(
        self, handle: Any, gui: GlfwRenderer, workspace: Workspace, canvas: Canvas, commands: Commands
    ) -> None:
        self._handle, self._gui = handle, gui
        self._workspace, self._canvas, self._commands = workspace, canvas, commands
        self.gui_frames_due = SETTLING_FRAMES
        self.sizes = glfw.get_window_size(handle), glfw.get_framebuffer_size(handle)
        """Of the window and its framebuffer."""
        self._pointer = pixel_at(glfw.get_cursor_pos(handle), *self.sizes)
        self._gui_buttons: set[int] = set()
        self._drag_button = -1
        self._shortcuts = self._bind()
        glfw.set_cursor_pos_callback(handle, self.moved)
        glfw.set_mouse_button_callback(handle, self.clicked)
        glfw.set_scroll_callback(handle, self._scrolled)
        glfw.set_key_callback(handle, self._keyed)
        glfw.set_char_callback(handle, self._typed)
        glfw.set_drop_callback(handle, self._dropped)
        glfw.set_window_focus_callback(handle, self._focused)
        glfw.set_window_refresh_callback(handle, self.wake_gui)
        glfw.set_framebuffer_size_callback(handle, self.wake_gui)
        glfw.set_window_content_scale_callback(handle, self.wake_gui)

    def _bind(self) -> dict[str, Callable[[], object]]:
        workspace, canvas, commands = self._workspace, self._canvas, self._commands
        return {
            **{str(tenths % 10): partial(setattr, workspace.mouse, "pressure", tenths / 10) for tenths in range(1, 11)},
            **dict.fromkeys("+=", partial(canvas.zoom_by, ZOOM_STEP**2)),
            "-": partial(canvas.zoom_by, ZOOM_STEP**-2),
            "left": lambda: canvas.turn_to(canvas.camera.turn_deg - TURN_STEP_DEG),
            "right": lambda: canvas.turn_to(canvas.camera.turn_deg + TURN_STEP_DEG),
            "up": partial(commands.widen, 1),
            "down": partial(commands.widen, -1),
            "h": partial(commands.soften, -1),
            "b": partial(commands.soften, 1),
            "e": commands.swap_eraser,
            "t": commands.swap_tilt,
            "f": canvas.fit,
            "g": canvas.show_texels,
            "shift+l": commands.reset_lamp,
            "f1": commands.help,
            "enter": workspace.finish_replay,
            "escape": workspace.stop_replay,
            "ctrl+n": commands.new_sheet,
            "ctrl+o": commands.open,
            "ctrl+r": commands.replay,
            "ctrl+s": commands.save,
            "ctrl+shift+s": commands.save_as,
            "ctrl+e": commands.export,
            "ctrl+q": commands.quit,
        }

    def wake_gui(self, *_: object) -> None:
        self.gui_frames_due = max(self.gui_frames_due, SETTLING_FRAMES)

    def _queued_for_gui(self) -> None:
        """Presses and letters that arrive together may each take a frame."""
        self.gui_frames_due = max(self.gui_frames_due + 1, SETTLING_FRAMES)

    @property
    def _modal(self) -> bool:
        return bool(self._commands.dialog or self._workspace.job)

    @property
    def on_gui(self) -> bool:
        return self._modal or bool(self._gui_buttons) or self._pointer[0] < self._canvas.area.left

    def moved(self, handle: Any, x: float, y: float) -> None:
        was_on_gui, self._pointer = self.on_gui, pixel_at((x, y), *self.sizes)
        if self._canvas.drag:
            self._canvas.move(self._pointer)
        elif was_on_gui or self.on_gui:
            self._gui.mouse_pos_callback(handle, x, y)
            self.wake_gui()
        if self._canvas.drag in (Drag.TURN, Drag.LAMP):
            self.wake_gui()

    def _drag_for(self, button: int, mods: int) -> Drag:
        if button == glfw.MOUSE_BUTTON_RIGHT or glfw.get_key(self._handle, glfw.KEY_L):
            return Drag.LAMP
        if button == glfw.MOUSE_BUTTON_MIDDLE or glfw.get_key(self._handle, glfw.KEY_SPACE):
            return Drag.TURN if mods & glfw.MOD_SHIFT else Drag.PAN
        return Drag.DRAW

    def clicked(self, handle: Any, button: int, action: int, mods: int) -> None:
        if button > glfw.MOUSE_BUTTON_MIDDLE:
            return
        if self._canvas.drag:
            if button == self._drag_button and action == glfw.RELEASE:
                self._canvas.release()
        elif self.on_gui:
            self._gui_buttons = self._gui_buttons | {button} if action == glfw.PRESS else self._gui_buttons - {button}
            self._gui.mouse_pos_callback(handle, *glfw.get_cursor_pos(handle))
            self._gui.mouse_button_callback(handle, button, action, mods)
            self._queued_for_gui()
        elif action == glfw.PRESS:
            self._drag_button = button
            self._canvas.press(self._drag_for(button, mods), self._pointer)

    def _scrolled(self, handle: Any, across: float, up: float) -> None:
        if self._canvas.drag is Drag.DRAW:
            self._workspace.mouse.press_by(up * PRESSURE_STEP)
        elif self.on_gui:
            self._gui.scroll_callback(handle, across, up)
        else:
            self._canvas.zoom_by(ZOOM_STEP ** min(max(up, -20), 20), self._pointer)
        self.wake_gui()

    def _keyed(self, handle: Any, key: int, scancode: int, action: int, mods: int) -> None:
        self.wake_gui()
        if self._modal or action == glfw.RELEASE:
            self._gui.keyboard_callback(handle, key, scancode, action, mods)
            self._queued_for_gui()
            return
        # By the layout's letter, so that Ctrl+Q is where the keyboard says it is.
        name = _NAMED_KEYS.get(key) or glfw.get_key_name(key, scancode) or ""
        if not name.isascii() and glfw.KEY_A <= key <= glfw.KEY_Z:
            name = chr(key).lower()
        if mods & COMMAND_MODS:
            name = f"ctrl+shift+{name}" if mods & glfw.MOD_SHIFT else f"ctrl+{name}"
        elif mods & glfw.MOD_SHIFT and f"shift+{name}" in self._shortcuts:
            name = f"shift+{name}"
        if name in self._shortcuts:
            if not name.isdigit() and name != "t":  # pressure and tilt may change in mid-stroke
                self._canvas.release()
            self._shortcuts[name]()

    def _typed(self, handle: Any, character: int) -> None:
        if self._modal:
            self._gui.char_callback(handle, character)
            self._queued_for_gui()

    def _dropped(self, _: Any, paths: list[str]) -> None:
        if not self._modal:
            self._canvas.release()
            self._commands.open_path(Path(paths[0]))
            self.wake_gui()

    def _focused(self, handle: Any, focused: int) -> None:
        self._gui.window_focus_callback(handle, focused)
        self.wake_gui()
