"""What a tool is made of. Each is a data file, which docs/formats.md describes."""

import os
import tomllib
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import platformdirs

from plumbago.checks import chosen_name, number_between
from plumbago.errors import PlumbagoError, unknown_name
from plumbago.formats.colours import checked_colour
from plumbago.formats.stroke import MAX_WIDTH_MM, MIN_WIDTH_MM, POINT_NAMES

VERSION, SUFFIX = 1, ".toml"
GRAPHITE, PIGMENT, INK, RUBBER, BLENDER = "graphite", "pigment", "ink", "eraser", "blender"

_SHARE = (0.0, 1.0)
_RANGES = {
    GRAPHITE: {"softness": _SHARE, "graphite": _SHARE},
    PIGMENT: {"softness": _SHARE, "wax": _SHARE, "opacity": _SHARE, "strength": (0.1, 10.0), "grain": (0.0, 4.0)},
    INK: {"strength": (0.1, 10.0), "wick_mm": (0.0, 1.0), "drying_s": (0.1, 600.0), "streaks": _SHARE},
    RUBBER: {"strength": (0.01, 10.0), "grain": (0.0, 4.0), "feather": _SHARE},
    BLENDER: {"strength": (0.01, 10.0), "carry_mm": (0.5, 100.0), "streaks": _SHARE},
}
MEDIA = tuple(_RANGES)


@dataclass(frozen=True)
class Recipe:
    """A medium reads only its own keys."""

    medium: str
    description: str = field(default="", compare=False)
    width_mm: float = 1.0
    point: str = "sharp"
    colour: str = "#141416"
    softness: float = 0.5
    graphite: float = 0.7
    wax: float = 0.0
    opacity: float = 0.3
    strength: float = 1.0
    grain: float = 1.0
    feather: float = 0.0
    wick_mm: float = 0.0
    drying_s: float = 3.0
    streaks: float = 0.0
    carry_mm: float = 5.0

    @property
    def has_colour(self) -> bool:
        return self.medium in (PIGMENT, INK)

    @property
    def has_lead(self) -> bool:
        """A lead has a flank to shade with, and a point that wears."""
        return self.medium in (GRAPHITE, PIGMENT)

    @property
    def keys(self) -> list[str]:
        return ["medium", "description", "width_mm", "point", *["colour"] * self.has_colour, *_RANGES[self.medium]]

    def table(self) -> dict[str, Any]:
        """What `recipe_from` takes."""
        return {key: getattr(self, key) for key in self.keys if key != "description"}


@dataclass(frozen=True)
class Grade:
    graphite: float
    clay: float
    binder: float
    softness: float  # 0 at 9H to 1 at 8B


def _checked(medium: str, key: str, value: object) -> Any:
    if key not in (known := Recipe(medium).keys):
        raise unknown_name(f"key for {medium}:", key, known)
    if key == "colour":
        return checked_colour(value)
    if key == "point":
        return chosen_name("point", value, POINT_NAMES)
    if key == "description":
        return str(value)
    return number_between(key, value, *_RANGES[medium].get(key, (MIN_WIDTH_MM, MAX_WIDTH_MM)))


def recipe_from(
    table: dict[str, Any], blaming: Callable[[tuple[str]], AbstractContextManager[object]] = nullcontext
) -> Recipe:
    with blaming(("medium",)):
        if "medium" not in table:
            raise PlumbagoError(f"medium is missing; a tool's is one of {', '.join(MEDIA)}")
        values = {"medium": (medium := chosen_name("medium", table["medium"], MEDIA))}
    for key in [key for key in table if key != "medium"]:
        with blaming((key,)):
            values[key] = _checked(medium, key, table[key])
    return Recipe(**values)  # type: ignore[arg-type]


def _packaged(*parts: str) -> dict[str, Any]:
    table = tomllib.loads(files("plumbago.media").joinpath("/".join(parts)).read_text(encoding="utf-8"))
    return {key: value for key, value in table.items() if key != "version"}


@cache
def grades() -> dict[str, Grade]:
    """By name, hardest first."""
    table = _packaged("grades.toml")["grades"]
    return {
        name: Grade(
            **{part: share / sum(row.values()) for part, share in row.items()}, softness=rank / (len(table) - 1)
        )
        for rank, (name, row) in enumerate(table.items())
    }


@cache
def built_in() -> dict[str, Recipe]:
    """The grades, and then the rest by medium."""
    pencils = {
        name: Recipe(
            GRAPHITE, "Graphite pencil", 0.3 + 0.4 * grade.softness, softness=grade.softness, graphite=grade.graphite
        )
        for name, grade in grades().items()
    }
    names = sorted(file.name for file in files("plumbago.media").joinpath("case").iterdir())
    others = {
        name.removesuffix(SUFFIX): recipe_from(_packaged("case", name)) for name in names if name.endswith(SUFFIX)
    }
    return pencils | dict(sorted(others.items(), key=lambda item: MEDIA.index(item[1].medium)))


def folder() -> Path:
    return Path(os.environ.get("PLUMBAGO_TOOLS") or platformdirs.user_data_path("plumbago", appauthor=False) / "tools")


def own_tools() -> dict[str, Path]:
    """The user's. One that has a built-in name is reached by its path alone."""
    taken = {name.lower() for name in built_in()}
    found = [path for path in sorted(folder().glob("*")) if path.suffix.lower() == SUFFIX]
    return {path.stem: path for path in found if path.stem.lower() not in taken}


@lru_cache(maxsize=64)
def _parsed(path: Path, text: str) -> Recipe:
    from plumbago.formats.tables import TableFile  # pydantic is slow to import

    file = TableFile(path, text, VERSION)
    return recipe_from(file.table, file.blaming)


def read_recipe(path: Path) -> Recipe:
    from plumbago.formats.files import read_text
    from plumbago.formats.tables import MAX_TOML_BYTES

    return _parsed(path, read_text(path, MAX_TOML_BYTES))
