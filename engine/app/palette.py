"""The panel's colours, and the dialog that mixes any other."""

from collections.abc import Callable
from functools import partial

from slimgui import imgui

from plumbago.app.dialogs import Answer, Dialog, buttons, cancelled, show_error
from plumbago.app.pencil_case import PencilCase
from plumbago.app.theme import ACCENT
from plumbago.app.widgets import cell_width
from plumbago.errors import PlumbagoError
from plumbago.formats.colours import PALETTE, channels_of, checked_colour
from plumbago.media.tools import Tool

ACROSS, EXTRAS = 8, 2
PICKER_EM = 17
_PICKER = imgui.ColorEditFlags.NO_INPUTS | imgui.ColorEditFlags.NO_SIDE_PREVIEW | imgui.ColorEditFlags.NO_OPTIONS


def packed_colour(colour: str) -> int:
    return imgui.get_color_u32((*channels_of(colour), 1.0))


def _swatch(name: str, colour: str, size: tuple[float, float], is_chosen: bool = False) -> bool:
    clicked, rounding = imgui.button(f"##{name}", size), imgui.get_style().frame_rounding
    drawing, (left, top), (right, bottom) = (
        imgui.get_window_draw_list(),
        imgui.get_item_rect_min(),
        imgui.get_item_rect_max(),
    )
    # The chosen one sits in a ring, with a gap so that the ring shows around yellow too. Black needs an edge.
    rings = [(-0.5, ACCENT), (0.2, (0.1, 0.1, 0.1, 1.0))] if is_chosen else [(0.0, (0.33, 0.33, 0.33, 1.0))]
    for inset, fill in [*rings, (0.8 if is_chosen else 0.3, (*channels_of(colour), 1.0))]:
        by = round(inset * rounding)
        drawing.add_rect_filled((left + by, top + by), (right - by, bottom - by), imgui.get_color_u32(fill), rounding)
    return clicked


class Mixer:
    title = "Mix a colour"

    def __init__(self, colour: str, then: Callable[[str], None]) -> None:
        self._old = self._new = self._text = colour
        self._channels, self._then, self._error = channels_of(colour), then, ""

    def _show_text(self, width: float) -> None:
        imgui.set_next_item_width(width)
        edited, self._text = imgui.input_text("##colour", self._text, imgui.InputTextFlags.AUTO_SELECT_ALL)
        if edited:
            text = self._text.strip().lower()
            is_bare = len(text) == 6 and set(text) <= set("0123456789abcdef")  # the table's keys have no #
            try:
                self._new, self._error = checked_colour("#" * is_bare + text), ""
                self._channels = channels_of(self._new)
            except PlumbagoError:
                self._error = "Give a name, or #rrggbb"
        show_error(self._error) if self._error else imgui.text_disabled("A name, or #rrggbb")

    def show(self) -> Answer | None:
        em = imgui.get_font_size()
        imgui.set_next_item_width(PICKER_EM * em)
        changed, self._channels = imgui.color_picker3("##picker", self._channels, _PICKER)
        if changed:
            self._new = self._text = checked_colour([round(255 * channel) for channel in self._channels])
            self._error = ""
        imgui.same_line(0, em)
        imgui.begin_group()
        width = imgui.get_content_region_avail()[0]
        _swatch("new", self._new, (width, 6 * em))
        if _swatch("old", self._old, (width, 2.5 * em)):
            self._new, self._text, self._channels, self._error = self._old, self._old, channels_of(self._old), ""
        self._show_text(width)
        imgui.end_group()
        chosen = buttons("Use", "Cancel")
        if chosen == "Cancel":
            return cancelled
        return partial(self._then, self._new) if chosen and not self._error else None


class Palette:
    def __init__(self, case: PencilCase, ask: Callable[[Dialog], None]) -> None:
        self._case, self._ask = case, ask
        self._mixed: list[str] = []

    def _extras(self, tool: Tool) -> list[str]:
        """The colour that the tool is made in, and the latest that were mixed."""
        own = [colour for colour in [tool.recipe.colour] if colour not in PALETTE.values()]
        room = EXTRAS - len(own)
        if tool.colour and tool.colour not in [*PALETTE.values(), *own, *self._mixed[:room]]:
            self._mixed = list(dict.fromkeys([tool.colour, *self._mixed]))[:EXTRAS]
        return own + self._mixed[:room]

    def show(self) -> None:
        case, tool, size = self._case, self._case.tool, (cell_width(ACROSS), imgui.get_frame_height())
        right = imgui.get_cursor_pos_x() + imgui.get_content_region_avail()[0]
        for index, (name, colour) in enumerate((PALETTE | {extra: extra for extra in self._extras(tool)}).items()):
            if index % ACROSS:
                imgui.same_line()
            if _swatch(name.lstrip("#"), colour, size, colour == tool.mark_colour):
                case.change(colour=None if colour == tool.recipe.colour else colour)
        imgui.same_line(right - (width := 2 * size[0] + imgui.get_style().item_spacing[0]))
        if imgui.button("Mix", (width, 0)):
            self._ask(Mixer(tool.colour or tool.recipe.colour, lambda colour: case.take(tool.changed(colour=colour))))
