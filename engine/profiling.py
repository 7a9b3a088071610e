"""Spans of time, what listens to them, and the totals of recent frames."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

KERNEL = "kernel"
RECENT_FRAMES = 120


class Span(NamedTuple):
    name: str
    category: str
    start_ns: int
    end_ns: int
    thread_id: int
    thread_name: str
    details: dict[str, object]


Listener = Callable[[Span], None]

_listeners: list[Listener] = []
_NOTHING = nullcontext()


def is_listening() -> bool:
    return bool(_listeners)


def span(name: str, category: str = "work", /, **details: object) -> AbstractContextManager[None]:
    """Times a `with` block, on any thread. The block must not yield, or its thread's spans would not nest."""
    return _measured(name, category, details) if _listeners else _NOTHING


@contextmanager
def _measured(name: str, category: str, details: dict[str, object]) -> Iterator[None]:
    start_ns = time.perf_counter_ns()
    try:
        yield
    finally:
        end_ns, thread = time.perf_counter_ns(), threading.current_thread()
        ended = Span(name, category, start_ns, end_ns, thread.ident or 0, thread.name, details)
        for listener in dict.fromkeys(_listeners.copy()):  # one that was added twice hears once
            listener(ended)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """It is called as each span ends, on that span's thread."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


class FrameTotals(NamedTuple):
    frame_ms: float
    kernel_ms: float
    upload_ms: float


def _covered_ms(spans: Iterable[Span], frame: Span) -> float:
    """For how much of the frame at least one of them was running."""
    covered_ns, reached_ns = 0, frame.start_ns
    for start_ns, end_ns in sorted((each.start_ns, min(each.end_ns, frame.end_ns)) for each in spans):
        covered_ns += max(end_ns - max(start_ns, reached_ns), 0)
        reached_ns = max(reached_ns, end_ns)
    return covered_ns / 1e6


class RecentFrames:
    """While it is on, every span named "frame" adds to `totals`."""

    def __init__(self) -> None:
        self.totals: deque[FrameTotals] = deque(maxlen=RECENT_FRAMES)
        self._parts: deque[Span] = deque(maxlen=2**14)

    @property
    def is_on(self) -> bool:
        return self.hear in _listeners

    def switch(self, on: bool) -> None:
        if on and not self.is_on:
            self.totals.clear()
            _listeners.append(self.hear)
        elif self.is_on and not on:
            _listeners.remove(self.hear)

    def hear(self, ended: Span) -> None:
        if ended.name == "frame":
            parts = drained(self._parts)
            kernel_ms = _covered_ms((part for part in parts if part.category == KERNEL), ended)
            upload_ms = _covered_ms((part for part in parts if part.name == "upload"), ended)
            self.totals.append(FrameTotals((ended.end_ns - ended.start_ns) / 1e6, kernel_ms, upload_ms))
        elif ended.category == KERNEL or ended.name == "upload":
            self._parts.append(ended)


def drained(spans: deque[Span]) -> list[Span]:
    """Other threads may be adding and taking meanwhile."""
    taken = []
    try:
        while True:
            taken.append(spans.popleft())
    except IndexError:
        return taken
