"""Replacing a file without ever leaving half of one."""

import os
import secrets
import shutil
import stat
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from plumbago.errors import PlumbagoError
from plumbago.stopping import removed_on_stop, uninterrupted

_own = threading.local()


def check_writable(path: Path) -> None:
    """Refuse a hopeless target before long work rather than after it."""
    try:
        fault = (
            "it is a folder" if path.is_dir() else "" if path.parent.is_dir() else f"there is no folder {path.parent}"
        )
        with suppress(FileNotFoundError):
            mode = path.stat().st_mode  # raises for a loop of links, or a name that cannot be one
            fault = fault or ("" if stat.S_ISREG(mode) else "it is a pipe or a device")
            fault = fault or ("" if os.access(path, os.W_OK) else "it is read-only")
    except (OSError, ValueError) as error:
        fault = getattr(error, "strerror", None) or str(error)
    if fault:
        raise PlumbagoError(f"{path}: cannot be written: {fault}")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PlumbagoError(f"{path}: cannot be written: {error.strerror or error}") from None


def _sync_folder(path: Path) -> None:
    with suppress(OSError):  # Windows and some file systems cannot
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _discard(pending: Path) -> None:
    with suppress(OSError):
        pending.unlink()


@contextmanager
def together() -> Iterator[None]:
    """The files that this thread replaces in the block take their places at its end, once all are whole."""
    if hasattr(_own, "swaps"):
        yield
        return
    swaps = list[tuple[Path, Path, Path]]()
    with ExitStack() as stack:
        _own.swaps, _own.stack = swaps, stack
        try:
            yield
        finally:
            del _own.swaps, _own.stack
        with uninterrupted():
            for path, pending, target in swaps:
                with _explained(path):
                    pending.replace(target)
    for folder in {target.parent for _, _, target in swaps}:
        _sync_folder(folder)


@contextmanager
def replacing(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """Yields a new file, beside `path` or in `scratch`, which takes its place only once it is whole and on the disk."""
    check_writable(path)
    target = path.resolve()  # write through a link rather than over it
    folder = scratch if scratch and not path.is_symlink() else target.parent
    pending = folder / f".plumbago-{secrets.token_hex(6)}.tmp"
    with together(), _explained(path):
        _own.stack.enter_context(removed_on_stop(pending))
        _own.stack.callback(_discard, pending)
        pending.touch(exist_ok=False)
        yield pending
        with pending.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, pending)
        _own.swaps.append((path, pending, target))
