"""Controls that the windows' panels share."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from slimgui import imgui

from plumbago.app.canvas import lamp_toward
from plumbago.app.dialogs import printable
from plumbago.app.theme import ACCENT
from plumbago.drawing.lighting import MIN_ELEVATION_DEG, Lamp

CLAMPED = imgui.SliderFlags.NO_INPUT
LOGARITHMIC = CLAMPED | imgui.SliderFlags.LOGARITHMIC
_FIXED = imgui.WindowFlags.NO_TITLE_BAR | imgui.WindowFlags.NO_RESIZE | imgui.WindowFlags.NO_MOVE
_IN_CARD = ContextVar("in_card", default=False)


def shortened(name: str, width: float) -> str:
    cuts = (name if end == len(name) else f"{name[:end]}.." for end in range(len(name), 0, -1))
    return next((cut for cut in cuts if imgui.calc_text_size(cut)[0] <= width), "")


def cell_width(across: int) -> float:
    """Of each of that many buttons that share the panel's width."""
    gap = imgui.get_style().item_spacing[0]
    return (imgui.get_content_region_avail()[0] + gap) / across - gap


def button(label: str, width: float, is_lit: bool = False, is_idle: bool = False) -> bool:
    colours = [imgui.Col.BUTTON, imgui.Col.BUTTON_HOVERED, imgui.Col.BUTTON_ACTIVE, imgui.Col.TEXT] * is_lit
    for colour in colours:
        imgui.push_style_color(colour, (0.1, 0.1, 0.1, 1.0) if colour == imgui.Col.TEXT else ACCENT)
    imgui.push_style_var(imgui.StyleVar.FRAME_PADDING, (0, imgui.get_style().frame_padding[1]))
    imgui.begin_disabled(is_idle)
    clicked = imgui.button(label, (width, 0))
    imgui.end_disabled()
    imgui.pop_style_var()
    imgui.pop_style_color(len(colours))
    return clicked


def row(labels: Sequence[str], lit: str | list[str] | None = None, idle: Collection[str] = ()) -> str | None:
    """Buttons that share the panel's width, and the one clicked."""
    width, clicked = cell_width(len(labels)), None
    for index, label in enumerate(labels):
        if index:
            imgui.same_line()
        is_lit = label in lit if isinstance(lit, list) else label == lit
        clicked = label if button(label, width, is_lit, label in idle) else clicked
    return clicked


def actions(effects: Mapping[str, Callable[[], object]], lit: str | None = None, idle: Collection[str] = ()) -> None:
    if clicked := row(list(effects), lit, idle):
        effects[clicked]()


def named_slider(
    text: str, width: float, value: float, low: float, high: float, flags: imgui.SliderFlags = CLAMPED
) -> float:
    """Its name stands inside it, in `text` with the value's format."""
    imgui.set_next_item_width(width)
    changed, moved = imgui.slider_float(f"##{text}", value, low, high, text, flags)
    return moved if changed else value


@contextmanager
def beside_dial() -> Iterator[tuple[float, float]]:
    """For three rows, which a dial then follows. Yields their width and its size."""
    gap = imgui.get_style().item_spacing[0]
    size = 3 * imgui.get_frame_height_with_spacing() - gap - imgui.get_text_line_height_with_spacing()
    imgui.begin_group()
    yield imgui.get_content_region_avail()[0] - size - gap, size
    imgui.end_group()
    imgui.same_line(imgui.get_cursor_pos_x() + imgui.get_content_region_avail()[0] - size)


def dial(label: str, size: float, angle_deg: float, reach: float) -> tuple[float, float] | None:
    """A knob on a disc, as seen from above. Returns its new place on the unit disc while it is dragged."""
    imgui.begin_group()
    left, top = imgui.get_cursor_screen_pos()
    imgui.invisible_button(label, (size, size))
    held, knob, angle = imgui.is_item_active(), size / 14, math.radians(angle_deg)
    centre, radius = (left + size / 2, top + size / 2), size / 2 - knob
    place = centre[0] + radius * reach * math.cos(angle), centre[1] + radius * reach * math.sin(angle)
    drawing = imgui.get_window_draw_list()
    drawing.add_circle_filled(centre, size / 2, imgui.get_color_u32(imgui.Col.FRAME_BG), 48)
    drawing.add_line(centre, place, imgui.get_color_u32(imgui.Col.SLIDER_GRAB), knob / 2)
    drawing.add_circle_filled(place, knob, imgui.get_color_u32(imgui.Col.CHECK_MARK))
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + (size - imgui.calc_text_size(label)[0]) / 2)
    imgui.text_disabled(label)
    imgui.end_group()
    x, y = imgui.get_mouse_pos()
    return ((x - centre[0]) / radius, (y - centre[1]) / radius) if held else None


def lamp_dial(size: float, lamp: Lamp, view_turn_deg: float) -> Lamp:
    lowness = (90 - lamp.elevation_deg) / (90 - MIN_ELEVATION_DEG)
    place = dial("Lamp", size, lamp.azimuth_deg + view_turn_deg, lowness)
    return lamp_toward(place, view_turn_deg) if place else lamp


def show_notice(text: str) -> None:
    if text:
        imgui.push_style_color(imgui.Col.TEXT, ACCENT)
        imgui.text_wrapped(printable(text))
        imgui.pop_style_color()


@contextmanager
def card(name: str, foot: tuple[float, float], width: float) -> Iterator[None]:
    """A panel that stands anywhere on its bottom left corner, as tall as its contents. A side panel may be in it."""
    imgui.set_next_window_pos(foot, pivot=(0, 1))
    imgui.set_next_window_size_constraints((width, 0), (width, imgui.get_io().display_size[1]))
    imgui.push_style_var(imgui.StyleVar.WINDOW_ROUNDING, 2 * imgui.get_style().frame_rounding)
    imgui.begin(name, flags=_FIXED | imgui.WindowFlags.ALWAYS_AUTO_RESIZE)
    imgui.pop_style_var()
    outside = _IN_CARD.set(True)
    yield
    _IN_CARD.reset(outside)
    imgui.end()


@contextmanager
def side_panel(name: str, width: float) -> Iterator[None]:
    if _IN_CARD.get():
        yield
        return
    imgui.set_next_window_pos((0, 0))
    imgui.set_next_window_size((width, imgui.get_io().display_size[1]))
    imgui.begin(name, flags=_FIXED)
    yield
    imgui.end()
