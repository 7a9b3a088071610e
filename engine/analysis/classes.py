"""Classes of texture as clouds of windows, and what it costs to put a window in each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plumbago.analysis.cells import TONES
from plumbago.kernels.interface import Array

OWN_SHAPE = 0.5
"""The rest of a cloud's shape is the mean of all, which takes fewer windows to know."""
LEAST_SPREAD, TONE_SPREAD = 0.03, 0.1
"""Another picture of a texture differs by this much, however even the example is."""
TAILS = 10.0
"""Student's degrees of freedom: a stain or a seam is unlikely in every class, and must not outvote the rest."""


def least_covariance(count: int, with_tone: bool) -> Array:
    return np.diag(np.where(np.arange(count) >= count - TONES * with_tone, TONE_SPREAD, LEAST_SPREAD) ** 2)


def moments_of(windows: Array) -> tuple[Array, Array]:
    """The mean and the covariance of (count, numbers)."""
    return windows.mean(axis=0, dtype=float), np.cov(windows.T, bias=True)


@dataclass(frozen=True)
class Clouds:
    means: Array  # (classes, numbers)
    whitenings: Array  # (classes, numbers, numbers), triangular

    @classmethod
    def of(cls, moments: Sequence[tuple[Array, Array]], least: Array) -> "Clouds":
        means, shapes = map(np.array, zip(*moments, strict=True))
        shapes = OWN_SHAPE * shapes + (1 - OWN_SHAPE) * shapes.mean(axis=0) + least
        whitenings = np.linalg.inv(np.linalg.cholesky(shapes)).astype(np.float32)
        return cls(means.astype(np.float32), whitenings)

    def costs(self, windows: Array) -> Array:
        """(..., classes): minus the log of the likelihood of (..., numbers), but for a constant."""
        flat, costs = windows.reshape(-1, windows.shape[-1]), []
        for mean, whitening in zip(self.means, self.whitenings, strict=True):
            apart = (flat - mean) @ whitening.T
            squares = np.einsum("ij,ij->i", apart, apart)
            costs.append((TAILS + len(mean)) / 2 * np.log1p(squares / TAILS) - np.log(whitening.diagonal()).sum())
        return np.stack(costs, axis=-1).reshape(*windows.shape[:-1], -1)
