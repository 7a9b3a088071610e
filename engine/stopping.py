"""Ends a command at once on Ctrl-C, SIGTERM or SIGHUP, and takes away what it had half made.

An exception cannot do that. It waits for the running kernel, reaches one thread only, is lost if it falls in a callback
from LLVM, and a second one cuts the clean-up short. So work says beforehand what it would leave, and a thread of its
own hears the signal. Without `stop_on_signals`, as in somebody else's program, nothing here has any effect.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn, TypeVar

ENDINGS = [signal.Signals[name] for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
CHILD_PARTING_S = 5.0
RETRY_S = 0.05
_WHOLLY, _IF_EMPTY = "*", "?"

Item = TypeVar("Item")

_lock, _own = threading.Lock(), threading.local()
_is_watching, _unwinds, _is_stopping = False, os.name != "posix", False  # Windows removes no file that is open
_litter: dict[object, tuple[str, Callable[[], bool]]] = {}
_last_acts: dict[object, Callable[[], object]] = {}


def wait_if_stopping() -> None:
    """Never returns once a signal has come, so that its effects on the work are neither reported nor kept."""
    if _is_stopping:
        threading.Event().wait()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For a short step that must be done wholly or not at all."""
    if not _is_watching or getattr(_own, "holds", False):
        yield
        return
    wait_if_stopping()
    with _lock:
        _own.holds = True
        try:
            yield
        finally:
            _own.holds = False


@contextmanager
def _listed(items: dict[object, Item], item: Item) -> Iterator[None]:
    with uninterrupted():
        items[key := object()] = item
    try:
        yield
    finally:
        with uninterrupted():
            del items[key]


def removed_on_stop(
    path: Path, if_empty: bool = False, unless: Callable[[], bool] = lambda: False
) -> AbstractContextManager[None]:
    """Enter this before making the file or folder."""
    return _listed(_litter, (f"{_IF_EMPTY if if_empty else _WHOLLY}{path.absolute()}", unless))


def on_stop(act: Callable[[], object]) -> AbstractContextManager[None]:
    """It is called from another thread, while the work may still be running. The latest comes first."""
    return _listed(_last_acts, act)


@contextmanager
def own_temporary_folder() -> Iterator[None]:
    """Temporary files, also those of a `child_process`, go where a stop finds them."""
    with ExitStack() as stack:
        with uninterrupted():
            folder = tempfile.mkdtemp(prefix="plumbago-")
            stack.enter_context(removed_on_stop(Path(folder)))
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        before, tempfile.tempdir = tempfile.tempdir, folder
        stack.callback(setattr, tempfile, "tempdir", before)
        yield


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.terminate()
    try:
        child.wait(CHILD_PARTING_S)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()


@contextmanager
def child_process(
    command: Sequence[str], env: Mapping[str, str] = os.environ, **options: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    """One that does not outlive the block. It is deaf to the terminal's Ctrl-C, since this process ends it."""
    with ExitStack() as stack:
        with uninterrupted(), ExitStack() as deaf:
            if sys.platform != "win32":
                before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
                deaf.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
            env = {**env, "TMPDIR": tempfile.gettempdir()}
            child = stack.enter_context(subprocess.Popen(command, env=env, **options))
            stack.enter_context(on_stop(lambda: _end(child)))
            stack.callback(_end, child)
        yield child


def _sweep(status: str, *litter: str) -> NoReturn:
    for kind, path in ((entry[0], Path(entry[1:])) for entry in litter):
        with suppress(OSError):
            if kind == _IF_EMPTY:
                path.rmdir()
            elif path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink()
    os._exit(int(status))


def _watch(heard: int) -> None:
    global _is_stopping
    while (number := os.read(heard, 1)[0]) not in ENDINGS or (_unwinds and not _is_stopping):
        pass
    _is_stopping = True
    signal.pthread_sigmask(signal.SIG_BLOCK, ENDINGS)  # and so they stay in the sweeper
    _lock.acquire()
    _own.holds = True
    for act in reversed(list(_last_acts.values())):
        with suppress(Exception):
            act()
    status, litter = str(128 + number), [entry for entry, is_spared in reversed(_litter.values()) if not is_spared()]
    if litter:  # becoming another program ends every thread, so that none can write what has been removed
        with suppress(OSError):
            os.execv(sys.executable, [sys.executable, "-I", "-S", __file__, status, *litter])
    _sweep(status, *litter)


def _hear(number: int, _: object) -> None:
    global _is_stopping
    if _unwinds:
        sys.exit(128 + number)
    _is_stopping = True


def _exit_again(lost: Any) -> None:
    """Python drops an exception that is raised in a finaliser, or in a callback from C."""
    status = lost.exc_value.code if isinstance(lost.exc_value, SystemExit) else None
    if isinstance(status, int) and status - 128 in ENDINGS:
        threading.Timer(RETRY_S, signal.raise_signal, [status - 128]).start()
    else:
        sys.__unraisablehook__(lost)


def stop_on_signals() -> None:
    """For an entry point. The exit status is 128 and the signal's number. A signal that is ignored stays so."""
    global _is_watching
    if _is_watching:
        return
    _is_watching, sys.unraisablehook = True, _exit_again
    if not _unwinds:
        heard, told = os.pipe()
        os.set_blocking(told, False)
        signal.set_wakeup_fd(told, warn_on_full_buffer=False)
        threading.Thread(target=_watch, args=[heard], name="plumbago-stopping", daemon=True).start()
    for ending in ENDINGS:
        if signal.getsignal(ending) != signal.SIG_IGN:
            signal.signal(ending, _hear)


def unwind_on_signals() -> None:
    """From now on a signal raises SystemExit in the main thread instead, for a window that has work to rescue."""
    global _unwinds
    with uninterrupted():
        _unwinds = True


if __name__ == "__main__":
    _sweep(*sys.argv[1:])
