"""A picture that the sampler keeps moving, under potentials that its own histograms can correct."""

from typing import Any

import numpy as np

from plumbago.kernels.hashing import mixed_arrays
from plumbago.kernels.interface import Array, Backend
from plumbago.texture.abandoning import check_not_abandoned
from plumbago.texture.frame.bank import Bank
from plumbago.texture.frame.gibbs import Round, lines_of, move, stencil_of
from plumbago.texture.frame.histograms import Observed, histograms_of

PIXEL_CELL, WINDOW_CELL = 4, 8
PHASES = PIXEL_CELL**2
"""Of a sweep. Each moves one pixel and one window in every cell of that side, and first takes the histograms."""
RARE = 0.002
"""A bin that holds much less than this is not trusted."""
STEADY, MIN_GAIN, MAX_GAIN = 0.85, 0.2, 10.0
"""A filter's gain rises while its excess keeps its direction (a cosine) from phase to phase, and falls if it swings."""
FIRST_STEP, USUAL_MOVE = 0.1, 2.0
"""Each window's step adapts until its moves are of about so many steps."""


def white_noise(example: Array, shape: tuple[int, int], key: np.uint64) -> Array:
    """(H, W, planes) of the example's pixels."""
    pixels = example.reshape(-1, example.shape[2])
    draws = mixed_arrays(key, np.arange(shape[0] * shape[1], dtype=np.uint64)) % np.uint64(len(pixels))
    return np.asarray(pixels[draws].reshape(*shape, -1))


class Chain:
    """The first filters are the intensities of the planes, so the responses hold the picture too."""

    def __init__(self, picture: Array, observed: Observed, potentials: Array, key: np.uint64, backend: Backend) -> None:
        self.observed, self.potentials, self._planes = observed, potentials.astype(float), picture.shape[2]
        self.responses = observed.in_bins(Bank(observed.filters, picture.shape, backend).responses(picture))
        self._stencils = [stencil_of(one.weights, observed, picture.shape) for one in observed.filters]
        self._steps, self._key, self._phases = [FIRST_STEP] * len(self._stencils), key, 0
        self._gains, self._last = np.ones(len(potentials)), np.zeros(potentials.shape)

    @property
    def picture(self) -> Array:
        planes = slice(self._planes)
        return np.asarray((self.responses[..., planes] - self.observed.offsets[planes]) / self.observed.scales[planes])

    def _next_key(self) -> Any:
        self._key = mixed_arrays(self._key, 0)
        return self._key

    def _move(self, window: int, lines: Array, side: int, phase: int, order: np.uint64) -> None:
        step = self._steps[window]
        squares = move(self.responses, lines, self._stencils[window], step, Round(side, phase, order, self._next_key()))
        if squares >= 0:
            change = min(max(squares**0.5 / USUAL_MOVE, 0.5), 2) ** 0.5
            self._steps[window] = min(max(step * change, 1e-4), 1.0)

    def _excess(self, adapt: bool) -> Array:
        """Of the picture's histograms over the example's, scaled so that it can be added to the potentials."""
        found, wanted = histograms_of(self.responses), self.observed.histograms
        now, last = found - wanted, self._last
        if adapt:
            steady = (now * last).sum(axis=1) >= STEADY * np.linalg.norm(now, axis=1) * np.linalg.norm(last, axis=1)
            self._gains, self._last = (self._gains * np.where(steady, 1.03, 0.9)).clip(MIN_GAIN, MAX_GAIN), now
        return np.asarray(2 * now / (found + wanted + RARE) * (self._gains / self.observed.areas)[:, None])

    def sweep(self, rate: float = 0.0, pull: float = 0.0, adapt: bool = False) -> None:
        """Move every pixel once, and some windows. With no arguments this samples the Gibbs distribution.

        rate: how fast the potentials rise where the picture has more responses than the example.
        pull: the weight of that excess itself in the energy, which is the Julesz ensemble's 1 / temperature.
        """
        order, windows = self._next_key(), range(self._planes, len(self._stencils))
        for phase in range(PHASES):
            check_not_abandoned()
            excess = self._excess(adapt) if rate or pull else 0.0
            self.potentials += rate / PHASES * excess
            lines, self._phases = lines_of(self.potentials + pull * excess), self._phases + 1
            for plane in range(self._planes):
                self._move(plane, lines, PIXEL_CELL, phase, order)
            if windows:
                self._move(windows[self._phases % len(windows)], lines, WINDOW_CELL, 0, self._next_key())
