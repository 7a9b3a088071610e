"""Levels of detail without seams.

An IFS cuts a curve into blocks, and what it makes of two neighbours need not meet. So detail is taken at every
placing of the blocks, both ways along, and averaged. That average is a convolution, which is how it is worked out.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.signal import fftconvolve

from plumbago.curves.ifs import Ifs, blending
from plumbago.formats.contents import Floats

AROUND: dict[str, Any] = {"mode": "wrap"}
ONWARD: dict[str, Any] = {"mode": "reflect", "reflect_type": "odd"}
"""Past the ends of an open curve, which then stay where they are."""
MIRRORED: dict[str, Any] = {"mode": "symmetric"}


def _kernel(ifs: Ifs, levels: int) -> Floats:
    duals = np.asarray(np.linalg.inv(ifs.matrix)[: ifs.control_points].T.reshape(ifs.transforms.shape), np.float64)
    weights, dual_weights = blending(ifs.transforms, levels), blending(duals, levels)
    diagonals = fftconvolve(weights, dual_weights[::-1], axes=0).sum(axis=1)
    return np.asarray((diagonals + diagonals[::-1]) / (2 * len(weights)))


def smoothed(values: Floats, ifs: Ifs, levels: int, beyond: dict[str, Any], axes: Sequence[int] = (0,)) -> Floats:
    """A 2-D array without its finest levels: along the first axis for a curve, and along both for a height field."""
    kernel = _kernel(ifs, levels)
    for axis in axes:
        padding = [(len(kernel) // 2,) * 2 if each == axis else (0, 0) for each in range(2)]
        values = fftconvolve(np.pad(values, padding, **beyond), np.expand_dims(kernel, 1 - axis), "valid", axis)
    return values


def amplified(
    values: Floats, ifs: Ifs, gains: Sequence[float], beyond: dict[str, Any], axes: Sequence[int] = (0,)
) -> Floats:
    """With a gain for each level, from the finest."""
    result = values * gains[0]
    for levels, (gain, coarser_gain) in enumerate(zip(gains, [*gains[1:], 1.0], strict=True), 1):
        if gain != coarser_gain:
            result += (coarser_gain - gain) * smoothed(values, ifs, levels, beyond, axes)
    return result
