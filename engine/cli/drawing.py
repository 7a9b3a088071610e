"""The commands that draw, or read strokes."""

import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from plumbago.cli.table import Evdev, TableFile, Tuio, TuioHost, pen_options, table_in
from plumbago.cli.terminal import Profile, announce_compiling, progress_bar, say
from plumbago.errors import warn

if TYPE_CHECKING:
    from plumbago.drawing.easel import Mark
    from plumbago.scene.opening import Choices

STROKE_FILES = "CSV, InkML, SVG, Xournal++, Quick Draw or evemu"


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
Tool = Annotated[
    str | None, _option("tool", "NAME|FILE", "A name from 'tools', or a .toml; for strokes that name none.", "2B")
]
Colour = Annotated[
    str | None,
    Option("--colour", "--color", metavar="NAME|#RRGGBB", help="Of the tool; by itself, it takes a coloured pencil."),
]
Wear = Annotated[bool, Option("--wear", help="Pencils blunt as they draw.")]
Page = Annotated[int | None, Option(metavar="N", help="From 1: a Xournal++ page, or a drawing of a Quick Draw file.")]
Fit = Annotated[bool, Option("--fit", help="Scale and centre the strokes to fill the sheet.")]
Width = Annotated[float | None, _option("width", "MM", "Of the mark.", "the tool's")]
Point = Annotated[str | None, _option("point", "sharp|blunt|chisel", "The point's shape.", "the tool's")]
Tip = Annotated[str | None, _option("tip", "2d|3d", "Tilt stretches a polygon, or turns a polyhedron.", "2d")]
Backend = Annotated[str, Option(metavar="auto|cpu|cuda|numpy", help="auto takes cuda if it passes a self-check.")]
Output = Annotated[
    Path,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="A PNG, JPEG, TIFF, EXR, BMP, EPS, PDF or ORA; or strokes as CSV, InkML or SVG.",
    ),
]


def _choices(
    sheet: dict[str, Any], tool: dict[str, Any], backend: str, page: int | None = None, fit: bool = False
) -> "Choices":
    from plumbago.drawing.precompiling import start_precompiling
    from plumbago.kernels.jit import before_first_compilation
    from plumbago.media.tools import COLOURED_PENCIL
    from plumbago.scene.opening import Choices

    announce_compiling()
    before_first_compilation(start_precompiling)
    sheet, tool = ({name: value for name, value in given.items() if value is not None} for given in (sheet, tool))
    is_implied = "colour" in tool and "name" not in tool
    return Choices(sheet, {"name": COLOURED_PENCIL} | tool if is_implied else tool, backend, page, fit, is_implied)


def _warn_of_unused(source: Path, marks: "list[Mark]", choices: "Choices") -> None:
    from plumbago.media.tools import tool
    from plumbago.scene.opening import is_document

    chosen = tool(**choices.tool)
    if choices.tool and is_document(source):
        warn(f"{source}: a drawing keeps the tools that it was drawn with")
    elif marks and choices.is_tool_implied:
        if not any(used.colour == chosen.colour for _, used in marks):
            warn(f"{source}: every stroke has a tool of its own, so --colour is unused")
    elif marks and "name" in choices.tool and all(used.name != chosen.name for _, used in marks):
        if all(stroke.tool for stroke, _ in marks):
            warn(f"{source}: every stroke names its own tool, so --tool is unused")
        elif any(stroke.colour and not stroke.tool for stroke, _ in marks):
            warn(f"{source}: its strokes are coloured, so the coloured pencil draws them in place of {chosen.name}")


def _render(source: Path, output: Path, choices: "Choices") -> None:
    from plumbago.drawing.exchanging import STROKE_EXPORT_SUFFIXES
    from plumbago.drawing.exporting import check_drawing_export
    from plumbago.formats.files import check_not_an_input
    from plumbago.scene.opening import inputs_of, open_work

    check_drawing_export(output)
    with progress_bar("Drawing") as report:
        easel, marks = open_work(source, choices, report)
    check_not_an_input(output, [*inputs_of(source), *easel.sheet.paper.sources])
    _warn_of_unused(source, marks, choices)
    with progress_bar("Drawing") as report:
        easel.draw(marks, report, for_undoing=False)
    with progress_bar("Lighting") as report:
        easel.export(output, report)
    sheet = easel.sheet
    if output.suffix.lower() in STROKE_EXPORT_SUFFIXES:
        return say(f"{output}: {len(easel.strokes())} strokes, for a {sheet.size_mm[0]:g}x{sheet.size_mm[1]:g}mm sheet")
    say(
        f"{output}: {len(easel.timeline.drawn())} strokes on {sheet.paper.name}, {sheet.width}x{sheet.height} pixels "
        f"at {sheet.paper.dpi:g} dpi, {sheet.backend.name} backend"
    )


def render(
    source: Annotated[Path, Argument(metavar="INPUT", help=f"Strokes ({STROKE_FILES}), a scene or a drawing.")],
    output: Output,
    paper: Paper = None,
    size: Size = None,
    dpi: Dpi = None,
    tool: Tool = None,
    colour: Colour = None,
    width: Width = None,
    point: Point = None,
    tip: Tip = None,
    wear: Wear = False,
    page: Page = None,
    fit: Fit = False,
    seed: Seed = None,
    model: Model = None,
    backend: Backend = "auto",
    profile: Profile = None,
) -> None:
    """Draw a file to a picture, or convert it to strokes, without a window."""
    from plumbago.tracing import tracing

    sheet = {"paper": paper, "size": size, "dpi": dpi, "seed": seed, "model": model}
    in_hand = {"name": tool, "colour": colour, "width_mm": width, "point": point, "tip": tip, "wears": wear or None}
    with tracing(profile, [source, output]):
        _render(source, output, _choices(sheet, in_hand, backend, page, fit))


def draw(
    source: Annotated[
        Path | None,
        Argument(metavar="[FILE]", help=f"A drawing to start or go on with; or to replay, a scene or {STROKE_FILES}."),
    ] = None,
    paper: Paper = None,
    size: Size = None,
    dpi: Dpi = None,
    tool: Tool = None,
    colour: Colour = None,
    width: Width = None,
    point: Point = None,
    tip: Tip = None,
    wear: Wear = False,
    page: Page = None,
    fit: Fit = False,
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
    from plumbago.tracing import tracing

    sheet = {"paper": paper, "size": size, "dpi": dpi, "seed": seed, "model": model}
    in_hand = {"name": tool, "colour": colour, "width_mm": width, "point": point, "tip": tip, "wears": wear or None}
    choices = _choices(sheet, in_hand, backend, page, fit)
    with tracing(profile, [source, table]):
        launch(source, choices, say, pen_options(tuio, tuio_host, evdev), table_in(table))


def demo(
    scene: Annotated[
        str, Argument(metavar="[SCENE]", help="still-life, architect, kingfisher, swatches-PAPER or grades-PAPER.")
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
    source: Annotated[Path, Argument(metavar="FILE", help=f"{STROKE_FILES}.")],
    as_json: Annotated[bool, Option("--json", help="For programs to read.")] = False,
    page: Page = None,
) -> None:
    """Say what a stroke file holds."""
    from plumbago.media.reading import summary_of_file, summary_text

    summary = summary_of_file(source, page)
    print(json.dumps(summary) if as_json else summary_text(summary))
