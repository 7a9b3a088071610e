"""Keeps plates of the view coming: a coarse one and then a sharp one, over whatever there was before."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from plumbago.app.explore.building import Built
from plumbago.app.explore.sampling import Sampler, for_plate, halved_to, tile_side
from plumbago.app.explore.worker import Task, Worker
from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN, MIN_ZOOM
from plumbago.texture.window import Window
from plumbago.view.plane import Box, PlaneCamera, box_of
from plumbago.view.plates import Plate, Tile

COARSENESS = 4
FEW_TILES = 8
"""So few are made sharp at once."""
MAX_PLATES = 4


def _missing(plate: Plate, box: Box) -> list[Tile]:
    """From the middle outward."""
    columns, rows = plate.ranges_in(box)
    tiles = [(x, y) for y in rows for x in columns if plate.made.get(plate.slot_of((x, y))) != (x, y)]
    across, down = columns.start + columns.stop - 1, rows.start + rows.stop - 1
    return sorted(tiles, key=lambda tile: (2 * tile[0] - across) ** 2 + (2 * tile[1] - down) ** 2)


class Refiner:
    def __init__(self, gl: Any, report: Callable[[str], None]) -> None:
        """`report` is told why a view cannot be made, and then "" once one can."""
        self._gl, self._report, self.worker = gl, report, Worker("Making the picture")
        self.plates: list[Plate] = []
        """From the bottom up."""
        self.changes = 0
        self._wanted: list[Plate] = []
        self._asked: tuple[Built, PlaneCamera, Fraction] | None = None
        self._failed = False

    def _plate_for(self, built: Built, camera: PlaneCamera, zoom: Fraction) -> Plate:
        """One that is there already, if it will do."""
        side, per_px = tile_side(built, zoom), zoom / camera.magnification
        across, down = (math.ceil(length * per_px / side) + 1 for length in (camera.area.width, camera.area.height))
        for plate in (*self._wanted, *self.plates):
            is_alike = (plate.generation, plate.zoom) == (built.generation, zoom) and not plate.released
            if is_alike and plate.slots[0] >= across and plate.slots[1] >= down:
                return plate
        if built.adds_detail:
            return Plate(built.generation, zoom, side, (across, down), None, crisp=False)
        # Averaged pixels serve every zoom up to the next halving.
        across, down = (2 * length // side + 2 for length in (camera.area.width, camera.area.height))
        bounds = None if built.settings.tileable else box_of(Window(0, 0, *built.texture.size), Fraction(1))
        return Plate(built.generation, zoom, side, (across, down), bounds, crisp=True)

    def _fill(self, built: Built, plate: Plate, box: Box) -> Task:
        sampler = Sampler(built, plate.zoom)
        for tile in _missing(plate, box):
            pixels = for_plate(sampler.pixels(plate.window_of(tile), MAIN), sampler.layers[MAIN])
            plate.made[plate.slot_of(tile)] = tile
            yield partial(self._put, plate, tile, pixels)

    def _make(self, built: Built, plates: list[Plate], box: Box) -> Task:
        for coarse in plates[:-1]:
            with suppress(PlumbagoError):  # its tiles span more of the plane, so they may be refused alone
                yield from self._fill(built, coarse, box)
        yield from self._fill(built, plates[-1], box)
        yield partial(self._report, "")

    def _put(self, plate: Plate, tile: Tile, pixels: Array) -> None:
        if not plate.released:
            plate.put(self._gl, tile, pixels)
            self.plates += [plate] * (plate not in self.plates)
            self.changes += 1

    def _fail(self, problem: str) -> None:
        self._failed = True
        self._report(problem)

    def _plan(self, built: Built, camera: PlaneCamera, finest: Fraction) -> None:
        sharp = self._plate_for(built, camera, halved_to(finest, camera.magnification))
        wanted, coarse_zoom = [sharp], halved_to(sharp.zoom, camera.magnification / COARSENESS)
        if built.adds_detail and coarse_zoom >= MIN_ZOOM and len(_missing(sharp, camera.box)) > FEW_TILES:
            wanted.insert(0, self._plate_for(built, camera, coarse_zoom))
        is_new = not self._asked or self._asked[0] is not built
        self._asked, self._wanted, self._failed = (built, camera, finest), wanted, False
        self.worker.start(self._make(built, wanted, camera.box), self._fail, overtaking=is_new)

    def _prune(self, box: Box) -> None:
        sharp = self._wanted[-1]
        self.plates.sort(key=lambda plate: (plate.generation, plate is sharp, min(plate.zoom, sharp.zoom)))
        useful = [plate for plate in self.plates if plate in self._wanted or plate.shown_in(box)]
        kept = useful[max((index for index, plate in enumerate(useful) if plate.covers(box)), default=0) :]
        spare = [plate for plate in kept[1:] if plate not in self._wanted][: max(len(kept) - MAX_PLATES, 0)]
        for plate in self.plates:
            if plate not in kept or plate in spare:
                plate.release()
        self.plates = [plate for plate in self.plates if not plate.released]

    def follow(self, built: Built, camera: PlaneCamera, finest: Fraction) -> None:
        """Take the tiles that have come, and ask for those that the view lacks."""
        is_idle = not self.worker.busy
        arrived = self.worker.deliver()
        if self._asked != (built, camera, finest):
            self._plan(built, camera, finest)
        elif is_idle and not self._failed and not self._wanted[-1].covers(camera.box):
            sharp = self._wanted[-1]  # an overtaken piece came late, and took a slot that was in use
            sharp.made = dict(sharp.shown)
            self._plan(built, camera, finest)
        elif not arrived:
            return
        self._prune(camera.box)

    def pause(self) -> None:
        self.worker.stop()
        self.worker.deliver()
        self._asked = None

    def release(self) -> None:
        for plate in self.plates:
            plate.release()
