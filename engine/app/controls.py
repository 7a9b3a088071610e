"""What the mouse and keys do to the sheet. docs/drawing.md lists them."""

from functools import partial
from typing import Any

import glfw
from slimgui.integrations.glfw import GlfwRenderer

from plumbago.app.canvas import Canvas, Drag
from plumbago.app.commands import Commands
from plumbago.app.router import ZOOM_STEP, Router, Shortcuts
from plumbago.app.workspace import Workspace

TURN_STEP_DEG, PRESSURE_STEP = 15.0, 0.05


class Controls(Router):
    REPEATED = ("+", "=", "-", "left", "right", "up", "down", "h", "b")

    def __init__(
        self, handle: Any, gui: GlfwRenderer, workspace: Workspace, canvas: Canvas, commands: Commands
    ) -> None:
        self._workspace, self._canvas, self._commands = workspace, canvas, commands
        super().__init__(handle, gui, canvas, commands, self._bind())

    def _bind(self) -> Shortcuts:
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
            "ctrl+r": commands.replay,
        }

    def _ends_drag(self, shortcut: str) -> bool:
        """Pressure and tilt may change in mid-stroke."""
        return not shortcut.isdigit() and shortcut != "t"

    def moved(self, handle: Any, x: float, y: float) -> None:
        super().moved(handle, x, y)
        if self._canvas.drag in (Drag.TURN, Drag.LAMP):
            self.wake_gui()

    def _drag_for(self, button: int, mods: int) -> Drag:
        if button == glfw.MOUSE_BUTTON_RIGHT or glfw.get_key(self._handle, glfw.KEY_L):
            return Drag.LAMP
        if button == glfw.MOUSE_BUTTON_MIDDLE or glfw.get_key(self._handle, glfw.KEY_SPACE):
            return Drag.TURN if mods & glfw.MOD_SHIFT else Drag.PAN
        return Drag.DRAW

    def _press(self, button: int, mods: int) -> None:
        self._canvas.press(self._drag_for(button, mods), self._pointer)

    def _turn_wheel(self, notches: float) -> None:
        if self._canvas.drag is Drag.DRAW:
            self._workspace.mouse.press_by(notches * PRESSURE_STEP)
        else:
            self._canvas.zoom_by(ZOOM_STEP**notches, self._pointer)
