"""What users can ask of the autobinomial field."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from plumbago.errors import PlumbagoError
from plumbago.formats.images import Picture
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array
from plumbago.texture.base import DEFAULT_SIZE, PictureInput, Settings, Texture
from plumbago.texture.cascade.outlines import numbers_in
from plumbago.texture.cross_jain.correcting import corrected, trial_of
from plumbago.texture.cross_jain.field import MAX_TONES, USUAL_SWEEPS, Autobinomial, sampled
from plumbago.texture.cross_jain.fitting import binomial_tones, fitted, own_tones
from plumbago.texture.reduction import middle_of
from plumbago.texture.tones import MAX_LEARNED_SIDE, Palette, lightness_of, palette_of
from plumbago.texture.whole import Whole, sample_of, size_within

MAX_PIXELS, MIN_EXAMPLE_SIDE = 2**26, 16
USUAL_TONES = 32
MAX_BOND = 100
Preset = Literal["mottle", "tooth", "clusters", "streaks", "twill", "labyrinth", "linen"]
PRESETS: dict[str, tuple[int, tuple[float, ...]]] = {
    "mottle": (32, (0.55, 0.55, 0.28, 0.28, 0.2, 0.2)),
    "tooth": (64, (1.4, 1.4, -0.12, -0.12, -0.28, -0.28)),
    "clusters": (2, (1.5, 1.5, 1.0, 1.0)),
    "streaks": (32, (1.93, 0.12, -0.02, -0.02)),
    "twill": (32, (0.1, 0.1, -0.2, 1.8)),
    "labyrinth": (16, (2.2, 2.2, 0.5, 0.5, -0.9, -0.9, -0.45, -0.45)),
    "linen": (32, (1.1, 1.1, -1.03, -1.03)),
}
"""Each has its usual tones, and its bonds times one less than the tones, so that it suits any number of them."""


def _checked_bonds(value: Any) -> tuple[float, ...]:
    expected = f"2, 4, 6 or 8 numbers from -{MAX_BOND} to {MAX_BOND}, such as 0.8,0.8"
    bonds = numbers_in(value, expected)
    if len(bonds) not in (2, 4, 6, 8) or np.abs(bonds).max() > MAX_BOND:
        raise PlumbagoError(f"must be {expected}, not {value!r:.80}")
    return tuple(bonds.tolist())


@lru_cache(maxsize=2)
def _learned(example: Picture, count: int | None, order: int) -> tuple[Autobinomial, Palette]:
    sample = sample_of(middle_of(example, MAX_LEARNED_SIDE), MIN_EXAMPLE_SIDE)
    lightness = lightness_of(sample)
    own = own_tones(lightness, range(count, count + 1) if count else range(2, MAX_TONES + 1))
    tones, count = own or (binomial_tones(lightness, count or USUAL_TONES, order), count or USUAL_TONES)
    field, palette = corrected(fitted(tones, count, order), tones), palette_of(sample, tones, count)
    if own:
        return field, palette
    made = trial_of(field)  # its tones spread more or less than the example's, and must give the same contrast
    return field, palette.at(tones.mean() + (np.arange(count) - made.mean()) * tones.std() / max(made.std(), 1e-3))


def _as_options(field: Autobinomial) -> str:
    bonds = ",".join(f"{bond:z.5f}".rstrip("0").rstrip(".") for bond in field.bonds)
    return f"--tones {field.tones} --bias {round(field.bias, 5):z} --bonds {bonds}"


class CrossJainSettings(Settings):
    PICTURES: ClassVar = ("example",)
    AS_PAPER: ClassVar = {"preset": "tooth"}

    preset: Preset = Field(default="mottle", description="Bonds that are known to give a texture.")
    bonds: Annotated[tuple[float, ...], BeforeValidator(_checked_bonds)] | None = Field(
        default=None, description="Your own pull of neighbours, in pairs: across and down; the diagonals; and so on."
    )
    bias: float | None = Field(default=None, description="Toward light; by default light and dark are equally likely.")
    example: PictureInput = Field(default=None, description="A picture to fit the bonds and bias to.")
    order: int = Field(default=4, ge=1, le=4, description="How many pairs of bonds are fitted.")
    tones: int | None = Field(
        default=None, ge=2, le=MAX_TONES, description="By default the preset's, 2 with bonds, or to suit the example."
    )
    sweeps: int = Field(default=USUAL_SWEEPS, ge=1, le=10000, description="How often each pixel is drawn again.")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        cases = [
            (values["bonds"] is not None, "with bonds", ("preset",)),
            (values["example"] is not None, "with an example", ("preset", "bonds", "bias")),
            (values["example"] is None, "without an example", ("order",)),
        ]
        return {name: f"cannot be used {reason}" for case, reason, names in cases if case for name in names}

    def _given(self) -> Autobinomial:
        if self.bonds:
            field = Autobinomial.even(self.tones or 2, self.bonds)
        else:
            tones, weights = PRESETS[self.preset]
            field = Autobinomial.from_weights(self.tones or tones, np.array([0, *weights]))
        return field if self.bias is None else field._replace(bias=self.bias)

    def build(self, backend: str) -> Texture:
        if backend != "auto":
            open_backend(backend)  # the sampler runs on the processor, but one that cannot run is still a mistake
        size = size_within(self, DEFAULT_SIZE, MAX_PIXELS)
        if self.example is None:
            field = self._given()
            palette = Palette.grey(field.tones)
        else:
            field, palette = _learned(self.example, self.tones, self.order)

        def make() -> Array:
            return palette.pixels(sampled(field, size, self.sweeps, self.seed))

        texture = Whole(size, palette.sample.layer, make, repeats=True)
        texture.dpi = palette.sample.dpi
        texture.notes = (f"The {'field' if self.example is None else 'fitted field'} is {_as_options(field)}",)
        return texture
