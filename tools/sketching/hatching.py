"""Lays hatching over a picture of what is wanted."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from sketching.hand import Array, Field, Hand

PER_MM = 4
"""The resolution of the pictures that guide the hand."""
STEP_MM = 0.3


def pixel_centres(size_mm: tuple[int, int]) -> tuple[Array, Array]:
    x, y = np.meshgrid(*((np.arange(side * PER_MM) + 0.5) / PER_MM for side in size_mm))
    return x, y


def looked_up(picture: Array) -> Field:
    """The picture as a function of points."""

    def at(points: Array) -> Array:
        column, row = np.moveaxis((points * PER_MM).astype(int), -1, 0)
        return np.asarray(picture[np.clip(row, 0, picture.shape[0] - 1), np.clip(column, 0, picture.shape[1] - 1)])

    return at


def blurred(picture: Array, radius_mm: float) -> Array:
    return np.asarray(ndimage.gaussian_filter(picture.astype(float), radius_mm * PER_MM))


def _traced(start: Array, flow_at: Field, inside: Field, reach_mm: float, bow: float) -> list[Array]:
    """Points from `start` along the flow, or against it for a negative reach, curving a little as a wrist does."""
    path, way = [start], np.sign(reach_mm)
    for step in range(round(abs(reach_mm) / STEP_MM)):
        x, y = flow_at(path[-1]) * way
        turn = bow * step * STEP_MM * way
        ahead = path[-1] + STEP_MM * np.array([x - turn * y, y + turn * x])
        if not inside(ahead):
            break
        path.append(ahead)
    return path


def hatch_paths(hand: Hand, region: Array, flow: Array, spacing_mm: float, length_mm: float) -> Iterator[Array]:
    """Paths that follow `flow`, one vector or a picture of them, and cover `region` in patches of a wrist's reach."""
    covered, seeds, random = np.zeros(region.shape, bool), np.argwhere(region), hand.random
    flow_at, inside, done = looked_up(np.broadcast_to(flow, (*region.shape, 2))), looked_up(region), looked_up(covered)
    overlap = round(0.17 * length_mm / STEP_MM)
    for row, column in random.permutation(seeds)[: len(seeds) // 8]:
        if covered[row, column]:
            continue
        reach_mm, bow, patch = length_mm / 2 * random.uniform(0.75, 1.25), random.normal(0.006, 0.005), []
        for side in (1, -1):  # a patch grows both ways from its seed until it meets an earlier one
            start = (np.array([column, row]) + 0.5) / PER_MM
            for count in range(round(length_mm / spacing_mm)):
                x, y = flow_at(start)
                start = start + np.array([-y, x]) * side * spacing_mm * (random.uniform(0.65, 1.35) if count else 0.5)
                if not inside(start) or done(start):
                    break
                before, after = (
                    _traced(start, flow_at, inside, way * reach_mm * random.uniform(0.8, 1.1), bow) for way in (-1, 1)
                )
                path = np.array(before[::-1] + after[1:])
                fresh = np.flatnonzero(~done(path))
                patch.append(path[max(fresh[0] - overlap, 0) : fresh[-1] + overlap])
        points = np.vstack(
            [
                [[column / PER_MM, row / PER_MM]],
                *(path[overlap // 2 : len(path) - overlap // 2] if len(path) > 3 * overlap else path for path in patch),
            ]
        )
        radius = max(round(0.7 * spacing_mm * PER_MM), 1)
        for x, y in (points * PER_MM).astype(int):
            covered[max(y - radius, 0) : y + radius + 1, max(x - radius, 0) : x + radius + 1] = True
        yield from (path[::-1] for path in patch if len(path) > 3)


def outlines(region: Array) -> Iterator[Array]:
    """The border of each separate part of a region, as a smooth closed path."""
    parts, count = ndimage.label(np.pad(region, 1))
    around = [(0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1)]
    for part in range(1, count + 1):
        if np.count_nonzero(parts == part) < 40:
            continue
        border, facing = [tuple(np.argwhere(parts == part)[0])], 0
        while len(border) < 3 or border[-1] != border[0]:
            row, column = border[-1]
            facing = next(
                way % 8
                for way in range(facing, facing + 8)
                if parts[row + around[way % 8][0], column + around[way % 8][1]] == part
            )
            border.append((row + around[facing][0], column + around[facing][1]))
            facing += 6
        yield ndimage.gaussian_filter1d((np.array(border)[:, ::-1] - 0.5) / PER_MM, 2.5, axis=0, mode="wrap")
