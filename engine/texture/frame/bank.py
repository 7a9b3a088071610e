"""The filters that a model may choose from, and their responses."""

import itertools
from typing import NamedTuple

import numpy as np

from plumbago.kernels.interface import Array, Backend

REACH = 5
"""No filter looks further from its centre."""
FAINT_SHARE = 0.08
"""Weights below this share of a filter's greatest are dropped, since each one costs time in every move."""
GABOR_WAVELENGTHS_PX, GABOR_ANGLES = (4, 7), 8


class Filter(NamedTuple):
    name: str
    weights: Array  # (2 REACH + 1, 2 REACH + 1, planes) float32, whose squares sum to 1

    @property
    def reach(self) -> int:
        return int(np.abs(np.argwhere(self.weights)[:, :2] - REACH).max())


def _balanced(weights: Array) -> Array:
    """Without faint weights, and summing to nothing."""
    kept = np.where(np.abs(weights) >= FAINT_SHARE * np.abs(weights).max(), weights, 0)
    return np.asarray(kept - np.abs(kept) * kept.sum() / np.abs(kept).sum())


def _shapes() -> dict[str, Array]:
    y, x = np.indices((2 * REACH + 1,) * 2) - REACH
    squared, centre = x * x + y * y, (x == 0) & (y == 0)
    steps = {0: (0, 1), 45: (1, 1), 90: (1, 0), 135: (1, -1)}
    shapes = {f"gradient {angle}": 1.0 * ((y == down) & (x == on)) - centre for angle, (down, on) in steps.items()}
    shapes["laplacian"] = 4.0 * centre - (squared == 1)
    for sigma in (1.0, 1.6):
        bell = np.exp(-squared / (2 * sigma**2))
        shapes[f"laplacian of gaussian {sigma:g}"] = _balanced((2 * sigma**2 - squared) * bell)
        shapes[f"gaussian {sigma:g}"] = np.where(bell >= FAINT_SHARE, bell, 0)
    for wavelength, turn in itertools.product(GABOR_WAVELENGTHS_PX, np.arange(GABOR_ANGLES) / GABOR_ANGLES):
        cos, sin = np.cos(np.pi * turn), np.sin(np.pi * turn)
        across, along = (x * cos + y * sin) / wavelength, (y * cos - x * sin) / (wavelength + 8)
        bell = np.exp(-6 * across**2 - 18 * along**2)
        for name, wave in (("cosine", np.cos), ("sine", np.sin)):
            shapes[f"gabor {name} {wavelength} px {180 * turn:g}"] = _balanced(bell * wave(2 * np.pi * across))
    return shapes


def _filter(name: str, shape: Array, colour: Array) -> Filter:
    weights = shape[..., None] * colour
    return Filter(name, np.asarray(weights / np.sqrt(np.square(weights).sum()), np.float32))


def pointwise_filters(planes: int) -> list[Filter]:
    """The intensity of each plane, in order; then of their sums and differences, which tie the colours together."""
    point, axes = np.pad([[1.0]], REACH), np.eye(planes)
    filters = [_filter(f"intensity of colour {plane + 1}", point, axes[plane]) for plane in range(planes)]
    for (one, other), (sign, name) in itertools.product(
        itertools.combinations(range(planes), 2), ((1, "+"), (-1, "-"))
    ):
        filters.append(_filter(f"colour {one + 1} {name} {other + 1}", point, axes[one] + sign * axes[other]))
    return filters


def spatial_filters(planes: int) -> list[Filter]:
    return [
        _filter(f"{name} of colour {plane + 1}" if plane else name, shape, np.eye(planes)[plane])
        for plane in range(planes)
        for name, shape in _shapes().items()
    ]


class Bank:
    """Filters, ready for pictures of one shape on a torus."""

    def __init__(self, filters: list[Filter], shape: tuple[int, ...], backend: Backend) -> None:
        self._backend, self._shape, xp = backend, shape[:2], backend.xp
        rows, columns = ((REACH - np.arange(2 * REACH + 1)) % side for side in shape[:2])
        self._spectra = []
        for _, weights in filters:
            planes = np.flatnonzero(weights.any(axis=(0, 1)))
            spread = np.zeros((*self._shape, len(planes)), np.float32)
            np.add.at(spread, (rows[:, None], columns), weights[..., planes])
            spectra = xp.fft.rfft2(backend.to_device(np.ascontiguousarray(spread.transpose(2, 0, 1))))
            self._spectra.append(list(zip(planes.tolist(), spectra, strict=True)))

    def responses(self, picture: Array) -> Array:
        """(H, W, filters) float32 from (H, W, planes)."""
        backend, xp = self._backend, self._backend.xp
        planes = xp.fft.rfft2(backend.to_device(np.ascontiguousarray(picture.transpose(2, 0, 1), np.float32)))
        products = [sum(planes[plane] * spectrum for plane, spectrum in parts) for parts in self._spectra]
        responses = backend.to_host(xp.fft.irfft2(xp.stack(products), s=self._shape))
        return np.ascontiguousarray(responses.transpose(1, 2, 0), np.float32)
