"""A rectangle of a texture or a sheet, in pixels."""

from typing import NamedTuple


class Window(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def grown(self, margin: int) -> "Window":
        return Window(self.x - margin, self.y - margin, self.width + 2 * margin, self.height + 2 * margin)
