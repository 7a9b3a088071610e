"""The commands that examine the machine."""

import platform
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from plumbago.bench import MODULES
from plumbago.cli.drawing import Backend
from plumbago.cli.terminal import announce_compiling, progress_bar
from plumbago.stopping import own_temporary_folder


def doctor() -> None:
    """Report backends, OpenGL and pens, and run the self-check.

    Exits 1 if a backend that runs gives wrong results.
    """
    from plumbago.devices.pens import describe_pens
    from plumbago.kernels.health import examine
    from plumbago.view.context import describe_opengl

    announce_compiling()
    print(f"Plumbago {version('plumbago')}, Python {platform.python_version()}, {platform.platform(terse=True)}")
    findings = examine()
    for finding in findings:
        print(f"{finding.name:<8}{finding.report}")
    print(f"{'OpenGL':<8}{describe_opengl()}")
    print(f"{'pens':<8}{describe_pens()}")
    raise typer.Exit(int(any(finding.wrong for finding in findings)))


def bench(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME]...", help=f"Any of {', '.join(MODULES)}; by default all."),
    ] = None,
    backend: Backend = "auto",
    as_json: Annotated[bool, typer.Option("--json", help="For programs to read.")] = False,
    example: Annotated[
        Path | None, typer.Option(metavar="IMAGE", help="For gmic and opencv, in place of our own pebbles.")
    ] = None,
    strokes: Annotated[Path | None, typer.Option(metavar="FILE", help="For mypaint, in place of our own.")] = None,
) -> None:
    """Measure speed and memory on this machine, beside other programs.

    With a GPU, auto measures both cpu and cuda. Exits 1 if a benchmark fails, after running the rest.
    """
    from plumbago.bench.report import json_of, report_of
    from plumbago.bench.running import any_failed, run_benchmarks

    announce_compiling()
    with own_temporary_folder(), progress_bar("Measuring") as report:
        results = run_benchmarks(names or [], backend, report, {"example": example, "strokes": strokes})
    print(json_of(results) if as_json else report_of(results))
    raise typer.Exit(int(any_failed(results)))
