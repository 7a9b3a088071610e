"""Maps from one plane to another that keep straight lines straight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from plumbago.kernels.interface import Array

UNIT_SQUARE = np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
"""Clockwise from the top left, as all corners are listed."""


@dataclass(frozen=True, eq=False)
class Homography:
    """Points are (..., 2). The matrix acts on columns, and its sign makes depth positive this side of the horizon."""

    matrix: Array

    def __call__(self, points: ArrayLike) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray((points @ self.matrix[:2, :2].T + self.matrix[:2, 2]) / self.depth(points)[..., None])

    def depth(self, points: ArrayLike) -> Array:
        return np.asarray(points @ self.matrix[2, :2] + self.matrix[2, 2])

    @cached_property
    def inverse(self) -> "Homography":
        return Homography(np.linalg.inv(self.matrix))

    def then(self, other: "Homography") -> "Homography":
        return Homography(other.matrix @ self.matrix)

    def slope(self, points: ArrayLike) -> Array:
        """The Jacobian, (..., 2, 2)."""
        bent = self.matrix[:2, :2] - self(points)[..., None] * self.matrix[2, :2]
        return np.asarray(bent / self.depth(points)[..., None, None])

    def area_ratio(self, points: ArrayLike) -> Array:
        """How many times larger a small patch comes out."""
        depth = self.depth(points)
        with np.errstate(divide="ignore"):
            return np.asarray(np.abs(np.linalg.det(self.matrix) / (depth * depth * depth)))


def scaling(factors: ArrayLike, shift: ArrayLike = 0.0) -> Homography:
    matrix = np.eye(3)
    matrix[(0, 1), (0, 1)], matrix[:2, 2] = factors, shift
    return Homography(matrix)


def _centring(points: Array) -> Homography:
    centre = points.mean(axis=0)
    spread = float(np.abs(points - centre).mean()) or 1.0
    return scaling(1 / spread, -centre / spread)


def through(sources: ArrayLike, targets: ArrayLike) -> Homography:
    """Exact for four pairs of points. For more it is close to the best, and quick."""
    sources, targets = np.asarray(sources, float), np.asarray(targets, float)
    before, after = _centring(sources), _centring(targets)
    lifted, ends = np.column_stack([before(sources), np.ones(len(sources))]), after(targets)
    nothing = np.zeros_like(lifted)
    equations = np.block([[lifted, nothing, -ends[:, :1] * lifted], [nothing, lifted, -ends[:, 1:] * lifted]])
    matrix = np.linalg.svd(equations)[2][-1].reshape(3, 3)
    return before.then(Homography(matrix * np.copysign(1, matrix[2, 2]))).then(after.inverse)


def closest(sources: Array, targets: Array) -> Homography:
    """The one that misses the targets by the least sum of squares."""
    from scipy.optimize import least_squares

    before = _centring(sources)
    centred = before(sources)
    guess = through(centred, targets).matrix

    def candidate(entries: Array) -> Homography:
        return Homography(np.append(entries, 1.0).reshape(3, 3))

    start = (guess / guess[2, 2]).ravel()[:8]
    best = least_squares(lambda entries: (candidate(entries)(centred) - targets).ravel(), start, x_scale="jac")
    return before.then(candidate(best.x))


def turning(first: Array, second: Array, third: Array) -> Array:
    """Twice the area of triangles; positive for clockwise ones, with y down."""
    out, on = second - first, third - first
    return np.asarray(out[..., 0] * on[..., 1] - out[..., 1] * on[..., 0])


def is_convex(corners: ArrayLike) -> bool:
    """Either way round, since a mirror or a projector under the table reverses it."""
    points = np.asarray(corners, float)
    turns = turning(points, np.roll(points, -1, axis=0), np.roll(points, -2, axis=0))
    least = 1e-3 * np.ptp(points, axis=0).max() ** 2
    return bool((turns > least).all() or (turns < -least).all())
