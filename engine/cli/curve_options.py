"""The options that the curve commands share, and what they mean."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from plumbago.cli.terminal import progress_bar
from plumbago.errors import PlumbagoError

if TYPE_CHECKING:
    from plumbago.curves.fitting import Fit
    from plumbago.curves.ifs import Ifs
    from plumbago.formats.outlines import Outline

OUTLINES = "Rows of x,y or x,y,z; an SVG; or a picture of a silhouette."
MAX_GAIN, MAX_MATRIX_SIDE = 100, 48
KEPT_SHARE, COARSE_POINTS = 1 / 8, 32
"""What a fit keeps; and what is left of an outline when its texture is taken."""

Source = Annotated[Path, Argument(metavar="OUTLINE", help=OUTLINES)]
Output = Annotated[
    Path, Option("--output", "-o", metavar="FILE", help="Points as CSV, TSV or TXT; a line as SVG, PNG, JPEG or PDF.")
]
Closed = Annotated[bool | None, Option("--closed/--open", help="[default: closed if its ends meet]")]
Points = Annotated[
    int | None, Option(min=4, max=2**18, metavar="N", help="Resample to about this many.  [default: 1024 or more]")
]
ControlPoints = Annotated[int, Option(min=2, max=12, metavar="N", help="Of the IFS.")]
Transforms = Annotated[int, Option(min=2, max=16, metavar="N", help="Of the IFS.")]
Gain = Annotated[str, Option(metavar="G[,G...]", help="One for all levels, or one for each from the finest.")]
Levels = Annotated[
    int | None, Option(min=1, max=20, metavar="N", help="How many of the finest.  [default: all but 32 points' worth]")
]
Classic = Annotated[bool, Option("--classic", help="As the paper is printed: blocks may show seams.")]
Tool = Annotated[str | None, Option(metavar="NAME|FILE", help="Make a pencil drawing with this, such as 2B.")]
Paper = Annotated[str | None, Option(metavar="NAME|IMAGE", help="Make a pencil drawing on this.")]
Size = Annotated[str | None, Option(metavar="A4|WxHmm", help="Make a pencil drawing that fills such a sheet.")]
Dpi = Annotated[float | None, Option(metavar="N", help="Of a pencil drawing.  [default: 300]")]


def gains_in(text: str, levels: int | None, usual_levels: int) -> list[float]:
    try:
        gains = [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        gains = []
    if not gains or not all(abs(gain) <= MAX_GAIN for gain in gains):
        raise PlumbagoError(f"--gain takes numbers from -{MAX_GAIN} to {MAX_GAIN}, as in 2 or 1,1.5,3; not {text!r}")
    if len(gains) == 1:
        return gains * (levels or usual_levels)
    if levels not in (None, len(gains)):
        raise PlumbagoError(f"--gain has {len(gains)} numbers, but --levels is {levels}")
    return gains


def starting_ifs(control_points: int, transforms: int) -> "Ifs":
    from plumbago.curves.ifs import Ifs

    if control_points * transforms > MAX_MATRIX_SIDE:
        raise PlumbagoError(f"--control-points times --transforms must be at most {MAX_MATRIX_SIDE}")
    return Ifs.polynomial(control_points, transforms)


def count_for(outlines: "list[Outline]", ifs: "Ifs", points: int | None) -> int:
    from plumbago.curves.sampling import usual_count

    if points:
        return ifs.points_at(max(ifs.levels_near(points), 1))
    return max(usual_count(outline, ifs) for outline in outlines)


def check_levels(levels: int, count: int, ifs: "Ifs") -> int:
    if levels > (most := ifs.levels_near(count)):
        raise PlumbagoError(f"{count} points have {most} levels of detail, not {levels}; give more --points")
    return levels


def texture_gains(text: str, levels: int | None, count: int, ifs: "Ifs") -> list[float]:
    gains = gains_in(text, levels, max(ifs.levels_near(count) - ifs.levels_near(COARSE_POINTS), 1))
    check_levels(len(gains), count, ifs)
    return gains


def fitted_to(outline: "Outline", start: "Ifs", levels: int | None = None) -> "Fit":
    from plumbago.curves.fitting import fit_curve

    count = len(outline.points)
    usual = min(max(start.levels_near(start.control_points / KEPT_SHARE), 1), start.levels_near(count))
    with progress_bar("Fitting") as report:
        return fit_curve(outline.points, start, check_levels(levels or usual, count, start), report)
