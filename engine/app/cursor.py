"""The pointer's picture over the sheet. The system moves it, so hovering costs no frames."""

from typing import Any

import glfw
import numpy as np
from PIL import Image

MIN_RING_PX, MAX_RING_PX = 8, 120


def _ring(diameter_px: int) -> Image.Image:
    """Dark with a light edge, to show on paper and on graphite."""
    offsets = np.arange(-(diameter_px // 2) - 2, diameter_px // 2 + 3)
    off_ring = np.abs(np.hypot(offsets, offsets[:, None]) - diameter_px / 2)
    grey, alpha = np.clip(off_ring, 0, 1) * 255, np.clip(2 - off_ring, 0, 0.8) * 255
    return Image.fromarray(np.dstack([grey, grey, grey, alpha]).astype(np.uint8))


class Cursor:
    def __init__(self, handle: Any) -> None:
        self._handle, self._cross = handle, glfw.create_standard_cursor(glfw.CROSSHAIR_CURSOR)
        self._dot = glfw.create_cursor(_ring(0), 2, 2)
        self._ring: Any = None
        self._diameter_px = 0

    def shrink(self) -> None:
        """Keep out of the way of a pen's outline."""
        glfw.set_cursor(self._handle, self._dot)

    def show(self, diameter_px: float) -> None:
        """A ring as wide as the mark, or a cross if the system could not show that."""
        if not MIN_RING_PX <= diameter_px <= MAX_RING_PX:
            glfw.set_cursor(self._handle, self._cross)
            return
        if round(diameter_px) != self._diameter_px:
            if self._ring:
                glfw.destroy_cursor(self._ring)
            self._diameter_px = round(diameter_px)
            picture = _ring(self._diameter_px)
            self._ring = glfw.create_cursor(picture, picture.width // 2, picture.height // 2)
        glfw.set_cursor(self._handle, self._ring)
