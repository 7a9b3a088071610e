"""The commands about fractal curves."""

import json
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from plumbago.cli import curve_options as options
from plumbago.cli import curve_uses
from plumbago.cli.terminal import say
from plumbago.errors import PlumbagoError
from plumbago.replacing import together

app = typer.Typer(help="Fit outlines, and move or amplify their detail.", no_args_is_help=True)
STAGES = ("with no detail", "with its displacements fitted", "with all fitted together")
WHOSE = ("shape", "texture")


@app.command()
def fit(
    source: options.Source,
    output: options.Output,
    save_model: Annotated[Path | None, Option(metavar="FILE.toml", help="Keep the model.")] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="The original, the fit and the error.")] = None,
    levels: Annotated[
        int | None, Option(min=1, max=20, metavar="N", help="Of detail to drop.  [default: all but an eighth]")
    ] = None,
    control_points: options.ControlPoints = 4,
    transforms: options.Transforms = 2,
    points: options.Points = None,
    closed: options.Closed = None,
    tool: options.Tool = None,
    paper: options.Paper = None,
    size: options.Size = None,
    dpi: options.Dpi = None,
    as_json: Annotated[bool, Option("--json", help="Print the errors, for programs to read.")] = False,
) -> None:
    """Fit a model to an outline, and write what it makes of an eighth of the data."""
    from plumbago.cli.curve_output import Pencil, check_output, write_outline
    from plumbago.curves.model_file import SUFFIX, Model
    from plumbago.curves.sampling import diagonal_of, resampled
    from plumbago.formats.files import check_not_an_input, check_writable, replacing
    from plumbago.formats.outlines import read_outline

    pencil, start = Pencil(tool, paper, size, dpi), options.starting_ifs(control_points, transforms)
    check_output(output, pencil, [source])
    if save_model and save_model.suffix.lower() != SUFFIX:
        raise PlumbagoError(f"{save_model}: a model's name must end in {SUFFIX}")
    if plot:
        from plumbago.analysis.plots import check_plot
        from plumbago.curves.plots import plot_fit

        check_plot(plot)
    for extra in filter(None, (save_model, plot)):
        check_writable(extra)
        check_not_an_input(extra, [source, Path(paper or ""), Path(tool or "")])
        if extra.resolve() == output.resolve():
            raise PlumbagoError(f"{extra}: is also the --output")
    given = read_outline(source, closed)
    outline = resampled(given, options.count_for([given], start, points))
    found = options.fitted_to(outline, start, levels)
    curve = outline._replace(points=found.points)
    (kept, weights), diagonal = found.numbers(outline.points), diagonal_of(given)
    with together():
        write_outline(curve, output, pencil)
        if save_model:
            with replacing(save_model) as pending:
                pending.write_text(Model.of(curve, found.ifs, found.dropped_levels).text(), "utf-8")
        if plot:
            plot_fit(outline, curve, source.name, diagonal, plot)
    say(
        f"{output}: {len(curve.points)} points, {'closed' if curve.is_closed else 'open'}, "
        f"from {kept} coordinates and {weights} weights"
    )
    for stage, error in zip(STAGES, found.errors, strict=True):
        say(f"  RMS error {100 * error / diagonal:.3g}% of the diagonal {stage}")
    if as_json:
        report = {"points": len(curve.points), "closed": curve.is_closed, "coordinates": kept, "weights": weights}
        print(json.dumps(report | {"diagonal": diagonal, "rms_by_stage": found.errors}, indent=2))


@app.command()
def transfer(
    source: Annotated[Path, Argument(metavar="SHAPE", help=options.OUTLINES)],
    other: Annotated[Path, Argument(metavar="TEXTURE", help="The outline whose detail it gets.")],
    output: options.Output,
    model: Annotated[str, Option(metavar="shape|texture|FILE", help="Whose model parts detail from shape.")] = "shape",
    gain: options.Gain = "1",
    levels: options.Levels = None,
    classic: options.Classic = False,
    points: options.Points = None,
    closed: options.Closed = None,
    tool: options.Tool = None,
    paper: options.Paper = None,
    size: options.Size = None,
    dpi: options.Dpi = None,
) -> None:
    """Give one outline the fine detail of another."""
    from plumbago.checks import chosen_name
    from plumbago.cli.curve_output import Pencil, check_output, write_outline
    from plumbago.curves import editing
    from plumbago.curves.model_file import read_ifs
    from plumbago.curves.sampling import resampled
    from plumbago.formats.files import is_file
    from plumbago.formats.outlines import read_outline

    pencil = Pencil(tool, paper, size, dpi)
    is_named = model not in WHOSE and (Path(model).suffix or is_file(Path(model)))
    whose = None if is_named else chosen_name("model", model, WHOSE)
    check_output(output, pencil, [source, other, *([] if whose else [Path(model)])])
    ifs = options.starting_ifs(4, 2) if whose else read_ifs(Path(model))
    given = [read_outline(path, closed) for path in (source, other)]
    if given[0].points.shape[1] != given[1].points.shape[1]:
        flat, solid = (source, other) if given[0].points.shape[1] == 2 else (other, source)
        raise PlumbagoError(f"{flat} is in 2-D and {solid} in 3-D; give the first a z column")
    count = options.count_for(given, ifs, points)
    gains = options.texture_gains(gain, levels, count, ifs)
    shape, texture = (resampled(outline, count) for outline in given)
    if whose:
        ifs = options.fitted_to(shape if whose == "shape" else texture, ifs).ifs
    write_outline(editing.transfer(shape, texture, ifs, gains, classic), output, pencil)
    say(f"{output}: {count} points, with the finest {len(gains)} of the {ifs.levels_near(count)} levels of {other}")


@app.command()
def amplify(
    source: options.Source,
    output: options.Output,
    gain: options.Gain = "2",
    levels: options.Levels = None,
    model: Annotated[Path | None, Option(metavar="FILE", help="From 'curve fit'.  [default: fit one]")] = None,
    classic: options.Classic = False,
    points: options.Points = None,
    closed: options.Closed = None,
    tool: options.Tool = None,
    paper: options.Paper = None,
    size: options.Size = None,
    dpi: options.Dpi = None,
) -> None:
    """Strengthen an outline's detail, or with a gain below 1 soften it."""
    from plumbago.cli.curve_output import Pencil, check_output, write_outline
    from plumbago.curves import editing
    from plumbago.curves.model_file import read_ifs
    from plumbago.curves.sampling import resampled
    from plumbago.formats.outlines import read_outline

    pencil = Pencil(tool, paper, size, dpi)
    check_output(output, pencil, [source, *filter(None, [model])])
    ifs, given = read_ifs(model) if model else options.starting_ifs(4, 2), read_outline(source, closed)
    count = options.count_for([given], ifs, points)
    gains, outline = options.texture_gains(gain, levels, count, ifs), resampled(given, count)
    ifs = ifs if model else options.fitted_to(outline, ifs).ifs
    write_outline(editing.amplify(outline, ifs, gains, classic), output, pencil)
    say(f"{output}: {count} points, with the finest {len(gains)} of {ifs.levels_near(count)} levels changed")


@app.command()
def generate(
    model: Annotated[Path, Argument(metavar="MODEL", help="From 'curve fit', or an IFS of your own.")],
    output: options.Output,
    levels: Annotated[int | None, Option(min=0, max=64, metavar="N", help="In all.  [default: the model's]")] = None,
    tool: options.Tool = None,
    paper: options.Paper = None,
    size: options.Size = None,
    dpi: options.Dpi = None,
) -> None:
    """Make the curve of a model file."""
    from plumbago.cli.curve_output import Pencil, check_output, write_outline
    from plumbago.curves.model_file import read_curve

    pencil = Pencil(tool, paper, size, dpi)
    check_output(output, pencil, [model])
    write_outline(curve := read_curve(model, levels), output, pencil)
    say(f"{output}: {len(curve.points)} points")


app.command()(curve_uses.sketch)
app.command()(curve_uses.relief)
