"""The scene file: a sheet, a lamp and the stroke files to draw. docs/formats.md describes it."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from plumbago.checks import checked_seed, chosen_name
from plumbago.drawing.easel import MODELS
from plumbago.drawing.lighting import MIN_ELEVATION_DEG, Lamp
from plumbago.drawing.sizes import checked_dpi, size_in_mm
from plumbago.media.tools import POINTS, TIP_MODELS, checked_width, tool_names
from plumbago.scene.tables import Table, read_table

VERSION = 1


def _one_of(kind: str, known: Any) -> BeforeValidator:
    return BeforeValidator(lambda name: chosen_name(kind, name, known))


class SheetTable(Table):
    paper: str = "cartridge"
    size: Annotated[tuple[float, float], BeforeValidator(size_in_mm)] = size_in_mm("A4")
    dpi: Annotated[float, AfterValidator(checked_dpi)] = 300.0
    seed: Annotated[int, AfterValidator(checked_seed)] = 0
    model: Annotated[str, _one_of("model", MODELS)] = "swept"


class LampTable(Table):
    azimuth_deg: float = Field(default=Lamp.azimuth_deg, ge=-360, le=360)
    elevation_deg: float = Field(default=Lamp.elevation_deg, ge=MIN_ELEVATION_DEG, le=90)


class StrokesTable(Table):
    file: str
    tool: Annotated[str, _one_of("tool", tool_names())] = "2B"
    width_mm: Annotated[float, AfterValidator(checked_width)] | None = None
    point: Annotated[str, _one_of("point", POINTS)] = "sharp"
    tip: Annotated[str, _one_of("tip", TIP_MODELS)] = "2d"


class Scene(Table):
    sheet: SheetTable = SheetTable()
    lamp: LampTable = LampTable()
    strokes: list[StrokesTable] = Field(default_factory=list)


def read_scene(path: Path) -> Scene:
    return read_table(path, Scene, VERSION)
