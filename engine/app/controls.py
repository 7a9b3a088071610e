"""What the mouse and keys do to the sheet. docs/drawing.md lists them."""

from functools import partial
from typing import Any

import glfw
from slimgui.integrations.glfw import GlfwRenderer

from plumbago.app.canvas import Canvas, Drag
from plumbago.app.commands import Commands
from plumbago.app.dialogs import WIDTH_EM
from plumbago.app.router import ZOOM_STEP, Router, Shortcuts
from plumbago.app.tool_commands import ToolCommands
from plumbago.app.workspace import Workspace
from plumbago.devices.echoes import Echoes
from plumbago.devices.mouse import pixel_at
from plumbago.view.camera import Point

TURN_STEP_DEG, PRESSURE_STEP = 15.0, 0.05


class Controls(Router):
    REPEATED = ("+", "=", "-", "left", "right", "up", "down", "h", "b", ",", ".", "ctrl+z", "ctrl+y", "ctrl+shift+z")

    def __init__(
        self, handle: Any, gui: GlfwRenderer, workspace: Workspace, canvas: Canvas, commands: Commands, echoes: Echoes
    ) -> None:
        self._workspace, self._canvas, self._commands = workspace, canvas, commands
        self._echoes = echoes
        self._echoed_buttons: set[int] = set()
        self._pen_holds_gui = False
        super().__init__(handle, gui, canvas, commands, self._bind())

    def _bind(self) -> Shortcuts:
        workspace, canvas, commands = self._workspace, self._canvas, self._commands
        return {
            **{str(tenths % 10): partial(setattr, workspace.mouse, "pressure", tenths / 10) for tenths in range(1, 11)},
            **dict.fromkeys("+=", partial(canvas.zoom_by, ZOOM_STEP**2)),
            "-": partial(canvas.zoom_by, ZOOM_STEP**-2),
            "left": lambda: canvas.turn_to(canvas.camera.turn_deg - TURN_STEP_DEG),
            "right": lambda: canvas.turn_to(canvas.camera.turn_deg + TURN_STEP_DEG),
            **ToolCommands(workspace).shortcuts,
            "t": commands.swap_tilt,
            "f": canvas.fit,
            "g": canvas.show_texels,
            "shift+l": commands.reset_lamp,
            "f1": commands.help,
            "enter": lambda: workspace.player.finish(),
            "escape": lambda: workspace.player.stop(),
            "ctrl+n": commands.new_sheet,
            "ctrl+r": commands.replay,
            **commands.history_shortcuts,
        }

    def _ends_drag(self, shortcut: str) -> bool:
        """Pressure and tilt may change in mid-stroke, and the timings may be asked for."""
        return not shortcut.isdigit() and shortcut not in ("t", "f3")

    def _focused(self, handle: Any, focused: int) -> None:
        if focused:  # perhaps back from editing one
            self._workspace.case.read_own_tools()
        super()._focused(handle, focused)

    def moved(self, handle: Any, x: float, y: float) -> None:
        if not self._canvas.drag and (self._pen_holds_gui or self._echoes.moves_pointer()):
            self._cursor, self._pointer = (x, y), pixel_at((x, y), *self.sizes)
            return
        super().moved(handle, x, y)
        if self._canvas.drag in (Drag.TURN, Drag.LAMP):
            self.wake_gui()

    def clicked(self, handle: Any, button: int, action: int, mods: int) -> None:
        if action == glfw.PRESS and (self._echoes.claims_press() or self._pen_holds_gui):
            self._echoed_buttons.add(button)
        elif action == glfw.RELEASE and button in self._echoed_buttons:
            self._echoed_buttons.remove(button)
        else:
            super().clicked(handle, button, action, mods)

    def _let_go(self) -> None:
        self._canvas.let_go()

    def _in_units(self, place: Point) -> Point:
        units, pixels = self.sizes
        return place[0] * units[0] / max(pixels[0], 1), place[1] * units[1] / max(pixels[1], 1)

    @property
    def gui_is_busy(self) -> bool:
        """Whether it holds a button, or has yet to act on one; until then, it must go on showing the same tool."""
        return bool(self._gui_buttons or self._commands.dialog) or self.clicks_pending > 0

    def gui_covers(self, place: Point) -> bool:
        """For a pen. A dialog takes only the band that it stands in, so that people beside it can draw on."""
        if self._panel_covers(place) or self._workspace.job or self.list_is_open:
            return True
        off_centre = abs(self._in_units(place)[0] - self.sizes[0][0] / 2)
        return bool(self._commands.dialog) and off_centre <= WIDTH_EM * self.font_size / 2

    def point_gui(self, place: Point, pressed: bool) -> None:
        """Work the panel or a dialog with a pen, unless the mouse is at it."""
        if self._gui_buttons:
            return
        self._gui.mouse_pos_callback(self._handle, *self._in_units(place))
        self.wake_gui()
        if pressed != self._pen_holds_gui:
            self._pen_holds_gui = pressed
            self._gui.mouse_button_callback(self._handle, glfw.MOUSE_BUTTON_LEFT, int(pressed), 0)
            self._queued_for_gui()

    def end_typing(self, place: Point) -> None:
        """As a click on the sheet does; otherwise the next shortcut would be typed into the panel's box."""
        if self._typing and not (self._modal or self._pen_holds_gui):
            for pressed in (True, False):
                self.point_gui(place, pressed)

    def drag_by_keys(self) -> Drag:
        """What a pen that lands now does."""
        shift = any(glfw.get_key(self._handle, key) for key in (glfw.KEY_LEFT_SHIFT, glfw.KEY_RIGHT_SHIFT))
        return self._drag_for(glfw.MOUSE_BUTTON_LEFT, glfw.MOD_SHIFT * shift)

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
