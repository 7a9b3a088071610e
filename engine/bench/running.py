"""Runs each benchmark on each backend in a process of its own, so that a fault in one loses no other."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from plumbago.bench import MODULES, OWN_INPUTS
from plumbago.bench.apart import in_own_process
from plumbago.bench.examples import read_input
from plumbago.bench.machine import libraries, machine_line
from plumbago.bench.work import Rows
from plumbago.checks import chosen_name
from plumbago.errors import PlumbagoError, warn
from plumbago.kernels import checked_cuda, open_backend

VERSION = 1
NOT_MEASURED, FAILED = "not measured: ", "failed: "


def measured(name: str, backend: str, *given: object) -> tuple[Rows, str | None]:
    """The rows, and the column that is compared between backends, if any."""
    module = import_module(f"plumbago.bench.{MODULES[name]}")
    open_backend(backend)  # a GPU's self-check is no part of any time
    return module.measure(backend, *given), getattr(module, "TIME", None)


def _attempt(name: str, backend: str, given: Sequence[object]) -> tuple[Rows | str, str | None]:
    try:
        return in_own_process(measured, name, backend, *given)
    except PlumbagoError as error:
        return f"{NOT_MEASURED}{error}", None
    except ChildProcessError as error:
        return f"{FAILED}{error}", None


def side_by_side(on_cpu: Rows, on_gpu: Rows | str, time: str) -> Rows:
    """`times_cpu` is how many times as fast a row is as the same row on the cpu backend."""

    def label(row: dict[str, Any]) -> tuple[object, ...]:
        return tuple(row.values())[: list(row).index(time)]

    cpu_times, rows = {label(row): row[time] for row in on_cpu}, [{"backend": "cpu"} | row for row in on_cpu]
    if isinstance(on_gpu, str):
        return [*rows, {"backend": "cuda", "reason": on_gpu}]
    for row in on_gpu:
        is_compared = row.get("unit", "ms") == "ms" and row[time] and cpu_times.get(label(row))
        rows.append(
            {"backend": "cuda"} | row | {"times_cpu": cpu_times[label(row)] / row[time] if is_compared else None}
        )
    return rows


def _result_of(name: str, backends: list[str], given: Sequence[object]) -> Rows | str:
    rows, time = _attempt(name, backends[0], given)
    if isinstance(rows, str) or time is None:
        return rows
    if len(backends) == 1:
        return [{"backend": backends[0]} | row for row in rows]
    return side_by_side(rows, _attempt(name, backends[1], given)[0], time)


def run_benchmarks(
    names: Sequence[str], backend: str, progress: Callable[[float], None], files: Mapping[str, Path | None] = {}
) -> dict[str, Any]:
    """All of them, if none is named. One that cannot run, or that fails, gives the reason in place of its rows."""
    chosen = list(dict.fromkeys(chosen_name("benchmark", name, MODULES) for name in names) or MODULES)
    inputs = {option: read_input(option, path) for option, path in files.items() if path}
    for option in sorted(set(inputs) - set(map(OWN_INPUTS.get, chosen))):
        takers = " and ".join(name for name, taken in OWN_INPUTS.items() if taken == option)
        warn(f"--{option} is unused, since it is for {takers} alone")
    kernels = open_backend(backend)
    backends = ["cpu", "cuda"] if (backend, kernels.name) == ("auto", "cuda") else [kernels.name]
    results: dict[str, Any] = {"version": VERSION, "machine": machine_line(kernels), "libraries": libraries()}
    results["backends"] = dict.fromkeys(backends, "measured")
    if backend == "auto" and kernels.name != "cuda":
        results["backends"]["cuda"] = f"{NOT_MEASURED}{checked_cuda()}"
    for done, name in enumerate(chosen):
        progress(done / len(chosen))
        given = [found for option, found in inputs.items() if option == OWN_INPUTS.get(name)]
        results[name] = _result_of(name, backends, given)
    return results


def any_failed(results: Mapping[str, Any]) -> bool:
    found = [results[name] for name in MODULES if name in results]
    return any(
        (each if isinstance(each, str) else each[-1].get("reason", "")).startswith(FAILED) for each in found if each
    )
