"""Giving one picture the histogram of another."""

from typing import Any

import numpy as np

from plumbago.kernels.interface import DeviceArray

BINS = 4096


def _counts(xp: Any, bins: DeviceArray) -> DeviceArray:
    if isinstance(bins, np.ndarray):
        return np.bincount(bins, minlength=BINS)
    counts = xp.zeros(BINS, xp.int32)
    xp.add.at(counts, bins, 1)  # CuPy's bincount waits for the GPU twice, to learn the range of the bins
    return counts


def matched(xp: Any, values: DeviceArray, wanted: DeviceArray) -> DeviceArray:
    """`values` in their own order, but distributed like the sorted `wanted`.

    Counting into bins, and interpolating within them, is several times as quick as sorting.
    """
    low = values.min()
    places = values - low
    places *= (BINS - 0.5) / xp.maximum(values.max() - low, 1e-30)
    bins = places.astype(xp.intp)
    counts = _counts(xp, bins.ravel())
    ends = xp.cumsum(counts)
    ranks = xp.clip(xp.stack([ends - counts, ends - 1]), 0, values.size - 1)  # each bin's first and last
    least, most = wanted[(2 * ranks + 1) * len(wanted) // (2 * values.size)]
    places -= xp.floor(places)
    places *= (most - least).take(bins)
    places += least.take(bins)
    return places
