"""Opens what the drawing window is to hold."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from plumbago.app.recording import Recording, read_recording
from plumbago.drawing.easel import Easel, Mark
from plumbago.drawing.storage import document, recovery
from plumbago.errors import PlumbagoError, warn
from plumbago.media.reading import STROKE_SUFFIXES
from plumbago.media.tools import tool
from plumbago.scene.opening import Choices, asks_for_another_sheet, is_document, open_work, redrawn

UNTITLED = "Untitled"


class Opened(NamedTuple):
    easel: Easel
    name: str
    held: Path | None = None  # the document that it holds for writing
    marks: Sequence[Mark] = ()  # to replay on it
    recording: Recording | None = None  # that they came from


def _as_copy(easel: Easel, path: Path, reason: object) -> Opened:
    warn(f"{reason}, so this is a copy; save it under another name")
    return Opened(easel, f"{path.stem}-copy")


def _open_for_writing(path: Path, choices: Choices) -> Opened:
    if not path.exists():
        easel = open_work(None, choices)[0]
        document.save_document(easel, path, keep_writing=True)
        return Opened(easel, path.stem, path)
    tool(**choices.tool)
    is_writable = document.can_write(path)
    easel = document.open_document(path, choices.backend, writable=is_writable)
    if asks_for_another_sheet(easel, choices):
        other = redrawn(easel, choices, f"{path}: ")
        warn(f"{path}: is drawn again on the sheet that was asked for, as a new drawing; the file stays as it is")
        return Opened(other, f"{path.stem}-redrawn")
    if not is_writable or (easel.shelf.store and easel.shelf.store.damage):
        return _as_copy(easel, path, f"{path}: is {'damaged' if is_writable else 'read-only'}")
    if not easel.shelf.store:
        try:
            document.save_document(easel, path, keep_writing=True)
        except PlumbagoError as error:
            return _as_copy(easel, path, error)
        warn(f"{path}: has been rewritten in the present format, which earlier versions cannot open")
    return Opened(easel, UNTITLED if recovery.is_unnamed(path) else path.stem, path)


def open_source(source: Path | None, choices: Choices) -> Opened:
    if source and is_document(source):
        return _open_for_writing(source, choices)
    if source and source.suffix.lower() in STROKE_SUFFIXES:
        easel = open_work(None, replace(choices, page=None))[0]
        recording = read_recording(source, choices, tool(**choices.tool), easel)
        return Opened(easel, source.stem, marks=recording.marks, recording=recording)
    easel, marks = open_work(source, choices)
    return Opened(easel, source.stem if source else UNTITLED, marks=marks)
