"""Turns what a user names, be it strokes, a scene or a document, into a sheet and the strokes still to draw on it."""

import copy
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from plumbago.drawing.easel import Easel, Mark, Progress
from plumbago.drawing.history import Drawn, History, steps_for
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.placing import fitted, warn_of_overrun
from plumbago.drawing.sizes import size_in_mm, size_in_texels
from plumbago.drawing.storage import document
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.media.reading import STROKE_SUFFIXES, read_strokes
from plumbago.media.tools import tool
from plumbago.paper.catalogue import recipes
from plumbago.paper.paper import covers
from plumbago.paper.sources import paper_names
from plumbago.scene.choices import Choices as Choices
from plumbago.scene.choices import for_model, paired

if TYPE_CHECKING:
    from plumbago.scene.scene import Scene

SCENE_SUFFIX = ".toml"
SUFFIXES = (*STROKE_SUFFIXES, SCENE_SUFFIX, document.SUFFIX)


def set_up(scene: "Scene", folder: Path, choices: Choices) -> tuple[Easel, list[Mark]]:
    """A drawing's scene, whose paths are relative to `folder`."""
    from plumbago.scene.passes import marks_of  # pydantic is slow to import

    scene = scene.with_paths(lambda path: str(folder / path))
    sheet = scene.sheet.model_dump() | choices.sheet
    marks = marks_of(scene.strokes, size_in_mm(sheet["size"]), sheet["model"], choices)
    easel = Easel(**sheet, backend=choices.backend)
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


def inputs_of(path: Path) -> list[Path]:
    """With those that it names, if it is a scene."""
    if path.suffix.lower() != SCENE_SUFFIX:
        return [path]
    from plumbago.scene.scene import read_variants

    return [path, *(file for _, scene in read_variants(path) for file in scene.inputs(path.parent))]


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
    return choices.fit or sheet != _sheet_of(saved, Choices())


def _fitted_history(saved: Easel, size_mm: tuple[float, float]) -> Easel:
    """A stand-in for `retrace` to copy, without what was undone, which might lie anywhere. Tools keep their widths."""
    drawn, stand_in = saved.timeline.drawn(), copy.copy(saved)
    strokes = fitted([step.stroke for step in drawn], size_mm)
    moved = iter(steps_for([(stroke, step.tool) for stroke, step in zip(strokes, drawn, strict=True)], 0, 0))
    stand_in.timeline = History()
    stand_in.timeline.add(
        [
            replace(step, samples=(new := next(moved)).samples, box_mm=new.box_mm) if isinstance(step, Drawn) else step
            for step in saved.timeline.steps[: saved.timeline.done]
        ]
    )
    return stand_in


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
    if choices.fit:
        saved = _fitted_history(saved, easel.sheet.size_mm)
    elif easel.sheet.size_mm != saved.sheet.size_mm:
        warn_of_overrun(place.removesuffix(": ") or "the drawing", saved.history, easel.sheet.size_mm)
    easel.retrace(saved, progress)
    return easel


def open_work(path: Path | None, choices: Choices, progress: Progress | None = None) -> tuple[Easel, list[Mark]]:
    """Without a path, a blank sheet. `progress` is for a document that is drawn again on another sheet."""
    tool(**choices.tool)  # refuse a bad one before the slow part
    if choices.page is not None and (path is None or is_document(path)):
        raise PlumbagoError(f"{path or 'a blank sheet'}: has no pages to choose from")
    if path is None:
        return Easel(**choices.sheet, backend=choices.backend), []
    if path.suffix.lower() == SCENE_SUFFIX:
        easel, marks = _open_scene(path, choices)
    elif is_document(path):
        easel, marks = document.open_document(path, "auto" if "model" in choices.sheet else choices.backend), []
        if asks_for_another_sheet(easel, choices):
            easel = redrawn(easel, choices, f"{path}: ", progress)
    elif path.suffix.lower() in STROKE_SUFFIXES:
        strokes = read_strokes(path, choices.page)
        easel = Easel(**choices.sheet, backend=choices.backend)
        strokes = for_model(strokes, easel.model, path)
        marks = paired(fitted(strokes, easel.sheet.size_mm) if choices.fit else strokes, tool(**choices.tool))
    else:
        raise PlumbagoError(f"{path}: is not strokes, a scene or a drawing, whose names end in {', '.join(SUFFIXES)}")
    warn_of_overrun(path, marks, easel.sheet.size_mm)
    return easel, marks
