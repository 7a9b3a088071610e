"""What users can ask of Wei and Levoy's method."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from plumbago.errors import PlumbagoError
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array
from plumbago.texture.base import PictureInput, Settings, Texture
from plumbago.texture.reduction import levels_down_to, middle_of
from plumbago.texture.wei_levoy.growth import Search, byte_pyramid, grown
from plumbago.texture.wei_levoy.tree import EVERY_LEAF
from plumbago.texture.whole import Whole, sample_of, size_within

USUAL_SIZE, MAX_PIXELS = (512, 512), 4096**2
MAX_EXAMPLE_SIDE = 1024
USUAL_COARSEST_PX, MAX_USUAL_LEVELS = 16, 5
MIN_TORUS_PX = 64
"""A narrower picture is cut from one this wide, unless it must tile."""


class WeiLevoySettings(Settings):
    PICTURES: ClassVar = ("example",)
    NEEDS_EXAMPLE: ClassVar = True

    example: PictureInput = Field(default=None, description="The picture to copy pixels from.")
    radius_px: int = Field(default=2, ge=1, le=6, description="Of a neighbourhood: 2 gives 5x5, under 3x3 parents.")
    scales: int | None = Field(
        default=None, ge=1, le=8, description="Levels of the pyramid; by default as many as suit the example, up to 5."
    )
    passes: int = Field(default=2, ge=1, le=8, description="Over each level: a causal one, then with whole squares.")
    search: Literal["tree", "exact"] = Field(
        default="tree", description="A few of the tree's leaves, or the best match."
    )
    leaves: int = Field(default=1, ge=1, le=64, description="How many of the tree's leaves are searched.")
    coherence: float = Field(
        default=1.0, ge=0, le=10, description="The share of extra error allowed to go on copying from the same place."
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        return {"leaves": "cannot be used with the exact search"} if values["search"] == "exact" else {}

    @model_validator(mode="after")
    def _with_passes_to_join(self) -> Self:
        if self.tileable and self.passes == 1:
            raise PlumbagoError("tileable needs two passes or more: the second joins the edges")
        return self

    def build(self, backend: str) -> Texture:
        if backend != "auto":
            open_backend(backend)  # pixels are chosen on the processor, but one that cannot run is still a mistake
        width, height = size_within(self, USUAL_SIZE, MAX_PIXELS)
        example, least_side = middle_of(self.example, MAX_EXAMPLE_SIDE), 2 * self.radius_px + 4
        sample = sample_of(example, least_side)
        usual = levels_down_to(max(USUAL_COARSEST_PX, 2 * least_side), example.size)
        scales, most = self.scales or min(usual, MAX_USUAL_LEVELS), levels_down_to(least_side, example.size)
        if scales > most:
            raise PlumbagoError(f"{example.name} is too small for {scales} scales at this radius; it allows {most}")
        torus = (width, height) if self.tileable else (max(width, MIN_TORUS_PX), max(height, MIN_TORUS_PX))
        search = Search(EVERY_LEAF if self.search == "exact" else self.leaves, float(self.coherence))

        def make() -> Array:
            levels = byte_pyramid(sample.pixels, scales)
            sources = grown(levels, torus, self.seed, self.radius_px, self.passes, search).sources
            return example.pixels[sources[:height, :width, 0], sources[:height, :width, 1]]

        texture = Whole((width, height), sample.layer, make, self.tileable)
        texture.dpi = sample.dpi
        return texture
