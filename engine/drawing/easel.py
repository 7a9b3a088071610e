"""A drawing in progress: its sheet, its lamp and the strokes so far. `Drawing` is the public face of this."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from plumbago.checks import checked_seed
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.picture import lit_bands
from plumbago.drawing.sheet import Sheet
from plumbago.drawing.sizes import Size, checked_dpi, size_in_mm, size_in_texels
from plumbago.drawing.stamping import Stamping
from plumbago.drawing.sweeping import Sweeping
from plumbago.errors import PlumbagoError, unknown_name
from plumbago.formats.export import check_export, encoded, format_of, write_picture
from plumbago.formats.export.header import Header
from plumbago.formats.stroke import COLUMNS, Stroke, bounds_mm, stroke_of
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array
from plumbago.media.contact import reach_mm
from plumbago.media.path import TRACK
from plumbago.media.tools import Tool
from plumbago.paper.sources import PaperSource, load_paper

MODELS = ("swept", "classic")
SAMPLES_AT_ONCE = 2**14

Progress = Callable[[float], None]
Mark = tuple[Stroke, Tool]


class Easel:
    def __init__(
        self,
        paper: PaperSource = "cartridge",
        size: Size = "A4",
        dpi: float = 300,
        seed: int = 0,
        backend: str = "auto",
        model: str = "swept",
    ) -> None:
        size_mm, dpi, seed = size_in_mm(size), checked_dpi(dpi), checked_seed(seed)
        if model not in MODELS:
            raise unknown_name("model", model, MODELS)
        if model == "classic" and backend not in ("auto", "numpy"):
            raise PlumbagoError(f"the classic model runs on the numpy backend alone, not on {backend}")
        kernels = open_backend("numpy" if model == "classic" else backend)
        self.sheet = Sheet(load_paper(paper, dpi, *size_in_texels(size_mm, dpi)), size_mm, seed, kernels)
        self.model, self.lamp = model, Lamp()
        self.medium = Stamping(self.sheet) if model == "classic" else Sweeping(self.sheet)
        self.history: list[Mark] = []
        """Finished strokes. A stroke's place here seeds its tip."""

    def draw(self, marks: Sequence[Mark], progress: Progress | None = None) -> None:
        ends, first = np.cumsum([len(stroke) for stroke, _ in marks]), 0
        while first < len(marks):
            end = int(np.searchsorted(ends, ends[first] + SAMPLES_AT_ONCE, side="right"))
            strokes, tools = zip(*marks[first:end], strict=True)
            numbers = len(self.history) + np.arange(len(strokes))
            self.medium.apply(
                [stroke.samples for stroke in strokes], tools, numbers, np.zeros(len(strokes), TRACK), True
            )
            self.history.extend(marks[first:end])
            first = end
            if progress:
                progress(ends[end - 1] / ends[-1])
        self.sheet.backend.wait()

    def export(self, path: Path, progress: Progress | None = None) -> None:
        kind, sheet = format_of(path), self.sheet
        header = Header(sheet.width, sheet.height, 3, min(kind.DEPTHS), sheet.paper.dpi)
        check_export(path, header)
        bands = (
            band if header.depth == 8 else band / np.float32(255) for band in lit_bands(sheet, self.lamp, progress)
        )
        write_picture(path, header, (chunk for band in bands for chunk in encoded(kind, band)))


class LiveStroke:
    """A stroke whose samples arrive over time. It leaves the same bytes as drawing it whole. One at a time."""

    def __init__(self, easel: Easel, tool: Tool) -> None:
        self._easel, self._tool = easel, tool
        self._track = np.zeros(1, TRACK)
        self._runs: list[Array] = []

    def _apply(self, samples: Array, lift: bool) -> None:
        self._easel.medium.apply([samples], [self._tool], np.array([len(self._easel.history)]), self._track, lift)

    def extend(self, samples: Array) -> None:
        """Add rows like those of `Stroke.samples`."""
        self._runs.append(samples)
        self._apply(samples, lift=False)

    def lift(self, forget_miss: bool = False) -> None:
        """With `forget_miss`, a stroke on the desk beside the sheet is no change to the drawing."""
        if self._runs:
            self._apply(np.empty((0, len(COLUMNS))), lift=True)
            stroke, (width_mm, height_mm) = stroke_of(np.concatenate(self._runs)), self._easel.sheet.size_mm
            left, top, right, bottom = bounds_mm([stroke])
            if not forget_miss or max(-right, -bottom, left - width_mm, top - height_mm) <= reach_mm(self._tool):
                self._easel.history.append((stroke, self._tool))
            self._runs = []
