"""What the mouse and keys do to the picture. docs/textures.md lists them."""

import time
from functools import partial
from typing import Any

import glfw
from slimgui.integrations.glfw import GlfwRenderer

from plumbago.app.explore.commands import Commands
from plumbago.app.explore.exploration import Exploration
from plumbago.app.explore.pointer import Pointer
from plumbago.app.explore.toolbox import Tool
from plumbago.app.router import ZOOM_STEP, Router, Shortcuts

TOOLTIP_DELAY_S = 0.5


def _shortcuts(exploration: Exploration, pointer: Pointer, commands: Commands) -> Shortcuts:
    return {
        **dict.fromkeys("+=", partial(pointer.zoom_by, 2)),
        "-": partial(pointer.zoom_by, 1 / 2),
        "b": pointer.arm_box,
        "backspace": partial(pointer.take_back, exploration.navigator.back),
        "home": pointer.home,
        "g": exploration.navigator.show_pixels,
        "tab": pointer.swap_view,
        "l": exploration.fit_levels,
        "n": commands.next_seed,
        "z": partial(pointer.take, Tool.ZONE),
        "m": partial(pointer.take, Tool.MULTIPLIERS),
        "p": partial(pointer.take, Tool.PIXELS),
        "ctrl+v": partial(pointer.take, Tool.INSERT),
        "enter": pointer.toolbox.finish,
        "delete": pointer.toolbox.delete,
        "escape": pointer.cancel,
        "f1": commands.help,
        "ctrl+z": partial(pointer.take_back, exploration.undo),
        **dict.fromkeys(("ctrl+y", "ctrl+shift+z"), exploration.redo),
        "ctrl+d": exploration.draw_on_this,
    }


class Controls(Router):
    REPEATED = ("+", "=", "-", "n", "ctrl+z", "ctrl+y", "ctrl+shift+z")

    def __init__(
        self, handle: Any, gui: GlfwRenderer, exploration: Exploration, pointer: Pointer, commands: Commands
    ) -> None:
        super().__init__(handle, gui, pointer, commands, _shortcuts(exploration, pointer, commands))
        self._hand = pointer
        self.tooltip_due_s: float | None = None
        """A pointer at rest sends no events, so the window must wake itself."""

    def _ends_drag(self, shortcut: str) -> bool:
        return shortcut != "escape"

    def moved(self, handle: Any, x: float, y: float) -> None:
        super().moved(handle, x, y)
        self.tooltip_due_s = time.perf_counter() + TOOLTIP_DELAY_S if self.on_gui and not self._modal else None
        if not self._hand.drag:
            self._hand.move(self._pointer)
        if self._hand.drag or self._hand.toolbox.tool:
            self.gui_frames_due = max(self.gui_frames_due, 1)

    def clicked(self, handle: Any, button: int, action: int, mods: int) -> None:
        super().clicked(handle, button, action, mods)
        self.wake_gui()

    def _press(self, button: int, mods: int) -> None:
        other = button == glfw.MOUSE_BUTTON_RIGHT or bool(mods & glfw.MOD_SHIFT)
        self._hand.press(self._pointer, other=other, panning=button == glfw.MOUSE_BUTTON_MIDDLE, typing=self._typing)

    def _turn_wheel(self, notches: float) -> None:
        self._hand.zoom_by(ZOOM_STEP ** (2 * notches), self._pointer)
