"""Heeger and Bergen's synthesis: noise is given the example's histogram in every band of a pyramid, again and again."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

import numpy as np
from pydantic import Field

from plumbago.kernels.hashing import FOR_HEEGER_BERGEN, mixed_arrays
from plumbago.kernels.interface import Array, Backend
from plumbago.texture.pyramids.histograms import matched
from plumbago.texture.pyramids.laplacian import LaplacianPyramid
from plumbago.texture.pyramids.seams import without_seams
from plumbago.texture.pyramids.settings import MAX_PIXELS, PyramidSettings
from plumbago.texture.pyramids.steerable import SteerablePyramid
from plumbago.texture.pyramids.threads import for_each_band
from plumbago.texture.reduction import colour_axes

Pyramid = LaplacianPyramid | SteerablePyramid
NEGLIGIBLE_VARIANCE = 1e-9
"""Of a colour component, over the strongest one's: what rounding leaves of a grey that is stored as RGB."""


def white_noise(key: Any, shape: tuple[int, int]) -> Array:
    rows = mixed_arrays(key, np.arange(shape[0], dtype=np.uint64))
    return np.asarray(mixed_arrays(rows[:, None], np.arange(shape[1], dtype=np.uint64)) >> np.uint64(40), np.float32)


class HeegerBergenSettings(PyramidSettings):
    pyramid: Literal["steerable", "laplacian"] = Field(
        default="steerable", description="The Laplacian one is quicker, and knows no direction."
    )
    orientations: int = Field(default=4, ge=2, le=16, description="Bands in each level of the steerable pyramid.")
    iterations: int = Field(default=5, ge=1, le=100, description="Rounds of matching histograms.")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        return {"orientations": "has no effect on the Laplacian pyramid"} if values["pyramid"] == "laplacian" else {}

    def _pyramid_for(self, backend: Backend, shape: tuple[int, int], levels: int) -> Pyramid:
        if self.pyramid == "laplacian":
            return LaplacianPyramid(backend, levels)
        return SteerablePyramid(backend, shape, levels, self.orientations)

    def _canvas_for(self, shape: tuple[int, int], levels: int) -> tuple[int, int]:
        """Unless it must tile, the picture is cut from one that has room for the coarsest band and suits the FFT."""
        from scipy.fft import next_fast_len

        if self.tileable:
            return shape
        least = min(4 << levels, MAX_PIXELS // max(shape))
        return next_fast_len(max(shape[0], least), True), next_fast_len(max(shape[1], least), True)

    def _synthesised(self, backend: Backend, example: Array, shape: tuple[int, int], levels: int) -> Array:
        xp, canvas = backend.xp, self._canvas_for(shape, levels)
        mean, axes = (part.astype(np.float32) for part in colour_axes(np.moveaxis(example, 0, 2), NEGLIGIBLE_VARIANCE))
        of_example, of_result = (self._pyramid_for(backend, each, levels) for each in (example.shape[1:], canvas))
        components = np.einsum("kc,cyx->kyx", axes, example - mean[:, None, None])
        result = np.tile(mean[:, None, None], (1, *shape))
        key = mixed_arrays(np.uint64(self.seed), FOR_HEEGER_BERGEN)
        for number, (axis, component) in enumerate(zip(axes, components, strict=True)):
            seamless = backend.to_device(without_seams(component))
            wanted_bands = [xp.sort(band.ravel()) for band in of_example.build(seamless)]
            wanted = xp.sort(backend.to_device(component).ravel())
            picture = matched(xp, backend.to_device(white_noise(mixed_arrays(key, number), canvas)), wanted)
            for _ in range(self.iterations):
                bands = for_each_band(backend, partial(matched, xp), of_result.build(picture), wanted_bands)
                picture = matched(xp, of_result.collapse(bands), wanted)
                del bands  # before the next ones are built
            result += axis[:, None, None] * backend.to_host(picture[: shape[0], : shape[1]])
        return result
