"""The [output] table: which files a scene gives."""

import os
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from plumbago.checks import chosen_name
from plumbago.drawing.exchanging import STROKE_EXPORT_SUFFIXES
from plumbago.errors import PlumbagoError
from plumbago.formats.export import FORMATS
from plumbago.formats.tables import Table
from plumbago.texture.base import MAIN, window_within
from plumbago.texture.colours import COLOUR_MAPS, checked_colours

MAPS = (MAIN, "height", "normal", "roughness", "occlusion", "albedo", "preview")
RELIEF_MAPS = {"normal", "roughness", "occlusion", "preview"}
COLOURED_MAPS = {"albedo", "preview"}
STROKE_FORMATS = tuple(suffix[1:] for suffix in STROKE_EXPORT_SUFFIXES)


def _checked_maps(value: Any) -> list[str]:
    names = value.split(",") if isinstance(value, str) else value
    if not isinstance(names, list) or not names:
        raise PlumbagoError(f"must list some of {', '.join(MAPS)}, not {value!r}")
    return list(dict.fromkeys(chosen_name("map", name, MAPS) for name in names))


def _checked_name(name: str) -> str:
    if not name.strip(" .") or re.search(r"[/\\\0]", name) or (os.name == "nt" and ":" in name):
        raise PlumbagoError(f"must be a file's name without a folder, not {name!r}")
    return name


class OutputTable(Table):
    name: Annotated[str, AfterValidator(_checked_name)] | None = None
    format: Annotated[str, BeforeValidator(lambda name: chosen_name("format", name, [*FORMATS, *STROKE_FORMATS]))] = (
        "png"
    )
    maps: Annotated[list[str], BeforeValidator(_checked_maps)] | None = Field(
        default=None, description=f"Some of {','.join(MAPS)}; by default the texture and its layers."
    )
    colours: Annotated[str, BeforeValidator(checked_colours)] | None = Field(
        default=None, description=f"Colour a grey texture: {', '.join(COLOUR_MAPS)}, or #RRGGBB,#RRGGBB,..."
    )
    depth: Literal[8, 16, 32] | None = Field(default=None, description="Bits; by default the example's, or else 16.")
    normal: Literal["opengl", "directx"] = Field(default="opengl", description="Green points up, or down.")
    relief_px: float | None = Field(
        default=None, gt=0, le=1e6, description="The height of white over black; by default, for moderate slopes."
    )
    window: Annotated[tuple[int, int, int, int], BeforeValidator(lambda value: tuple(window_within(value)))] | None = (
        Field(default=None, description="X,Y,WxH: make only this part.")
    )

    @model_validator(mode="after")
    def _without_contradiction(self) -> Self:
        if self.format in STROKE_FORMATS and (unused := sorted(self.model_fields_set - {"name", "format"})):
            raise PlumbagoError(f"{unused[0]} is for pictures, but {self.format} holds strokes")
        if self.relief_px and not RELIEF_MAPS.intersection(self.maps or ()):
            raise PlumbagoError(f"relief_px is only for the maps {', '.join(sorted(RELIEF_MAPS))}")
        if self.colours and self.maps and not COLOURED_MAPS.intersection(self.maps):
            raise PlumbagoError("colours are only for the maps albedo and preview")
        return self
