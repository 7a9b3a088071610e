"""Messages and progress. They go to standard error, which leaves standard output to results."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from plumbago.stopping import on_stop, uninterrupted

QUIET_S = 0.4
"""Work that ends sooner shows no bar."""

Profile = Annotated[
    Path | None, Option("--profile", metavar="FILE", help="Write a trace of where the time went, for Perfetto.")
]


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")


def announce_compiling() -> None:
    """Explain the first run's wait, if there is one and somebody is watching."""
    if sys.stderr.isatty():
        from plumbago.kernels.jit import before_first_compilation

        before_first_compilation(lambda: say("Compiling kernels for this processor; later runs start at once."))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the share done."""
    started = time.monotonic()
    bars: list[tuple[Any, Any]] = []
    with ExitStack() as stack:

        def report(done: float) -> None:
            if not bars and done < 1 and time.monotonic() - started > QUIET_S and sys.stderr.isatty():
                from rich.console import Console
                from rich.progress import Progress

                bar = Progress(console=Console(stderr=True), transient=True)
                with uninterrupted():
                    stack.enter_context(on_stop(bar.stop))  # which gives the terminal its cursor back
                    stack.enter_context(bar)
                bars.append((bar, bar.add_task(label, total=1)))
            for bar, task in bars:
                bar.update(task, completed=done)

        yield report
