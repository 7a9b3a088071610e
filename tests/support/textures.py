"""Examples of our own, and measures of what is made of them."""

from pathlib import Path

import numpy as np
from scipy import ndimage

from plumbago.formats.tables import validated
from plumbago.texture.methods import settings_of


def blobs(side=192, size=2.0, seed=0):
    """Mean 0, deviation 1, and it wraps around."""
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(side, side)), size, mode="wrap")
    return ((field - field.mean()) / field.std()).astype(np.float32)


def coded(field, dtype):
    top = np.iinfo(dtype).max
    return np.rint((field - field.min()) / np.ptp(field) * top).astype(dtype)


def built(method="quilt", backend="cpu", **settings):
    return validated(settings_of(method), {"method": method} | settings).loaded(Path()).build(backend)


def roughness(field):
    return sum(np.square(np.diff(field.astype(float), axis=axis)).mean() for axis in (0, 1))


def wrap_roughness(field):
    """Across the edges of a tile, over that inside it."""
    field = field.astype(float)
    return (np.square(field[0] - field[-1]).mean() + np.square(field[:, 0] - field[:, -1]).mean()) / roughness(field)
