"""Where drawings are kept until they have a name, and which of them a crash has left behind."""

import os
import re
import secrets
import sqlite3
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from plumbago.drawing.packing import DAMAGE
from plumbago.drawing.storage.database import SUFFIX, InUseError, journal_of, keeping_writers_from, open_database
from plumbago.drawing.storage.rows import unpacked_json
from plumbago.formats.files import make_folder

_GIVEN_NAME = re.compile(r"\d{4}-\d\d-\d\d-\d{6}-[0-9a-f]{6}\.plumbago")


@dataclass(frozen=True)
class Orphan:
    path: Path
    description: str


def folder() -> Path:
    default = platformdirs.user_data_path("plumbago", appauthor=False) / "recovery"
    return Path(os.environ.get("PLUMBAGO_RECOVERY") or default).absolute()


def new_path() -> Path:
    make_folder(folder())
    return folder() / f"{time.strftime('%Y-%m-%d-%H%M%S')}-{secrets.token_hex(3)}{SUFFIX}"


def is_unnamed(path: Path) -> bool:
    """A user may well keep other drawings in that folder."""
    return bool(_GIVEN_NAME.fullmatch(path.name)) and path.resolve().parent == folder().resolve()


def discard(path: Path) -> None:
    for file in (journal_of(path), path):
        with suppress(OSError):
            file.unlink()


def discard_unless_open(path: Path) -> None:
    """Another window may have recovered it meanwhile."""
    with suppress(InUseError):
        with keeping_writers_from(path):
            pass
        discard(path)


def orphans() -> list[Orphan]:
    """The latest first. Those that a window still has open, or that cannot be opened, are left alone."""
    found = []
    for path in filter(is_unnamed, folder().glob(f"*{SUFFIX}")):
        with suppress(sqlite3.Error, OSError, *DAMAGE), closing(open_database(path, False, patience_s=0)) as database:
            changes = unpacked_json(database.execute("SELECT facts FROM state").fetchone()[0])["steps"]
            settings = unpacked_json(database.execute("SELECT settings FROM sheet").fetchone()[0])
            changed_s, (width_mm, height_mm) = path.stat().st_mtime, settings["size_mm"]
            when = time.strftime("%Y-%m-%d at %H:%M", time.localtime(changed_s))
            description = (
                f"{changes} {'step' if changes == 1 else 'steps'} on {width_mm:g} x {height_mm:g} mm of "
                f"{settings['paper']['name']}, last drawn on {when}"
            )
            found.append((changed_s, Orphan(path, description)))
    return [orphan for _, orphan in sorted(found, key=lambda entry: -entry[0])]
