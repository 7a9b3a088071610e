"""The commands that measure pictures."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from plumbago.cli import reports

Plot = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="A plot: PNG, SVG, PDF, EPS or JPEG.")]
AsJson = Annotated[bool, Option("--json", help="For programs to read.")]


def _check_plot(plot: Path | None, inputs: Iterable[Path]) -> None:
    if plot:
        from plumbago.analysis.plots import check_plot
        from plumbago.formats.files import check_not_an_input

        check_plot(plot)
        check_not_an_input(plot, inputs)


def compare(
    result: Annotated[Path, Argument(metavar="RESULT", help="A synthesised picture.")],
    example: Annotated[Path, Argument(metavar="EXAMPLE", help="What it should look like.")],
    output: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Say how unlike its example a texture looks, and how much of it is copied.

    The distance runs from 0 towards 1. The pictures may differ in size, but should show the texture at one scale.
    """
    from plumbago.analysis.comparison import compared
    from plumbago.formats.images import read_picture

    _check_plot(output, [result, example])
    comparison = compared(read_picture(result), read_picture(example))
    if output:
        from plumbago.analysis.comparison_plot import plot_comparison

        plot_comparison(comparison, output)
    reports.print_report(comparison.report(), reports.comparison_table, as_json)
