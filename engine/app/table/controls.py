"""The mouse, the keys and the pens' way to the pencil case, when the picture is spread over several windows."""

from typing import Any

import glfw
from PIL import Image

from plumbago.app.canvas import Drag
from plumbago.app.controls import Controls
from plumbago.app.table.case import Case
from plumbago.app.table.keypad import Keypad
from plumbago.app.table.scale import TableScale
from plumbago.view.camera import Point
from plumbago.view.table_picture import TablePicture


class TableControls(Controls):
    def spread(self, handles: list[Any], picture: TablePicture, scale: TableScale, case: Case, keypad: Keypad) -> None:
        """Take the events of the projectors' windows, in the picture's pixels."""
        self._handles, self._table, self._case, self._keypad = handles, picture, case, keypad
        self.sizes = picture.size, picture.size
        self._shortcuts |= {"home": scale.restore}
        self._pen_holds_key, self._pointer_shown = False, True
        self._cross = glfw.create_standard_cursor(glfw.CROSSHAIR_CURSOR)
        # Switching glfw's cursor mode instead would lose a motion that is already on its way.
        self._blank = glfw.create_cursor(Image.new("RGBA", (1, 1)), 0, 0)
        for handle in handles:
            self.listen_to(handle)
        self.show_pointer(False)

    def show_pointer(self, shown: bool) -> None:
        """The system knows nothing of the calibration, so a pointer that follows a pen is not under it."""
        if shown != self._pointer_shown:
            self._pointer_shown = shown
            for handle in self._handles:
                glfw.set_cursor(handle, self._cross if shown else self._blank)

    def _panel_covers(self, place: Point) -> bool:
        return self._case.area.holds(place) or self._keypad.covers(place)

    def _drag_for(self, button: int, mods: int) -> Drag:
        drag = super()._drag_for(button, mods)
        return Drag.PAN if drag is Drag.DRAW and self._case.slides_sheet else drag

    def _keyed(self, handle: Any, key: int, scancode: int, action: int, mods: int) -> None:
        self._handle = handle  # only the window with the keyboard knows which keys are held
        super()._keyed(handle, key, scancode, action, mods)

    def _focused(self, handle: Any, focused: int) -> None:
        """Losing the keyboard must not let go of a button that a pen holds."""
        if focused:
            self._workspace.case.read_own_tools()
        self.wake_gui()

    def moved(self, handle: Any, x: float, y: float) -> None:
        window = [bytes(each) for each in self._handles].index(bytes(handle))  # pointers do not compare by address
        x_px, y_px = self._table.under_mouse(window, x, y)
        self.show_pointer(not self._echoes.moves_pointer())
        super().moved(handle, x_px - 0.5, y_px - 0.5)

    def end_typing(self, place: Point) -> None:
        """At a table, it may be somebody else who is typing."""

    def _press_key(self, place: Point) -> None:
        self._keypad.press(place)
        self._queued_for_gui()

    def _click_gui(self, button: int, action: int, mods: int) -> None:
        if action == glfw.PRESS and self._keypad.covers(self._pointer):
            self._press_key(self._pointer)
        else:
            super()._click_gui(button, action, mods)

    def point_gui(self, place: Point, pressed: bool) -> None:
        if pressed and not (self._pen_holds_key or self._pen_holds_gui) and self._keypad.covers(place):
            self._pen_holds_key = True
            self._press_key(place)
        elif self._pen_holds_key:
            self._pen_holds_key = pressed
        else:
            super().point_gui(place, pressed)
