"""What `plumbago bench` measures. Each benchmark gives rows of figures, named with their units."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from plumbago.errors import PlumbagoError

MODULES = {
    "replay": "replay",
    "media": "media",
    "open": "opening",
    "frame": "frames",
    "table": "table",
    "export": "export",
    "material": "material",
    "cascade": "cascades",
    "curve": "curves",
    "wei-levoy": "wei_levoy",
    "de-bonet": "de_bonet",
    "markov": "markov",
}


def run_benchmarks(names: Sequence[str], backend: str, progress: Callable[[float], None]) -> dict[str, Any]:
    """All of them, if none is named. One that the machine cannot run gives the reason in place of its rows."""
    from plumbago.checks import chosen_name  # these load numpy, which --help must not
    from plumbago.kernels import open_backend
    from plumbago.kernels.jit import thread_count

    chosen = [chosen_name("benchmark", name, MODULES) for name in names] or list(MODULES)
    kernels = open_backend(backend)
    results: dict[str, Any] = {"machine": f"{kernels.name} backend on {kernels.device}, {thread_count()} threads"}
    for done, name in enumerate(chosen):
        progress(done / len(chosen))
        try:
            results[name] = import_module(f"plumbago.bench.{MODULES[name]}").measure(kernels.name)
        except PlumbagoError as error:
            results[name] = f"not measured: {error}"
    return results


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    return "-" if value is None else str(value)


def _table(rows: list[dict[str, Any]]) -> str:
    lines = [list(rows[0]), *([_cell(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join("\n  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def report_of(results: dict[str, Any]) -> str:
    return "\n\n".join(
        f"{name}:{f' {result}' if isinstance(result, str) else _table(result)}" for name, result in results.items()
    )
