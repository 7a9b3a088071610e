"""A calibrated table, and the file that holds it. Its millimetres run from the far left corner, with y toward you."""

from functools import cached_property
from pathlib import Path
from typing import Annotated, Self

import numpy as np
import tomli_w
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from plumbago.checks import number_between
from plumbago.devices.table.homography import UNIT_SQUARE, Homography, is_convex, through
from plumbago.devices.table.screens import geometry_of
from plumbago.drawing.sizes import A_SIZES_MM, MAX_SIDE_MM, size_in_mm
from plumbago.errors import PlumbagoError
from plumbago.formats.files import check_writable, is_file, read_text, replacing
from plumbago.formats.tables import Table as Section
from plumbago.formats.tables import TableFile
from plumbago.kernels.interface import Array

VERSION = 1
MIN_SIDE_MM, MAX_REACH_MM = 100.0, 100_000.0
MIN_GAMMA, MAX_GAMMA = 1.0, 3.0
MAX_PROJECTORS = 64
SURVEY_POINTS = 257
"""Along each side of the table, for finding what is lit."""
_HEADING = "# A table for 'plumbago draw --table', measured by 'plumbago calibrate'.\n"


def _two(values: list[float]) -> list[float]:
    if len(values) != 2:
        raise ValueError(f"must be two numbers, not {len(values)}")
    return values


def _quadrilateral(corners: list[list[float]]) -> list[list[float]]:
    if len(corners) != 4:
        raise ValueError(f"must be four corners, not {len(corners)}")
    if not is_convex(corners):
        raise ValueError("must go round a convex shape, but these corners cross, repeat or lie on a line")
    return corners


def _screen(name: str) -> str:
    if not name.strip():
        raise ValueError("must be a monitor's name, or a window's geometry such as 1920x1080+0+0")
    geometry_of(name)
    return name.strip()


def _few_enough(projectors: object) -> object:
    if isinstance(projectors, list) and len(projectors) > MAX_PROJECTORS:
        raise ValueError(f"there are {len(projectors)}; the limit is {MAX_PROJECTORS}")
    return projectors


Place = Annotated[list[Annotated[float, Field(ge=-MAX_REACH_MM, le=MAX_REACH_MM)]], AfterValidator(_two)]


Lights = dict[str, dict[str, float]]
"""The gamma and brightness on each screen, which no touch can measure."""


class Footprint(Section):
    """Where a device's own square, from 0 to 1 each way, lies on the table."""

    corners_mm: Annotated[list[Place], AfterValidator(_quadrilateral)]
    residual_mm: float = Field(default=0.0, ge=0)

    @cached_property
    def to_table(self) -> Homography:
        return through(UNIT_SQUARE, self.corners_mm)


class Projector(Footprint):
    screen: Annotated[str, AfterValidator(_screen)]
    pixels: Annotated[list[Annotated[int, Field(ge=1, le=32768)]], AfterValidator(_two)]
    gamma: float = Field(default=2.2, ge=MIN_GAMMA, le=MAX_GAMMA)
    brightness: float = Field(default=1.0, ge=0.01, le=100_000)  # its lumens, or any measure that all share

    def inwardness(self, points_mm: Array) -> Array:
        """From 1 at the middle of its picture to 0 at the edge and beyond."""
        places = self.to_table.inverse(points_mm)
        across = np.fmax(4 * places * (1 - places), 0)
        return np.asarray(across[..., 0] * across[..., 1])


class Table(Section):
    size_mm: Annotated[list[Annotated[float, Field(ge=MIN_SIDE_MM, le=MAX_SIDE_MM)]], AfterValidator(_two)]
    pen: Footprint
    projectors: Annotated[list[Projector], BeforeValidator(_few_enough)]

    @model_validator(mode="after")
    def _check_projectors(self) -> Self:
        if not self.projectors:
            raise ValueError("projectors is empty; a table needs at least one")
        for number, projector in enumerate(self.projectors, 1):
            if any(other.screen == projector.screen for other in self.projectors[: number - 1]):
                raise ValueError(f"two projectors are on the screen {projector.screen!r}")
            if np.count_nonzero(projector.inwardness(self.grid_mm)) < SURVEY_POINTS:
                raise ValueError(f"the corners_mm of projector {number} put its picture off the table")
        return self

    @cached_property
    def grid_mm(self) -> Array:
        """Points all over the table, (rows, columns, 2)."""
        return np.stack(np.meshgrid(*(np.linspace(0, side, SURVEY_POINTS) for side in self.size_mm)), axis=-1)

    def is_lit(self, points_mm: Array) -> Array:
        return np.asarray(sum(projector.inwardness(points_mm) for projector in self.projectors)) > 0


def table_size_mm(size: str) -> tuple[float, float]:
    """Unlike a sheet, a table of an A size lies landscape."""
    sides = size_in_mm(size)[:: -1 if size.strip().upper() in A_SIZES_MM else 1]
    width, depth = (number_between("a table's side in mm", side, MIN_SIDE_MM, MAX_SIDE_MM) for side in sides)
    return width, depth


def read_table(path: Path) -> Table:
    file = TableFile.read(path, VERSION)
    if not file.table.keys() & Table.model_fields.keys():
        raise PlumbagoError(f"{path}: does not describe a table; 'plumbago calibrate' writes such a file")
    return file.validated(Table, file.table)


def lights_in(path: Path) -> Lights:
    """Those of an earlier calibration, if there is one, since they may have been set by hand."""
    if not is_file(path):
        return {}
    try:
        return {each.screen: each.model_dump(include={"gamma", "brightness"}) for each in read_table(path).projectors}
    except PlumbagoError:
        return {}


def check_replaceable(path: Path) -> None:
    """An earlier calibration may be written over, and nothing else."""
    check_writable(path)
    if is_file(path) and (text := read_text(path)).strip() and "corners_mm" not in text.lower():
        raise PlumbagoError(f"{path}: holds something other than a table, which writing there would destroy")


def _lines(section: Section) -> str:
    """tomli-w would give each number of a list its own line."""
    values = sorted(section.model_dump().items(), key=lambda item: item[0] != "screen")
    return "".join(
        f"{key} = {value}\n" if isinstance(value, list) else tomli_w.dumps({key: value}) for key, value in values
    )


def text_of(table: Table) -> str:
    parts = [f"{_HEADING}version = {VERSION}\nsize_mm = {table.size_mm}\n", f"[pen]\n{_lines(table.pen)}"]
    parts += [f"[[projectors]]\n{_lines(projector)}" for projector in table.projectors]
    return "\n".join(parts)


def write_table(table: Table, path: Path) -> None:
    with replacing(path) as pending:
        pending.write_text(text_of(table), encoding="utf-8")
