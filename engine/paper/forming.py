"""Procedural relief, after what shapes a real sheet: its fibres, the felt that presses it, and a weave.

Each function returns a square field that wraps around, with mean 0 and deviation 1.
"""

import math

import numpy as np
from scipy import fft, ndimage

from plumbago.kernels.hashing import FOR_FIBRES, mixed, uniform
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled

FIBRE_MM_PER_MM2 = 14.0
"""The length of fibre that shows on the surface."""
BEDDING_MM = 0.22


def standardised(field: Array) -> Array:
    centred = field - np.float32(field.mean(dtype=np.float64))
    return np.asarray(centred / max(float(centred.std()), 1e-30), np.float32)


@compiled
def _lay_fibres(field: Array, key: np.uint64, count: int, mean_length: float, alignment: float) -> None:
    side = len(field)
    for fibre in range(count):
        draw = mixed(mixed(key, FOR_FIBRES), fibre)
        x, y = uniform(draw, 0) * side, uniform(draw, 1) * side
        heading = uniform(draw, 2) * math.pi
        heading += alignment * math.sin(2 * heading) / 2  # toward the machine direction, which runs down the sheet
        length = mean_length * (0.25 - 0.75 * math.log(1 - uniform(draw, 3)))
        steps = int(length / 0.7) + 1
        curl = (uniform(draw, 4) - 0.5) * 2.4 / steps
        dx, dy, cos, sin = (
            math.cos(heading) * length / steps,
            math.sin(heading) * length / steps,
            math.cos(curl),
            math.sin(curl),
        )
        bulk = (0.5 + 0.6 * uniform(draw, 5)) * length / steps
        for step in range(steps):
            along = (step + 0.5) / steps
            amount = bulk * 4 * along * (1 - along)  # its ends dive under other fibres
            x, y, dx, dy = x + dx, y + dy, dx * cos - dy * sin, dx * sin + dy * cos
            x, y = x + side * ((x < 0) - (x >= side)), y + side * ((y < 0) - (y >= side))
            left, top = min(int(x), side - 1), min(int(y), side - 1)
            right, bottom = left + 1 if left + 1 < side else 0, top + 1 if top + 1 < side else 0
            field[top, left] += amount * (left + 1 - x) * (top + 1 - y)
            field[top, right] += amount * (x - left) * (top + 1 - y)
            field[bottom, left] += amount * (left + 1 - x) * (y - top)
            field[bottom, right] += amount * (x - left) * (y - top)


def fibres(side: int, per_mm: float, seed: int, length_mm: float, width_mm: float, alignment: float) -> Array:
    """A mat of curled fibres of varied length and bulk."""
    field = np.zeros((side, side), np.float32)
    count = round((side / per_mm) ** 2 * FIBRE_MM_PER_MM2 / length_mm)
    _lay_fibres(field, np.uint64(seed), count, length_mm * per_mm, alignment)
    blurred = ndimage.gaussian_filter(field, width_mm * per_mm / 2, mode="wrap")
    # Fibres twist and bed unevenly, and pressing flattens the places where they pile up.
    bedded = blurred * np.exp(0.4 * felt(side, per_mm, seed + 1, BEDDING_MM))
    return standardised(np.log(bedded + 0.6 * bedded.mean()))


def felt(
    side: int, per_mm: float, seed: int, size_mm: float, stretch: float = 1, regularity: float = 0, pitted: float = 0
) -> Array:
    """Bumps about `size_mm` apart and `stretch` times as tall as wide.

    Regularity, 0 to 1, evens out their size; `pitted` flattens the tops and deepens the hollows.
    """
    down = fft.fftfreq(side, 1 / per_mm).astype(np.float32)[:, None] * math.sqrt(stretch)
    across = fft.rfftfreq(side, 1 / per_mm).astype(np.float32) / math.sqrt(stretch)
    frequency = np.hypot(down, across) * size_mm
    gain = np.exp(-(((frequency - 0.9 * regularity**0.5) / (0.95 * (1 - 0.8 * regularity))) ** 2))
    noise = np.random.default_rng(seed).standard_normal((side, side), np.float32)
    field = standardised(fft.irfft2(fft.rfft2(noise) * gain, (side, side)))
    return standardised(field - pitted * np.sqrt(field**2 + 1) * 0.6) if pitted else field


def thread_pairs(side: int, per_mm: float, pitch_mm: float) -> int:
    """How often a weave repeats across the swatch."""
    return round(side / per_mm / pitch_mm / 2)


def weave(side: int, per_mm: float, seed: int, pitch_mm: float, unevenness: float) -> Array:
    """A plain weave: each thread passes over one and under the next, wandering and swelling as it goes."""
    position = np.arange(side, dtype=np.float32) / side * 2 * thread_pairs(side, per_mm, pitch_mm)
    heights = []
    for direction in range(2):
        wander = felt(side, per_mm, seed + direction, 14 * pitch_mm) * 0.25 * unevenness
        slubs = felt(side, per_mm, seed + 2 + direction, 5 * pitch_mm, stretch=7) * unevenness
        across, along = position + wander, position[:, None]
        roundness = np.abs(np.sin(np.pi * across)) ** 0.7
        over = np.sin(np.pi * along) * np.sign(np.sin(np.pi * across)) * (1 - 2 * direction)
        heights.append(roundness * (1 + 0.4 * over) * (1 + 0.6 * slubs))
    return standardised(ndimage.gaussian_filter(np.maximum(heights[0], heights[1].T), 0.04 * per_mm, mode="wrap"))
