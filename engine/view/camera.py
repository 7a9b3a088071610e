"""Where the sheet lies in the window. Pixels are the framebuffer's, from its top left, with y down."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyrr import matrix44

from plumbago.kernels.interface import Array

FIT_SHARE = 0.94

Point = tuple[float, float]


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def corners(self) -> Array:
        """In the order of a triangle strip."""
        return np.array([(x, y) for y in (self.top, self.bottom) for x in (self.left, self.right)], float)

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] < self.right and self.top <= point[1] < self.bottom

    def grown(self, margin: int) -> "Area":
        return Area(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def within(self, other: "Area") -> "Area | None":
        """What the two share, if anything."""
        shared = Area(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))
        return shared if shared.width > 0 and shared.height > 0 else None


def area_around(points: Array) -> Area:
    return Area(*map(math.floor, points.min(axis=0)), *map(math.ceil, points.max(axis=0)))


@dataclass(frozen=True)
class Camera:
    origin_px: Point = (0.0, 0.0)  # the sheet's top left corner
    px_per_mm: float = 1.0
    turn_deg: float = 0.0  # clockwise

    @cached_property
    def _forward(self) -> Array:
        """pyrr's matrices act on row vectors, so they compose from left to right."""
        scaling = matrix44.create_from_scale([float(self.px_per_mm)] * 3)
        turning = matrix44.create_from_z_rotation(-math.radians(self.turn_deg))
        return np.asarray(scaling @ turning @ matrix44.create_from_translation([*map(float, self.origin_px), 0.0]))

    @cached_property
    def _backward(self) -> Array:
        return np.asarray(matrix44.inverse(self._forward))

    def to_px(self, points_mm: ArrayLike) -> Array:
        return np.asarray(np.asarray(points_mm) @ self._forward[:2, :2] + self._forward[3, :2])

    def to_mm(self, points_px: ArrayLike) -> Array:
        return np.asarray(np.asarray(points_px) @ self._backward[:2, :2] + self._backward[3, :2])

    def panned(self, right_px: float, down_px: float) -> "Camera":
        return replace(self, origin_px=(float(self.origin_px[0] + right_px), float(self.origin_px[1] + down_px)))

    def holding(self, point_mm: ArrayLike, at_px: Point) -> "Camera":
        return self.panned(*(at_px - self.to_px(point_mm)))

    def zoomed_to(self, px_per_mm: float, about_px: Point) -> "Camera":
        return replace(self, px_per_mm=px_per_mm).holding(self.to_mm(about_px), about_px)

    def turned_to(self, turn_deg: float, about_px: Point) -> "Camera":
        return replace(self, turn_deg=(turn_deg + 180) % 360 - 180).holding(self.to_mm(about_px), about_px)

    def snapped(self) -> "Camera":
        """With the sheet's corner on a pixel's, so that at one texel to a pixel nothing is blurred."""
        return replace(self, origin_px=(round(self.origin_px[0]), round(self.origin_px[1])))


def fitted(size_mm: Point, area: Area) -> Camera:
    """The whole sheet, upright, in the middle of the area."""
    px_per_mm = FIT_SHARE * min(area.width / size_mm[0], area.height / size_mm[1])
    return Camera(px_per_mm=px_per_mm).holding(np.divide(size_mm, 2), area.centre).snapped()
