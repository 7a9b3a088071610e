"""Making a picture wrap around."""

import numpy as np

from plumbago.kernels.interface import Array


def without_seams(picture: Array) -> Array:
    """Moisan's periodic part: the picture, less the smoothest field that explains the jumps between its edges."""
    from scipy import fft

    (rows, columns), jumps = picture.shape, np.zeros_like(picture)
    for side, jump in ((picture, jumps), (picture.T, jumps.T)):
        jump[0] += side[-1] - side[0]
        jump[-1] -= side[-1] - side[0]
    down, across = (2 * np.cos(2 * np.pi * turns) for turns in (fft.fftfreq(rows), fft.rfftfreq(columns)))
    laplacian = np.add.outer(down, across) - 4
    laplacian[0, 0] = np.inf
    return np.asarray(picture - fft.irfft2(fft.rfft2(jumps) / laplacian, picture.shape), np.float32)
