"""The commands that measure textures."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from plumbago.cli import measuring
from plumbago.cli.drawing import Backend
from plumbago.cli.settings import described_fields, parsed
from plumbago.cli.terminal import announce_compiling, progress_bar, say
from plumbago.errors import PlumbagoError

if TYPE_CHECKING:
    from plumbago.texture.base import Settings

app = typer.Typer(help="Measure textures.", no_args_is_help=True)
command: Callable[..., None]
for command in (measuring.features, measuring.compare, measuring.classify, measuring.segment):
    app.command()(command)
USUAL_ORDERS = [quarter / 4 for quarter in range(17)]
USUAL_SIZE, USUAL_RUNS, MAX_ORDER = "2048x2048", 4, 16


def _orders(text: str | None) -> list[float]:
    from plumbago.texture.cascade.outlines import numbers_in

    try:
        orders = sorted(set(numbers_in(USUAL_ORDERS if text is None else text, "numbers").tolist()))
    except PlumbagoError:
        orders = []
    if not 0 < len(orders) <= 100 or max(map(abs, orders)) > MAX_ORDER:
        raise PlumbagoError(f"--orders takes up to 100 numbers from -{MAX_ORDER} to {MAX_ORDER}, not {text!r}")
    return orders


def _settings(scene: Path | None, words: list[str], given: dict[str, Any]) -> "Settings":
    from plumbago.formats.tables import validated
    from plumbago.texture.methods import read_recipe, settings_of

    recipe = read_recipe(scene) if scene else None
    model = type(recipe) if recipe else settings_of("cascade")
    given = (
        parsed(
            words, {name: field for name, field in described_fields(model).items() if name not in model.PICTURES}, ()
        )
        | given
    )
    return validated(model, (dict(recipe) if recipe else {"method": "cascade", "size": USUAL_SIZE}) | given)


def _table(report: dict[str, Any]) -> str:
    names = [
        name for name in ("measured", "error", "theory") if any(row[name] is not None for row in report["exponents"])
    ]
    lines = [f"{'q':>6}" + "".join(f"{name:>10}" for name in names)]
    for row in report["exponents"]:
        cells = "".join(f"{'-':>10}" if row[name] is None else f"{row[name]:z10.4f}" for name in names)
        lines.append(f"{row['q']:>6g}{cells}{'  this moment is infinite' * (row['finite'] is False)}")
    boxes = report["boxes_px"]
    return "\n".join([*lines, f"Mean {report['mean']:.4f}; boxes of {boxes[0]} to {boxes[-1]} pixels"])


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
    options_metavar="[SCENE|IMAGE] [OPTIONS]",
)
def exponents(
    context: typer.Context,
    output: measuring.Plot = None,
    orders: Annotated[str | None, Option(metavar="Q,Q,...", help="[default: 0 to 4, in quarters]")] = None,
    runs: Annotated[
        int | None, Option(min=1, max=1000, metavar="N", help=f"Seeds to pool.  [default: {USUAL_RUNS}]")
    ] = None,
    size: Annotated[str | None, Option(metavar="WxH", help=f"[default: the scene's, or {USUAL_SIZE}]")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The first.")] = None,
    tileable: Annotated[bool, Option("--tileable", help="Opposite edges join.")] = False,
    backend: Backend = "auto",
    as_json: measuring.AsJson = False,
) -> None:
    """Measure the scaling exponents tau(q), beside a cascade's theory.

    It takes the options of 'plumbago texture cascade', or a scene and options that change it, or a picture.
    """
    from plumbago.analysis.exponents import scaling_of_picture, scaling_of_texture
    from plumbago.formats.files import check_not_an_input
    from plumbago.formats.images import read_picture

    words, chosen = list(context.args), _orders(orders)
    source = Path(words.pop(0)) if words and not words[0].startswith("-") else None
    given = {
        name: value
        for name, value in {"size": size, "seed": seed, "tileable": tileable or None}.items()
        if value is not None
    }
    if output:
        from plumbago.analysis.plots import check_plot, plot_scaling

        check_plot(output)
        check_not_an_input(output, [source] if source else [])
    if source and source.suffix.lower() != ".toml":
        if words or given or runs:
            raise PlumbagoError(f"{source}: a picture is measured as it is, and takes none of a texture's options")
        scaling = scaling_of_picture(read_picture(source), chosen)
    else:
        settings = _settings(source, words, given)
        if output:
            settings.with_pictures(lambda _, picture: check_not_an_input(output, [Path(picture.name)]))
        announce_compiling()
        with progress_bar("Measuring") as report:
            scaling = scaling_of_texture(settings, chosen, runs or USUAL_RUNS, backend, report)
    if output:
        plot_scaling(scaling, output)
        say(f"{output}: {scaling.subject}")
    print(json.dumps(scaling.report(), indent=2) if as_json else _table(scaling.report()))
