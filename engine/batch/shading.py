"""Maps that follow from heights. Each pixel depends on its surroundings alone, so windows join and tiles tile.

Heights come with a margin, and `relief_px` turns them into pixels.
"""

import math

import numpy as np

from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled, in_parallel

HORIZON_PX = 16
_DIRECTIONS = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)])
_DISTANCES = np.array([1, 3, 7, HORIZON_PX])
_ONE, _HALF = np.float32(1), np.float32(0.5)


@compiled
def _normal_rows(first: int, end: int, heights: Array, margin: int, relief_px: float, planes: Array) -> None:
    scale = np.float32(relief_px / 8)
    for y in range(first, end):
        up, here, down = (
            heights[y + margin - 1, margin - 1 :],
            heights[y + margin, margin - 1 :],
            heights[y + margin + 1, margin - 1 :],
        )
        right, upward, out = planes[0, y], planes[1, y], planes[2, y]
        for x in range(len(out)):
            across, falling = here[x + 2] - here[x], down[x + 1] - up[x + 1]
            slope_x = (up[x + 2] - up[x] + down[x + 2] - down[x] + across + across) * scale
            slope_y = (down[x] - up[x] + down[x + 2] - up[x + 2] + falling + falling) * scale
            length = _ONE / math.sqrt(_ONE + slope_x * slope_x + slope_y * slope_y)
            right[x], upward[x], out[x] = -slope_x * length, slope_y * length, length


def normals(heights: Array, margin: int, relief_px: float) -> Array:
    """(3, H, W) unit vectors: to the right, up the picture, and out of it."""
    planes = np.empty((3, *np.subtract(heights.shape, 2 * margin)), np.float32)
    in_parallel(_normal_rows, planes.shape[1], heights, margin, relief_px, planes, grain=64)
    return planes


@compiled
def _openness_rows(first: int, end: int, heights: Array, relief_px: float, openness: Array) -> None:
    steepest = np.empty(openness.shape[1], np.float32)
    for y in range(first, end):
        here, total = heights[y + HORIZON_PX, HORIZON_PX:], openness[y]
        for way in range(len(_DIRECTIONS)):
            right, down = _DIRECTIONS[way, 0], _DIRECTIONS[way, 1]
            for x in range(len(total)):
                steepest[x] = 0
            for distance in _DISTANCES:
                there = heights[y + HORIZON_PX + down * distance, HORIZON_PX + right * distance :]
                scale = np.float32(relief_px / distance / math.hypot(right, down))
                for x in range(len(total)):
                    steepest[x] = max(steepest[x], (there[x] - here[x]) * scale)
            for x in range(len(total)):
                hidden = steepest[x] / math.sqrt(_ONE + steepest[x] * steepest[x])
                total[x] += (_ONE - hidden) * np.float32(1 / len(_DIRECTIONS))


def openness(heights: Array, relief_px: float) -> Array:
    """The share of the sky above each pixel's horizon, looking eight ways. The margin is HORIZON_PX."""
    result = np.zeros(np.subtract(heights.shape, 2 * HORIZON_PX), np.float32)
    in_parallel(_openness_rows, len(result), heights, relief_px, result, grain=32)
    return result


@compiled
def _quantise_rows(
    first: int, end: int, values: Array, gain: float, offset: float, top: int, channel: int, out: Array
) -> None:
    scale, shift, highest = np.float32(gain * top), np.float32(offset * top + 0.5), np.float32(top)
    codes = np.empty(values.shape[1], np.int32)
    for y in range(first, end):
        row, target = values[y], out[y]
        for x in range(len(row)):
            codes[x] = np.int32(min(max(row[x] * scale + shift, _HALF), highest))
        for x in range(len(row)):
            target[x, channel] = codes[x]


def store(values: Array, gain: float, offset: float, channel: int, out: Array) -> None:
    """Put (H, W) values * gain + offset, in which white is 1, in a channel of (H, W, C) pixels of any depth."""
    if out.dtype.kind == "f":
        out[..., channel] = values * np.float32(gain) + np.float32(offset)
        return
    arguments = (np.ascontiguousarray(values, np.float32), gain, offset, np.iinfo(out.dtype).max, channel, out)
    in_parallel(_quantise_rows, len(out), *arguments, grain=64)
