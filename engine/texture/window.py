"""A rectangle of a texture or a sheet, in pixels."""

import math
from fractions import Fraction
from typing import NamedTuple


class Window(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def grown(self, margin: int) -> "Window":
        return Window(self.x - margin, self.y - margin, self.width + 2 * margin, self.height + 2 * margin)

    def shared_with(self, other: "Window") -> "Window":
        """All zeros if they do not meet."""
        left, right = max(self.x, other.x), min(self.x + self.width, other.x + other.width)
        top, bottom = max(self.y, other.y), min(self.y + self.height, other.y + other.height)
        return Window(left, top, right - left, bottom - top) if left < right and top < bottom else Window(0, 0, 0, 0)


def corner_of(centre: tuple[Fraction, Fraction], zoom: Fraction, size: tuple[int, int]) -> tuple[int, int]:
    """Of a picture about `centre`, which is unzoomed, in the picture's own pixels."""
    x, y = (math.floor(middle * zoom - Fraction(side - 1, 2)) for middle, side in zip(centre, size, strict=True))
    return x, y
