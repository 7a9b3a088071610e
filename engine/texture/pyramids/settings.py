"""What the two methods share: an example, scales, and a picture that is made in one piece."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np
from pydantic import Field

from plumbago.errors import PlumbagoError
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array, Backend
from plumbago.texture.base import DEFAULT_SIZE, PictureInput, Settings, Texture
from plumbago.texture.reduction import middle_of
from plumbago.texture.whole import Whole, sample_of, size_within

MIN_EXAMPLE_SIDE, MAX_EXAMPLE_SIDE = 8, 1024
MAX_PIXELS = 4096**2


class PyramidSettings(Settings):
    PICTURES: ClassVar = ("example",)
    NEEDS_EXAMPLE: ClassVar = True

    example: PictureInput = Field(default=None, description="The picture to learn from.")
    scales: int | None = Field(
        default=None, ge=1, le=9, description="Octaves of the pyramid; by default until the example is 4 to 7 pixels."
    )

    def _reach(self, size: tuple[int, int], levels: int) -> tuple[int, int]:
        """The levels that can be had, and the longest side of the example that is learned from."""
        return levels, MAX_EXAMPLE_SIDE

    @abstractmethod
    def _synthesised(self, backend: Backend, example: Array, shape: tuple[int, int], levels: int) -> Array:
        """(C, *shape) planes, from the example's (C, H, W)."""

    def build(self, backend: str) -> Texture:
        size, kernels = size_within(self, DEFAULT_SIZE, MAX_PIXELS), open_backend(backend)
        most = max(min(*self.example.size, MAX_EXAMPLE_SIDE), MIN_EXAMPLE_SIDE).bit_length() - 2
        levels, max_side = self._reach(size, self.scales or most - 1)
        sample = sample_of(middle_of(self.example, max_side), MIN_EXAMPLE_SIDE)
        if levels > most:
            raise PlumbagoError(f"{self.example.name} is too small for {levels} scales; it allows {most}")
        planes = np.ascontiguousarray(np.moveaxis(sample.pixels, 2, 0))
        low, high = planes.min((1, 2), keepdims=True), planes.max((1, 2), keepdims=True)

        def pixels() -> Array:
            made = self._synthesised(kernels, planes, (size[1], size[0]), levels).clip(low, high)
            return sample.restored(np.ascontiguousarray(np.moveaxis(made, 0, 2)))

        texture = Whole(size, sample.layer, pixels, self.tileable)
        texture.dpi, texture.backend = sample.dpi, kernels.name
        return texture
