"""The commands that examine the machine."""

import json
import platform
from importlib.metadata import version
from typing import Annotated

import typer

from plumbago.bench import MODULES, report_of, run_benchmarks
from plumbago.cli.drawing import Backend
from plumbago.cli.terminal import announce_compiling, progress_bar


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
) -> None:
    """Measure speed and memory on this machine."""

    announce_compiling()
    with progress_bar("Measuring") as report:
        results = run_benchmarks(names or [], backend, report)
    print(json.dumps(results, indent=2) if as_json else report_of(results))
