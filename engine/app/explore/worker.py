"""Work that the window does not wait for, and that newer work replaces."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial

from plumbago.app.jobs import described
from plumbago.texture.abandoning import abandon_windows_when

MAX_THREADS = 2
PARTING_S = 1.0
GRACE_S = 0.5
"""For a piece that was stopped or overtaken. A quick one still arrives, so that the picture follows a slider."""

Task = Iterator[Callable[[], object] | None]
"""It may be abandoned wherever it yields. What it yields is called on the window's thread."""


class Worker:
    def __init__(self, label: str) -> None:
        self._label, self._lock = label, threading.Lock()
        self.wake: Callable[[], None] = lambda: None
        """Called from another thread when there is nothing left to do."""
        self._newest: Task | None = None
        self._waiting: tuple[Task, Callable[[str], None]] | None = None
        self._threads: set[threading.Thread] = set()
        self._deadlines_s: dict[Task, float] = {}
        self._results: deque[Callable[[], object]] = deque()

    @property
    def busy(self) -> bool:
        """With the newest task, or with results to deliver."""
        return self._newest is not None or bool(self._results)

    def _hurry(self) -> None:
        for task, deadline_s in self._deadlines_s.items():
            self._deadlines_s[task] = min(deadline_s, time.monotonic() + GRACE_S)

    def start(self, task: Task, fail: Callable[[str], None], overtaking: bool = False) -> None:
        """A task that is overtaking does not wait for the end of an abandoned piece, which may be long."""
        with self._lock:
            self._newest, self._waiting = task, (task, fail)
            if overtaking:
                self._hurry()
            if len(self._threads) < (MAX_THREADS if overtaking else 1):
                self._threads.add(thread := threading.Thread(target=self._serve, name="plumbago-explore", daemon=True))
                thread.start()

    def stop(self) -> None:
        with self._lock:
            self._newest = self._waiting = None
            self._hurry()

    def _run(self, task: Task, fail: Callable[[str], None]) -> None:
        abandon_windows_when(lambda: time.monotonic() >= self._deadlines_s[task])
        try:
            for result in task:
                if result:
                    self._results.append(result)
                if task is not self._newest:
                    return
        except Exception as error:  # whatever it was, the settings must outlive it
            if task is self._newest:
                self._results.append(partial(fail, described(error, self._label)))

    def _serve(self) -> None:
        task = None
        while True:
            with self._lock:
                if task is self._newest:
                    self._newest = None
                if not self._waiting:
                    self._threads.remove(threading.current_thread())
                    self.wake()
                    return
                (task, fail), self._waiting = self._waiting, None
                self._deadlines_s[task] = math.inf
            self._run(task, fail)
            with self._lock:
                del self._deadlines_s[task]

    def deliver(self) -> bool:
        """Says whether there was anything."""
        count = len(self._results)
        for _ in range(count):
            self._results.popleft()()
        return count > 0

    def close(self) -> None:
        """A piece that will not end soon is left to end with the process."""
        self.stop()
        with self._lock:
            self.wake, threads = lambda: None, list(self._threads)
        for thread in threads:
            thread.join(PARTING_S)
