"""The panel's page for tools. It is as tall for one as for another, so nothing slides from under a pen."""

import math
from typing import Any

from slimgui import imgui

from plumbago.app.commands import Commands
from plumbago.app.dialogs import printable
from plumbago.app.palette import Palette, packed_colour
from plumbago.app.pen_panel import show_touch_setting
from plumbago.app.pencil_case import slot_of
from plumbago.app.pens import Pens
from plumbago.app.preview import Preview
from plumbago.app.trial import SIZE_MM
from plumbago.app.warming import Warming
from plumbago.app.widgets import LOGARITHMIC, beside_dial, button, cell_width, dial, named_slider, row, shortened
from plumbago.app.workspace import Workspace
from plumbago.devices.mouse import MAX_TILT_DEG, MIN_PRESSURE
from plumbago.formats.stroke import MAX_WIDTH_MM, MIN_WIDTH_MM
from plumbago.media.recipes import BLENDER, GRAPHITE, SUFFIX, grades
from plumbago.media.tools import POINTS
from plumbago.media.wear import widest_mm

TOOLS_ACROSS, GRADES_ACROSS, CHOICE_ROWS = 3, 7, 3
LABELS = {
    GRAPHITE: "Graphite",
    "coloured-pencil": "Coloured",
    "charcoal": "Charcoal",
    "felt-pen": "Felt pen",
    "highlighter": "Highlighter",
    "stump": "Stump",
    "eraser": "Eraser",
    "kneaded-eraser": "Kneaded",
    "finger": "Finger",
}
SOLID_TIP = "3d tip"


class ToolPanel:
    def __init__(self, gl: Any, workspace: Workspace, commands: Commands, pens: Pens, warming: Warming) -> None:
        self._workspace, self._case, self._pens = workspace, workspace.case, pens
        self._preview, self._palette = Preview(gl, warming), Palette(workspace.case, commands.ask)
        self._first_own, self._slot = 0, ""

    def _show_slot(self, slot: str, width: float) -> None:
        case, em = self._case, imgui.get_font_size()
        tool = case.tool if (is_lit := slot == slot_of(case.tool)) else case.slots[slot]
        label = LABELS.get(slot) or shortened(printable(slot.removesuffix(SUFFIX)).replace("#", "# "), width - em / 3)
        imgui.push_id(printable(slot))
        if button(label, width, is_lit, bool(self._workspace.refusal(tool.changed(wears=False)))):
            case.take(tool) if is_lit else case.choose(slot)
        imgui.pop_id()
        if tool.mark_colour:
            (left, _), (right, bottom) = imgui.get_item_rect_min(), imgui.get_item_rect_max()
            corners = (left + em / 2, bottom - round(em / 5)), (right - em / 2, bottom)
            imgui.get_window_draw_list().add_rect_filled(*corners, packed_colour(tool.mark_colour))

    def _own_on_show(self, own: list[str]) -> list[str]:
        """They have one row. If that is too little, its last button brings the next ones."""
        if len(own) <= TOOLS_ACROSS:
            return own
        if (slot := slot_of(self._case.tool)) != self._slot and slot in own:
            self._first_own = own.index(slot) - own.index(slot) % (TOOLS_ACROSS - 1)
        self._slot, self._first_own = slot, self._first_own * (self._first_own < len(own))
        return own[self._first_own :][: TOOLS_ACROSS - 1]

    def _show_slots(self) -> None:
        own, width = [slot for slot in self._case.slots if slot not in LABELS], cell_width(TOOLS_ACROSS)
        last_x = imgui.get_cursor_pos_x() + imgui.get_content_region_avail()[0] - width
        for index, slot in enumerate([*LABELS, *self._own_on_show(own)]):
            if index % TOOLS_ACROSS:
                imgui.same_line()
            self._show_slot(slot, width)
        if len(own) > TOOLS_ACROSS:
            imgui.same_line(last_x)
            self._first_own += (TOOLS_ACROSS - 1) * button("More", width)

    def _show_grades(self) -> None:
        width = cell_width(GRADES_ACROSS)
        for index, name in enumerate(grades()):
            if index % GRADES_ACROSS:
                imgui.same_line()
            if button(name, width, name == self._case.tool.name):
                self._case.choose_grade(name)

    def _show_choices(self) -> None:
        """Grades, colours, or else a word on the tool."""
        tool, top = self._case.tool, imgui.get_cursor_pos_y()
        if tool.grade:
            self._show_grades()
        elif tool.mark_colour:
            self._palette.show()
        else:
            self._show_description(printable(tool.recipe.description))
            if tool.medium == BLENDER:
                imgui.set_cursor_pos_y(top + (CHOICE_ROWS - 1) * imgui.get_frame_height_with_spacing())
                show_touch_setting(self._pens)
        imgui.set_cursor_pos_y(top + CHOICE_ROWS * imgui.get_frame_height_with_spacing())

    def _show_description(self, text: str) -> None:
        (left, top), width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail()[0]
        imgui.push_clip_rect((left, top), (left + width, top + 3.4 * imgui.get_font_size()), True)
        imgui.push_style_color(imgui.Col.TEXT, imgui.get_style().colors[imgui.Col.TEXT_DISABLED])
        imgui.align_text_to_frame_padding()
        imgui.text_wrapped(text[:200])
        imgui.pop_style_color()
        imgui.pop_clip_rect()

    def _show_point(self) -> None:
        case, tool = self._case, self._case.tool
        is_solid = tool.tip == "3d"
        clicked = row([*POINTS, SOLID_TIP], [tool.point, *[SOLID_TIP] * is_solid])
        if clicked == SOLID_TIP:
            case.change(tip="2d" if is_solid else "3d")
        elif clicked:
            case.change(point=clicked)

    def _show_wear(self) -> None:
        workspace, tool, width = self._workspace, self._case.tool, cell_width(len(POINTS) + 1)
        worn_mm, fresh_mm = workspace.wear.worn_width_mm(tool), tool.mark_width_mm
        bluntness = (worn_mm - fresh_mm) / (widest_mm(tool) - fresh_mm) if tool.wears else 0.0
        if button("Wear", width, tool.wears, not tool.recipe.has_lead):
            self._case.change(wears=not tool.wears)
        imgui.same_line()
        imgui.begin_disabled(not tool.wears)
        imgui.push_style_color(imgui.Col.PLOT_HISTOGRAM, imgui.get_style().colors[imgui.Col.SLIDER_GRAB])
        imgui.progress_bar(bluntness, (2 * width + imgui.get_style().item_spacing[0], 0), "")
        imgui.pop_style_color()
        state = f"Worn to {worn_mm:.2f} mm" if bluntness else "Freshly sharpened" if tool.wears else "No wear"
        (left, top), (across, down) = imgui.get_item_rect_min(), imgui.get_item_rect_size()
        text_size = imgui.calc_text_size(state)
        place = round(left + (across - text_size[0]) / 2), round(top + (down - text_size[1]) / 2)
        imgui.get_window_draw_list().add_text(place, imgui.get_color_u32(imgui.Col.TEXT), state)
        imgui.end_disabled()
        imgui.same_line()
        if button("Sharpen", width, is_idle=not bluntness):
            workspace.sharpen()

    def _show_hand(self) -> None:
        mouse, width_mm = self._workspace.mouse, self._case.tool.mark_width_mm
        with beside_dial() as (width, size):
            wanted_mm = named_slider("Width %.2f mm", width, width_mm, MIN_WIDTH_MM, MAX_WIDTH_MM, LOGARITHMIC)
            if wanted_mm != width_mm:
                self._case.change(width_mm=round(wanted_mm, 2))
            mouse.pressure = named_slider("Pressure %.2f", width, mouse.pressure, MIN_PRESSURE, 1)
            mouse.tilt_deg = named_slider("Tilt %.0f deg", width, mouse.tilt_deg, 0, MAX_TILT_DEG)
        if place := dial("Lean", size, mouse.lean_deg, mouse.tilt_deg / MAX_TILT_DEG):
            mouse.lean_deg = math.degrees(math.atan2(place[1], place[0]))
            mouse.tilt_deg = MAX_TILT_DEG * min(math.hypot(*place), 1)

    def show(self) -> None:
        self._show_slots()
        imgui.separator()
        self._show_choices()
        width = imgui.get_content_region_avail()[0]
        imgui.image(self._preview.texture_id(self._workspace), (width, round(width * SIZE_MM[1] / SIZE_MM[0])))
        self._show_point()
        self._show_wear()
        self._show_hand()
