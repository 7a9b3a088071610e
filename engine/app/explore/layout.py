"""The pieces that the panel's rows are made of: a name on the left, and controls on the right."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from slimgui import imgui

from plumbago.app.theme import ACCENT

LABEL_EM, NUMBER_EM, TOOLTIP_EM = 7.0, 4.4, 22.0


def em(count: float) -> float:
    return count * imgui.get_font_size()


def explain(text: str) -> None:
    """A tooltip for the item before. It goes beside the panel if there is room, where it hides no control."""
    if not text or imgui.is_any_item_active() or not imgui.is_item_hovered(imgui.HoveredFlags.FOR_TOOLTIP):
        return
    (width, height), down = imgui.get_io().display_size, imgui.get_mouse_pos()[1]
    if (left := imgui.get_window_pos()[0] + imgui.get_window_size()[0] + em(0.4)) + em(TOOLTIP_EM + 1) < width:
        imgui.set_next_window_pos((left, down), imgui.Cond.ALWAYS, (0, down / height))
    if imgui.begin_tooltip():
        imgui.push_text_wrap_pos(em(TOOLTIP_EM))
        imgui.text(text)
        imgui.pop_text_wrap_pos()
        imgui.end_tooltip()


@contextmanager
def labelled(label: str, tooltip: str = "", remark: str = "") -> Iterator[None]:
    """A name with a remark is marked."""
    imgui.push_id(label)
    imgui.begin_group()
    imgui.align_text_to_frame_padding()
    imgui.text_colored(ACCENT if remark else imgui.get_style().colors[imgui.Col.TEXT], label)
    if imgui.get_item_rect_size()[0] < em(LABEL_EM):  # a longer one has a line to itself
        imgui.same_line(em(LABEL_EM))
    imgui.begin_group()
    yield
    imgui.end_group()
    imgui.end_group()
    explain(f"{tooltip} {remark}".strip())
    imgui.pop_id()


@contextmanager
def scrolling(name: str, height: float) -> Iterator[None]:
    """Its bar is in the panel's margin, and always there, so that no slider changes length while it is dragged."""
    bar = imgui.get_style().window_padding[0]
    imgui.push_style_var(imgui.StyleVar.SCROLLBAR_SIZE, bar)
    imgui.push_style_color(imgui.Col.SCROLLBAR_BG, 0)
    size = imgui.get_content_region_avail()[0] + bar, height
    imgui.begin_child(name, size, window_flags=imgui.WindowFlags.ALWAYS_VERTICAL_SCROLLBAR)
    imgui.pop_style_color()
    imgui.pop_style_var()
    yield
    imgui.end_child()


def choice(names: Sequence[str], present: str) -> str | None:
    """A list that drops down, and the name that was picked from it."""
    picked = None
    imgui.set_next_item_width(-1)
    if imgui.begin_combo("##choice", present, imgui.ComboFlags.HEIGHT_LARGE):
        for name in names:
            picked = name if imgui.selectable(name, name == present)[0] else picked
        if imgui.is_key_pressed(imgui.Key.KEY_ESCAPE, False):
            imgui.close_current_popup()
        imgui.end_combo()
    return picked


def width_beside_buttons(count: int) -> float:
    return -1 - count * (imgui.get_frame_height() + imgui.get_style().item_spacing[0])


def square_button(label: str) -> bool:
    imgui.same_line()
    return imgui.button(label, (imgui.get_frame_height(), 0))
