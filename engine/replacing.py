"""Replacing a file without ever leaving half of one."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from plumbago.errors import PlumbagoError


def check_writable(path: Path) -> None:
    """Refuse a hopeless target before long work rather than after it."""
    try:
        fault = (
            "it is a folder" if path.is_dir() else "" if path.parent.is_dir() else f"there is no folder {path.parent}"
        )
        with suppress(FileNotFoundError):
            path.stat()  # raises for a loop of links, or a name that cannot be one
            fault = fault or ("" if os.access(path, os.W_OK) else "it is read-only")
    except (OSError, ValueError) as error:
        fault = getattr(error, "strerror", None) or str(error)
    if fault:
        raise PlumbagoError(f"{path}: cannot be written: {fault}")


@contextmanager
def replacing(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """Yields a new file, beside `path` or in `scratch`, which takes its place only once it is whole and on the disk."""
    check_writable(path)
    target = path.resolve()  # write through a link rather than over it
    pending = (
        scratch if scratch and not path.is_symlink() else target.parent
    ) / f".plumbago-{secrets.token_hex(6)}.tmp"
    try:
        pending.touch(exist_ok=False)
        yield pending
        with pending.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, pending)
        pending.replace(target)
    except OSError as error:
        raise PlumbagoError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            pending.unlink()
    with suppress(OSError):  # Windows and some file systems cannot sync a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
