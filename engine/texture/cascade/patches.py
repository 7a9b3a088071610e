"""Finished pixels laid over a cascade. A zoom enlarges them, and adds nothing."""

from fractions import Fraction

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.images import Picture, white_of
from plumbago.kernels.cpu.zones import owner_at
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled
from plumbago.texture.base import Layer
from plumbago.texture.cascade.outlines import closed_spline, points_in
from plumbago.texture.cascade.plane import centres_of
from plumbago.texture.cascade.settings import Patch
from plumbago.texture.cascade.zoning import zone_tables
from plumbago.texture.window import Window


@compiled
def _clear_outside(zones: Array, edges: Array, xs: Array, ys: Array, opacity: Array) -> None:
    for row in range(len(ys)):
        for column in range(len(xs)):
            opacity[row, column] *= owner_at(zones, edges, xs[column], ys[row])


class Pasted:
    def __init__(self, patch: Patch, layer: Layer, period_px: tuple[int, int] | None) -> None:
        """`layer` says what value a grey stands for."""
        picture: Picture = patch.picture
        self._patch, self._period_px, self._size = patch, period_px, picture.size
        if period_px and (np.multiply(picture.size, patch.pixel_px) > np.add(period_px, 1e-6)).any():
            raise PlumbagoError(
                f"{picture.name} is larger than the {period_px[0]}x{period_px[1]} tile that it would lie on"
            )
        self._values = picture.grey if patch.holds == "values" else layer.values(picture.grey.clip(-1, 2))
        if not np.isfinite(self._values).all():
            raise PlumbagoError(f"{picture.name} holds values that are NaN or infinite")
        has_alpha = picture.pixels.shape[2] in (2, 4)
        alpha = picture.pixels[..., -1] / np.float32(white_of(picture.pixels)) if has_alpha else np.float32(1)
        self._opacity = np.broadcast_to(alpha, self._values.shape)
        self._outline = zone_tables([closed_spline(points_in(patch.outline))], [0]) if patch.outline else None

    def _along(self, axis: int, window: Window, zoom: Fraction) -> tuple[Array, Array]:
        """The window's pixels that the picture covers, and where in it their centres lie."""
        pixel = Fraction(self._patch.pixel_px)
        start = Fraction(self._patch.at_px[axis]) / pixel
        period = self._period_px[axis] / pixel if self._period_px else None
        if period:
            start += (window[axis] / zoom / pixel - start) // period * period
        whole, places = centres_of(window[axis], window[axis + 2], 1 / zoom / pixel, start)
        places += float(whole)
        places = places % float(period) if period else places
        covered = np.flatnonzero((places >= 0) & (places < self._size[axis]))
        return covered, places[covered]

    def lay_on(self, field: Array, window: Window, zoom: Fraction) -> None:
        (columns, xs), (rows, ys) = (self._along(axis, window, zoom) for axis in range(2))
        source, target = np.ix_(ys.astype(int), xs.astype(int)), np.ix_(rows, columns)
        values, opacity, under = self._values[source], np.ascontiguousarray(self._opacity[source]), field[target]
        if self._outline:
            _clear_outside(*self._outline, xs, ys, opacity)
        if self._patch.mode != "replace":
            values = under + values if self._patch.mode == "add" else under * values
        field[target] = under * (1 - opacity) + values * opacity
