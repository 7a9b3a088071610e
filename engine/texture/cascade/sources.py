"""Turns a law, a pattern and a density into the tables that kernels read."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import pdtr

from plumbago.kernels.interface import Array
from plumbago.kernels.multipliers import (
    ELLIPSE,
    FEW_TERMS,
    KNOTS,
    ONE,
    PIECES,
    POLYGON,
    PROFILE,
    QUANTILES,
    SOURCE,
    TERMS,
    TURNS,
)
from plumbago.texture.cascade.multipliers import Multipliers
from plumbago.texture.cascade.outlines import encloses
from plumbago.texture.cascade.patterns import Shape

CELL_DIAMETERS = 4
"""A cell's usual side. Each then holds about ten multipliers, which spreads the cost of finding it."""
NEGLIGIBLE_GROWTH = 1e-4
"""What rounding leaves of a law with mean 1. Dropping it spares the work at borders."""
PIECE_TOLERANCES = {FEW_TERMS: 1e-6, TERMS: 1e-4}
"""By the number of terms. The fewer are taken only where that cannot be seen in the sums."""
PROBE_SETS, PROBES = 64, 16
_IRRATIONAL_STEPS = np.array([(math.sqrt(5) - 1) / 2, math.sqrt(2) - 1, math.sqrt(3) - 1])
_SHARES = (np.arange(QUANTILES) + 0.5) / QUANTILES


@dataclass(frozen=True, eq=False)
class Source:
    """The rates are for each factor of e in size, and come from the tables, so that their rounding cancels."""

    record: Any
    growth: float  # of the logarithm of the field's mean, which normalising takes away
    drift: float  # of the mean of the normalised field's logarithm
    spread: float  # of its variance
    shape: Shape

    @cached_property
    def probes(self) -> Array:
        """(PROBE_SETS, PROBES, 2): from a point to the centres of multipliers of diameter 1 that act on it."""
        return _probes(self.shape, self.record["turns"])


def _counts(mean: float) -> Array:
    return np.searchsorted(pdtr(np.arange(mean + 6 * math.sqrt(mean) + 8).round(), mean), _SHARES)


def _pieces(profile: Array) -> tuple[Array, int]:
    span, terms = KNOTS // PIECES, np.zeros((TERMS, PIECES))
    heights = np.lib.stride_tricks.sliding_window_view(profile, span + 1)[::span].T
    for count, tolerance in PIECE_TOLERANCES.items():
        powers = np.vander(np.linspace(0, 1, span + 1), count)
        terms[-count:] = np.linalg.lstsq(powers, heights)[0]
        if np.abs(powers @ terms[-count:] - heights).max() < tolerance:
            return terms, count
    return terms, 0


def _probes(shape: Shape, turns: Array) -> Array:
    """Each set is spread evenly by heading, and the sets differ, so that their errors cancel over the octaves."""
    evenly = (np.arange(4 * PROBE_SETS * PROBES)[:, None] * _IRRATIONAL_STEPS + 0.5) % 1
    if shape.vertices is None:
        shares = np.append(0, np.abs(shape.powers).cumsum())
        squares = np.interp(evenly[:, 0] * shares[-1], shares, np.linspace(0, 1, len(shares)))
        round_points = np.sqrt(squares) / 2 * np.exp(2j * np.pi * evenly[:, 1])
        points = round_points.real + 1j * round_points.imag * shape.aspect
    else:
        tried = shape.vertices.min(axis=0) + evenly[:, :2] * np.ptp(shape.vertices, axis=0)
        within = tried[encloses(shape.vertices, tried)]
        points = np.resize(((within if len(within) else shape.vertices) * [1, 1j]).sum(axis=1), len(evenly))
    points = -points * (turns[(evenly[:, 2] * TURNS).astype(int)] * [1, 1j]).sum(axis=1)
    sets = points[np.argsort(np.angle(points))][2::4].reshape(PROBES, PROBE_SETS).T
    sets = sets[np.argsort(np.argsort(evenly[:PROBE_SETS, 0]))]
    return np.stack([sets.real, sets.imag], axis=-1)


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
    knots = np.linspace(powers.min(), powers.max(), 65 if len(powers) > 1 else 1)
    means = np.log(np.exp(np.multiply.outer(knots, logarithms)).mean(axis=1))
    growth = cover * float(np.expm1(np.interp(powers, knots, means)).mean())
    growth = growth if abs(growth) > NEGLIGIBLE_GROWTH else 0.0
    return Source(
        record,
        growth,
        cover * powers.mean() * logarithms.mean() - growth,
        cover * np.square(powers).mean() * np.square(logarithms).mean(),
        shape,
    )
