"""What a multiplier of diameter 1 covers. A new pattern is a class here and a line in PATTERNS; its fields become
settings, and every backend draws it, since it comes down to an ellipse, a polygon or a radial profile."""

import math
from abc import abstractmethod
from functools import lru_cache
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from plumbago.errors import PlumbagoError
from plumbago.formats.tables import Table
from plumbago.kernels.interface import Array
from plumbago.kernels.multipliers import KNOTS, MAX_VERTICES
from plumbago.texture.cascade.formula import evaluated
from plumbago.texture.cascade.outlines import (
    Points,
    closed_spline,
    meets_itself,
    numbers_in,
    points_in,
    signed_area,
    text_of,
    with_decimal_points,
)

RADII = np.sqrt(np.arange(KNOTS + 1) / KNOTS).clip(1e-9, 1 - 1e-9) / 2
"""Where a profile is sampled. The ends are nudged inward, since many formulas are 0/0 there."""
MAX_HEIGHT = 16
MAX_ENTRIES = 4096


class Shape(NamedTuple):
    aspect: float = 1.0
    vertices: Array | None = None  # clockwise on the screen
    profile: Array | None = None  # at RADII

    @property
    def area(self) -> float:
        return math.pi / 4 * self.aspect if self.vertices is None else signed_area(self.vertices)

    @property
    def reach(self) -> float:
        return 0.5 if self.vertices is None else float(np.linalg.norm(self.vertices, axis=1).max())

    @property
    def powers(self) -> Array:
        """What a multiplier is raised to, on equal parts of the area."""
        return np.ones(1) if self.profile is None else np.asarray((self.profile[:-1] + self.profile[1:]) / 2)


class Pattern(Table):
    @abstractmethod
    def shape(self) -> Shape: ...


class Circle(Pattern):
    def shape(self) -> Shape:
        return Shape()


class Square(Pattern):
    def shape(self) -> Shape:
        return Shape(vertices=np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / math.sqrt(8))


class Ellipse(Pattern):
    aspect: float = Field(default=0.35, ge=0.01, le=1, description="Ellipse: its width over its length.")

    def shape(self) -> Shape:
        return Shape(aspect=self.aspect)


class Polygon(Pattern):
    USUAL: ClassVar = "0,-0.5 0.43,0.25 -0.43,0.25"

    points: Points | None = Field(
        default=None,
        description='Polygon and spline: "x,y x,y ...", from -0.5 to 0.5.',
        json_schema_extra={"editor": "points"},
    )

    def _through(self, points: Array) -> Array:
        return points

    def shape(self) -> Shape:
        points = points_in(self.points or self.USUAL)
        if np.abs(points).max() > 0.5:
            raise PlumbagoError(
                f"points must lie from -0.5 to 0.5, but one has {points.flat[np.abs(points).argmax()]:g}"
            )
        if len(vertices := self._through(points)) > MAX_VERTICES:
            raise PlumbagoError(f"points make an outline of {len(vertices)} sides; the limit is {MAX_VERTICES}")
        if meets_itself(vertices):
            raise PlumbagoError("points make an outline that crosses itself")
        return Shape(vertices=vertices if signed_area(vertices) > 0 else vertices[::-1])


class Spline(Polygon):
    USUAL: ClassVar = "0,-0.48 0.16,-0.1 0.42,0.26 0,0.18 -0.42,0.26 -0.16,-0.1"

    def _through(self, points: Array) -> Array:
        return closed_spline(points, 1 / 500)


class Cosine(Pattern):
    def shape(self) -> Shape:
        return Shape(profile=np.cos(np.pi * RADII) ** 2)


class Bump(Pattern):
    def shape(self) -> Shape:
        return Shape(profile=np.exp(1 - 1 / (1 - (2 * RADII) ** 4)))


def _checked_formula(value: Any) -> str:
    evaluated(str(value), RADII)
    return str(value)


def _checked_table(value: Any) -> str:
    if not 2 <= len(heights := numbers_in(with_decimal_points(value), "numbers, such as 1,0.8,0.2,0")) <= MAX_ENTRIES:
        raise PlumbagoError(f"must have 2 to {MAX_ENTRIES} numbers, not {len(heights)}")
    return text_of(heights[None])


class Kernel(Pattern):
    USUAL: ClassVar = "1 - 2*r"

    formula: Annotated[str, BeforeValidator(_checked_formula)] | None = Field(
        default=None, description=f"Kernel: arithmetic in r, which is 0.5 at the rim; by default {USUAL}."
    )
    table: Annotated[str, BeforeValidator(_checked_table)] | None = Field(
        default=None, description="Kernel: its values at even steps from the centre to the rim, such as 1,0.8,0."
    )

    def shape(self) -> Shape:
        if self.formula and self.table:
            raise PlumbagoError("a kernel has a formula or a table, but not both")
        if self.table:
            heights = numbers_in(self.table, "numbers")
            profile = np.interp(RADII, np.linspace(0, 0.5, len(heights)), heights)
        else:
            profile = evaluated(self.formula or self.USUAL, RADII)
        if (highest := np.abs(profile).max()) > MAX_HEIGHT:
            raise PlumbagoError(
                f"a kernel must stay from -{MAX_HEIGHT} to {MAX_HEIGHT}, but this reaches {highest:.3g}"
            )
        return Shape(profile=profile)


PATTERNS: dict[str, type[Pattern]] = {
    "circle": Circle,
    "square": Square,
    "ellipse": Ellipse,
    "polygon": Polygon,
    "spline": Spline,
    "cosine": Cosine,
    "bump": Bump,
    "kernel": Kernel,
}


@lru_cache(maxsize=64)
def _shape(pattern: Pattern) -> Shape:
    return pattern.shape()


def shape_of(settings: Any) -> Shape:
    """Of a cascade's or a zone's settings."""
    kind = PATTERNS[settings.pattern]
    return _shape(kind(**{name: getattr(settings, name) for name in kind.model_fields}))
