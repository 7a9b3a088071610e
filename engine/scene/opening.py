"""Turns what a user names, be it strokes, a scene or a document, into a sheet and the strokes still to draw on it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from plumbago.drawing import document
from plumbago.drawing.easel import Easel, Mark, Progress
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.sizes import size_in_mm, size_in_texels
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.stroke import X_MM, Y_MM, bounds_mm
from plumbago.media.reading import STROKE_SUFFIXES, read_strokes
from plumbago.media.tools import ERASER, tool
from plumbago.paper.catalogue import recipes
from plumbago.paper.paper import covers
from plumbago.paper.sources import paper_names

if TYPE_CHECKING:
    from plumbago.scene.scene import Scene

SCENE_SUFFIX = ".toml"
SUFFIXES = (*STROKE_SUFFIXES, SCENE_SUFFIX, document.SUFFIX)


@dataclass(frozen=True)
class Choices:
    """What the user chose; it overrides the file. `sheet` and `tool` are arguments of `Easel` and `tool`."""

    sheet: dict[str, Any] = field(default_factory=dict)
    tool: dict[str, Any] = field(default_factory=dict)
    backend: str = "auto"


def marks_in(path: Path, tool_options: dict[str, Any]) -> list[Mark]:
    return tool(**tool_options).paired_with(read_strokes(path))


def warn_of_overrun(path: Path | str, marks: Sequence[Mark], size_mm: tuple[float, float]) -> None:
    places = [stroke.samples[:, X_MM : Y_MM + 1] for stroke, _ in marks]
    if not places:
        return
    joined = np.concatenate(places)
    outside = ((joined < 0) | (joined > size_mm)).any(axis=1)
    if count := np.logical_or.reduceat(outside, np.cumsum([0, *map(len, places[:-1])])).sum():
        left, top, right, bottom = bounds_mm([stroke for stroke, _ in marks])
        warnings.warn(
            f"{path}: {count} of {len(marks)} strokes run off the {size_mm[0]:g}x{size_mm[1]:g}mm sheet; "
            f"the strokes span x {left:.1f} to {right:.1f} and y {top:.1f} to {bottom:.1f}",
            PlumbagoWarning,
            stacklevel=2,
        )


def set_up(scene: "Scene", folder: Path, choices: Choices) -> tuple[Easel, list[Mark]]:
    """A drawing's scene, whose paths are relative to `folder`."""
    scene, marks = scene.with_paths(lambda path: str(folder / path)), []
    for entry in scene.strokes:
        options = {"name": entry.tool} | entry.model_dump(exclude={"file", "tool"})
        marks += marks_in(Path(entry.file), options if entry.tool == ERASER else options | choices.tool)
    easel = Easel(**scene.sheet.model_dump() | choices.sheet, backend=choices.backend)
    easel.lamp = Lamp(**scene.lamp.model_dump())
    return easel, marks


def _open_scene(path: Path, choices: Choices) -> tuple[Easel, list[Mark]]:
    from plumbago.scene.scene import read_variants  # pydantic is slow to import

    (_, scene), *others = read_variants(path)
    if scene.texture:
        raise PlumbagoError(f"{path}: is a texture; make it with 'plumbago batch', or draw on it with --paper")
    if others:
        warnings.warn(
            f"{path}: this is the first of its sweep; 'plumbago batch' makes all", PlumbagoWarning, stacklevel=3
        )
    try:
        return set_up(scene, path.parent, choices)
    except PlumbagoError as error:
        raise PlumbagoError(f"{path}: {error}") from None


def is_document(path: Path) -> bool:
    return path.suffix.lower() == document.SUFFIX


def _sheet_of(saved: Easel, choices: Choices) -> dict[str, Any]:
    paper = saved.sheet.paper
    sheet: dict[str, Any] = {"paper": paper, "size": saved.sheet.size_mm, "dpi": paper.dpi, "seed": saved.sheet.seed}
    sheet |= {"model": saved.model} | choices.sheet
    return sheet | {"size": size_in_mm(sheet["size"])}


def asks_for_another_sheet(saved: Easel, choices: Choices) -> bool:
    paper, sheet = saved.sheet.paper, _sheet_of(saved, choices)
    if isinstance(sheet["paper"], str) and sheet["paper"] == paper.name and paper.name in recipes():
        sheet["paper"] = paper
    return sheet != _sheet_of(saved, Choices())


def redrawn(saved: Easel, choices: Choices, place: str = "", progress: Progress | None = None) -> Easel:
    """Its history drawn again on the sheet that the choices ask for."""
    paper, sheet = saved.sheet.paper, _sheet_of(saved, choices)
    if sheet["paper"] is paper and sheet["dpi"] != paper.dpi:
        if paper.name not in paper_names():
            raise PlumbagoError(f"{place}holds its paper at {paper.dpi:g} dpi only; name the paper again too")
        sheet["paper"] = paper.name
    cropped = sheet["paper"] is paper and paper.swatch.shape == (saved.sheet.height, saved.sheet.width)
    if cropped and not covers(paper.swatch.shape, *size_in_texels(sheet["size"], paper.dpi)):
        raise PlumbagoError(f"{place}holds only as much paper as its own sheet; name the paper again too")
    easel = Easel(**sheet, backend=choices.backend)
    if easel.sheet.size_mm != saved.sheet.size_mm:
        warn_of_overrun(place.removesuffix(": ") or "the drawing", saved.history, easel.sheet.size_mm)
    easel.retrace(saved, progress)
    return easel


def open_work(path: Path | None, choices: Choices, progress: Progress | None = None) -> tuple[Easel, list[Mark]]:
    """Without a path, a blank sheet. `progress` is for a document that is drawn again on another sheet."""
    tool(**choices.tool)  # refuse a bad one before the slow part
    if path is None:
        return Easel(**choices.sheet, backend=choices.backend), []
    if path.suffix.lower() == SCENE_SUFFIX:
        easel, marks = _open_scene(path, choices)
    elif is_document(path):
        easel, marks = document.open_document(path, "auto" if "model" in choices.sheet else choices.backend), []
        if asks_for_another_sheet(easel, choices):
            easel = redrawn(easel, choices, f"{path}: ", progress)
    elif path.suffix.lower() in STROKE_SUFFIXES:
        marks = marks_in(path, choices.tool)
        easel = Easel(**choices.sheet, backend=choices.backend)
    else:
        raise PlumbagoError(f"{path}: is not strokes, a scene or a drawing, whose names end in {', '.join(SUFFIXES)}")
    warn_of_overrun(path, marks, easel.sheet.size_mm)
    return easel, marks
