"""The pencil case: nineteen graphite grades and an eraser."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

from plumbago.checks import chosen_name, number_between
from plumbago.errors import PlumbagoError
from plumbago.formats.stroke import Stroke

ERASER = "eraser"
ERASER_WIDTH_MM = 6.0
MIN_WIDTH_MM, MAX_WIDTH_MM = 0.05, 50.0
TIP_MODELS = ("2d", "3d")


@dataclass(frozen=True)
class PointShape:
    rim: tuple[float, float]  # the range of pressure at the polygon's corners; the centre has 1
    thickness: float = 1.0  # as a share of the width


POINTS = {
    "sharp": PointShape(rim=(0.5, 0.75)),
    "blunt": PointShape(rim=(0.8, 0.95)),
    "chisel": PointShape(rim=(0.8, 0.95), thickness=0.3),
}


@dataclass(frozen=True)
class Grade:
    graphite: float
    clay: float
    binder: float
    softness: float  # 0 at 9H to 1 at 8B

    @property
    def lead_diameter_mm(self) -> float:
        return 2 + 2 * self.softness

    @property
    def point_width_mm(self) -> float:
        return 0.3 + 0.4 * self.softness


@cache
def grades() -> dict[str, Grade]:
    """By name, hardest first."""
    table = tomllib.loads(files("plumbago.media").joinpath("grades.toml").read_text(encoding="utf-8"))["grades"]
    return {
        name: Grade(
            **{part: share / sum(row.values()) for part, share in row.items()}, softness=rank / (len(table) - 1)
        )
        for rank, (name, row) in enumerate(table.items())
    }


def tool_names() -> list[str]:
    return [*grades(), ERASER]


@dataclass(frozen=True)
class Tool:
    """An immutable choice of tool and tip; make one with `tool`."""

    name: str
    width_mm: float | None
    point: str
    tip: str

    @property
    def grade(self) -> Grade | None:
        return grades().get(self.name)

    @property
    def mark_width_mm(self) -> float:
        return self.width_mm or (self.grade.point_width_mm if self.grade else ERASER_WIDTH_MM)

    def paired_with(self, strokes: Sequence[Stroke]) -> list[tuple[Stroke, "Tool"]]:
        """Each stroke with the tool that it names, or else this one. A pencil lends its tip to other pencils."""
        tools: dict[str | None, Tool] = {None: self}
        for name in {stroke.tool for stroke in strokes if stroke.tool is not None}:
            named = tool(name)
            tools[name] = replace(self, name=named.name) if bool(named.grade) == bool(self.grade) else named
        return [(stroke, tools[stroke.tool]) for stroke in strokes]


def checked_width(width_mm: object) -> float:
    return number_between("width_mm", width_mm, MIN_WIDTH_MM, MAX_WIDTH_MM)


def tool(name: str = "2B", *, width_mm: float | None = None, point: str = "sharp", tip: str = "2d") -> Tool:
    """A pencil, from "9H" to "8B", or the "eraser".

    width_mm: of an upright mark at middling pressure; by default 0.3 (9H) to 0.7 (8B), and 6 for the eraser.
    point: "sharp", "blunt" or "chisel". tip: "2d" stretches a polygon under tilt; "3d" turns a polyhedron.
    """
    name, width_mm = chosen_name("tool", name, tool_names()), None if width_mm is None else checked_width(width_mm)
    return Tool(name, width_mm, chosen_name("point", point, POINTS), chosen_name("tip", tip, TIP_MODELS))


def as_tool(choice: Tool | str) -> Tool:
    if isinstance(choice, Tool):
        return choice
    if not isinstance(choice, str):
        raise PlumbagoError(f"tool must be a name or come from plumbago.tool(), not {choice!r}")
    return tool(choice)
