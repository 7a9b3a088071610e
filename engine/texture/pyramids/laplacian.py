"""Burt and Adelson's pyramid. Its binomial filter has six taps, so that a pixel is centred on its four children."""

from collections.abc import Sequence
from typing import Any

from plumbago.kernels.interface import Backend, DeviceArray


def halved(shape: tuple[int, int], times: int = 1) -> tuple[int, int]:
    """Rounded up."""
    return -(-shape[0] >> times), -(-shape[1] >> times)


def _part(axis: int, start: int | None, stop: int | None, step: int = 1) -> tuple[Any, ...]:
    return (..., slice(start, stop, step), *[slice(None)] * (-1 - axis))


class LaplacianPyramid:
    """Its bands are `levels` octaves, and what is left. Each is half the size of the one before, rounded up."""

    def __init__(self, backend: Backend, levels: int) -> None:
        self._xp, self._levels = backend.xp, levels

    def _wrapped(self, picture: DeviceArray, axis: int, before: int, after: int) -> DeviceArray:
        side = picture.shape[axis]
        if side < max(before, after):
            return picture.take(self._xp.arange(-before, side + after) % side, axis)
        head, tail = picture[_part(axis, -before, None)], picture[_part(axis, None, after)]
        return self._xp.concatenate([head, picture, tail], axis)

    def reduced(self, picture: DeviceArray) -> DeviceArray:
        for axis in (-2, -1):
            odd = picture.shape[axis] % 2
            wide, span = self._wrapped(picture, axis, 2, 2 + odd), picture.shape[axis] + odd
            a, b, c, d, e, f = (wide[_part(axis, tap, tap + span, 2)] for tap in range(6))
            picture = (a + f) * (1 / 32) + (b + e) * (5 / 32) + (c + d) * (10 / 32)
        return picture

    def expanded(self, picture: DeviceArray, shape: Sequence[int]) -> DeviceArray:
        """To the rows and columns of `shape`, which it was reduced from."""
        for axis in (-1, -2):
            wide, doubled = self._wrapped(picture, axis, 1, 1), list(picture.shape)
            before, after, middle = wide[_part(axis, None, -2)], wide[_part(axis, 2, None)], picture * (10 / 16)
            doubled[axis] *= 2
            picture = self._xp.empty(tuple(doubled), picture.dtype)
            picture[_part(axis, 0, None, 2)] = middle + before * (5 / 16) + after * (1 / 16)
            picture[_part(axis, 1, None, 2)] = middle + after * (5 / 16) + before * (1 / 16)
            picture = picture[_part(axis, None, shape[axis])]
        return picture

    def build(self, picture: DeviceArray) -> list[DeviceArray]:
        bands = []
        for _ in range(self._levels):
            coarse = self.reduced(picture)
            bands.append(picture - self.expanded(coarse, picture.shape))
            picture = coarse
        return [*bands, picture]

    def collapse(self, bands: Sequence[DeviceArray]) -> DeviceArray:
        picture = bands[-1]
        for band in bands[-2::-1]:
            picture = band + self.expanded(picture, band.shape)
        return picture
