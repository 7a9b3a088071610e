"""Minimax entropy: the potentials that give the most entropy, for the filters that leave the least."""

from typing import NamedTuple

import numpy as np

from plumbago.kernels.hashing import mixed_arrays
from plumbago.kernels.interface import Array, Backend
from plumbago.texture.frame.bank import Bank, pointwise_filters, spatial_filters
from plumbago.texture.frame.chain import RARE, Chain, white_noise
from plumbago.texture.frame.histograms import BINS, Observed, observed_in

TRIAL_SHAPE = (64, 64)
SWEEPS_A_FILTER, LAST_SWEEPS = 4, 16
LEARNING_RATE, LEARNING_PULL = 1.0, 3.0
"""See Chain.sweep. The pull stops the potentials from overshooting."""
ANNEALING_RATE, FIRST_PULL, LAST_PULL = 0.3, 6.0, 20.0


class Model(NamedTuple):
    """A picture's energy is the sum, over filters and pixels, of the potential of the response."""

    observed: Observed  # the pointwise filters, then the others in the order of their choice
    potentials: Array  # (filters, BINS)


def learned(example: Array, strengths: Array, count: int, key: np.uint64, backend: Backend) -> Model:
    """Each of `count` filters is the one that best tells a sample of the model so far from the example.

    example: (H, W, planes). strengths: how much each plane matters.
    """
    pointwise = pointwise_filters(example.shape[2])
    observed = observed_in(example, pointwise + spatial_filters(example.shape[2]), backend)
    bank, picture = Bank(observed.filters, TRIAL_SHAPE, backend), white_noise(example, TRIAL_SHAPE, key)
    worth = np.array([strengths[one.weights.any(axis=(0, 1))].max() for one in observed.filters])
    chosen = list(range(len(pointwise)))
    potentials = -np.log(observed.histograms[chosen] + RARE) / (2 * example.shape[2] - 1)
    for done in range(count):
        gains = observed.distances(observed.in_bins(bank.responses(picture))) * worth
        gains[chosen] = -1
        chosen.append(int(gains.argmax()))
        potentials = np.vstack([potentials, np.zeros(BINS)])
        chain = Chain(picture, observed.only(chosen), potentials, mixed_arrays(key, 2**32 + done), backend)
        for _ in range(SWEEPS_A_FILTER if done < count - 1 else LAST_SWEEPS):
            chain.sweep(LEARNING_RATE, LEARNING_PULL)
        picture, potentials = chain.picture, chain.potentials
    return Model(observed.only(chosen), potentials)


def sampled(model: Model, start: Array, sweeps: int, julesz: bool, key: np.uint64, backend: Backend) -> Chain:
    """From the Julesz ensemble, by annealing; or else from the model's own Gibbs distribution."""
    chain = Chain(start, *model, key, backend)
    for pull in np.geomspace(FIRST_PULL, LAST_PULL, sweeps):
        if julesz:
            chain.sweep(ANNEALING_RATE, pull, adapt=True)
        else:
            chain.sweep()
    return chain
