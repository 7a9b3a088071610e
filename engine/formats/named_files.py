"""Files that another file names. Their author may be a stranger, so they must be plain files, and near at hand."""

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
