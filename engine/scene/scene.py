"""The scene file: a drawing or a texture, and the files to make of it. docs/formats.md describes it."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, SerializeAsAny

from plumbago.checks import checked_seed
from plumbago.drawing.easel import MODELS
from plumbago.drawing.lighting import MIN_ELEVATION_DEG, Lamp
from plumbago.drawing.sizes import checked_dpi, size_in_mm
from plumbago.errors import PlumbagoError
from plumbago.formats.export import EXPORT_SUFFIXES
from plumbago.formats.names import as_on_disk
from plumbago.formats.tables import SCENE_VERSION, Table, TableError, TableFile, validated
from plumbago.media.tools import names_a_tool_file
from plumbago.paper.sources import names_a_file
from plumbago.scene.output import STROKE_FORMATS, OutputTable
from plumbago.scene.passes import StrokesTable, is_swept, one_of
from plumbago.scene.records import TOO_LONG, record_in
from plumbago.scene.sweeps import variants
from plumbago.texture.base import Settings
from plumbago.texture.methods import settings_for_table


class SheetTable(Table):
    paper: str = "cartridge"
    size: Annotated[tuple[float, float], BeforeValidator(size_in_mm)] = size_in_mm("A4")
    dpi: Annotated[float, AfterValidator(checked_dpi)] = 300.0
    seed: Annotated[int, AfterValidator(checked_seed)] = 0
    model: Annotated[str, one_of("model", MODELS)] = "swept"


class LampTable(Table):
    azimuth_deg: float = Field(default=Lamp.azimuth_deg, ge=-360, le=360)
    elevation_deg: float = Field(default=Lamp.elevation_deg, ge=MIN_ELEVATION_DEG, le=90)


class Scene(Table):
    """A drawing, or if it has a texture, that."""

    sheet: SheetTable = SheetTable()
    strokes: list[StrokesTable] = Field(default_factory=list)
    texture: SerializeAsAny[Settings] | None = None
    lamp: LampTable = LampTable()
    output: OutputTable = OutputTable()
    sweep: None = None  # taken out before validating; named here for the spelling of keys

    def with_paths(self, change: Callable[[str], str]) -> Self:
        if self.texture:
            return self.model_copy(update={"texture": self.texture.with_pictures(lambda _, path: change(path))})
        paper = change(self.sheet.paper) if names_a_file(self.sheet.paper) else self.sheet.paper
        strokes = [
            entry.model_copy(
                update={
                    "file": change(entry.file),
                    "tool": change(entry.tool) if names_a_tool_file(entry.tool) else entry.tool,
                }
            )
            for entry in self.strokes
        ]
        return self.model_copy(update={"sheet": self.sheet.model_copy(update={"paper": paper}), "strokes": strokes})

    def inputs(self, folder: Path) -> list[Path]:
        found: list[Path] = []

        def noted(path: str) -> str:
            found.append(folder / path)
            return path

        self.with_paths(noted)
        return found

    def table(self) -> dict[str, Any]:
        """Every setting, with its default if none was given."""
        return self.model_dump(exclude_none=True, exclude={"sheet", "strokes"} if self.texture else None)


def _variant(table: dict[str, Any], method: type[Settings] | None, on_disk: Callable[[str], str]) -> Scene:
    if method:
        table = table | {"texture": validated(method, table["texture"], ("texture",))}
    scene = validated(Scene, table).with_paths(lambda path: on_disk(_checked_path(path)))
    if scene.texture and scene.output.format in STROKE_FORMATS:
        raise TableError(f"a texture has no strokes to write as {scene.output.format}", ("output", "format"))
    return scene


def _checked_path(path: object) -> str:
    if not isinstance(path, str):
        raise TableError(f"a picture is named by its path, not {path!r}", ("texture",))
    return path


def _scene_file(path: Path) -> TableFile:
    if path.suffix.lower() not in EXPORT_SUFFIXES:
        return TableFile.read(path, SCENE_VERSION)
    if f"\n# {TOO_LONG}\n" in (record := record_in(path)):
        raise PlumbagoError(f"{path}: its scene was too long to be kept in it; use the scene's own file")
    if record:
        return TableFile(path, record, SCENE_VERSION)
    raise PlumbagoError(f"{path}: is a picture that holds no scene; only those from 'texture' and 'batch' do")


def read_variants(path: Path) -> list[tuple[str, Scene]]:
    """The scenes of a file's sweep, or of a picture's record, each with the ending of its name."""
    file, method = _scene_file(path), None
    sweep = file.table.pop("sweep", {})
    tables: dict[str, type[Table]] = {"sheet": SheetTable, "strokes": StrokesTable}
    if "texture" in file.table:
        with file.blaming(("texture", "method")):
            if tables.keys() & file.table.keys():
                raise TableError("a scene has a texture, or a sheet and strokes, but not both", ("texture",))
            method = settings_for_table(file.table["texture"])
        tables = {"texture": method}
    tables |= {"lamp": LampTable, "output": OutputTable}
    homes = {key: name for name, model in tables.items() for key in model.model_fields if key not in ("method", "name")}
    found, ending, on_disk = [], "", cache(partial(as_on_disk, path.parent))
    with file.blaming():
        try:
            for ending, table in variants(file.table, sweep, homes, partial(is_swept, path.parent)):
                found.append((ending, _variant(table, method, on_disk)))
            return found
        except TableError as error:
            swept = [key for key in error.place[1:] if error.place[0] != "sweep" and key in sweep]
            raise TableError(
                f"{error}{f' (in the variant {ending[1:]})' * bool(ending)}",
                ("sweep", swept[0]) if swept else error.place,
            ) from None
