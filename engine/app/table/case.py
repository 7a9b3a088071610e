"""The pencil case on a table: a card that lies on the sheet, and can be slid about or put away."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from slimgui import imgui

from plumbago.app.table.scale import TableScale
from plumbago.app.widgets import actions, card
from plumbago.view.camera import Area, Point
from plumbago.view.table_picture import TablePicture

TAB_EM, HANDLE_EM, FOOT_EM = 10.0, 2.4, 9.0
DRAG_EM = 0.8
"""A pen that moves farther than this on the handle drags it; one that moves less taps it."""
ZOOM_STEP = 2**0.5
TRUE_SCALE, SLIDE = "1:1", "Slide"


class Case:
    """Places are in the pixels of the table's picture."""

    def __init__(
        self, picture: TablePicture, scale: TableScale, em: float, width: float, quit: Callable[[], None]
    ) -> None:
        self._scale, self._width, self._quit = scale, width, quit
        self._lit_place_near = lru_cache(1)(picture.lit_place_near)
        self._foot: Point = em, picture.size[1] - em  # where its near left corner is wanted
        self.is_open = True
        self.slides_sheet = False
        """Whether pens move the sheet, and do not draw."""
        self.area = self.handle = Area(0, 0, 0, 0)
        self._panel_height = 0.0
        self._landed: Point = (0.0, 0.0)
        self._grip: Point | None = None  # from the foot to the pen, while it is dragged

    def _toggle_sliding(self) -> None:
        self.slides_sheet = not self.slides_sheet

    def _show_scale(self) -> None:
        scale = self._scale
        imgui.separator_text(f"On the table at {scale.ratio}")
        effects: dict[str, Callable[[], object]] = {
            TRUE_SCALE: scale.restore,
            "-": partial(scale.zoom_by, 1 / ZOOM_STEP),
            "+": partial(scale.zoom_by, ZOOM_STEP),
            SLIDE: self._toggle_sliding,
            "Quit": self._quit,
        }
        actions(effects, SLIDE if self.slides_sheet else None)

    def _show_grip(self, em: float) -> None:
        drawing, colour = imgui.get_window_draw_list(), imgui.get_color_u32(imgui.Col.TEXT_DISABLED)
        for column, row in np.ndindex(2, 3):
            dot = self.handle.left + (0.7 + 0.4 * column) * em, self.handle.centre[1] + 0.4 * (row - 1) * em
            drawing.add_circle_filled(dot, 0.1 * em, colour)

    def _show_handle(self) -> None:
        em, (x, y) = imgui.get_font_size(), imgui.get_mouse_pos()
        label = "Put away" if self.is_open else "Pencil case"
        tapped = imgui.button(f"{label}###handle", (imgui.get_content_region_avail()[0], round(HANDLE_EM * em)))
        self.handle = Area(*map(round, (*imgui.get_item_rect_min(), *imgui.get_item_rect_max())))
        if imgui.is_item_activated():
            self._landed, self._grip = (x, y), None
        elif imgui.is_item_active() and not self._grip and math.dist((x, y), self._landed) > DRAG_EM * em:
            self._grip = self._landed[0] - self.area.left, self._landed[1] - self.area.bottom
        if self._grip and imgui.is_mouse_pos_valid() and (imgui.is_item_active() or imgui.is_item_deactivated()):
            self._foot = x - self._grip[0], y - self._grip[1]
        elif tapped:
            self.is_open, self.slides_sheet, self._panel_height = not self.is_open, False, 0.0
        self._show_grip(em)

    def _show_scrolled(self, panel: Callable[[float], None], width: float) -> None:
        """It scrolls if it outgrows the table. It never shrinks, or buttons would slide from under the pen."""
        room = imgui.get_io().display_size[1] - FOOT_EM * imgui.get_font_size()
        imgui.set_next_window_size_constraints((0, self._panel_height), (width, room))
        imgui.begin_child("panel", child_flags=imgui.ChildFlags.AUTO_RESIZE_Y | imgui.ChildFlags.ALWAYS_AUTO_RESIZE)
        panel(width)
        imgui.end_child()
        self._panel_height = imgui.get_item_rect_size()[1]

    def show(self, panel: Callable[[float], None]) -> None:
        """`panel` lays out the pencils and the rest, in a width."""
        width, height = self._width if self.is_open else TAB_EM * imgui.get_font_size(), self.area.height
        # In the dark it would be lost.
        left, top = self._lit_place_near((self._foot[0], self._foot[1] - height), (width, height))
        with card("Case", (left, top + height), width):
            if self.is_open:
                self._show_scrolled(panel, width)
                self._show_scale()
                imgui.spacing()
            self._show_handle()
            (x, y), (across, down) = imgui.get_window_pos(), imgui.get_window_size()
        self.area = Area(*map(round, (x, y, x + across, y + down)))
