"""The [[strokes]] of a scene: each is a pass over the sheet, with one file and one tool in hand."""

import itertools
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from plumbago.checks import chosen_name
from plumbago.drawing.history import Mark
from plumbago.drawing.placing import fitted, last_to_dry, once_dry
from plumbago.errors import PlumbagoError
from plumbago.formats.colours import checked_colour
from plumbago.formats.contents import MAX_SAMPLES
from plumbago.formats.names import as_on_disk
from plumbago.formats.stroke import POINT_NAMES, TIP_MODELS, Stroke, checked_width, stroke_of
from plumbago.formats.tables import Table
from plumbago.media.reading import read_strokes
from plumbago.media.tools import COLOURED_PENCIL, names_a_tool_file, tool, tool_names
from plumbago.media.wear import pencil_of
from plumbago.scene.choices import Choices, for_model, overridden, paired, takes

_OF_THE_FILE = {"file", "page", "fit"}


def one_of(kind: str, known: Any) -> BeforeValidator:
    return BeforeValidator(lambda name: chosen_name(kind, name, known))


def _checked_tool(name: object) -> object:
    return name if names_a_tool_file(name) else chosen_name("tool", name, tool_names())


class StrokesTable(Table):
    file: str
    page: int | None = Field(default=None, ge=1)
    fit: bool = False
    tool: Annotated[str, BeforeValidator(_checked_tool)] = "2B"
    colour: Annotated[str, BeforeValidator(checked_colour)] | None = None
    width_mm: Annotated[float, AfterValidator(checked_width)] | None = None
    point: Annotated[str, one_of("point", POINT_NAMES)] | None = None
    tip: Annotated[str, one_of("tip", TIP_MODELS)] = "2d"
    wears: bool = False
    sharpen: bool = False

    @model_validator(mode="before")
    @classmethod
    def _with_a_tool_for_its_colour(cls, table: Any) -> Any:
        return {"tool": COLOURED_PENCIL} | table if isinstance(table, dict) and "colour" in table else table

    @model_validator(mode="after")
    def _without_contradiction(self) -> Self:
        if not names_a_tool_file(self.tool):  # whose folder is not known here
            tool(**self.tool_options())
        return self

    def tool_options(self) -> dict[str, Any]:
        return {"name": self.tool} | self.model_dump(exclude={*_OF_THE_FILE, "tool", "sharpen"})


def is_swept(folder: Path, entry: dict[str, Any], key: str) -> bool:
    """Whether a sweep of that key changes an entry, which has not been checked yet."""
    if key in _OF_THE_FILE or not isinstance(name := entry.get("tool"), str):
        return True
    try:
        return takes(tool(folder / as_on_disk(folder, name) if names_a_tool_file(name) else name), key)
    except PlumbagoError:  # it is reported with its line, if the sweep leaves it there
        return True


def _sharpened(marks: Sequence[Mark]) -> list[Mark]:
    """Each pencil starts fresh, unless its first stroke says how worn it is."""
    result, seen = list(marks), set()
    for place, (stroke, used) in enumerate(marks):
        if used.wears and (pencil := pencil_of(used)) not in seen:
            seen.add(pencil)
            result[place] = stroke_of(stroke.samples, stroke.style._replace(worn_mm=stroke.style.worn_mm or 0.0)), used
    return result


def _files_of(entries: Sequence[StrokesTable], page: int | None) -> list[list[Stroke]]:
    files, samples, read = [], 0, cache(read_strokes)
    for entry in entries:
        files.append(read(Path(entry.file), entry.page if page is None else page))
        if (samples := samples + sum(map(len, files[-1]))) > MAX_SAMPLES:
            raise PlumbagoError(f"its strokes have more than the limit of {MAX_SAMPLES:,} points in all")
    return files


def marks_of(entries: Sequence[StrokesTable], size_mm: tuple[float, float], model: str, choices: Choices) -> list[Mark]:
    """The files that are to fit are fitted as one, so that they stay in register."""
    files = _files_of(entries, choices.page)
    fitting = [place for place, entry in enumerate(entries) if entry.fit or choices.fit]
    moved = iter(fitted([stroke for place in fitting for stroke in files[place]], size_mm))
    for place in fitting:
        files[place] = list(itertools.islice(moved, len(files[place])))
    marks, wet = list[Mark](), list[Mark]()
    for entry, strokes in zip(entries, files, strict=True):
        new = paired(for_model(strokes, model, entry.file), overridden(entry.tool_options(), choices))
        marks += (new := once_dry(_sharpened(new) if entry.sharpen else new, wet))
        wet = last_to_dry(wet + new)
    return marks
