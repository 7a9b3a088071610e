"""What users can ask of Markov textures."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from plumbago.errors import PlumbagoError
from plumbago.kernels import open_backend
from plumbago.texture.base import PictureInput, Settings, Texture, whole_numbers
from plumbago.texture.markov.grains import Shape
from plumbago.texture.markov.joint import MAX_ENTRIES, MAX_TONES, Joint, check_shape
from plumbago.texture.markov.picture import Markov

Preset = Literal[
    "labyrinth", "clouds", "islands", "spots", "strata", "bark", "ripples", "hatching",
    "tooth", "plaid", "bricks", "circuits",
]  # fmt: skip
MAX_GRAIN_PX, USUAL_WINDOW = 256, (3, 3)


def _checked_sides(value: Any) -> tuple[int, ...]:
    sides = whole_numbers(value, 2) or whole_numbers([value, value], 2)
    if not sides or min(sides) < 1:
        raise PlumbagoError(f"must be a side, or width by height such as 4x3, in whole cells, not {value!r}")
    return sides


def _checked_table(value: Any) -> str:
    text = " ".join(f"{window}={weight}" for window, weight in value.items()) if isinstance(value, dict) else value
    if not isinstance(text, str):
        raise PlumbagoError(f'must be windows and their weights, such as "00/00=3 01/10=1", not {value!r:.60}')
    Joint.read(text)
    return " ".join(text.split())


Sides = Annotated[tuple[int, int], BeforeValidator(_checked_sides)]


class MarkovSettings(Settings):
    PICTURES: ClassVar = ("example", "dark", "light")
    AS_PAPER: ClassVar = {"preset": "tooth", "grain_px": 1, "grain_shape": "smooth"}

    preset: Preset = Field(default="labyrinth", description="A table from the bank.")
    table: Annotated[str, BeforeValidator(_checked_table)] | None = Field(
        default=None, description='Your own: each window\'s rows and its weight, as in "00/11=3 11/00=3 01/10=1".'
    )
    example: PictureInput = Field(default=None, description="A picture to learn the table from.")
    neighbourhood: Sides | None = Field(default=None, description="The learned window, WxH; by default 3x3.")
    tones: int | None = Field(
        default=None, ge=2, le=MAX_TONES, description="To learn; by default as many as the table can hold."
    )
    cells: Sides | None = Field(default=None, description="WxH: they make the picture, or repeat to fill its size.")
    grain_px: int | None = Field(
        default=None, ge=1, le=MAX_GRAIN_PX, description="A cell's width; by default 8, or 1 with an example."
    )
    grain_height_px: int | None = Field(default=None, ge=1, le=MAX_GRAIN_PX, description="By default its width.")
    grain_shape: Shape | None = Field(
        default=None, description="blob, smooth, square, round or diamond; by default blob, or square under 3 pixels."
    )
    grain_density: float = Field(default=1.0, gt=0, le=1, description="How much of its full area a grain covers.")
    dark: PictureInput = Field(default=None, description="A texture to show in the dark cells.")
    light: PictureInput = Field(default=None, description="A texture to show in the light cells.")

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        cases = [
            (values["table"] is not None, "with a table", ("preset",)),
            (values["example"] is not None, "with an example", ("preset", "table")),
            (values["example"] is None, "without an example", ("neighbourhood", "tones")),
            (values["grain_shape"] == "smooth", "with smooth grains, which have no edge", ("grain_density",)),
        ]
        return {name: f"cannot be used {reason}" for case, reason, names in cases if case for name in names}

    @property
    def learned_shape(self) -> tuple[int, int, int]:
        """The tones, width and height of a window."""
        width, height = self.neighbourhood or USUAL_WINDOW
        most = int(MAX_ENTRIES ** (1 / (width * height)) + 1e-9)
        return self.tones or max(min(most, MAX_TONES), 2), width, height

    @model_validator(mode="after")
    def _within_the_limit(self) -> Self:
        check_shape(*self.learned_shape)
        return self

    def build(self, backend: str) -> Texture:
        if backend != "auto":
            open_backend(backend)  # the chains run on the processor, but one that cannot run is still a mistake
        return Markov(self, backend)
