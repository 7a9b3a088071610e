"""What every synthesis method provides: its settings, and a texture of which any window can be had."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, model_validator

from plumbago.checks import checked_seed, folded
from plumbago.errors import PlumbagoError
from plumbago.formats.images import Picture, brightness, picture_from, read_picture
from plumbago.formats.tables import Table
from plumbago.kernels.interface import Array
from plumbago.texture.window import Window

MAIN = "texture"
"""The name of the layer that every texture has."""
MAX_SIDE = 2**31
DEFAULT_SIZE = (1024, 1024)
MIN_ZOOM, MAX_ZOOM = Fraction(1, 2**16), Fraction(2**48)
"""Of a texture that can be magnified."""


class Layer(NamedTuple):
    channels: int = 1
    depth: int | None = None  # the bits of the example that it copies, which an output must keep
    black: float = 0.0
    white: float = 1.0
    logarithmic: bool = False  # equal steps of grey are equal ratios

    def greys(self, pixels: Array) -> Array:
        """(H, W, C) pixels as (H, W) float32, with black at 0 and white at 1. Nothing is clipped."""
        greys, black, white = brightness(pixels), self.black, self.white
        if self.logarithmic:
            np.log(np.maximum(greys, np.finfo(np.float32).tiny, out=greys), out=greys)
            black, white = np.log([black, white])
        greys -= np.float32(black)
        greys *= np.float32(1 / (white - black))
        return greys

    def values(self, greys: Array) -> Array:
        """The inverse of `greys`."""
        if self.logarithmic:
            return np.asarray(self.black * (self.white / self.black) ** greys.astype(float), np.float32)
        return np.asarray(self.black + (self.white - self.black) * greys, np.float32)


class Texture(ABC):
    """Windows may be asked for from several threads, and may reach past the edges."""

    size: tuple[int, int]
    layers: dict[str, Layer]
    dpi: float | None = None
    relief_px: float | None = None
    """From the lowest height to the highest, if the texture knows."""

    backend: str = "cpu"
    """Where it is computed."""

    notes: tuple[str, ...] = ()
    """What the method learned or measured while it was built, for commands and the explorer to show."""

    @property
    def usual_maps(self) -> list[str]:
        return list(self.layers)

    def magnified(self, zoom: float) -> "Texture | None":
        """The same plane with pixels 1/zoom as wide and detail to match, if the method can add detail.

        Its pixel (0, 0) starts at the corner of the unzoomed picture, whatever view the settings ask for.
        """
        return None

    @abstractmethod
    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        """Each named layer as (height, width, channels) of uint8, uint16 or float32."""


def whole_numbers(value: Any, count: int) -> tuple[int, ...] | None:
    """From a sequence, or from text such as "640x480" or "10,20,640x480"."""
    if isinstance(value, str):
        parts = [part.strip() for part in re.split("[x\u00d7,]", value.lower())]
        value = [int(part) if part.isdecimal() and len(part) < 20 else None for part in parts]
    items = list(value) if hasattr(value, "__iter__") else []
    whole = all(isinstance(item, Integral) and not isinstance(item, bool) for item in items)
    return tuple(map(int, items)) if whole and len(items) == count else None


def _checked_size(size: Any) -> tuple[int, ...]:
    if not (sides := whole_numbers(size, 2)) or not 1 <= min(sides) <= max(sides) <= MAX_SIDE:
        raise PlumbagoError(f"size must be width by height in whole pixels, such as 1024x768, not {size!r}")
    return sides


def window_within(value: Any, size: tuple[int, int] = (MAX_SIDE, MAX_SIDE)) -> Window:
    if not (numbers := whole_numbers(value, 4)) or min(numbers) < 0 or min(numbers[2:]) < 1:
        raise PlumbagoError(
            f"window must be x, y, width and height in whole pixels, such as 0,512,256x256, not {value!r}"
        )
    window = Window(*numbers)
    if window.x + window.width > size[0] or window.y + window.height > size[1]:
        raise PlumbagoError("the window {},{},{}x{} reaches outside the {}x{} picture".format(*window, *size))
    return window


def is_rows(items: Sequence[Any]) -> bool:
    """Whether they are the rows of one picture, and not several pictures."""
    first = items[0] if items else None
    return isinstance(first, list | tuple) or (isinstance(first, np.ndarray) and first.ndim == 1)


def _checked_picture(value: Any) -> Any:
    if isinstance(value, list | tuple):
        if is_rows(value):
            return tuple(value)  # a list would be taken for several pictures
        if len(value) != 1:
            raise PlumbagoError(f"takes one picture, not {len(value)}")
        return _checked_picture(value[0])
    if isinstance(value, bool | int | float | dict) or (isinstance(value, str) and not value):
        raise PlumbagoError(f"must name a picture, not {value!r}")
    return value


PictureInput = Annotated[Any, BeforeValidator(_checked_picture)]
"""A path or an array; once loaded, a Picture."""


Size = Annotated[tuple[int, int], BeforeValidator(_checked_size)]


class Parameters(Table):
    """A table that refuses settings which would be ignored."""

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        """The fields that have no effect beside `values`, which holds every field, each with the reason."""
        return {}

    @classmethod
    def implied(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """What fields stand for while they are None, as far as `values` can tell, for a panel to show."""
        return {}

    @model_validator(mode="after")
    def _without_unused_settings(self) -> Self:
        for name, reason in self.unused(dict(self)).items():
            value, default = getattr(self, name), type(self).model_fields[name].default
            if value is not None and (default is None or value != default):
                raise PlumbagoError(f"{name} {reason}")
        return self


class Settings(Parameters):
    """A method's parameters. Commands, scenes and the API all take theirs from a subclass."""

    PICTURES: ClassVar[tuple[str, ...]] = ()
    """The fields that hold pictures, alone or in a list or table."""

    AS_PAPER: ClassVar[dict[str, Any]] = {}
    """Settings that give a paper's grain, for when the method's name is used as a paper's."""

    NEEDS_EXAMPLE: ClassVar[bool] = False

    method: Annotated[str, AfterValidator(folded)]
    size: Size | None = None
    seed: Annotated[int, BeforeValidator(checked_seed)] = 0
    tileable: bool = False

    @model_validator(mode="after")
    def _with_an_example(self) -> Self:
        if self.NEEDS_EXAMPLE and dict(self)["example"] is None:
            raise PlumbagoError(f"{self.method} needs an example")
        return self

    @property
    def view(self) -> tuple[float, tuple[Fraction, Fraction] | None]:
        """The zoom of the picture, and its centre in unzoomed pixels unless that is the usual one."""
        return 1.0, None

    def with_view(self, zoom: float, centre_px: tuple[Fraction, Fraction] | None) -> Self:
        """A method that cannot be magnified has only the one view."""
        return self

    def with_pictures(self, change: Callable[[str, Any], Any]) -> Self:
        """`change` gets a field's name and one picture of it."""

        def changed(name: str, value: Any) -> Any:
            if isinstance(value, dict):
                return {key: changed(name, item) for key, item in value.items()}
            if isinstance(value, list):
                return [change(name, item) for item in value]
            return None if value is None else change(name, value)

        return self.model_copy(update={name: changed(name, getattr(self, name)) for name in self.PICTURES})

    def loaded(self, folder: Path) -> Self:
        def load(name: str, value: Any) -> Picture:
            is_path = isinstance(value, str | os.PathLike)
            return read_picture(folder / value) if is_path else picture_from(f"the {name}", value)

        return self.with_pictures(load)

    @abstractmethod
    def build(self, backend: str) -> Texture:
        """The pictures must be loaded."""
