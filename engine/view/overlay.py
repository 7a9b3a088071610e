"""Lines over the finished picture. They never enter the kept one, so they need no rubbing out."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from plumbago.view.camera import Area, Point, area_around
from plumbago.view.passes import program_of

MAX_POINTS = 48


class Line(NamedTuple):
    points: tuple[Point, ...]  # 2 to MAX_POINTS, in the framebuffer's pixels
    width_px: float
    srgb: tuple[float, float, float]
    opacity: float

    @property
    def reach(self) -> Area:
        return area_around(np.array(self.points)).grown(int(self.width_px / 2) + 2)


class Overlay:
    def __init__(self, gl: Any) -> None:
        self._gl, self._program, self._buffer = gl, program_of(gl, "quad", "overlay"), gl.buffer(reserve=32)
        self._array = gl.vertex_array(self._program, [(self._buffer, "2f", "place")])
        self.shown: list[Line] = []

    def _draw(self, line: Line, size: tuple[int, int], area: Area) -> None:
        box = line.reach.within(area)
        if box is None:
            return
        points = np.zeros((MAX_POINTS, 2), np.float32)
        points[: len(line.points)] = np.multiply(line.points, (1, -1)) + np.array([0, size[1]])
        self._program["points"].write(points)
        self._program["count"].value, self._program["width"].value = len(line.points), line.width_px
        self._program["ink"].value = (*line.srgb, line.opacity)
        self._buffer.write(((box.corners / size * 2 - 1) * (1, -1)).astype(np.float32))
        self._array.render(self._gl.TRIANGLE_STRIP)

    def draw(self, lines: Sequence[Line], size: tuple[int, int], area: Area) -> None:
        """Within an area of the bound framebuffer, whose size is given."""
        gl, self.shown = self._gl, list(lines)
        if lines:
            gl.viewport = (0, 0, *size)
            gl.enable(gl.BLEND)
            gl.blend_func = gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE
            for line in lines:
                self._draw(line, size, area)
            gl.disable(gl.BLEND)

    def release(self) -> None:
        for owned in (self._array, self._buffer, self._program):
            owned.release()
