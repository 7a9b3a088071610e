"""Finds the file that a text file names, though it was typed on another system or saved in another code page."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath

from plumbago.checks import folded
from plumbago.errors import PlumbagoError
from plumbago.formats.files import legacy_bytes
from plumbago.formats.named_files import check_not_special

MAX_PATH_CHARS = 4096
_CODE_PAGES = (
    *("mac-roman", "cp850", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp866", "cp874"),
    *("cp932", "gbk", "cp949", "cp950"),
)
_ESCAPES = str.maketrans({"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r"})
"""What TOML makes of a Windows path such as "scans\\tooth.png"."""


def readings(name: str) -> Iterator[str]:
    """The name, and then what it would be if its file were in another legacy code page than Windows-1252."""
    yield name
    for page in () if name.isascii() else _CODE_PAGES:
        with suppress(UnicodeError):
            yield legacy_bytes(name).decode(page)


def _entry(folder: Path, part: str) -> str | None:
    if os.path.lexists(folder / part):
        return part
    try:
        alike = sorted(entry.name for entry in folder.iterdir() if folded(entry.name) == folded(part))
    except (OSError, ValueError):
        return None
    if len(alike) > 1:
        raise PlumbagoError(f"{part!r} may be {alike[0]!r} or {alike[1]!r}; spell it as the one that is meant")
    return alike[0] if alike else None


def _on_disk(folder: Path, name: str) -> str | None:
    found = Path()
    for part in PurePosixPath(name.translate(_ESCAPES).replace("\\", "/")).parts:
        if (entry := _entry(folder / found, part)) is None:
            return None
        found /= entry
    return found.as_posix()


def _is_remote(name: str) -> bool:
    """Windows would log in to that machine merely to see whether the file is there."""
    is_unc = re.match(r"[\\/]{2}(?![?.][\\/]\w:)|[\\/]\?\?[\\/]", name)
    return bool(is_unc) and (os.name == "nt" or name.startswith("\\"))


def as_on_disk(folder: Path, name: str) -> str:
    """The path from `folder`, with its slashes, letter case and accents as the disk has them; else as it is."""
    if len(name) > MAX_PATH_CHARS:
        raise PlumbagoError(f"the path {name[:40]!r}... is longer than the limit of {MAX_PATH_CHARS} characters")
    meant = name.translate(_ESCAPES)
    if _is_remote(meant) and PureWindowsPath(meant).drive.lower() != (folder.absolute().drive.lower() or None):
        raise PlumbagoError(f"{name} is on another machine; copy it here, or name it by a drive's letter")
    if not os.path.lexists(folder / name):
        name = next(filter(None, (_on_disk(folder, reading) for reading in readings(name))), name)
    check_not_special(folder / name)
    return name
