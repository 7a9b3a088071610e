"""Where the curve commands write: rows of points, a clean line, or a pencil drawing."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from plumbago.cli.terminal import announce_compiling, progress_bar
from plumbago.errors import PlumbagoError
from plumbago.formats.contents import Floats
from plumbago.formats.files import check_not_an_input, check_writable, replacing
from plumbago.formats.hand import Hand
from plumbago.formats.outlines import Outline
from plumbago.formats.stroke import Stroke, stroke_of
from plumbago.formats.stroke_svg import DRY, Line, Overlay, write_svg

DELIMITERS = {".csv": ",", ".tsv": "\t", ".txt": " "}
PLAIN_SUFFIXES = (*DELIMITERS, ".svg", ".png", ".jpg", ".jpeg", ".pdf", ".eps")
SPAN_MM, MARGIN_MM, LINE_MM = 160.0, 10.0, 0.3
MIN_SEEN_SHARE = 1e-9


def sheet_around(places_mm: Floats) -> tuple[Floats, tuple[float, float]]:
    """The shift that brings places onto a sheet, if any lie off it, and a sheet with as much margin on each side."""
    low, high = places_mm.min(axis=0), places_mm.max(axis=0)
    shift = np.where(low < 0, MARGIN_MM - low, 0.0)
    width, height = np.ceil(high + shift + (low + shift).clip(1, 3 * MARGIN_MM)).tolist()
    return shift, (width, height)


def _on_paper(outline: Outline) -> tuple[Floats, tuple[float, float]]:
    places = outline.path[:, :2]
    if not outline.is_in_mm:
        places = (places - places.min(axis=0)) * (SPAN_MM / (np.ptp(places, axis=0).max() or 1)) + MARGIN_MM
    shift, size_mm = sheet_around(places)
    return places + shift, size_mm


@dataclass(frozen=True)
class Pencil:
    """What a drawing is made with. None is for what the user did not give."""

    tool: str | None = None
    paper: str | None = None
    size: str | None = None
    dpi: float | None = None

    def check(self, output: Path, inputs: Sequence[Path]) -> None:
        from plumbago.drawing.exporting import check_drawing_export
        from plumbago.drawing.sizes import checked_dpi, size_in_mm
        from plumbago.media.tools import tool

        check_drawing_export(output)
        check_not_an_input(output, [*inputs, Path(self.paper or ""), Path(self.tool or "")])
        tool(self.tool or "2B")
        size_in_mm(self.size or "A4")
        checked_dpi(300 if self.dpi is None else self.dpi)

    def draw(self, strokes: Sequence[Stroke], size_mm: tuple[float, float], output: Path, seed: int = 0) -> None:
        from plumbago.drawing.easel import Easel
        from plumbago.drawing.sizes import MAX_SIDE_MM
        from plumbago.media.tools import tool

        if max(size_mm) > MAX_SIDE_MM:
            raise PlumbagoError("the drawing needs a sheet of {:g}x{:g}mm; give a smaller --size".format(*size_mm))
        announce_compiling()
        easel = Easel(self.paper or "cartridge", size_mm, self.dpi or 300, seed)
        check_not_an_input(output, easel.sheet.paper.sources)
        with progress_bar("Drawing") as report:
            easel.draw(tool(self.tool or "2B").paired_with(strokes), report)
        easel.export(output)


def check_output(output: Path, pencil: Pencil, inputs: Sequence[Path]) -> None:
    if pencil != Pencil():
        return pencil.check(output, inputs)
    if output.suffix.lower() not in PLAIN_SUFFIXES:
        endings = ", ".join(PLAIN_SUFFIXES)
        raise PlumbagoError(f"{output}: a curve's name must end in one of {endings}; --tool makes a pencil drawing")
    check_writable(output)
    check_not_an_input(output, inputs)


def _draw_outline(outline: Outline, output: Path, pencil: Pencil) -> None:
    from plumbago.drawing.placing import fitted
    from plumbago.drawing.sizes import size_in_mm

    places_mm, size_mm = _on_paper(outline)
    if pencil.size:
        size_mm = size_in_mm(pencil.size)
        places_mm = fitted([Stroke(*places_mm.T)], size_mm)[0].samples[:, 1:3]
    pencil.draw([stroke_of(Hand().traced(places_mm))], size_mm, output)


def write_outline(outline: Outline, output: Path, pencil: Pencil) -> None:
    suffix, spans = output.suffix.lower(), np.ptp(outline.points, axis=0)
    if (pencil != Pencil() or suffix not in DELIMITERS) and spans[:2].max() < MIN_SEEN_SHARE * spans.max():
        raise PlumbagoError(f"{output}: the curve runs along z, so its picture would be blank; write its points as CSV")
    if pencil != Pencil():
        _draw_outline(outline, output, pencil)
    elif suffix in DELIMITERS:
        rows = [list("xyz"[: outline.points.shape[1]]), *outline.points.tolist()]
        with replacing(output) as pending:
            pending.write_text("".join(DELIMITERS[suffix].join(map(str, row)) + "\n" for row in rows), "utf-8")
    elif suffix == ".svg":
        places_mm, size_mm = _on_paper(outline)
        legs = np.ones(len(places_mm) - 1)
        line = Line(places_mm, LINE_MM * legs, legs, "#000000", DRY, False)
        with replacing(output) as pending, pending.open("w", encoding="utf-8") as file:
            write_svg(file, size_mm, "#ffffff", [Overlay("Curve", 1, 0, [line])])
    else:
        from plumbago.curves.plots import plot_outline

        plot_outline(outline, output)
