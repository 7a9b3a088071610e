"""Checks on files that the user did not name, and that a stranger may have made."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from plumbago.errors import PlumbagoError


def check_not_special(path: Path) -> None:
    """Reading a pipe or a device might never end. Whatever else is wrong, its reader will say."""
    mode = stat.S_IFREG
    with suppress(OSError, ValueError):
        mode = path.stat().st_mode
    if not stat.S_ISREG(mode) and not stat.S_ISDIR(mode):
        raise PlumbagoError(f"{path}: cannot be read: it is a pipe or a device, not a file")


def check_stays_in_folder(output: Path) -> None:
    """An output is written through a link, which only the user may ask for."""
    target = Path(os.path.realpath(output))
    if not target.is_relative_to(os.path.realpath(output.parent)):
        raise PlumbagoError(f"{output} is a link to {target}, outside its folder; remove it, or choose another folder")
