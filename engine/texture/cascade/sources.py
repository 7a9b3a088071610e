"""Turns a law, a pattern and a density into the tables that kernels read."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import pdtr

from plumbago.kernels.interface import Array
from plumbago.kernels.multipliers import ELLIPSE, KNOTS, ONE, PIECES, POLYGON, PROFILE, QUANTILES, SOURCE, TERMS, TURNS
from plumbago.texture.cascade.multipliers import Multipliers

CELL_DIAMETERS = 4
"""A cell's usual side. Each then holds about ten multipliers, which spreads the cost of finding it."""
NEGLIGIBLE_GROWTH = 1e-4
"""What rounding leaves of a law with mean 1. Dropping it spares the work at borders."""
PIECE_TOLERANCE = 1e-4
_SHARES = (np.arange(QUANTILES) + 0.5) / QUANTILES


@dataclass(frozen=True, eq=False)
class Source:
    """The rates are for each factor of e in size, and come from the tables, so that their rounding cancels."""

    record: Any
    growth: float  # of the logarithm of the field's mean, which normalising takes away
    drift: float  # of the mean of the normalised field's logarithm
    spread: float  # of its variance
    radius: float  # of the disc that acts as widely as the pattern, for a diameter of 1


def _counts(mean: float) -> Array:
    return np.searchsorted(pdtr(np.arange(mean + 6 * math.sqrt(mean) + 8).round(), mean), _SHARES)


def _pieces(profile: Array) -> tuple[Array, bool]:
    span = KNOTS // PIECES
    heights = np.lib.stride_tricks.sliding_window_view(profile, span + 1)[::span].T
    powers = np.vander(np.linspace(0, 1, span + 1), TERMS)
    terms = np.linalg.lstsq(powers, heights)[0]
    return terms, bool(np.abs(powers @ terms - heights).max() < PIECE_TOLERANCE)


def source_of(multipliers: Multipliers, cell_area: float) -> Source:
    """`cell_area` is in squares of an octave's greatest diameter."""
    theory, record = multipliers.theory, np.zeros((), SOURCE)
    shape = theory.shape
    record["shape"], record["reach"], record["aspect"] = ELLIPSE, shape.reach, shape.aspect
    if shape.vertices is not None:
        record["shape"], record["vertex_count"] = POLYGON, len(shape.vertices)
        record["vertices"][: len(shape.vertices) + 1] = [*shape.vertices, shape.vertices[0]]
    if shape.profile is not None:
        record["shape"], record["profile"][:-1] = PROFILE, np.stack([shape.profile[:-1], np.diff(shape.profile)], 1)
        record["pieces"][:, :PIECES], record["pieces_fit"] = _pieces(shape.profile)
    angle_deg = multipliers.angle_deg
    angles = np.radians((np.arange(TURNS) + 0.5) * 360 / TURNS if angle_deg is None else [angle_deg % 360])
    record["turns"] = np.stack([np.cos(angles), np.sin(angles)], 1)
    record["weights"] = np.rint(theory.law.logarithms(_SHARES) * ONE)
    record["counts"] = _counts(theory.density * cell_area / 2)

    cover, logarithms = record["counts"].mean() * 2 / cell_area * shape.area, record["weights"] / ONE
    powers = shape.powers
    probes = np.linspace(powers.min(), powers.max(), 65 if len(powers) > 1 else 1)
    means = np.log(np.exp(np.multiply.outer(probes, logarithms)).mean(axis=1))
    growth = cover * float(np.expm1(np.interp(powers, probes, means)).mean())
    growth = growth if abs(growth) > NEGLIGIBLE_GROWTH else 0.0
    outward = np.average((np.arange(len(powers)) + 0.5) / len(powers), weights=np.abs(powers))
    return Source(
        record,
        growth,
        cover * powers.mean() * logarithms.mean() - growth,
        cover * np.square(powers).mean() * np.square(logarithms).mean(),
        math.sqrt(2 * outward * shape.area / math.pi),
    )
