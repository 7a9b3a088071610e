"""Lines and captions over the picture."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from slimgui import imgui

from plumbago.app.explore.layout import em
from plumbago.app.theme import ACCENT
from plumbago.view.camera import Area

PLAIN, SHADOW, CAPTION_BACK = (1.0, 1.0, 1.0, 0.8), (0.0, 0.0, 0.0, 0.5), (0.08, 0.08, 0.08, 0.82)
MAX_LINE_PX = 2**20
"""The panel's library draws with float32."""

Colour = tuple[float, float, float, float]


class Overlay:
    """For one frame. Places are in the framebuffer's pixels."""

    def __init__(self, area: Area, units_per_px: float) -> None:
        self._area, self._scale, self._drawing = area, units_per_px, imgui.get_background_draw_list()
        self._captions: list[tuple[float, float, float, float]] = []

    def loop(self, points: ArrayLike, colour: Colour = PLAIN, width: float = 1.0) -> None:
        """With a dark edge, so that it shows on any texture."""
        places = np.asarray(points, float) * self._scale
        if len(places) > 1 and np.abs(places).max() < MAX_LINE_PX:
            for shade, extra in ((SHADOW, 2), (colour, 0)):
                thickness = (width + extra) * em(1 / 15)
                self._drawing.add_polyline(
                    places.tolist(), imgui.get_color_u32(shade), imgui.DrawFlags.CLOSED, thickness
                )

    def rectangle(self, box: Sequence[float], colour: Colour = PLAIN) -> None:
        left, top, right, bottom = np.clip(box, -8, max(self._area) + 8)
        self.loop([(left, top), (right, top), (right, bottom), (left, bottom)], colour)

    def knobs(self, points: ArrayLike) -> None:
        for x, y in (np.asarray(points, float) * self._scale).clip(-MAX_LINE_PX, MAX_LINE_PX):
            self._drawing.add_circle_filled((x, y), em(0.4), imgui.get_color_u32(SHADOW))
            self._drawing.add_circle_filled((x, y), em(0.3), imgui.get_color_u32(ACCENT))

    def caption(self, text: str, across: float, down: float, colour: Colour = (0.9, 0.9, 0.9, 1.0)) -> None:
        """`across` and `down` go from 0 to 1 over the area. Where that is narrow, it wraps, and goes above others."""
        pad, (low, high) = em(0.4), np.reshape(self._area, (2, 2)) * self._scale
        room = max(high[0] - low[0] - 5 * pad, 1)
        size = np.add(imgui.calc_text_size(text, wrap_width=room), (3 * pad, 2 * pad))
        x, y = (low + pad + (high - low - 2 * pad - size) * (across, down)).round()
        for left, top, right, bottom in self._captions:
            if left < x + size[0] and x < right and top < y + size[1] and y < bottom:
                y = round(top - pad - size[1])
        self._captions.append((x, y, x + size[0], y + size[1]))
        self._drawing.add_rect_filled((x, y), (x + size[0], y + size[1]), imgui.get_color_u32(CAPTION_BACK), pad)
        corner = x + 1.5 * pad, y + pad
        self._drawing.add_text(imgui.get_font(), em(1), corner, imgui.get_color_u32(colour), text, room)
