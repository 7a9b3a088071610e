"""Giving one picture the histogram of another."""

from typing import Any

from plumbago.kernels.interface import DeviceArray

BINS = 4096


def matched(xp: Any, values: DeviceArray, wanted: DeviceArray) -> DeviceArray:
    """`values` in their own order, but distributed like the sorted `wanted`.

    Counting into bins, and interpolating within them, is several times as quick as sorting.
    """
    low = values.min()
    places = values - low
    places *= (BINS - 0.5) / xp.maximum(values.max() - low, 1e-30)
    bins = places.astype(xp.intp)
    counts = xp.bincount(bins.ravel(), minlength=BINS)
    ends = xp.cumsum(counts)
    ranks = xp.clip(xp.stack([ends - counts, ends - 1]), 0, values.size - 1)  # each bin's first and last
    least, most = wanted[(2 * ranks + 1) * len(wanted) // (2 * values.size)]
    places -= xp.floor(places)
    places *= (most - least).take(bins)
    places += least.take(bins)
    return places
