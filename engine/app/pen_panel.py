"""The panel's section for pens."""

from itertools import pairwise

from slimgui import imgui

from plumbago.app.dialogs import printable
from plumbago.app.pens import Pens
from plumbago.app.widgets import CLAMPED
from plumbago.devices.feel import MAX_SMOOTHING_MM, MIN_FULL_AT, Feel

CURVE_POINTS, CURVE_EM = 32, 3.5


def _show_curve(feel: Feel) -> None:
    """Pressure on the paper against the pen's reading."""
    (left, top), width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail()[0]
    height, drawing = CURVE_EM * imgui.get_font_size(), imgui.get_window_draw_list()
    drawing.add_rect_filled((left, top), (left + width, top + height), imgui.get_color_u32(imgui.Col.FRAME_BG))
    readings = [step / CURVE_POINTS for step in range(CURVE_POINTS + 1)]
    points = [(left + width * reading, top + height * (1 - feel.pressure(reading))) for reading in readings]
    for start, end in pairwise(points):
        drawing.add_line(start, end, imgui.get_color_u32(imgui.Col.CHECK_MARK), 2)
    imgui.dummy((width, height))


def _edited(feel: Feel) -> Feel:
    softness = imgui.slider_float("Softness", feel.softness, -1, 1, "%+.2f", CLAMPED)[1]
    full_at = imgui.slider_float("Full at", feel.full_at, MIN_FULL_AT, 1, "%.2f", CLAMPED)[1]
    smoothing_mm = imgui.slider_float("Smooth", feel.smoothing_mm, 0, MAX_SMOOTHING_MM, "%.1f mm", CLAMPED)[1]
    return Feel(
        touches_smudge=feel.touches_smudge,
        softness=round(softness, 4),  # sliders are float32
        full_at=round(full_at, 4),
        smoothing_mm=round(smoothing_mm, 4),
        palm_rejection=imgui.checkbox("Reject palms", feel.palm_rejection)[1],
        prediction=imgui.checkbox("Show the tail ahead", feel.prediction)[1],
    )


def show_touch_setting(pens: Pens) -> None:
    changed, smudges = imgui.checkbox("A touch smudges, as the finger", pens.feel.touches_smudge)
    if changed:
        pens.feel = pens.feel.model_copy(update={"touches_smudge": smudges})
        pens.keep_feel()


def show_pens(pens: Pens) -> None:
    for name in pens.connected or ["None found; the mouse draws"]:
        imgui.text_wrapped(printable(name))
    show_touch_setting(pens)
    _show_curve(pens.feel)
    pens.feel = _edited(pens.feel)
    if not imgui.is_any_item_active():
        pens.keep_feel()
