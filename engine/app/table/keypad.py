"""Keys on the table, for typing by pen. They are no widgets, which would take the focus from the box being typed in."""

from slimgui import imgui

from plumbago.app.dialogs import WIDTH_EM
from plumbago.app.theme import ACCENT
from plumbago.view.camera import Area, Point

SHIFT, SPACE, DELETE, ENTER = "Shift", "Space", "Delete", "Enter"
NAMED_KEYS = {DELETE: imgui.Key.KEY_BACKSPACE, ENTER: imgui.Key.KEY_ENTER}
ROWS = ([*"1234567890"], [*"qwertyuiop"], [*"asdfghjkl-"], [*"zxcvbnm_./"], [SHIFT, SPACE, DELETE, ENTER])
KEY_EM, GAP_EM = 2.4, 0.3
BELOW_MIDDLE_EM = 14.5
"""Clear of the tallest dialog."""


class Keypad:
    def __init__(self) -> None:
        self.area: Area | None = None
        self.keys: dict[str, Area] = {}
        self._shifted = False

    def covers(self, place: Point) -> bool:
        return bool(self.area and self.area.holds(place))

    def press(self, place: Point) -> None:
        io, key = imgui.get_io(), next((key for key, area in self.keys.items() if area.holds(place)), None)
        if key == SHIFT:
            self._shifted = not self._shifted
        elif key in NAMED_KEYS:
            for down in (True, False):
                io.add_key_event(NAMED_KEYS[key], down)
        elif key:
            io.add_input_character(ord(" " if key == SPACE else self._label(key)))
            self._shifted = False

    def _label(self, key: str) -> str:
        return key.upper() if self._shifted and len(key) == 1 else key

    def _show_key(self, key: str, area: Area) -> None:
        drawing, is_lit = imgui.get_foreground_draw_list(), key == SHIFT and self._shifted
        fill = imgui.get_color_u32(ACCENT) if is_lit else imgui.get_color_u32(imgui.Col.BUTTON)
        ink = imgui.get_color_u32(imgui.Col.WINDOW_BG if is_lit else imgui.Col.TEXT)
        drawing.add_rect_filled(area[:2], area[2:], fill, imgui.get_style().frame_rounding)
        (x, y), (width, height) = area.centre, imgui.calc_text_size(self._label(key))
        drawing.add_text((x - width / 2, y - height / 2), ink, self._label(key))

    def show(self) -> None:
        """Under where dialogs stand, while any box takes text."""
        io, em = imgui.get_io(), imgui.get_font_size()
        self.area, self.keys = None, {}
        if not io.want_text_input:
            return
        gap, width, height = GAP_EM * em, WIDTH_EM * em, (len(ROWS) * KEY_EM + GAP_EM) * em
        left = (io.display_size[0] - width) / 2
        top = min(io.display_size[1] / 2 + BELOW_MIDDLE_EM * em, io.display_size[1] - height)
        self.area = Area(*map(round, (left, top, left + width, top + height)))
        ground = imgui.get_color_u32(imgui.Col.WINDOW_BG)
        imgui.get_foreground_draw_list().add_rect_filled(self.area[:2], self.area[2:], ground, gap)
        for row, keys in enumerate(ROWS):
            pitch, y = (width - gap) / len(keys), top + row * KEY_EM * em
            for column, key in enumerate(keys):
                x = left + column * pitch
                self.keys[key] = Area(*map(round, (x + gap, y + gap, x + pitch, y + KEY_EM * em)))
                self._show_key(key, self.keys[key])
