"""How large a block should be."""

import numpy as np
import scipy

from plumbago.kernels.interface import Array
from plumbago.texture.quilt.grid import Grid

MIN_EXAMPLE_SIDE = 32
MIN_BLOCK, MAX_BLOCK = 8, 1024
SMALLEST_USUAL_BLOCK = 48
"""Smaller blocks are slower, and fine grain gains nothing from them."""
LENGTHS_IN_A_BLOCK, PERIODS_IN_A_BLOCK = 8, 4
MAX_ASPECT = 3
UNCORRELATED = 0.2
MEASURED_SIDE = 1024


def paper_grid(swatch_shape: tuple[int, ...], wanted_step: float) -> Grid:
    """Steps of a power of two, so that a tile of the sheet needs few blocks."""
    step = int(2 ** max(min(np.round(np.log2(wanted_step)), np.floor(np.log2(min(swatch_shape) / 3))), 3))
    return Grid((step, step), min(max(step // 8, 16), step // 2))


def correlation_lengths(grey: Array) -> tuple[int, int]:
    """How far apart, along x and along y, two pixels must be to have little in common."""
    lengths = []
    for lines in (grey[:MEASURED_SIDE], grey.T[:MEASURED_SIDE]):
        centred, count = lines - np.float32(lines.mean()), lines.shape[1]
        power = np.square(np.abs(scipy.fft.rfft(centred, 2 * count))).mean(axis=0, dtype=np.float64)
        likeness = scipy.fft.irfft(power)[:count] / np.arange(count, 0, -1)
        lengths.append(int(np.argmax(np.append(likeness[1:] <= UNCORRELATED * likeness[0], True))) + 1)
    return lengths[0], lengths[1]


def block_by_autocorrelation(grey: Array, lattice: Array, largest: int) -> tuple[int, int]:
    """A block holds several of the texture's features each way, and a few periods of any regular pattern."""
    sides = [
        max(16 * round(LENGTHS_IN_A_BLOCK * length / 16), SMALLEST_USUAL_BLOCK) for length in correlation_lengths(grey)
    ]
    for frequency in np.hypot(lattice[:, 0], lattice[:, 1]):
        sides = [max(side, 16 * round(PERIODS_IN_A_BLOCK / frequency / 16)) for side in sides]
    width, height = (min(side, MAX_ASPECT * min(sides), largest) for side in sides)
    return width, height


def block_by_stationarity(grey: Array) -> tuple[int, int]:
    """The first local minimum of the blocks' means' deviation over their number: for squares, then for each side."""
    crop = grey[:MEASURED_SIDE, :MEASURED_SIDE]
    sums = np.pad(crop.cumsum(0, np.int64).cumsum(1), ((1, 0), (1, 0)))

    def statistic(width: int, height: int) -> float:
        boxes = sums[height:, width:] - sums[:-height, width:] - sums[height:, :-width] + sums[:-height, :-width]
        return float(boxes.std() / (width * height) / boxes.size)

    def first_minimum(limit: int, width: int = 0, height: int = 0) -> int:
        previous = np.inf
        for side in range(MIN_BLOCK, limit):
            if (value := statistic(width or side, height or side)) >= previous:
                return side - 1
            previous = value
        return limit - 1

    square = first_minimum(min(crop.shape))
    return first_minimum(crop.shape[1], height=square), first_minimum(crop.shape[0], width=square)
