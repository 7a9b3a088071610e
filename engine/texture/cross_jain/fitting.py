"""Fits the field to an example, by the greatest pseudo-likelihood: a binomial regression of pixels on neighbours."""

import numpy as np
from scipy.special import expit, ndtri

from plumbago.kernels.interface import Array
from plumbago.texture.cross_jain.field import NEIGHBOURS, REACH, Autobinomial

MAX_FITTED_PIXELS = 2**18
MAX_STEPS, SETTLED = 50, 1e-7
RIDGE = 0.1
"""Keeps the parameters finite when neighbours foretell a pixel exactly. It weighs less than one pixel."""
DEVIATIONS = 2.5
"""At least this many fit between the middle tone and the last."""


def _regression(values: Array, order: int) -> tuple[Array, Array]:
    """Inner pixels, and for each a 1 and the sums of its neighbours. Of many, evenly spaced rows are taken."""
    height, width = values.shape
    stride = -(-values.size // MAX_FITTED_PIXELS) | 1

    def shifted(right: int, down: int) -> Array:
        rows = values[REACH + down : height - REACH + down : stride]
        return np.asarray(rows[:, REACH + right : width - REACH + right], float).ravel()

    own = shifted(0, 0)
    sums = [sum(shifted(x, y) + shifted(-x, -y) for x, y in steps) for steps in NEIGHBOURS[: 2 * order]]
    return own, np.array([np.ones_like(own), *sums])


def own_tones(lightness: Array, counts: range) -> tuple[Array, int] | None:
    """Tones and their count, if the picture has only two, or greys at equal steps from black to white as ours have."""
    values = np.unique(lightness)
    if len(values) == 2 and 2 in counts:
        return np.asarray(lightness > values[0], np.uint8), 2
    for steps in (count - 1 for count in counts if count >= len(values)):
        nearest = np.rint(values * steps).clip(0, steps)
        if 0 < np.ptp(nearest) < 1.5 * (len(values) - 1) and np.abs(values - nearest / steps).max() < 0.51 / 255:
            return np.asarray(np.rint(lightness * steps), np.uint8), steps + 1
    return None


def binomial_tones(lightness: Array, count: int, order: int) -> Array:
    """Bell-shaped tones, spread so that what neighbours cannot foretell of a pixel is as much as a binomial varies."""
    _, places, counts = np.unique(lightness, return_inverse=True, return_counts=True)
    scores = ndtri((np.cumsum(counts) - counts / 2) / lightness.size)[places].reshape(lightness.shape)
    own, sums = _regression(scores, order)
    left = own - np.linalg.lstsq(sums @ sums.T, sums @ own)[0] @ sums
    spread = min(np.sqrt(count - 1) / 2 / max(left.std(), 1e-9), (count - 1) / 2 / DEVIATIONS)
    return np.asarray(np.rint((count - 1) / 2 + scores * spread).clip(0, count - 1), np.uint8)


def fitted(tones: Array, count: int, order: int) -> Autobinomial:
    """By Newton's method, on tones that run from -1/2 to 1/2 so that its steps are well scaled."""
    trials = count - 1
    own, sums = _regression(tones / trials - 0.5, order)

    def loss(weights: Array) -> float:
        odds = weights @ sums
        return float(trials * (np.logaddexp(0, odds) - (own + 0.5) * odds).sum() + RIDGE / 2 * weights @ weights)

    weights = np.zeros(len(sums))
    least = loss(weights)
    for _ in range(MAX_STEPS):
        chances = expit(weights @ sums)
        curvature = trials * (sums * (chances * (1 - chances))) @ sums.T + RIDGE * np.eye(len(sums))
        step = np.linalg.solve(curvature, trials * sums @ (own + 0.5 - chances) - RIDGE * weights)
        while np.abs(step).max() > SETTLED and (reached := loss(weights + step)) > least:
            step /= 2
        if np.abs(step).max() <= SETTLED:
            break
        weights, least = weights + step, reached
    return Autobinomial.from_weights(count, weights)
