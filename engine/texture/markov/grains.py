"""Draws cells as grains. The result is in tones, which lie between two at a grain's edge."""

from typing import Literal, NamedTuple

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, in_parallel
from plumbago.texture.window import Window

Shape = Literal["blob", "smooth", "square", "round", "diamond"]
ROWS_TO_A_THREAD = 128
SUBPIXELS = 64
"""A stamp's coverage is counted at about this many points along a grain, and at least two along a pixel."""


class Axis(NamedTuple):
    """`cells` cells to every `pixels` pixels. They are as near equal as whole pixels allow."""

    pixels: int
    cells: int

    def _start_of(self, cells: Array) -> Array:
        return np.asarray(-(-cells * self.pixels // self.cells))

    def _counted(self, first: int, count: int) -> tuple[int, Array]:
        """Cells before, and places after, the last whole period; so products stay small far from the origin."""
        periods, rest = divmod(first, self.pixels)
        return periods * self.cells, np.arange(rest, rest + count)

    def places(self, first: int, count: int) -> tuple[Array, Array]:
        """Each pixel's cell, and its place among `stamp_points`."""
        before, pixels = self._counted(first, count)
        cells, narrow = pixels * self.cells // self.pixels, self.pixels // self.cells
        starts = self._start_of(cells)
        return cells + before, pixels - starts + narrow * (self._start_of(cells + 1) - starts > narrow)

    def stamp_points(self) -> Array:
        """(pixel, point) distances from a cell's middle, with its edge at 1: for a narrow cell, then a wide one."""
        narrow = self.pixels // self.cells
        each = max(SUBPIXELS // narrow, 2)
        sides = [(np.arange(side * each) + 0.5) / (side * each) for side in range(narrow, narrow + 2)]
        points = np.concatenate(sides[: 1 + bool(self.pixels % self.cells)])
        return np.asarray(np.abs(2 * points - 1).reshape(-1, each))

    def spline(self, first: int, count: int) -> tuple[Array, Array]:
        """The first of the four cells that each pixel blends, and (4, count) weights of a cubic B-spline."""
        before, pixels = self._counted(first, count)
        cells, rest = np.divmod((2 * pixels + 1) * self.cells - self.pixels, 2 * self.pixels)
        t = rest / (2 * self.pixels)
        weights = [(1 - t) ** 3, 4 + t * t * (3 * t - 6), 4 + (1 - t) ** 2 * (-3 * t - 3), t**3]
        return cells + before - 1, (np.array(weights) / 6).astype(np.float32)


@compiled
def _blend(first: int, end: int, wide: Array, rows: Array, weights: Array, most: np.float32, field: Array) -> None:
    for y in range(first, end):
        a, b, c, d = wide[rows[y]], wide[rows[y] + 1], wide[rows[y] + 2], wide[rows[y] + 3]
        wa, wb, wc, wd = weights[0, y], weights[1, y], weights[2, y], weights[3, y]
        for x in range(field.shape[1]):
            field[y, x] = min((a[x] * wa + b[x] * wb) + (c[x] * wc + d[x] * wd), most)


@compiled
def _outline(first: int, end: int, field: Array, edge: np.float32, tones: Array) -> None:
    """Cut a field, which has a margin of one, into flat tones along edges that are a pixel wide."""
    half = np.float32(0.5)
    for y in range(first, end):
        above, left, own, right, below = (
            field[y, 1:],
            field[y + 1],
            field[y + 1, 1:],
            field[y + 1, 2:],
            field[y + 2, 1:],
        )
        for x in range(tones.shape[1]):
            across, down, lower = right[x] - left[x], below[x] - above[x], np.floor(own[x])
            slope = np.sqrt(across * across + down * down) * half
            slope = min(max(slope, np.float32(1e-4)), edge + edge)  # or steps would meet at whole tones
            tones[y, x] = lower + min(max((own[x] - lower - edge) / slope + half, np.float32(0)), np.float32(1))


def _stamp(across: Axis, down: Axis, shape: Shape, density: float) -> Array:
    x, y = across.stamp_points()[None, :, None, :], down.stamp_points()[:, None, :, None]
    distance = np.maximum(x, y) if shape == "square" else np.hypot(x, y) if shape == "round" else x + y
    return np.asarray((distance <= density**0.5).mean(axis=(2, 3), dtype=np.float32))


class Grains:
    """Cells repeat past their edges, or else the edge does. The last tone is the ground that grains lie on."""

    def __init__(
        self, cells: Array, repeats: bool, tones: int, axes: tuple[Axis, Axis], shape: Shape, density: float
    ) -> None:
        self._cells, self._repeats, self._ground = cells, repeats, np.float32(tones - 1)
        (self._across, self._down), self._shape, self._density = axes, shape, density
        is_stamped = shape in ("round", "diamond") or (shape == "square" and density < 1)
        self._stamp = _stamp(*axes, shape, density) if is_stamped else None

    def _part(self, columns: Array, rows: Array, more: int = 0) -> Array:
        """The cells from the first of each to the last, and `more`."""
        spans = np.arange(rows[0], rows[-1] + 1 + more), np.arange(columns[0], columns[-1] + 1 + more)
        y, x = (
            span % side if self._repeats else span.clip(0, side - 1)
            for span, side in zip(spans, self._cells.shape, strict=True)
        )
        return np.asarray(self._cells[y[:, None], x])

    def _blended(self, window: Window) -> Array:
        columns, across = self._across.spline(window.x, window.width)
        rows, down = self._down.spline(window.y, window.height)
        part = self._part(columns, rows, 3).astype(np.float32)
        wide = sum(part[:, tap:].take(columns - columns[0], axis=1) * across[tap] for tap in range(4))
        field = np.empty((window.height, window.width), np.float32)
        in_parallel(_blend, len(field), wide, rows - rows[0], down, self._ground, field, grain=ROWS_TO_A_THREAD)
        return field

    def _outlined(self, window: Window) -> Array:
        field, tones = self._blended(window.grown(1)), np.empty((window.height, window.width), np.float32)
        in_parallel(_outline, len(tones), field, np.float32(0.02 + 0.48 * self._density), tones, grain=ROWS_TO_A_THREAD)
        return tones

    def tones(self, window: Window) -> Array:
        if self._shape in ("blob", "smooth"):
            return self._outlined(window) if self._shape == "blob" else self._blended(window)
        columns, across = self._across.places(window.x, window.width)
        rows, down = self._down.places(window.y, window.height)
        tones = self._part(columns, rows).take(columns - columns[0], axis=1).take(rows - rows[0], axis=0)
        if self._stamp is None:
            return np.asarray(tones)
        return np.asarray(self._ground + (tones - self._ground) * self._stamp.take(across, axis=1).take(down, axis=0))
