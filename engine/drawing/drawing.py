"""The public API for drawing."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.easel import Easel
from plumbago.drawing.picture import picture_of
from plumbago.drawing.placing import count_off_sheet, fitted, overrun_of
from plumbago.drawing.sizes import Size
from plumbago.drawing.storage.document import open_document, save_document
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.stroke import Stroke
from plumbago.media.tools import Tool, as_tool
from plumbago.paper.sources import PaperSource

MAX_ARRAY_PIXELS = 2**32


class Drawing:
    """A sheet of paper and what has been drawn on it. Use it from one thread at a time."""

    def __init__(
        self,
        paper: PaperSource = "cartridge",
        size: Size = "A4",
        dpi: float = 300,
        seed: int = 0,
        backend: str = "auto",
        *,
        model: str = "swept",
    ) -> None:
        """paper: a built-in name, an image file, or a 2-D array of heights. size: "A4", "120x80mm" or (120, 80)."""
        self._easel = Easel(paper, size, dpi, seed, backend, model)

    @classmethod
    def open(cls, path: str | os.PathLike[str], backend: str = "auto") -> Self:
        """A drawing that `save` wrote, ready to go on with."""
        drawing = cls.__new__(cls)
        drawing._easel = open_document(Path(path), backend)
        return drawing

    def __getstate__(self) -> tuple[bytes, str]:
        """Copies and pickles go through a document, since tiles are known by their addresses."""
        with TemporaryDirectory() as folder:
            self.save(path := Path(folder) / "copy.plumbago")
            return path.read_bytes(), self.backend

    def __setstate__(self, state: tuple[bytes, str]) -> None:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder) / "copy.plumbago").write_bytes(state[0])
            self._easel = open_document(path, state[1])

    @property
    def backend(self) -> str:
        """The backend in use: "cpu", "cuda" or "numpy"."""
        return self._easel.sheet.backend.name

    def draw(self, strokes: Stroke | Iterable[Stroke], tool: Tool | str = "2B", *, fit: bool = False) -> None:
        """Draw the strokes in order; `tool` is for those that name none. If one is refused, none is drawn.

        fit: scale and centre them, together, to fill the sheet.
        """
        chosen = as_tool(tool)
        given = list(strokes) if isinstance(strokes, Iterable) else [strokes]
        if stray := [item for item in given if not isinstance(item, Stroke)]:
            raise PlumbagoError(f"draw takes strokes, from read_strokes() or Stroke(), not {type(stray[0]).__name__}")
        size_mm = self._easel.sheet.size_mm
        marks = chosen.paired_with(fitted(given, size_mm) if fit else given)
        # A program often shades past the edge on purpose, and may do so a stroke at a time.
        may_all_miss = len(marks) > 1 and count_off_sheet(marks[:1], size_mm)[1]
        if may_all_miss and (counts := count_off_sheet(marks, size_mm))[1] == len(marks):
            warnings.warn(f"{overrun_of(marks, size_mm, counts)}; fit=True scales them onto it", PlumbagoWarning, 2)
        self._easel.draw(marks)

    def sharpen(self, tool: Tool | str | None = None) -> None:
        """Give a pencil that wears a fresh point; by default, all of them. A name stands for it in every colour."""
        if tool is None or isinstance(tool, Tool):
            return self._easel.sharpen(tool)
        name = as_tool(tool).name
        for used in {step.tool for step in self._easel.timeline.drawn() if step.tool.name == name}:
            self._easel.sharpen(used)

    def undo(self) -> bool:
        """Take back the last stroke, or change to the layers, exactly. Says whether there was one."""
        return self._easel.undo()

    def redo(self) -> bool:
        """Put back what `undo` took, unless something has been drawn since. Says whether there was anything."""
        return self._easel.redo()

    def image(self) -> NDArray[np.uint8]:
        """The lit sheet as (height, width, 3) sRGB, as `export` writes it."""
        if (width := self._easel.sheet.width) * (height := self._easel.sheet.height) > MAX_ARRAY_PIXELS:
            raise PlumbagoError(f"{width}x{height} is over the limit of {MAX_ARRAY_PIXELS:,} pixels; export it instead")
        return self._easel.look(lambda sheet: picture_of(sheet, self._easel.lamp))

    def export(self, path: str | os.PathLike[str]) -> None:
        """By the name's ending: PNG, JPEG, TIFF, EXR, BMP, EPS, PDF or OpenRaster; or strokes as CSV, InkML or SVG."""
        self._easel.export(Path(path))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .plumbago document. If that fails, a file already there is left as it was."""
        save_document(self._easel, Path(path))
