"""What users can ask of FRAME."""

from typing import Any, ClassVar, Literal

from pydantic import Field

from plumbago.errors import PlumbagoError
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array
from plumbago.texture.base import PictureInput, Settings, Texture
from plumbago.texture.frame.scales import Scales
from plumbago.texture.reduction import levels_down_to, middle_of
from plumbago.texture.whole import Whole, sample_of, size_within

USUAL_SIZE, MAX_PIXELS = (256, 256), 1024**2
MIN_EXAMPLE_SIDE, MAX_EXAMPLE_SIDE = 16, 512
USUAL_COARSEST_PX, MAX_USUAL_LEVELS = 32, 4
MIN_TORUS_PX = 64
"""A narrower picture is cut from one this wide, unless it must tile."""


class FrameSettings(Settings):
    PICTURES: ClassVar = ("example",)
    NEEDS_EXAMPLE: ClassVar = True
    AS_PAPER: ClassVar[dict[str, Any]] = {"size": (128, 128), "filters": 8, "scales": 1, "sweeps": 8}

    example: PictureInput = Field(default=None, description="The picture to learn from.")
    filters: int = Field(default=12, ge=1, le=40, description="How many are chosen at each scale, besides intensity.")
    scales: int | None = Field(default=None, ge=1, le=6, description="Levels of the pyramid; by default up to 4.")
    sweeps: int = Field(default=12, ge=1, le=1000, description="Of the sampler, over each level of the picture.")
    ensemble: Literal["julesz", "gibbs"] = Field(
        default="julesz", description="Anneal towards the example's histograms, or hold the learned potentials."
    )

    def build(self, backend: str) -> Texture:
        kernels, (width, height) = open_backend(backend), size_within(self, USUAL_SIZE, MAX_PIXELS)
        example = middle_of(self.example, MAX_EXAMPLE_SIDE)
        sample, most = sample_of(example, MIN_EXAMPLE_SIDE), levels_down_to(MIN_EXAMPLE_SIDE, example.size)
        count = self.scales or min(levels_down_to(USUAL_COARSEST_PX, example.size), MAX_USUAL_LEVELS)
        if count > most:
            raise PlumbagoError(f"{example.name} is too small for {count} scales; it allows {most}")
        scales = Scales(sample.pixels, count, self.filters, kernels)
        torus = (width, height) if self.tileable else (max(width, MIN_TORUS_PX), max(height, MIN_TORUS_PX))

        def make() -> Array:
            planes = scales.planes(torus, self.seed, self.sweeps, self.ensemble == "julesz")[:height, :width]
            return example.pixels.reshape(-1, example.pixels.shape[2])[scales.nearest_pixels(planes)]

        texture = Whole((width, height), sample.layer, make, self.tileable)
        chosen = ", ".join(one.name for one in scales.models[0].observed.filters[-self.filters :])
        texture.dpi, texture.notes = sample.dpi, (f"Filters chosen at the finest scale: {chosen}",)
        texture.backend = "cuda" if kernels.name == "cuda" else "cpu"
        return texture
