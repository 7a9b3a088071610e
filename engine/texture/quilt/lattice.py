"""Finds the regular pattern of a woven or ribbed example, which free blocks must keep in phase."""

import numpy as np
import scipy

from plumbago.kernels.interface import Array

NO_LATTICE = np.zeros((0, 4))
MAX_SIDE = 1024
MIN_CYCLES = 5
PROMINENCE = 40
"""A peak's power over the mean around it. A random texture's highest is about 15."""
MIN_SHARE = 0.004
"""Of the example's variance."""


def lattice_of(frequencies: Array) -> Array:
    """For up to two (x, y) frequencies in cycles per texel: each, then the shift that turns it alone once."""
    return np.hstack([frequencies, np.linalg.pinv(frequencies).T]) if len(frequencies) else NO_LATTICE


def _refined(windowed: Array, frequency: Array) -> Array:
    """The exact top of a spectral peak, which lies between the FFT's bins."""

    size = np.array(windowed.shape[::-1])

    def weakness(cycles: Array) -> float:
        across, down = (np.exp(-2j * np.pi * cycles[axis] * np.arange(size[axis]) / size[axis]) for axis in (0, 1))
        return -float(abs(np.einsum("yx,x->y", windowed, across) @ down))

    start = frequency * size
    options = {"initial_simplex": start + np.array([[0, 0], [0.4, 0], [0, 0.4]]), "xatol": 0.01, "fatol": np.inf}
    return np.asarray(scipy.optimize.minimize(weakness, start, method="Nelder-Mead", options=options).x / size)


def find_lattice(example: Array) -> Array:
    """The lattice of the example's strongest one or two waves; empty for an irregular texture."""
    crop = example[:MAX_SIDE, :MAX_SIDE].astype(np.float64)
    windowed = (crop - crop.mean()) * np.outer(*(np.hanning(side) for side in crop.shape))
    power = np.abs(scipy.fft.fft2(windowed)) ** 2
    down, across = np.meshgrid(*(scipy.fft.fftfreq(side) for side in crop.shape), indexing="ij")
    core = scipy.ndimage.uniform_filter(power, 5, mode="wrap") * 5**2
    around = (scipy.ndimage.uniform_filter(power, 15, mode="wrap") * 15**2 - core) / (15**2 - 5**2)
    is_peak = (power > PROMINENCE * around) & (core > MIN_SHARE * power.sum())
    is_peak &= np.hypot(down * crop.shape[0], across * crop.shape[1]) >= MIN_CYCLES
    waves: list[Array] = []
    for index in np.flatnonzero(is_peak)[np.argsort(-power[is_peak])]:
        wave = np.array([across.flat[index], down.flat[index]])
        if not waves or abs(np.linalg.det([wave, waves[0]])) > 0.3 * np.hypot(*wave) * np.hypot(*waves[0]):
            waves.append(_refined(windowed, wave))
        if len(waves) == 2:
            break
    return lattice_of(np.array(waves))
