"""The commands that draw, or read strokes."""

import json
import os
import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from plumbago.cli.table import Evdev, TableFile, Tuio, TuioHost, pen_options, table_in
from plumbago.cli.terminal import Profile, announce_compiling, progress_bar, say
from plumbago.errors import PlumbagoWarning

if TYPE_CHECKING:
    from plumbago.scene.opening import Choices


def _option(name: str, metavar: str, text: str, default: str) -> Any:
    """An option that is None unless given, so that it can override a scene."""
    return Option(f"--{name}", metavar=metavar, help=f"{text}  [default: {default}]")


Paper = Annotated[
    str | None, _option("paper", "NAME|IMAGE", "A name from 'paper list', a scan or a texture scene.", "cartridge")
]
Size = Annotated[str | None, _option("size", "A4|WxHmm", "A0 to A6 upright, or as in 297x210mm.", "A4")]
Dpi = Annotated[float | None, _option("dpi", "N", "Resolution, 50 to 1200.", "300")]
Seed = Annotated[int | None, _option("seed", "N", "Picks the sheet and each stroke's tip.", "0")]
Model = Annotated[str | None, _option("model", "swept|classic", "classic is the thesis as printed.", "swept")]
Tool = Annotated[str | None, _option("tool", "NAME", "9H to 8B or eraser, for strokes that name none.", "2B")]
Width = Annotated[float | None, _option("width", "MM", "Of the mark.", "0.3 to 0.7 by grade")]
Point = Annotated[str | None, _option("point", "sharp|blunt|chisel", "The point's shape.", "sharp")]
Tip = Annotated[str | None, _option("tip", "2d|3d", "Tilt stretches a polygon, or turns a polyhedron.", "2d")]
Backend = Annotated[str, Option(metavar="auto|cpu|cuda|numpy", help="auto takes cuda if it passes a self-check.")]
Output = Annotated[Path, Option("--output", "-o", metavar="FILE", help="A PNG, JPEG, TIFF, EXR, BMP, EPS, PDF or ORA.")]


def _choices(sheet: dict[str, Any], tool: dict[str, Any], backend: str) -> "Choices":
    from plumbago.scene.opening import Choices

    announce_compiling()
    sheet, tool = ({name: value for name, value in given.items() if value is not None} for given in (sheet, tool))
    return Choices(sheet, tool, backend)


def _render(source: Path, output: Path, choices: "Choices") -> None:
    from plumbago.drawing.document import SUFFIX
    from plumbago.drawing.exporting import check_drawing_export
    from plumbago.formats.files import check_not_an_input
    from plumbago.scene.opening import open_work

    check_drawing_export(output)
    with progress_bar("Drawing") as report:
        easel, marks = open_work(source, choices, report)
    check_not_an_input(output, easel.sheet.paper.sources)
    if choices.tool and source.suffix.lower() == SUFFIX:
        warnings.warn(f"{source}: a drawing keeps the tools that it was drawn with", PlumbagoWarning, stacklevel=1)
    elif "name" in choices.tool and marks and all(stroke.tool for stroke, _ in marks):
        warnings.warn(f"{source}: every stroke names its own tool, so --tool is unused", PlumbagoWarning, stacklevel=1)
    with progress_bar("Drawing") as report:
        easel.draw(marks, report)
    with progress_bar("Lighting") as report:
        easel.export(output, report)
    sheet = easel.sheet
    say(
        f"{output}: {len(easel.timeline.drawn())} strokes on {sheet.paper.name}, {sheet.width}x{sheet.height} pixels "
        f"at {sheet.paper.dpi:g} dpi, {sheet.backend.name} backend"
    )


def render(
    source: Annotated[Path, Argument(metavar="INPUT", help="Strokes (CSV, InkML), a scene or a drawing.")],
    output: Output,
    paper: Paper = None,
    size: Size = None,
    dpi: Dpi = None,
    tool: Tool = None,
    width: Width = None,
    point: Point = None,
    tip: Tip = None,
    seed: Seed = None,
    model: Model = None,
    backend: Backend = "auto",
    profile: Profile = None,
) -> None:
    """Draw a file to a picture, without a window."""
    from plumbago.profiling import tracing

    sheet = {"paper": paper, "size": size, "dpi": dpi, "seed": seed, "model": model}
    with tracing(profile, [source, output]):
        _render(source, output, _choices(sheet, {"name": tool, "width_mm": width, "point": point, "tip": tip}, backend))


def draw(
    source: Annotated[
        Path | None,
        Argument(metavar="[FILE]", help="A drawing to start or go on with, or strokes or a scene to replay."),
    ] = None,
    paper: Paper = None,
    size: Size = None,
    dpi: Dpi = None,
    tool: Tool = None,
    width: Width = None,
    point: Point = None,
    tip: Tip = None,
    seed: Seed = None,
    model: Model = None,
    backend: Backend = "auto",
    tuio: Tuio = None,
    tuio_host: TuioHost = None,
    evdev: Evdev = None,
    table: TableFile = None,
    profile: Profile = None,
) -> None:
    """Open a window to draw in, or draw on a table under projectors."""
    from plumbago.app.launch import launch
    from plumbago.profiling import tracing

    sheet = {"paper": paper, "size": size, "dpi": dpi, "seed": seed, "model": model}
    choices = _choices(sheet, {"name": tool, "width_mm": width, "point": point, "tip": tip}, backend)
    with tracing(profile, [source, table]):
        launch(source, choices, say, pen_options(tuio, tuio_host, evdev), table_in(table))


def demo(
    scene: Annotated[
        str, Argument(metavar="[SCENE]", help="still-life, architect, or grades-PAPER for a built-in paper.")
    ] = "still-life",
    output: Output = Path("plumbago-demo.png"),
    show: Annotated[bool, Option(help="Open the picture, if there is a display.")] = True,
    backend: Backend = "auto",
) -> None:
    """Render an example drawing, and show it."""
    from plumbago.scene.examples import example_scene

    _render(example_scene(scene), output, _choices({}, {}, backend))
    if show and (sys.platform in ("win32", "darwin") or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        typer.launch(str(output.resolve()))


def strokes(
    source: Annotated[Path, Argument(metavar="FILE", help="CSV or InkML.")],
    as_json: Annotated[bool, Option("--json", help="For programs to read.")] = False,
) -> None:
    """Say what a stroke file holds."""
    from plumbago.media.reading import summary_of_file, summary_text

    summary = summary_of_file(source)
    print(json.dumps(summary) if as_json else summary_text(summary))
