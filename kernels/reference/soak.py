"""What one step of a pen does to one tile's ink. docs/models.md gives the reasons."""

from typing import Any

import numpy as np

from plumbago.kernels.coats import CLOCK_TICKS, DYE, FIBRE, FIBRE_COS, FIBRE_SIN, FIBRES, WET, WET_AT
from plumbago.kernels.interface import HEIGHT, Array, field_of
from plumbago.kernels.reference.deposit import coordinates, streaks


def _from_nib(soak: Any, along: Array, across: Array) -> Array:
    """The shortest way to each texel from the parallelogram that the blade sweeps, as along + i across."""
    half, blade = soak["length"] / 2, complex(soak["blade_along"], soak["blade_across"])
    place = along - half + 1j * across
    ways = []
    for side in (-1, 1):
        beside, beyond = place - side * blade, place - side * half
        ways.append(beside - np.clip(beside.real, -half, half))
        ways.append(beyond - blade * np.clip((beyond * blade.conjugate()).real / (abs(blade) ** 2 + 1e-6), -1, 1))
    shortest = np.take_along_axis(np.array(ways), np.abs(ways).argmin(axis=0)[None], axis=0)[0]
    inside = (np.abs(across) < blade.imag) & (np.abs((place * blade.conjugate()).imag) < half * blade.imag)
    return np.where(inside, 0, shortest)


def apply_soak(ink: Array, origin: Array, soak: Any) -> None:
    """Change the (INK_PLANES, TILE, TILE) coat in place."""
    along, across = coordinates(origin, soak)
    way, words = _from_nib(soak, along, across), ink[FIBRES].view(np.uint32)
    beyond, depth = np.abs(way) - soak["radius"], np.clip(-field_of(words, HEIGHT), -2, 2)

    # A fibre draws ink out of the line if it points away from it.
    outward = (way * complex(soak["dx"], soak["dy"])) ** 2 / (np.abs(way) ** 2 + 1e-6)
    alignment = (1 + outward.real * field_of(words, FIBRE_COS) + outward.imag * field_of(words, FIBRE_SIN)) / 2
    reach = soak["wick"] * field_of(words, FIBRE) * np.clip(alignment, 0, 1)
    cover = np.clip((reach + soak["ragged"] * depth - beyond + 0.5) / (reach + 1), 0, 1)
    amount = cover**2 * np.maximum(1 - soak["tooth"] * depth + soak["streak_depth"] * streaks(soak, along, across), 0)

    # Wet ink is only topped up, and dry ink is added to.
    arrives, leaves = (
        soak["tick"] + soak["ticks"] * np.clip((along - edge) / soak["length"], 0, 1)
        for edge in (soak["nose"], soak["rear"])
    )
    gap = np.abs(arrives - ink[WET_AT])
    wetness = np.clip(2 - 2 * np.minimum(gap, np.abs(CLOCK_TICKS - gap)) / soak["drying"], 0, 1)
    wet, touched = ink[WET : WET + 3] * wetness, cover > 0
    gain = np.maximum(soak["dye"][:, None, None] * amount - wet, 0)
    ink[DYE : DYE + 3] += gain
    np.copyto(ink[WET : WET + 3], wet + gain, where=touched, casting="same_kind")
    np.copyto(ink[WET_AT], leaves, where=touched, casting="same_kind")
