"""Histograms of filter responses: what is observed of an example, and what a picture is judged by.

A response is measured in bins: the example's lie from 1 to BINS. One that falls between two bins is shared by them,
so a potential is a broken line through one value for each.
"""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.cpu.lanes import LANES
from plumbago.kernels.interface import Array, Backend
from plumbago.kernels.jit import compiled
from plumbago.texture.frame.bank import Bank, Filter

BINS = LANES - 1
TAIL_SHARE = 0.001
MIN_RANGE = 0.1
"""Of a filter's responses, in deviations of the planes: stripes have none along them."""


class Observed(NamedTuple):
    """For each of some filters."""

    filters: list[Filter]
    scales: Array  # a response in bins is scale * response + offset
    offsets: Array
    histograms: Array  # (filters, BINS), each summing to 1
    areas: Array  # over how many pixels a response is much the same

    def only(self, chosen: list[int]) -> "Observed":
        return Observed([self.filters[index] for index in chosen], *(values[chosen] for values in self[1:]))

    def in_bins(self, responses: Array) -> Array:
        return np.asarray(responses * self.scales + self.offsets, np.float32)

    def distances(self, responses: Array) -> Array:
        """For each filter, the share of the responses (in bins) that would have to move to match the example's."""
        return np.asarray(np.abs(histograms_of(responses) - self.histograms).sum(axis=1) / 2)


@compiled
def histograms_of(responses: Array) -> Array:
    """(filters, BINS) from (H, W, filters) in bins. What lies beyond the ends is counted in them."""
    height, width, count = responses.shape
    sums, share = np.zeros((count, BINS), np.float64), 1 / (height * width)
    for y in range(height):
        for x in range(width):
            for index in range(count):
                place = min(max(responses[y, x, index] - 1.0, 0.0), BINS - 1.000001)
                lower = np.uint32(place)
                upper_share = (place - lower) * share
                sums[index, lower] += share - upper_share
                sums[index, lower + np.uint32(1)] += upper_share
    return sums


def _area(responses: Array) -> float:
    """The sum of the squared autocorrelation, along each axis in turn."""
    centred, area = responses - responses.mean(), 1.0
    variance = float(np.square(centred).mean()) + 1e-9
    for values in (centred, centred.T):
        area *= 1 + 2 * sum((float((values[lag:] * values[:-lag]).mean()) / variance) ** 2 for lag in range(1, 5))
    return area


def observed_in(example: Array, filters: list[Filter], backend: Backend) -> Observed:
    """Responses that would reach over the example's edges are left out."""
    rows = []
    for one in filters:
        (height, width), reach = example.shape[:2], one.reach
        values = Bank([one], example.shape, backend).responses(example)[reach : height - reach, reach : width - reach]
        low, high = np.quantile(values, [TAIL_SHARE, 1 - TAIL_SHARE])
        scale = (BINS - 1) / max(high - low, MIN_RANGE)
        offset = (BINS + 1) / 2 - scale * (low + high) / 2
        histogram = histograms_of(np.asarray(values * scale + offset, np.float32))[0]
        rows.append((scale, offset, histogram, _area(values[..., 0])))
    return Observed(filters, *(np.array(column, np.float32) for column in zip(*rows, strict=True)))
