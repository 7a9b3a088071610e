"""A model for each level of an example's pyramid, and a picture sampled through them from coarse to fine."""

import hashlib

import numpy as np

from plumbago.kernels.hashing import FOR_FRAME, mixed_arrays
from plumbago.kernels.interface import Array, Backend
from plumbago.texture.frame.chain import white_noise
from plumbago.texture.frame.learning import Model, learned, sampled
from plumbago.texture.reduction import gaussian_pyramid, principal_colours

MAX_KEPT = 16
_kept: dict[object, Model] = {}
"""Learning takes seconds and needs no seed, so sweeps and the explorer need not repeat it."""


def _model_of(planes: Array, strengths: Array, filters: int, backend: Backend) -> Model:
    name = hashlib.sha256(planes.tobytes() + strengths.tobytes()).digest(), planes.shape, filters, backend.name
    if (model := _kept.get(name)) is None:
        model = learned(planes, strengths, filters, np.uint64(FOR_FRAME), backend)
        if len(_kept) >= MAX_KEPT:
            _kept.clear()
        _kept[name] = model
    return model


def _enlarged(picture: Array, shape: tuple[int, int]) -> Array:
    from scipy.ndimage import zoom  # slow to import

    factors = np.divide(shape, picture.shape[:2])
    return np.dstack([zoom(plane, factors, mode="grid-wrap", grid_mode=True) for plane in np.moveaxis(picture, 2, 0)])


class Scales:
    def __init__(self, example: Array, count: int, filters: int, backend: Backend) -> None:
        """example: (H, W, C). Its planes are its principal colours, each with a deviation of 1."""
        self._colours, self._backend = principal_colours(example), backend
        self._deviations = self._colours.std(axis=(0, 1), dtype=float)
        self._levels = gaussian_pyramid(np.asarray(self._colours / self._deviations, np.float32), count)
        strengths = np.sqrt(self._deviations / self._deviations[0])
        self.models = [_model_of(planes, strengths, filters, backend) for planes in self._levels]

    def planes(self, size: tuple[int, int], seed: int, sweeps: int, julesz: bool) -> Array:
        """Levels that decide the layout are swept twice as often: the coarser ones, or the only one."""
        picture = None
        for level, model in reversed(list(enumerate(self.models))):
            shape = -(-size[1] >> level), -(-size[0] >> level)
            noise_key, key = mixed_arrays(mixed_arrays(np.uint64(seed), FOR_FRAME), np.array([2**32, level], "u8"))
            start = white_noise(self._levels[level], shape, noise_key) if picture is None else _enlarged(picture, shape)
            picture = sampled(
                model, start, sweeps * (2 if level or picture is None else 1), julesz, key, self._backend
            ).picture
        assert picture is not None
        return picture

    def nearest_pixels(self, planes: Array) -> Array:
        """(H, W) indices into the example's pixels, which also have the faint colours that the planes lack."""
        from scipy.spatial import KDTree  # slow to import

        known, firsts = np.unique(self._colours.reshape(-1, planes.shape[2]), axis=0, return_index=True)
        tree = KDTree(known)
        return np.array([firsts[tree.query(row * self._deviations)[1]] for row in planes])
