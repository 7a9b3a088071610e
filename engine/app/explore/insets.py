"""A cascade's zones and patches, as shapes that the mouse can pick, move and reshape. Places are unzoomed pixels."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from plumbago.app.explore.form import Form
from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.texture.cascade.outlines import closed_spline, points_in, text_of
from plumbago.texture.cascade.settings import Patch

NO_POINTS = np.empty((0, 2))


def rounded(points: Any, magnification: float) -> Array:
    """To the decimals that tell the window's pixels apart, so that a scene stays readable."""
    digits = max(math.ceil(math.log10(magnification)), 0)
    return np.reshape([round(float(number), digits) for number in np.ravel(points)], np.shape(points))


def curve_through(points: Array) -> Array:
    """Closed and smooth if there are enough of them."""
    try:
        return closed_spline(points_in(points))
    except PlumbagoError:
        return points


@lru_cache(maxsize=512)
def _shape_of(outline: str | None) -> tuple[Array, Array]:
    return (points := points_in(outline), closed_spline(points)) if outline else (NO_POINTS, NO_POINTS)


def nearest(points: Array, place: Array, within: float) -> int | None:
    distances = np.linalg.norm(points - place, axis=1)
    return int(distances.argmin()) if len(points) and distances.min() <= within else None


def with_point_added(points: Array, place: Array) -> tuple[Array, int]:
    """Where it lengthens the loop least; and its index."""
    following = np.roll(points, -1, axis=0)
    to_start, to_end, along = (
        np.linalg.norm(gap, axis=1) for gap in (points - place, following - place, following - points)
    )
    index = int((to_start + to_end - along).argmin()) + 1
    return np.insert(points, index, place, axis=0), index


@dataclass(frozen=True)
class Inset(ABC):
    FIELD: ClassVar[str]
    """The list that holds it, among the cascade's settings."""
    item: Any

    @property
    @abstractmethod
    def _placing(self) -> tuple[str | None, Any, float]:
        """Its outline, and the origin and scale that put that on the plane."""

    @abstractmethod
    def _with(self, outline: str | None, origin: tuple[float, float]) -> Any: ...

    @property
    def points(self) -> Array:
        outline, origin, scale = self._placing
        return np.asarray(_shape_of(outline)[0] * scale + origin)

    @property
    def border(self) -> Array:
        outline, origin, scale = self._placing
        return np.asarray(_shape_of(outline)[1] * scale + origin)

    def moved(self, offset: Array, start: "Inset | None" = None) -> Any:
        """From where `start` lay, or else from where it lies."""
        outline, (x, y), _ = (start or self)._placing
        return self._with(outline, (x + float(offset[0]), y + float(offset[1])))

    def reshaped(self, points: Array) -> Any:
        """Raises PlumbagoError if they enclose nothing."""
        _, origin, scale = self._placing
        return self._with(text_of(points_in((points - origin) / scale)), origin)


class ZoneInset(Inset):
    FIELD = "zones"
    item: Form

    @property
    def _placing(self) -> tuple[str | None, Any, float]:
        return self.item.values["outline"], self.item.values["offset_px"], 1.0

    def _with(self, outline: str | None, origin: tuple[float, float]) -> Form:
        return self.item.changed(outline=outline, offset_px=origin)


class PatchInset(Inset):
    FIELD = "patches"
    item: Patch

    @property
    def _placing(self) -> tuple[str | None, Any, float]:
        return self.item.outline, self.item.at_px, self.item.pixel_px

    def _with(self, outline: str | None, origin: tuple[float, float]) -> Patch:
        return self.item.model_copy(update={"outline": outline, "at_px": origin})


def insets_of(form: Form) -> dict[tuple[str, int], Inset]:
    """From the bottom up, each under its list's name and its index there."""
    return {
        (kind.FIELD, index): kind(item)
        for kind in (ZoneInset, PatchInset)
        for index, item in enumerate(form.values[kind.FIELD])
    }
