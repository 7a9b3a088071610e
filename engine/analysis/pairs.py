"""Statistics of grey levels side by side: Haralick's co-occurrences and Galloway's runs."""

import numpy as np
from scipy.special import entr

from plumbago.kernels.interface import Array

STEPS = {0: (0, 1), 45: (-1, 1), 90: (-1, 0), 135: (-1, -1)}
"""Down and across, for degrees anticlockwise from level."""
STRAYS = 0.001


def quantised(grey: Array, levels: int) -> Array:
    """Equal steps over the picture's own range, less its few strays, so that faint paper fills the levels too."""
    low, high = np.quantile(grey, (STRAYS, 1 - STRAYS), method="nearest").tolist()
    if low == high:
        low, high = float(grey.min()), float(grey.max())
    return np.asarray(((grey.astype(float) - low) * levels / (high - low or 1)).clip(0, levels - 1), np.uint8)


def cooccurrences(codes: Array, levels: int, degrees: int, distance_px: int) -> Array:
    """(levels, levels) shares of pairs, counted both ways. A diagonal step is the nearest whole one to the distance."""
    step = STEPS[degrees]
    down, across = (round(distance_px * each / float(np.hypot(*step))) for each in step)
    one, other = (
        codes[max(-y, 0) : len(codes) - max(y, 0), max(-x, 0) : codes.shape[1] - max(x, 0)]
        for y, x in ((down, across), (-down, -across))
    )
    counts = np.bincount((one.astype(np.intp) * levels + other).ravel(), minlength=levels**2).reshape(levels, levels)
    return np.asarray((counts + counts.T) / (2 * one.size))


def cooccurrence_statistics(shares: Array) -> dict[str, float]:
    one, other = np.indices(shares.shape)
    mean = np.sum(shares * one)
    variance = np.sum(shares * (one - mean) ** 2)
    return {
        "contrast": np.sum(shares * (one - other) ** 2),
        "dissimilarity": np.sum(shares * np.abs(one - other)),
        "homogeneity": np.sum(shares / (1 + (one - other) ** 2)),
        "energy": np.sqrt(np.sum(shares**2)),
        "correlation": np.sum(shares * (one - mean) * (other - mean)) / variance if variance else 1.0,
        "entropy": entr(shares).sum(),
    }


def runs(codes: Array, degrees: int) -> tuple[Array, Array]:
    """The level and the length of every run."""
    down, across = STEPS[degrees]
    fenced = np.pad(codes.astype(np.int16), ((0, 1), (0, 1)), constant_values=-1)
    stride = abs(down * fenced.shape[1] + across)  # in the flattened picture, from a pixel to the next in its line
    lines = (
        np.pad(fenced.ravel(), (0, stride + -fenced.size % stride), constant_values=-1).reshape(-1, stride).T.ravel()
    )
    firsts = np.flatnonzero(np.diff(lines, prepend=-2))
    levels, lengths = lines[firsts], np.diff(firsts, append=len(lines))
    return levels[levels >= 0], lengths[levels >= 0]


def run_statistics(levels: Array, lengths: Array) -> dict[str, float]:
    """The non-uniformities are divided by the count of runs once more than Galloway's, to be free of the size."""
    return {
        "short_run_emphasis": np.mean(1 / lengths**2),
        "long_run_emphasis": np.mean(lengths**2),
        "level_nonuniformity": np.sum((np.bincount(levels) / len(levels)) ** 2),
        "length_nonuniformity": np.sum((np.bincount(lengths) / len(levels)) ** 2),
        "runs_per_pixel": len(lengths) / lengths.sum(),
    }
