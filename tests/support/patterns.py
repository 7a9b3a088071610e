"""Textures of our own whose measures are known, as floats from 0 to 1."""

import json

import numpy as np
import tifffile
from scipy import ndimage
from scipy.spatial import KDTree

from plumbago.analysis.subjects import subject_of
from plumbago.formats.images import picture_from
from support.commands import plumbago
from support.textures import blobs


def grain(side=128, size=1.0, seed=0, contrast=0.1):
    return 0.5 + contrast * blobs(side, size, seed)


def stripes(side=128, period=16, degrees=0):
    """The crests lie anticlockwise from level."""
    down, across = np.indices((side, side))
    angle = np.radians(degrees)
    return 0.5 + 0.25 * np.sin(2 * np.pi * (down * np.cos(angle) + across * np.sin(angle)) / period)


def checks(side=128, square=8):
    return ((np.indices((side, side)) // square).sum(axis=0) % 2).astype(float)


def pebbles(side=128, seed=0):
    """Cells of one grey each with dark joints, which no spectrum describes."""
    draws = np.random.default_rng(seed)
    centres = draws.uniform(0, side, (side**2 // 150, 2))
    distances, nearest = KDTree(centres).query(np.indices((side, side)).transpose(1, 2, 0), k=2)
    greys = draws.uniform(0.5, 0.7, len(centres))[nearest[..., 0]] - 0.3 * (np.diff(distances)[..., 0] < 1.5)
    return ndimage.gaussian_filter(greys, 0.6) + draws.normal(0, 0.01, greys.shape)


def scrambled(grey, seed=0):
    """The same spectrum with random phases."""
    noise = np.fft.fft2(np.random.default_rng(seed).normal(size=grey.shape))
    return grey.mean() + np.fft.ifft2(np.fft.fft2(grey - grey.mean()) * noise / abs(noise)).real


def subject(values, name="picture"):
    return subject_of(picture_from(name, values))


def written(path, values):
    """A TIFF, at the values' own depth."""
    values = values.astype(np.float32) if values.dtype.kind == "f" else values
    channels = values.shape[2] if values.ndim == 3 else 1
    alpha = ["unassalpha"] if channels in (2, 4) else None
    tifffile.imwrite(path, values, photometric="rgb" if channels > 2 else "minisblack", extrasamples=alpha)
    return path


def reported(command, capsys):
    capsys.readouterr()
    plumbago(f"analyze {command} --json")
    report = json.loads(capsys.readouterr().out)
    assert report["version"] == 1
    return report
