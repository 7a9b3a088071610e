"""The curve commands that serve drawing: tremor for clean lines, and relief for paper."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from plumbago.cli import curve_options as options
from plumbago.cli import drawing
from plumbago.cli.terminal import say
from plumbago.errors import PlumbagoError

USUAL_RELIEF_MM = 0.7
"""By default the levels finer than this are changed."""


def sketch(
    source: Annotated[Path, Argument(metavar="LINES", help="An SVG, or any other file of strokes.")],
    output: drawing.Output,
    hand: Annotated[
        Path | None, Option("--from", metavar="STROKES", help="A recording of a hand.  [default: a simulated one]")
    ] = None,
    gain: Annotated[
        float | None, Option(metavar="G", help="Of the tremor, 0 to 20.  [default: 1, or enough to show]")
    ] = None,
    overshoot: Annotated[float, Option(metavar="MM", help="The most that a line runs past a corner.")] = 2.0,
    tool: drawing.Tool = None,
    paper: drawing.Paper = None,
    size: Annotated[
        str | None, Option(metavar="A4|WxHmm", help="Scale the lines to fill this sheet.  [default: their true size]")
    ] = None,
    dpi: drawing.Dpi = None,
    seed: Annotated[int, Option(metavar="N", help="Picks the tremor of each line, and the sheet.")] = 0,
) -> None:
    """Give clean lines the tremor of a hand, so that they look sketched."""
    import numpy as np

    from plumbago.checks import checked_seed, number_between
    from plumbago.cli.curve_output import Pencil, sheet_around
    from plumbago.curves.sketching import sketched
    from plumbago.curves.tremor import simulated_stroke, tremor_of
    from plumbago.drawing.placing import fitted
    from plumbago.drawing.sizes import size_in_mm
    from plumbago.formats.contents import blaming
    from plumbago.formats.stroke import PLACE, stroke_of
    from plumbago.media.reading import read_strokes

    pencil = Pencil(tool, paper, size, dpi)
    pencil.check(output, [source, *filter(None, [hand])])
    number_between("--gain", gain or 0, 0, 20)
    number_between("--overshoot", overshoot, 0, 20)
    if not (lines := read_strokes(source)):
        raise PlumbagoError(f"{source}: has no lines to sketch")
    recorded = read_strokes(hand) if hand else [simulated_stroke()]
    with blaming(hand):
        tremor = tremor_of(recorded)
    gain, seed = tremor.gain_to_show if gain is None else gain, checked_seed(seed)
    with blaming(source):
        strokes = sketched(fitted(lines, size_in_mm(size)) if size else lines, tremor, gain, overshoot, seed)
    if size:
        size_mm = size_in_mm(size)
    else:
        shift, size_mm = sheet_around(np.concatenate([stroke.samples[:, PLACE] for stroke in strokes]))
        strokes = [stroke_of(stroke.samples + np.r_[0, shift, 0, 0, 0], stroke.style) for stroke in strokes]
    pencil.draw(strokes, size_mm, output, seed)
    say(
        f"{output}: {len(strokes)} stroke{'s' * (len(strokes) != 1)} for a {size_mm[0]:g}x{size_mm[1]:g}mm sheet, "
        f"with a tremor of {gain * tremor.rms_mm:.2f} mm RMS in waves of up to {tremor.longest_wave_mm:g} mm, "
        f"at a gain of {gain:.2g}"
    )


def relief(
    source: Annotated[str, Argument(metavar="PAPER", help="Whatever --paper takes: a name, a scan or a height map.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.paper", help="For --paper.")],
    donor: Annotated[str | None, Option("--from", metavar="PAPER", help="Take the fine relief of this one.")] = None,
    gain: Annotated[
        str | None,
        Option(metavar="G[,G...]", help="For all levels, or each from the finest.  [default: 2, or 1 with --from]"),
    ] = None,
    levels: Annotated[
        int | None,
        Option(min=1, max=9, metavar="N", help=f"How many of the finest.  [default: to {USUAL_RELIEF_MM} mm]"),
    ] = None,
    dpi: Annotated[float, Option(metavar="N", help="Of the new paper.")] = 300,
) -> None:
    """Amplify the fine relief of a paper, or give it that of another."""
    import math

    from plumbago.drawing.sizes import checked_dpi
    from plumbago.formats.files import check_not_an_input, check_writable
    from plumbago.paper.library import SUFFIX
    from plumbago.paper.reworking import write_reworked
    from plumbago.paper.scans import MAX_SWATCH_SIDE
    from plumbago.paper.sources import load_paper
    from plumbago.units import texels_per_mm

    if output.suffix.lower() != SUFFIX:
        raise PlumbagoError(f"{output}: a paper's name must end in {SUFFIX}")
    check_writable(output)
    usual = max(round(math.log2(USUAL_RELIEF_MM * texels_per_mm(checked_dpi(dpi)))), 1)
    gains = options.gains_in(("1" if donor else "2") if gain is None else gain, levels, usual)
    papers = [load_paper(name, dpi, MAX_SWATCH_SIDE, MAX_SWATCH_SIDE) for name in (source, donor) if name is not None]
    check_not_an_input(output, [path for paper in papers for path in paper.sources])
    traits = write_reworked(output, papers[0], papers[1] if donor else None, gains)
    say(
        f"{output}: {len(gains)} level{'s' * (len(gains) > 1)} changed, "
        f"up to {2 ** len(gains) / texels_per_mm(dpi):.2g} mm; "
        f"tooth {papers[0].tooth:.2g} to {traits['tooth']:.2g}, "
        f"relief {papers[0].relief_um:.3g} to {traits['relief_um']:.3g} um"
    )
