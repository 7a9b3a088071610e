"""The pointer's picture over the sheet. The system moves it, so hovering costs no frames."""

from collections.abc import Sequence
from typing import Any

import glfw
import numpy as np
from PIL import Image, ImageDraw

from plumbago.view.overlay import Line

MIN_OUTLINE_PX, MAX_REACH_PX = 8, 60
FINER = 4
"""Pillow draws lines without smoothing."""
ARM_PX = (4.0, 9.0)


def picture_of(lines: Sequence[Line]) -> Image.Image:
    """Their origin is its middle pixel."""
    reach = int(max(np.abs(line.points).max() + line.width_px / 2 for line in lines)) + 1
    side = 2 * reach + 1
    picture = Image.new("RGBA", (side * FINER, side * FINER))
    for line in lines:
        points = [((x + side / 2) * FINER, (y + side / 2) * FINER) for x, y in line.points]
        fill = tuple(round(255 * share) for share in (*line.srgb, line.opacity))
        ImageDraw.Draw(picture).line(points, fill, round(line.width_px * FINER), "curve")
    return picture.reduce(FINER)


def _cross(like: Sequence[Line]) -> list[Line]:
    ways = (1, 0), (0, 1), (-1, 0), (0, -1)
    return [line._replace(points=tuple((x * arm, y * arm) for arm in ARM_PX)) for line in like for x, y in ways]


def pointer_for(outline: Sequence[Line]) -> Image.Image:
    """The outline of a tip, with a cross if it is tiny, and only that if the system could not show it."""
    corners = np.array(outline[0].points)
    if np.abs(corners).max() > MAX_REACH_PX:
        return picture_of(_cross(outline))
    return picture_of([*_cross(outline), *outline] if np.ptp(corners, axis=0).max() < MIN_OUTLINE_PX else outline)


class Cursor:
    def __init__(self, handle: Any) -> None:
        self._handle = handle
        dot = Image.new("RGBA", (3, 3), (255, 255, 255, 200))
        dot.putpixel((1, 1), (0, 0, 0, 255))
        self._dot = glfw.create_cursor(dot, 1, 1)
        self._tip: Any = None
        self._outline: list[Line] = []

    def shrink(self) -> None:
        """Keep out of the way of a pen's outline."""
        glfw.set_cursor(self._handle, self._dot)

    def show(self, outline: list[Line]) -> None:
        """It lies around the origin, in the window's units."""
        if outline != self._outline:
            if self._tip:
                glfw.destroy_cursor(self._tip)
            picture, self._outline = pointer_for(outline), outline
            self._tip = glfw.create_cursor(picture, picture.width // 2, picture.height // 2)
        glfw.set_cursor(self._handle, self._tip)
