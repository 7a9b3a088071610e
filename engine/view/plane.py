"""Where a texture's endless plane lies in the window. Places on it are exact, so that any zoom is as good as none."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from plumbago.texture.window import Window, corner_of
from plumbago.view.camera import Area, Point

HALF = Fraction(1, 2)

Place = tuple[Fraction, Fraction]
"""In unzoomed pixels."""
Box = tuple[Fraction, Fraction, Fraction, Fraction]
"""Left, top, right and bottom, in unzoomed pixels."""


def box_of(window: Window, zoom: Fraction) -> Box:
    return window.x / zoom, window.y / zoom, (window.x + window.width) / zoom, (window.y + window.height) / zoom


def window_over(box: Box, zoom: Fraction) -> Window:
    """The pixels at `zoom` that the box touches."""
    x, y = math.floor(box[0] * zoom), math.floor(box[1] * zoom)
    return Window(x, y, math.ceil(box[2] * zoom) - x, math.ceil(box[3] * zoom) - y)


def overlap(one: Box, other: Box) -> Box | None:
    shared = max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])
    return shared if shared[0] < shared[2] and shared[1] < shared[3] else None


@dataclass(frozen=True)
class PlaneCamera:
    area: Area
    centre: Place
    magnification: Fraction  # the window's pixels to an unzoomed one

    @cached_property
    def box(self) -> Box:
        """What is in view. It starts on a whole pixel, so that at one texel to a pixel nothing is blurred."""
        size = self.area.width, self.area.height
        return box_of(Window(*corner_of(self.centre, self.magnification, size), *size), self.magnification)

    def to_px(self, x: Fraction | float, y: Fraction | float) -> Point:
        return (
            float((Fraction(x) - self.box[0]) * self.magnification) + self.area.left,
            float((Fraction(y) - self.box[1]) * self.magnification) + self.area.top,
        )

    def to_plane(self, point: Point) -> Place:
        return (
            self.box[0] + Fraction(point[0] - self.area.left) / self.magnification,
            self.box[1] + Fraction(point[1] - self.area.top) / self.magnification,
        )

    def box_in_px(self, box: Box) -> tuple[float, float, float, float]:
        return *self.to_px(*box[:2]), *self.to_px(*box[2:])
