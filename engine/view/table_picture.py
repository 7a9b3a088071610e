"""One picture of the whole table, square to it and to scale, of which each projector shows its part."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from plumbago.devices.table.homography import Homography, scaling
from plumbago.devices.table.light import dimming, pixel_range_mm
from plumbago.devices.table.table import SURVEY_POINTS, Projector, Table
from plumbago.kernels.interface import Array
from plumbago.view.camera import Area, Point, area_around
from plumbago.view.passes import Pass
from plumbago.view.projectors import Outlet

PICTURE_GAMMA = 2.2
FINENESS = 1.25
"""The picture's pixels to the finest projector's, each way, so that resampling it blurs little."""
MAX_SIDE_PX = 8192


class _Beam:
    """What one projector does to the picture."""

    def __init__(self, gl: Any, table: Table, projector: Projector, outlet: Outlet) -> None:
        self._gl, self._table, self.projector, self.outlet = gl, table, projector, outlet
        self.gains: Any = None
        """A texture of the factor on each pixel's signal."""

    def follow_size(self) -> bool:
        """Says whether the image is a new one."""
        size = self.outlet.image.size
        if self.gains and self.gains.size == size:
            return False
        self.release()
        # Light adds up, and signals do not; hence the gamma.
        factors = dimming(self.projector, self._table, size)[::-1] ** np.float32(1 / self.projector.gamma)
        self.gains = self._gl.texture(size, 1, np.ascontiguousarray(factors), dtype="f4")
        return True

    def release(self) -> None:
        if self.gains:
            self.gains.release()


class TablePicture:
    """It spans as much of the table as is lit. Its pixels are counted from the far left."""

    def __init__(self, gl: Any, table: Table, outlets: Sequence[Outlet]) -> None:
        """`outlets` are those of the table's projectors, in order."""
        self.table, self._pass = table, Pass(gl, "project")
        self._beams = [_Beam(gl, table, *pair) for pair in zip(table.projectors, outlets, strict=True)]
        lit_mm, step_mm = table.grid_mm[table.is_lit(table.grid_mm)], np.divide(table.size_mm, SURVEY_POINTS - 1)
        origin_mm = np.maximum(lit_mm.min(axis=0) - step_mm, 0)
        span_mm = np.minimum(lit_mm.max(axis=0) + step_mm, table.size_mm) - origin_mm
        finest_mm, self.coarsest_pixel_mm = pixel_range_mm(table)
        longest_px = min(MAX_SIDE_PX, gl.info["GL_MAX_TEXTURE_SIZE"]) - 1
        self.px_per_mm = min(FINENESS / finest_mm, longest_px / float(span_mm.max()))
        self.size = math.ceil(span_mm[0] * self.px_per_mm), math.ceil(span_mm[1] * self.px_per_mm)
        self.from_table = scaling(self.px_per_mm, -origin_mm * self.px_per_mm)
        self.from_pen = table.pen.to_table.then(self.from_table)
        self.image = gl.texture(self.size, 4)
        self.image.repeat_x = self.image.repeat_y = False
        self.target = gl.framebuffer(self.image)

    def _from_projector(self, beam: _Beam) -> Homography:
        return beam.projector.to_table.then(self.from_table)

    def under_mouse(self, window: int, x: float, y: float) -> Point:
        """`window` counts the projectors. A drag may leave the window, so it is kept well short of the horizon."""
        beam = self._beams[window]
        to_picture, place = self._from_projector(beam), np.array(beam.outlet.place_of(x, y))
        if to_picture.depth(place) < 0.2 * to_picture.depth((0.5, 0.5)):
            place = place.clip(0, 1)
        x_px, y_px = to_picture(place).tolist()
        return x_px, y_px

    def lit_place_near(self, wanted: Point, size: Point) -> Point:
        """The top left of a box that is all lit, as near as can be to that wanted; failing that, mostly lit."""
        room = np.maximum(np.subtract(self.size, size), 0)
        nearest = np.clip(wanted, 0, room)
        probes = np.stack(np.meshgrid(*(np.linspace(-2, side + 2, 5) for side in size)), axis=-1).reshape(-1, 2)
        elsewhere = np.stack(np.meshgrid(*(np.linspace(0, side, 64) for side in room)), axis=-1).reshape(-1, 2)
        for places in (nearest[None], elsewhere):
            dark = (~self.table.is_lit(self.from_table.inverse(places[:, None] + probes))).sum(axis=1)
            if not dark.all():
                break
        left, top = places[np.lexsort((np.linalg.norm(places - wanted, axis=1), dark))[0]].tolist()
        return left, top

    def _quads(self, beam: _Beam, to_picture: Homography, areas: Sequence[Area]) -> list[Array]:
        """Boxes of a projector's pixels that take in the areas."""
        whole, back = Area(0, 0, *beam.outlet.image.size), to_picture.inverse
        outlines = [area.grown(1).corners for area in areas]
        if beam.follow_size() or any((back.depth(outline) <= 0).any() for outline in outlines):
            return [whole.corners]
        boxes = (area_around(back(outline)).grown(1).within(whole) for outline in outlines)
        return [box.corners for box in boxes if box]

    def project(self, areas: Sequence[Area]) -> list[Outlet]:
        """Bring the projectors' images up to date with areas of the picture. Returns those that changed."""
        to_texture, changed = scaling((1 / self.size[0], -1 / self.size[1]), (0, 1)), []
        for beam in self._beams:
            beam.outlet.follow_size()
            width, height = beam.outlet.image.size
            to_picture = scaling((1 / width, -1 / height), (0, 1)).then(self._from_projector(beam))
            if quads := self._quads(beam, to_picture, areas):
                matrix = to_picture.then(to_texture).matrix
                self._pass.set(to_picture=tuple(matrix.T.ravel()), exponent=PICTURE_GAMMA / beam.projector.gamma)
                self._pass.run(beam.outlet.target, np.array(quads), picture=self.image, gains=beam.gains)
                changed.append(beam.outlet)
        return changed

    def release(self) -> None:
        for owned in (*self._beams, self.target, self.image, self._pass):
            owned.release()
