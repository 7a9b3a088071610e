"""Named macrostructures. Each is a table: written out, or counted from a pattern that is computed."""

from collections.abc import Callable
from functools import partial

import numpy as np

from plumbago.kernels.hashing import FOR_MARKOV, mixed_arrays
from plumbago.kernels.interface import Array
from plumbago.texture.markov.joint import Joint

SIDE = 256


def _waves(gain: Callable[[Array, Array], Array], shares: tuple[float, ...], width: int, height: int) -> Joint:
    """From noise whose strength at each frequency, across and down, is `gain`; cut into tones at `shares`."""
    noise = mixed_arrays(np.uint64(FOR_MARKOV), np.arange(SIDE * SIDE, dtype=np.uint64)) / 2.0**64 - 0.5
    gains = gain(np.fft.rfftfreq(SIDE), np.fft.fftfreq(SIDE)[:, None])
    field = np.fft.irfft2(np.fft.rfft2(noise.reshape(SIDE, SIDE)) * gains)
    cells = np.searchsorted(np.quantile(field, shares), field)
    return Joint.counted(np.pad(cells, ((0, height - 1), (0, width - 1)), "wrap"), len(shares) + 1, width, height)


def _bell(offset: Array, width: float) -> Array:
    return np.asarray(np.exp(-np.square(offset / width)))


def _bricks() -> Joint:
    y, x = np.indices((SIDE + 3, SIDE + 4)) % SIDE
    shifts = (y // 4 % 2 * 4 + mixed_arrays(np.uint64(0), (y // 4).astype(np.uint64)) % 3).astype(int)
    return Joint.counted((y % 4 > 0) & ((x + shifts) % 8 > 0), 2, 5, 4)


def _written(text: str) -> Joint:
    return Joint.read(text).balanced()


BANK: dict[str, Callable[[], Joint]] = {
    "clouds": partial(
        _waves, lambda x, y: _bell(np.hypot(x, y), 0.16) / (np.hypot(x, y) + 0.02), (0.2, 0.5, 0.8), 3, 3
    ),
    "islands": partial(_waves, lambda x, y: _bell(np.hypot(x, y), 0.12), (0.5,), 3, 3),
    "labyrinth": partial(_waves, lambda x, y: _bell(np.hypot(x, y) - 0.22, 0.03), (0.5,), 4, 4),
    "spots": partial(_waves, lambda x, y: _bell(np.hypot(x, y) - 0.18, 0.06), (0.2,), 4, 4),
    "strata": partial(_waves, lambda x, y: _bell(x, 0.025) * _bell(y, 0.3), (0.2, 0.5, 0.8), 3, 3),
    "bark": partial(_waves, lambda x, y: _bell(x - 0.2, 0.12) * _bell(y, 0.05), (0.25, 0.55), 3, 3),
    "ripples": partial(_waves, lambda x, y: _bell(x, 0.07) * _bell(np.abs(y) - 0.24, 0.04), (0.45,), 4, 4),
    "hatching": partial(_waves, lambda x, y: _bell(x - y, 0.04) * _bell(x + y - 0.36, 0.1), (0.45,), 4, 4),
    "tooth": partial(_waves, lambda x, y: _bell(np.hypot(x, y), 0.4), (0.15, 0.5, 0.85), 2, 2),
    "plaid": partial(_written, "00/00=9 11/11=9 00/11=3 11/00=3 01/01=3 10/10=3 01/10=1 10/01=1"),
    "bricks": _bricks,
    "circuits": partial(
        _written,
        "11/11=4 00/11=4 11/00=4 01/01=4 10/10=4 00/01=1 00/10=1 01/00=1 10/00=1 11/10=1 11/01=1 10/11=1 01/11=1",
    ),
}
