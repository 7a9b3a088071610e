"""Makes the swatch of a built-in paper from its recipe."""

import zlib
from collections.abc import Callable

import numpy as np
from scipy import fft

from plumbago.kernels.interface import Array
from plumbago.paper import forming
from plumbago.paper.catalogue import recipes
from plumbago.paper.grains import paper_words
from plumbago.texture.quilt.lattice import NO_LATTICE, lattice_of
from plumbago.units import texels_per_mm

SWATCH_MM = 65.0


def swatch_of(name: str, dpi: float) -> tuple[Array, Array]:
    """Its words, and the lattice of its weave."""
    recipe, per_mm = recipes()[name], texels_per_mm(dpi)
    side, seed = fft.next_fast_len(round(SWATCH_MM * per_mm), real=True), zlib.crc32(name.encode())
    layers: list[tuple[Callable[..., Array], dict[str, float]]] = [(forming.fibres, recipe["fibres"])]
    layers += [(forming.felt, marks) for marks in recipe["felt"]]
    lattice = NO_LATTICE
    if "weave" in recipe:
        layers.append((forming.weave, recipe["weave"]))
        frequency = forming.thread_pairs(side, per_mm, recipe["weave"]["pitch_mm"]) / side
        lattice = lattice_of(np.array([[frequency, frequency], [frequency, -frequency]]))
    fields = [
        settings["weight"]
        * form(side, per_mm, seed + 10 * index, **{k: v for k, v in settings.items() if k != "weight"})
        for index, (form, settings) in enumerate(layers)
    ]
    mottle = fields[0] / recipe["fibres"]["weight"]
    if "cloud_mm" in recipe:
        mottle = 0.6 * mottle + 0.8 * forming.felt(side, per_mm, seed - 1, recipe["cloud_mm"])
    return paper_words(forming.standardised(np.sum(fields, axis=0)), mottle, per_mm), lattice
