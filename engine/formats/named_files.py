"""Files that the user did not name. A stranger may have, so they must be plain files, and near at hand."""

import os
import re
import stat
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from plumbago.errors import PlumbagoError


def check_not_special(path: Path) -> None:
    """Reading a pipe or a device might never end. Whatever else is wrong, its reader will say."""
    mode = stat.S_IFREG
    with suppress(OSError, ValueError):
        mode = path.stat().st_mode
    if not stat.S_ISREG(mode) and not stat.S_ISDIR(mode):
        raise PlumbagoError(f"{path}: cannot be read: it is a pipe or a device, not a file")


def named_file(folder: Path, name: str) -> Path:
    """The file that a scene in `folder` means. Windows signs in to another machine merely to look at a path there."""
    if re.match(r"[\\/]([\\/]|\?\?)", name):
        share, own_share = (PureWindowsPath(path).drive.lower() for path in (name, folder.absolute()))
        if not share or share != own_share:
            raise PlumbagoError(f"{name}: is a network path, which a scene may not name; map it to a drive, or copy it")
    check_not_special(folder / name)
    return folder / name


def check_stays_in_folder(output: Path) -> None:
    """An output is written through a link, which only the user may ask for."""
    target = Path(os.path.realpath(output))
    if not target.is_relative_to(os.path.realpath(output.parent)):
        raise PlumbagoError(f"{output} is a link to {target}, outside its folder; remove it, or choose another folder")
