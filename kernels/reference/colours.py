"""How pigment and ink change the light that comes from the paper and graphite beneath them."""

import numpy as np

from plumbago.kernels.coats import (
    ABSORPTION,
    ADDED_THROUGH_INK,
    DYE,
    PAPER_REFLECTANCE,
    SCATTERING,
    SURFACE_REFLECTANCE,
    WAX,
)
from plumbago.kernels.interface import TILE, Array


def kubelka_munk(absorption: Array, scattering: Array | float) -> tuple[Array, Array]:
    """The factor on what lies beneath a film of pigment, and the light that the film itself sends back."""
    depth = np.sqrt(absorption * (absorption + 2 * scattering) + 1e-4)
    decay = np.exp(-depth)
    sinh = (1 - decay**2) / (2 * depth)  # over the depth, and like the cosh, times the decay
    divisor = (absorption + scattering) * sinh + (1 + decay**2) / 2
    reflected, passed = scattering * sinh / divisor, decay / divisor
    return passed**2 / (1 - PAPER_REFLECTANCE * reflected), reflected


def colours_of(pigment: Array | None, ink: Array | None) -> Array:
    """The eight channels of `read_colours` as planes, from 0 to 1."""
    channels, factor = np.zeros((8, TILE, TILE)), np.ones((3, TILE, TILE))
    if pigment is not None:
        factor, channels[4:7] = kubelka_munk(pigment[ABSORPTION : ABSORPTION + 3], pigment[SCATTERING])
        channels[3] = pigment[WAX]
    clear = 1 if ink is None else np.exp(-ink[DYE : DYE + 3])
    channels[:3] = 1 - factor * clear
    channels[4:7] *= ADDED_THROUGH_INK + (1 - ADDED_THROUGH_INK) * clear
    channels[4:7] += SURFACE_REFLECTANCE * channels[:3]
    return np.clip(channels, 0, 1)
