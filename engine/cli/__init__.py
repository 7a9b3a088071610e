"""The plumbago command. Commands import what they need when they run, so that help is instant."""

import atexit
import gc
import io
import sys
import warnings
from collections.abc import Callable
from typing import NoReturn

import typer

from plumbago.cli import analysis, curves, drawing, explore, machine, papers, table, textures, tools
from plumbago.cli.terminal import say, show_warning
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.stopping import stop_on_signals, wait_if_stopping

app = typer.Typer(
    help="Graphite on real paper, simulated grain by grain.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
command: Callable[..., None]
for command in (drawing.demo, drawing.draw, drawing.render, drawing.strokes, tools.tools):
    app.command()(command)
app.command(add_help_option=False, context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(
    textures.texture
)
for command in (table.calibrate, explore.explore, textures.batch, textures.worker, machine.doctor, machine.bench):
    app.command()(command)
app.add_typer(papers.app, name="paper")
app.add_typer(analysis.app, name="analyze")
app.add_typer(curves.app, name="curve")


def main() -> NoReturn:
    # Imports and compilation make many objects that last, and looking through them costs a tenth of a short command.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):  # users name their tools and papers, and a pipe may lack the letters
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = show_warning
    warnings.simplefilter("always", PlumbagoWarning)
    stop_on_signals()
    try:
        try:
            app(prog_name="plumbago")
        finally:
            wait_if_stopping()
    except PlumbagoError as error:
        say(f"error: {error}")
        sys.exit(2)
    except MemoryError:
        say("error: out of memory; choose a smaller size or a lower dpi")
        sys.exit(1)
    sys.exit(0)
