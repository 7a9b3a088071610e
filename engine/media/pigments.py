"""From the colour that a tool is said to have, the pigment that gives it on white paper."""

import numpy as np

from plumbago.formats.colours import channels_of
from plumbago.kernels.coats import ABSORPTION, MASS, PIGMENT_PLANES, SCATTERING, SURFACE_REFLECTANCE, WAX
from plumbago.kernels.interface import Array
from plumbago.kernels.reference.colours import kubelka_munk
from plumbago.media.recipes import Recipe

DARKEST, LIGHTEST = 0.025, 0.995
GREEN_IN_BLUE = 0.3
"""No real blue absorbs all green; one that did would mix with yellow to grey."""
COAT_DEPTH = 0.85
"""The colour is met at this share of a full tooth, which is what a firm hand lays."""


def reflectance(colour: str) -> Array:
    """Of the light that gets past the surface."""
    red, green, blue = channels_of(colour)
    seen = np.array([red, max(green, GREEN_IN_BLUE * (blue - red)), blue])
    return np.asarray(np.clip((seen - SURFACE_REFLECTANCE) / (1 - SURFACE_REFLECTANCE), DARKEST, LIGHTEST))


def full_coat(recipe: Recipe, colour: str) -> Array:
    """A value for each plane of pigment."""
    wanted, coat = reflectance(colour), np.zeros(PIGMENT_PLANES)
    # Pale colours are made with white, which is what scatters.
    scattering = recipe.opacity * (0.3 + 2.5 * np.mean(wanted) ** 2 + 7 * wanted.min() ** 2)
    low, high = np.zeros(3), np.full(3, 200.0)
    for _ in range(30):
        factor, added = kubelka_munk(absorption := (low + high) / 2, scattering)
        is_too_light = factor + added > wanted
        low, high = np.where(is_too_light, absorption, low), np.where(is_too_light, high, absorption)
    coat[ABSORPTION : ABSORPTION + 3], coat[SCATTERING] = low, scattering
    coat *= recipe.strength / COAT_DEPTH
    coat[MASS], coat[WAX] = 1, recipe.wax
    return coat
