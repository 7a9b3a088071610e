"""Iterated function systems, plain and projected, and the analysis and synthesis of a curve's detail.

Points are rows, so these matrices are the paper's transposed: a polygon P has the children T_i P + U_i dP.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import null_space

from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Floats

MAX_POINTS = 2**20
NORM_LEVELS, NORM_RATE, MAX_WORDS = 6, 0.6, 16
"""Contraction is judged over the longest words of which there are no more than this."""


def blending(transforms: Floats, levels: int) -> Floats:
    """From (..., N, n, n), the weights (..., n N^levels, n) of the control points in each point of the attractor."""
    *batch, _, side, _ = transforms.shape
    weights = np.broadcast_to(np.eye(side), (*batch, side, side))
    for _ in range(levels):  # each pass puts a letter before every word, which takes N large products only
        weights = (weights[..., None, :, :] @ transforms).reshape(*batch, -1, side)
    return weights


def shrinkage(linear: Floats) -> Floats:
    """A bound on the factor by which maps (..., N, d, d) shrink things at each level. Below 1 there is an attractor.

    Any norm gives a bound. This one adds up a vector's images over several levels, which makes the bound close.
    """
    *batch, count, side, _ = linear.shape
    root = identity = np.broadcast_to(np.eye(side), (*batch, side, side))
    for _ in range(NORM_LEVELS):
        images = (root[..., None, :, :] @ linear).reshape(*batch, -1, side) / (NORM_RATE * np.sqrt(count))
        root = np.asarray(np.linalg.qr(np.concatenate([identity, images], axis=-2), mode="r"))
    levels = max(int(np.log(MAX_WORDS + 0.5) / np.log(count)), 2)
    words = blending(root[..., None, :, :] @ linear @ np.linalg.pinv(root)[..., None, :, :], levels)
    norms = np.linalg.norm(words.reshape(*batch, -1, side, side), 2, axis=(-2, -1))
    return np.asarray(norms.max(axis=-1) ** (1 / levels))


def contraction(transforms: Floats) -> Floats:
    """The `shrinkage` of a polygon's shape, which is its points less the last."""
    return shrinkage(transforms[..., :-1, :-1] - transforms[..., -1:, :-1])


def plain_attractor(maps: Floats, levels: int) -> Floats:
    """Of affine maps (N, d, d + 1), in order of address from the first map's fixed point to the last one's."""
    linear, offsets = maps[..., :-1], maps[..., -1]
    ends = [np.linalg.solve(np.eye(maps.shape[1]) - linear[at], offsets[at]) for at in (0, -1)]
    points = ends[0][None]
    for _ in range(levels):
        points = (points @ linear.mT + offsets[:, None]).reshape(-1, maps.shape[1])
    return np.vstack([points, ends[1]])


@dataclass(frozen=True, eq=False)
class Ifs:
    """N transforms of n control points. It serves curves of any dimension."""

    transforms: Floats  # (N, n, n); each row sums to 1, so that detail does not depend on the origin
    displacements: Floats  # (N, n, n (N - 1))

    @classmethod
    def of(cls, transforms: Floats) -> Self:
        """With detail at right angles to what the transforms can make."""
        count, side, _ = transforms.shape
        rest = null_space(transforms.reshape(-1, side).T)[:, : side * (count - 1)]
        return cls(transforms, rest.reshape(count, side, -1))

    @classmethod
    def polynomial(cls, control_points: int = 4, transforms: int = 2) -> Self:
        """Its attractor is the polynomial through evenly spaced control points."""
        coarse, fine = (
            np.polynomial.legendre.legvander((2 * np.arange(count) + 1) / count - 1, control_points - 1)
            for count in (control_points, control_points * transforms)
        )
        return cls.of((fine @ np.linalg.inv(coarse)).reshape(transforms, control_points, control_points))

    @property
    def branches(self) -> int:
        return len(self.transforms)

    @property
    def control_points(self) -> int:
        return int(self.transforms.shape[1])

    @property
    def free_weights(self) -> int:
        return self.points_at(1) * (self.control_points - 1)

    @property
    def matrix(self) -> Floats:
        """The paper's R, which takes a polygon and its detail to its children."""
        return np.concatenate([self.transforms, self.displacements], axis=2).reshape(self.points_at(1), -1)

    def points_at(self, levels: int) -> int:
        return int(self.control_points * self.branches**levels)

    def levels_near(self, points: float) -> int:
        return max(round(np.log(points / self.control_points) / np.log(self.branches)), 0)

    def analyse(self, points: Floats, levels: int) -> tuple[Floats, list[Floats]]:
        """The coarse points, and the detail of that many levels from the coarsest. All have shape (count, d)."""
        if len(points) % self.points_at(levels):
            raise PlumbagoError(f"{levels} levels take a multiple of {self.points_at(levels)} points: {len(points)}")
        inverse, side, dimensions = np.linalg.inv(self.matrix), self.control_points, points.shape[1]
        details: list[Floats] = []
        for _ in range(levels):
            parts = inverse @ points.reshape(-1, len(inverse), dimensions)
            points = parts[:, :side].reshape(-1, dimensions)
            details.insert(0, parts[:, side:].reshape(-1, dimensions))
        return points, details

    def synthesise(self, points: Floats, details: Sequence[Floats] = (), bare_levels: int = 0) -> Floats:
        """The inverse of `analyse`, and then more levels that have no detail."""
        matrix, side, dimensions = self.matrix, self.control_points, points.shape[1]
        for detail in [*details, *[None] * bare_levels]:
            children = matrix[:, :side] @ points.reshape(-1, side, dimensions)
            if detail is not None:
                children += matrix[:, side:] @ detail.reshape(len(children), -1, dimensions)
            points = children.reshape(-1, dimensions)
        return points

    def without_detail(self, points: Floats, levels: int) -> Floats:
        return self.synthesise(self.analyse(points, levels)[0], bare_levels=levels)
