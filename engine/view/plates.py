"""Shows a plane from plates: the tiles in view, each plate at one zoom, with the best on top."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import moderngl
import numpy as np

from plumbago.kernels.interface import Array
from plumbago.texture.colours import STEPS, colour_table
from plumbago.texture.window import Window
from plumbago.view.covering import uncovered
from plumbago.view.passes import Pass
from plumbago.view.plane import Box, PlaneCamera, overlap, window_over

BACKDROP_SRGB = (0.085, 0.085, 0.09)
OUTSIDE_SHARE = 0.55
"""How bright the plane is outside the frame."""

Tile = tuple[int, int]


@dataclass(eq=False)
class Plate:
    """Its slots wrap around, so a pan replaces only the tiles that have left the view, and memory never grows."""

    generation: int
    zoom: Fraction
    tile_px: int
    slots: tuple[int, int]
    bounds: Box | None  # of the picture, if there is nothing to show beyond it
    crisp: bool  # its pixels are all there is, and are enlarged as squares
    shown: dict[Tile, Tile] = field(default_factory=dict)
    made: dict[Tile, Tile] = field(default_factory=dict)
    """Like `shown`, the tile in each slot; but kept by the thread that makes them, and so ahead of it."""
    texture: Any = None
    released: bool = False

    def slot_of(self, tile: Tile) -> Tile:
        return tile[0] % self.slots[0], tile[1] % self.slots[1]

    def window_of(self, tile: Tile) -> Window:
        return Window(tile[0] * self.tile_px, tile[1] * self.tile_px, self.tile_px, self.tile_px)

    def part_of(self, box: Box) -> Box | None:
        return overlap(box, self.bounds) if self.bounds else box

    def ranges_in(self, box: Box) -> tuple[range, range]:
        """The columns and rows of the tiles."""
        part = self.part_of(box)
        x, y, across, down = window_over(part, self.zoom / self.tile_px) if part else (0, 0, 0, 0)
        return range(x, x + across), range(y, y + down)

    def shown_in(self, box: Box) -> list[Tile]:
        columns, rows = self.ranges_in(box)
        return [tile for tile in self.shown.values() if tile[0] in columns and tile[1] in rows]

    def covers(self, box: Box) -> bool:
        return len(self.shown_in(box)) == math.prod(span.stop - span.start for span in self.ranges_in(box))

    def boxes_in_px(self, camera: PlaneCamera) -> Array:
        """(n, 4) of the tiles in view, to the nearest pixel. Only differences from the view's corner become floats."""
        tiles, part = self.shown_in(camera.box), self.part_of(camera.box)
        if not tiles or not part:
            return np.empty((0, 4), int)
        side, (left, top), limits = self.tile_px / self.zoom, tiles[0], camera.box_in_px(part)
        steps = np.array([(x - left, y - top) for x, y in tiles], float)[:, None] + [(0, 0), (1, 1)]
        corners = camera.to_px(left * side, top * side) + steps * float(side * camera.magnification)
        return np.asarray(corners.clip(limits[:2], limits[2:]).round().astype(int).reshape(-1, 4))

    def put(self, gl: Any, tile: Tile, pixels: Array) -> None:
        """`pixels` are uint16 greys or uint8 RGBA."""
        if self.texture is None:
            size = self.slots[0] * self.tile_px, self.slots[1] * self.tile_px
            self.texture = gl.texture(size, pixels.shape[2], dtype="nu2" if pixels.shape[2] == 1 else "f1")
            self.texture.filter = moderngl.LINEAR, moderngl.LINEAR
        self.texture.write(np.ascontiguousarray(pixels), viewport=tuple(self.window_of(self.slot_of(tile))))
        self.shown[self.slot_of(tile)] = tile

    def release(self) -> None:
        self.released = True
        if self.texture is not None:
            self.texture.release()


class PlateView:
    def __init__(self, gl: Any) -> None:
        self._pass, self._table = Pass(gl, "plate"), gl.texture((STEPS, 1), 3)
        self._table.filter, self._table.repeat_x = (moderngl.NEAREST, moderngl.NEAREST), False

    def _lay(self, target: Any, plate: Plate, boxes: Array, camera: PlaneCamera, at_rest: bool) -> None:
        quads, per_px = (
            boxes[:, [[0, 1], [2, 1], [0, 3], [2, 3]]] * (1, -1) + (0, target.height),
            plate.zoom / camera.magnification,
        )
        width, height = plate.texture.size
        left, bottom = camera.to_plane((0, target.height))
        self._pass.set(
            origin=(float(left * plate.zoom % width), float(bottom * plate.zoom % height)),
            texels_per_pixel=float(per_px),
            blend=min(float(per_px), 1.0) if plate.crisp else 1.0,
            taps=4 if at_rest and per_px > 1 else 1,
            is_grey=plate.texture.components == 1,
        )
        self._pass.run(target, quads, plate=plate.texture, colours=self._table)

    def paint(
        self, target: Any, plates: Sequence[Plate], camera: PlaneCamera, frame: Box, colours: str | None, at_rest: bool
    ) -> None:
        area = camera.area
        target.clear(*BACKDROP_SRGB, 1.0, viewport=(area.left, target.height - area.bottom, area.width, area.height))
        table = colour_table(colours) if colours else np.linspace([0] * 3, 1, STEPS)
        self._table.write(np.rint(table * 255).astype(np.uint8))
        left, top, right, bottom = camera.box_in_px(frame)
        self._pass.set(frame=(left, target.height - bottom, right, target.height - top), outside=OUTSIDE_SHARE)
        for plate, boxes in zip(plates, uncovered([plate.boxes_in_px(camera) for plate in plates]), strict=True):
            if len(boxes):
                self._lay(target, plate, boxes, camera, at_rest)

    def release(self) -> None:
        self._pass.release()
        self._table.release()
