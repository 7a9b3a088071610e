"""What the texture is like in each small cell of a picture: the numbers that classes are told apart by."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from plumbago.analysis.filters import DIRECTIONS, SIGMAS_PX, correlated, reach_px, responses
from plumbago.analysis.subjects import TILE_PX, Subject
from plumbago.kernels.interface import Array

CELL_PX, SCALES = 4, 3
TONES = 5
"""The last of a cell's numbers: contrast, L*, a*, b* and the contrast of hues. No other depends on tone."""
_MARGIN_CELLS = -(-reach_px(SIGMAS_PX[SCALES - 1]) // CELL_PX) + 1
_BEND = np.array([1, -2, 1])
_LAB_STEP = 20.0
"""So many CIELAB units count as much as a factor of e in a detector's energy."""


def pooled(maps: Array, side: int) -> Array:
    """The means of (N, H, W) over squares; those at the far edges may be cut short."""
    if side == 1:
        return maps
    if any(length % side for length in maps.shape[1:]):
        maps = np.pad(maps, [(0, 0), *((0, -length % side) for length in maps.shape[1:])], "symmetric")
    rows = maps.reshape(len(maps), -1, side, maps.shape[2]).sum(axis=2)
    return np.asarray(sum(rows[:, :, at::side] for at in range(side)) / np.float32(side**2))


def _described(part: Subject, floor: float, with_tone: bool) -> Array:
    grey = part.grey()
    grey -= grey.mean()
    logs, ratios = [], []
    for sigma in SIGMAS_PX[:SCALES]:
        found = responses(grey, sigma)
        signed = np.stack([found.spots, found.edges[0], found.edges[DIRECTIONS // 2]])
        energies = pooled(np.concatenate([found.edges, found.bars, signed[:1]]) ** 2, CELL_PX) + floor
        logs += [np.log(energies), np.log(ndimage.uniform_filter(energies[:DIRECTIONS].mean(0), 3).clip(floor))[None]]
        # Light spots or dark, and which side of a bump is lit.
        ratios.append(pooled(signed * np.abs(signed), CELL_PX) / energies[[-1, 0, DIRECTIONS // 2]])
    finest = [correlated(grey, _BEND, axis) for axis in (0, 1)]
    finest.append(correlated(finest[0], _BEND, 1))
    logs.append(np.log(pooled(np.stack(finest) ** 2, CELL_PX) + floor))
    strength = logs[0].mean(axis=0, keepdims=True)
    numbers = [np.concatenate(logs) - strength, *ratios]
    if with_tone:
        lab = np.moveaxis(part.lab(), 2, 0)
        means = pooled(lab, CELL_PX)
        hues = (pooled(lab[1:] ** 2, CELL_PX) - means[1:] ** 2).sum(axis=0, keepdims=True)
        numbers += [strength, means / _LAB_STEP, np.log1p(hues.clip(0))]
    return np.concatenate(numbers)


def cells_of(
    subject: Subject, with_tone: bool, pool: int = 1, progress: Callable[[float], None] = lambda _: None
) -> Array:
    """(rows, columns, numbers) float32, for squares of `pool` cells a side. A large picture is taken tile by tile."""
    floor = max(min(1e-4, 0.01 * float(np.mean([tile.grey().std() for tile in subject.tiles()]))), 1e-9) ** 2
    width, height = subject.size
    step, margin = max(TILE_PX // (pool * CELL_PX), 1) * pool * CELL_PX, _MARGIN_CELLS * CELL_PX
    bands = []
    for top in range(0, height, step):
        tiles = []
        for left in range(0, width, step):
            progress((top + min(step, height - top) * left / width) / height)
            part = subject.part(*(slice(max(first - margin, 0), first + step + margin) for first in (top, left)))
            cells = _described(part, floor, with_tone)[:, _MARGIN_CELLS * (top > 0) :, _MARGIN_CELLS * (left > 0) :]
            tiles.append(pooled(cells[:, : step // CELL_PX, : step // CELL_PX], pool))
        bands.append(np.concatenate(tiles, axis=2))
    cells = np.ascontiguousarray(np.moveaxis(np.concatenate(bands, axis=1), 0, 2), np.float32)
    for lines in (cells, cells.swapaxes(0, 1)):
        if len(lines) > 2:  # the outermost cells see their own mirror image, which is a texture of its own
            lines[0], lines[-1] = lines[1], lines[-2]
    return cells


def windows_of(cells: Array, side_cells: float) -> Array:
    """The mean around each cell, over a soft window."""
    return np.asarray(ndimage.gaussian_filter(cells, side_cells / 4, axes=(0, 1), truncate=3))
