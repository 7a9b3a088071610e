"""Draws with the classic model: one stamp for each sample."""

import math
from collections.abc import Iterator

import numpy as np

from plumbago.drawing.sweeping import Claim, Runs
from plumbago.drawing.tiles import Tiles
from plumbago.kernels.hashing import FOR_TIPS, mixed
from plumbago.kernels.interface import DENT, GRAPHITE, HEIGHT, TILE, Array, field_of
from plumbago.media import classic
from plumbago.media.tip import leaning
from plumbago.media.tools import Tool
from plumbago.paper.grains import HEIGHT_RANGE, unit_heights
from plumbago.units import texels_per_mm

MAX_ALPHA = math.radians(60)


class Stamping:
    """Keeps the model's own unbounded quantities, and shows them on the sheet clipped to what it can hold."""

    def __init__(self, onto: Tiles) -> None:
        self._onto, self._sheet = onto, onto.ground
        self._states: dict[tuple[int, int], Array] = {}

    def _undamaged(self, row: int, column: int) -> Array:
        words = self._sheet.surface.windows(np.array([[column * TILE, row * TILE]]), TILE, TILE)[0]
        return unit_heights(field_of(words, HEIGHT))

    def _parts(self, left: int, top: int, window: Array) -> Iterator[tuple[tuple[int, int], Array, Array]]:
        """Each tile under a window, with the part of its state and the part of the window that coincide."""
        bottom, right = top + window.shape[1], left + window.shape[2]
        for row in range(top // TILE, (bottom - 1) // TILE + 1):
            for column in range(left // TILE, (right - 1) // TILE + 1):
                if (row, column) not in self._states:
                    self._states[row, column] = np.zeros((4, TILE, TILE))
                    self._states[row, column][classic.HEIGHT] = self._undamaged(row, column)
                x, y = column * TILE, row * TILE
                in_tile = self._states[row, column][:, max(top - y, 0) : bottom - y, max(left - x, 0) : right - x]
                yield (
                    (row, column),
                    in_tile,
                    window[:, max(y - top, 0) : y + TILE - top, max(x - left, 0) : x + TILE - left],
                )

    def _read(self, left: int, top: int, width: int, height: int) -> Array:
        window = np.empty((4, height, width))
        for _, in_tile, in_window in self._parts(left, top, window):
            in_window[:] = in_tile
        return window

    def _stamp(self, tip: Array, tool: Tool, sample: Array) -> set[tuple[int, int]]:
        """Returns the tiles that it changed."""
        _, x_mm, y_mm, pressure, tilt_x, tilt_y = sample
        alpha, lean_x, lean_y, _ = leaning(tilt_x, tilt_y)
        if tool.tip == "3d":
            tip = classic.tilted_3d(tip, min(alpha, MAX_ALPHA), math.atan2(lean_y, lean_x))
        else:
            tip = classic.tilted_2d(tip, min(alpha, MAX_ALPHA), math.atan2(-lean_x, -lean_y) if alpha else 0.0)
        centre = np.array([x_mm, y_mm]) * texels_per_mm(self._sheet.paper.dpi) - 0.5
        left, top = np.maximum(np.floor(centre + tip[:, :2].min(axis=0)) - 2, 0).astype(int).tolist()
        far_corner = np.minimum(np.ceil(centre + tip[:, :2].max(axis=0)) + 2, [self._sheet.width, self._sheet.height])
        right, bottom = far_corner.astype(int).tolist()
        if pressure == 0 or right - left < 2 or bottom - top < 2:
            return set()
        window = self._read(left, top, right - left, bottom - top)
        x, y = np.arange(left, right) - centre[0], np.arange(top, bottom)[:, None] - centre[1]
        classic.stamp(window, classic.pressure_map(tip, pressure, x, y), tool.grade, self._sheet.paper.grammage_gsm)
        changed = set()
        for place, in_tile, in_window in self._parts(left, top, window):
            in_tile[:] = in_window
            changed.add(place)
        return changed

    def apply(self, runs: Runs, claim: Claim) -> None:
        sheet, changed = self._sheet, set()
        for index, (samples, tool, number) in enumerate(zip(runs.samples, runs.tools, runs.numbers, strict=True)):
            key = np.uint64(mixed(np.uint64(mixed(np.uint64(sheet.seed), FOR_TIPS)), number))
            tip = classic.new_tip(key, classic.radius_mm(tool) * texels_per_mm(sheet.paper.dpi), tool.point)
            for sample in samples:
                changed |= (stamped := self._stamp(tip, tool, sample))
                if runs.tiles:
                    runs.tiles[index].update(row * sheet.columns + column for row, column in stamped)
        for row, column in sorted(changed):
            state = self._read(column * TILE, row * TILE, TILE + 1, TILE + 1)
            tiles = np.array([row * sheet.columns + column])
            tile = self._onto.pool.tile(self._onto.touch(tiles)[0])
            claim(tiles)
            tile[GRAPHITE] = np.clip(1 - classic.intensity(state), 0, 1)
            tile[DENT] = np.maximum(self._undamaged(row, column) - state[classic.HEIGHT, :-1, :-1], 0) * HEIGHT_RANGE
