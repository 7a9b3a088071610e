"""A trace for Perfetto, of the spans of this process and of its workers."""

import json
import math
import os
import platform
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.profiling import Span, drained, listening
from plumbago.replacing import check_writable, replacing
from plumbago.stopping import on_stop

MAX_SPANS = 250_000
"""A trace keeps the latest, in under 150 MB."""
_TRACE_START = '{"traceEvents":['


def _process_name() -> str:
    return f"{platform.node()}:{os.getpid()}"


def _epoch_ns() -> int:
    """The time of day at which this process's clock read zero."""
    return time.time_ns() - time.perf_counter_ns()


class Report(NamedTuple):
    """The spans of a task that another process ran, by that process's clock."""

    process: str
    epoch_ns: int
    start_ns: int
    end_ns: int
    spans: list[Span]


_unreported: deque[Span] = deque(maxlen=MAX_SPANS)
"""Shared by a worker's tasks, so that each span is reported once however many run together."""


def reported(task: Callable[..., Any], *arguments: Any) -> tuple[Any, Report]:
    """Run a task for the process that is tracing, which passes the report to `add_report`."""
    start_ns = time.perf_counter_ns()
    with listening(_unreported.append):
        result = task(*arguments)
    return result, Report(_process_name(), _epoch_ns(), start_ns, time.perf_counter_ns(), drained(_unreported))


def _plain(value: object) -> object:
    """As JSON can hold it."""
    if isinstance(value, Integral):
        return value if isinstance(value, int) else int(value)
    return float(value) if isinstance(value, Real) and math.isfinite(value) else str(value)


def _naming(kind: str, pid: int, tid: int, name: str) -> dict[str, object]:
    return {"ph": "M", "name": f"{kind}_name", "pid": pid, "tid": tid, "args": {"name": name}}


class _Trace:
    def __init__(self, path: Path) -> None:
        self.path, self.is_wanted = path, True
        self._process, self._start_ns = _process_name(), time.perf_counter_ns()
        self._spans: deque[tuple[str, Span]] = deque(maxlen=MAX_SPANS)
        self._shifts_ns = {self._process: 0}  # from each process's clock to ours

    def hear(self, ended: Span) -> None:
        self._spans.append((self._process, ended))

    def add(self, report: Report, sent_ns: int) -> None:
        """Clocks are matched by the time of day, then corrected so that no task runs before it is sent or once back."""
        if report.process != self._process:
            shift_ns = self._shifts_ns.get(report.process, report.epoch_ns - _epoch_ns())
            least_ns, most_ns = sent_ns - report.start_ns, time.perf_counter_ns() - report.end_ns
            self._shifts_ns[report.process] = min(max(shift_ns, least_ns), most_ns)
            since_ns = self._start_ns - self._shifts_ns[report.process]  # a task that failed leaves its spans behind
            self._spans.extend((report.process, each) for each in report.spans if each.start_ns >= since_ns)

    def _events(self) -> Iterator[dict[str, object]]:
        """Processes and threads are numbered afresh, since those of several machines may share numbers."""
        pids = {process: pid for pid, process in enumerate(self._shifts_ns, 1)}
        for process, pid in pids.items():
            role = "plumbago" if process == self._process else "worker"
            yield _naming("process", pid, pid, f"{role} {process}")
        tids: dict[tuple[str, int, str], int] = {}
        for process, each in sorted(self._spans.copy(), key=lambda pair: (pair[1].start_ns, -pair[1].end_ns)):
            if (thread := (process, each.thread_id, each.thread_name)) not in tids:
                tids[thread] = len(pids) + len(tids) + 1
                yield _naming("thread", pids[process], tids[thread], each.thread_name)
            yield {
                "ph": "X",
                "name": each.name,
                "cat": each.category,
                "pid": pids[process],
                "tid": tids[thread],
                "ts": (each.start_ns + self._shifts_ns[process] - self._start_ns) / 1000,
                "dur": (each.end_ns - each.start_ns) / 1000,
                "args": {name: _plain(value) for name, value in each.details.items()},
            }

    def write(self) -> None:
        if not self.is_wanted:
            return
        _check_replaceable(self.path)
        encode = json.JSONEncoder(separators=(",", ":")).encode
        with replacing(self.path) as pending, pending.open("w", encoding="ascii") as file:
            file.write(_TRACE_START)
            file.writelines(f"{',' * bool(index)}\n{encode(event)}" for index, event in enumerate(self._events()))
            file.write('\n],"displayTimeUnit":"ms"}\n')
        if len(self._spans) == MAX_SPANS:
            warnings.warn(f"{self.path}: holds only the last {MAX_SPANS:,} spans", PlumbagoWarning, stacklevel=1)


_traces: list[_Trace] = []


def _check_replaceable(path: Path) -> None:
    """Only an earlier trace is replaced, which protects even the inputs that a scene names and nobody has read yet."""
    check_writable(path)
    try:
        if path.exists():
            with path.open("rb") as file:
                if file.read(len(_TRACE_START)) not in (b"", _TRACE_START.encode()):
                    raise PlumbagoError(f"{path}: is not a profile, and would be lost; give --profile another name")
    except OSError as error:
        raise PlumbagoError(f"{path}: cannot be written: {error.strerror}") from None
    if not os.access(folder := path.resolve().parent, os.W_OK):
        raise PlumbagoError(f"{path}: cannot be written: the folder {folder} is missing or read-only")


def _check_apart(profile: Path, files: Iterable[Path | None]) -> None:
    for file in files:
        if file and "\0" not in f"{file}{profile}" and os.path.realpath(file) == os.path.realpath(profile):
            raise PlumbagoError(f"{profile}: is also an input or output; give --profile another name")


def check_not_the_profile(files: Iterable[Path]) -> None:
    """For inputs and outputs whose names are found out during the work. After a refusal no trace is written."""
    for trace in _traces:
        try:
            _check_apart(trace.path, files)
        except PlumbagoError:
            trace.is_wanted = False
            raise


def is_tracing() -> bool:
    return bool(_traces)


def add_report(report: Report, sent_ns: int) -> None:
    """Call it as the report arrives. `sent_ns` is `time.perf_counter_ns()` from before the task was sent."""
    for trace in _traces:
        trace.add(report, sent_ns)


@contextmanager
def tracing(path: Path | None, files: Iterable[Path | None] = ()) -> Iterator[None]:
    """Write the block's spans as Trace Event JSON, however it ends. `files` are the work's inputs and outputs."""
    if path is None:
        yield
        return
    _check_apart(path, files)
    _check_replaceable(path)
    _traces.append(trace := _Trace(path))
    try:
        with listening(trace.hear), on_stop(trace.write):
            yield
    except BaseException:
        try:
            trace.write()
        except PlumbagoError as error:  # what stopped the work matters more
            warnings.warn(str(error), PlumbagoWarning, stacklevel=1)
        raise
    else:
        trace.write()
    finally:
        _traces.remove(trace)
