"""Sends the mouse and keys to a window's picture, or to its panel and dialogs."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, Protocol

import glfw
from slimgui import imgui
from slimgui.integrations.glfw import GlfwRenderer

from plumbago.app.file_commands import FileCommands
from plumbago.devices.mouse import pixel_at
from plumbago.view.camera import Area, Point
from plumbago.view.events import clipboard_text, on_drop

ZOOM_STEP = 2**0.25
MAX_NOTCHES = 20
SETTLING_FRAMES = 3
"""The panel takes input in one frame, and may need two more to lay out the result."""
COMMAND_MODS = glfw.MOD_CONTROL | glfw.MOD_SUPER
_NAMED_KEYS = {
    glfw.KEY_F1: "f1",
    glfw.KEY_F3: "f3",
    glfw.KEY_KP_ADD: "+",
    glfw.KEY_KP_SUBTRACT: "-",
    glfw.KEY_ESCAPE: "escape",
}
_NAMED_KEYS |= {glfw.KEY_LEFT: "left", glfw.KEY_RIGHT: "right", glfw.KEY_UP: "up", glfw.KEY_DOWN: "down"}
_NAMED_KEYS |= {glfw.KEY_HOME: "home", glfw.KEY_BACKSPACE: "backspace", glfw.KEY_DELETE: "delete", glfw.KEY_TAB: "tab"}
_NAMED_KEYS |= dict.fromkeys((glfw.KEY_ENTER, glfw.KEY_KP_ENTER), "enter") | {
    glfw.KEY_0 + digit: str(digit) for digit in range(10)
}

Shortcuts = dict[str, Callable[[], object]]


class Dragged(Protocol):
    """The picture's side of the window. Places are in the framebuffer's pixels."""

    @property
    def area(self) -> Area: ...

    @property
    def drag(self) -> object:
        """Something true while a button is held."""

    def move(self, place: Point) -> None: ...

    def release(self) -> None: ...


class Router(ABC):
    REPEATED: ClassVar[tuple[str, ...]]
    """The shortcuts that go on while their key is held."""

    def __init__(
        self, handle: Any, gui: GlfwRenderer, picture: Dragged, commands: FileCommands, shortcuts: Shortcuts
    ) -> None:
        self._handle, self._gui, self._picture, self._files = handle, gui, picture, commands
        self._shortcuts = commands.shortcuts | shortcuts
        self.gui_frames_due = SETTLING_FRAMES
        self.clicks_pending = 0
        """The frames that the panel still needs for the presses and letters that it has been given."""
        self.sizes = glfw.get_window_size(handle), glfw.get_framebuffer_size(handle)
        """Of the window and its framebuffer."""
        self.font_size = 0.0
        """As of the last frame; between frames imgui gives it unscaled."""
        self.list_is_open = False
        """A list that has dropped down takes all input, wherever it reaches."""
        self._cursor = glfw.get_cursor_pos(handle)
        """As of the event in hand; after a slow frame, the real one is farther on."""
        self._pointer = pixel_at(self._cursor, *self.sizes)
        self._gui_buttons: set[int] = set()
        self._drag_button = -1
        self.listen_to(handle)

    def listen_to(self, handle: Any) -> None:
        glfw.set_cursor_pos_callback(handle, self.moved)
        glfw.set_mouse_button_callback(handle, self.clicked)
        glfw.set_scroll_callback(handle, self._scrolled)
        glfw.set_key_callback(handle, self._keyed)
        glfw.set_char_callback(handle, self._typed)
        on_drop(handle, self._dropped)
        glfw.set_window_focus_callback(handle, self._focused)
        glfw.set_window_refresh_callback(handle, self.wake_gui)
        glfw.set_framebuffer_size_callback(handle, self.wake_gui)
        glfw.set_window_content_scale_callback(handle, self.wake_gui)

    @abstractmethod
    def _press(self, button: int, mods: int) -> None: ...

    @abstractmethod
    def _turn_wheel(self, notches: float) -> None: ...

    def _ends_drag(self, shortcut: str) -> bool:
        return True

    def _let_go(self) -> None:
        self._picture.release()

    def wake_gui(self, *_: object) -> None:
        self.gui_frames_due = max(self.gui_frames_due, SETTLING_FRAMES)

    def _queued_for_gui(self) -> None:
        """Presses and letters that arrive together may each take a frame."""
        self.gui_frames_due = max(self.gui_frames_due + 1, SETTLING_FRAMES)
        self.clicks_pending = min(max(self.clicks_pending + 1, SETTLING_FRAMES), self.gui_frames_due)

    @property
    def _modal(self) -> bool:
        return bool(self._files.dialog or self._files.work.job or self.list_is_open)

    @property
    def _typing(self) -> bool:
        return self._modal or imgui.get_io().want_text_input

    def _panel_covers(self, place: Point) -> bool:
        return place[0] < self._picture.area.left

    @property
    def on_gui(self) -> bool:
        return self._modal or bool(self._gui_buttons) or self._panel_covers(self._pointer)

    def moved(self, handle: Any, x: float, y: float) -> None:
        was_on_gui, self._cursor, self._pointer = self.on_gui, (x, y), pixel_at((x, y), *self.sizes)
        if self._picture.drag:
            self._picture.move(self._pointer)
        elif was_on_gui or self.on_gui:
            self._gui.mouse_pos_callback(handle, x, y)
            self.wake_gui()

    def _click_gui(self, button: int, action: int, mods: int) -> None:
        self._gui.mouse_pos_callback(self._handle, *self._cursor)
        self._gui.mouse_button_callback(self._handle, button, action, mods)
        self._queued_for_gui()

    def clicked(self, _: Any, button: int, action: int, mods: int) -> None:
        if button > glfw.MOUSE_BUTTON_MIDDLE:
            return
        if self._picture.drag:
            if button == self._drag_button and action == glfw.RELEASE:
                self._let_go()
        elif self.on_gui:
            self._gui_buttons = self._gui_buttons | {button} if action == glfw.PRESS else self._gui_buttons - {button}
            self._click_gui(button, action, mods)
        elif action == glfw.PRESS:
            for half in (glfw.PRESS, glfw.RELEASE) * self._typing:  # a click beside a text field ends its edit
                self._click_gui(glfw.MOUSE_BUTTON_LEFT, half, mods)
            self._drag_button = button
            self._press(button, mods)

    def _scrolled(self, handle: Any, across: float, up: float) -> None:
        if self.on_gui and not self._picture.drag:
            self._gui.scroll_callback(handle, across, up)
        else:
            self._turn_wheel(min(max(up, -MAX_NOTCHES), MAX_NOTCHES))
        self.wake_gui()

    def _keyed(self, handle: Any, key: int, scancode: int, action: int, mods: int) -> None:
        self.wake_gui()
        name = self._shortcut_of(key, scancode, mods)
        if action == glfw.RELEASE or self._modal or (self._typing and name not in self._files.shortcuts):
            if action == glfw.PRESS and mods & COMMAND_MODS and key == glfw.KEY_V:
                imgui.set_clipboard_text(clipboard_text())  # slimgui's clipboard is not the system's
            self._gui.keyboard_callback(handle, key, scancode, action, mods)
            self._queued_for_gui()
        elif name in self._shortcuts and (action == glfw.PRESS or name in self.REPEATED):
            self._files.finish_typing()
            if self._ends_drag(name):
                self._picture.release()
            self._shortcuts[name]()

    def _shortcut_of(self, key: int, scancode: int, mods: int) -> str:
        """By the layout's letter, so that Ctrl+Q is where the keyboard says it is."""
        name = _NAMED_KEYS.get(key) or glfw.get_key_name(key, scancode) or ""
        if not name.isascii() and glfw.KEY_A <= key <= glfw.KEY_Z:
            name = chr(key).lower()
        if mods & COMMAND_MODS:
            return f"ctrl+shift+{name}" if mods & glfw.MOD_SHIFT else f"ctrl+{name}"
        return f"shift+{name}" if mods & glfw.MOD_SHIFT and f"shift+{name}" in self._shortcuts else name

    def _typed(self, handle: Any, character: int) -> None:
        if self._typing:
            self._gui.char_callback(handle, character)
            self._queued_for_gui()

    def _dropped(self, path: Path) -> None:
        if not self._modal:
            self._picture.release()
            self._files.open_path(path)
            self.wake_gui()

    def _focused(self, handle: Any, focused: int) -> None:
        self._gui.window_focus_callback(handle, focused)
        self.wake_gui()
