"""The look of the panel and dialogs: quiet greys, so that the paper is the brightest thing in the window."""

from PIL import ImageFont
from slimgui import imgui

FONT_PX = 15.0
ACCENT = (0.91, 0.69, 0.25, 1.0)
_GREYS = {
    0.9: ["TEXT", "INPUT_TEXT_CURSOR"],
    0.62: ["TEXT_DISABLED"],
    0.45: ["SLIDER_GRAB"],
    0.4: ["BUTTON_ACTIVE", "HEADER_ACTIVE"],
    0.33: ["BUTTON_HOVERED", "HEADER", "HEADER_HOVERED", "FRAME_BG_ACTIVE", "SEPARATOR", "BORDER"],
    0.28: ["FRAME_BG_HOVERED"],
    0.24: ["BUTTON", "FRAME_BG", "TITLE_BG", "TITLE_BG_ACTIVE", "CHECKBOX_SELECTED_BG"],
    0.15: ["WINDOW_BG", "POPUP_BG"],
}


def load_font() -> None:
    """Pillow carries a proportional one."""
    if data := getattr(ImageFont.load_default(FONT_PX), "font_bytes", None):
        imgui.get_io().fonts.add_font_from_memory_ttf(data, FONT_PX)


def apply_theme(scale: float) -> None:
    style = imgui.get_style()
    style.font_scale_main = scale

    def whole(across: int, down: int) -> tuple[int, int]:
        """Fractions would give a window that fits its contents a scroll bar."""
        return round(across * scale), round(down * scale)

    style.window_padding, style.frame_padding = whole(12, 10), whole(7, 4)
    style.item_spacing, style.item_inner_spacing = whole(5, 5), whole(6, 4)
    style.frame_rounding = style.grab_rounding = style.child_rounding = 3 * scale
    style.scrollbar_size, style.grab_min_size = whole(14, 12)
    style.window_border_size, style.separator_text_border_size = 0, 1
    style.separator_text_padding = whole(0, 4)
    for grey, names in _GREYS.items():
        for name in imgui.Col.__members__.keys() & names:  # some are newer than the oldest slimgui that will do
            style.colors[imgui.Col[name]] = (grey, grey, grey, 1.0)
    for name in ("CHECK_MARK", "SLIDER_GRAB_ACTIVE", "PLOT_HISTOGRAM", "NAV_CURSOR"):
        style.colors[imgui.Col[name]] = ACCENT
    style.colors[imgui.Col.TEXT_SELECTED_BG] = (*ACCENT[:3], 0.35)
    style.colors[imgui.Col.MODAL_WINDOW_DIM_BG] = (0.0, 0.0, 0.0, 0.0)
