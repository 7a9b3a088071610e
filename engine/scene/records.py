"""The text in every batch output: the scene that makes it again, and a digest of all that went into it."""

import os
from pathlib import Path
from typing import Any

import tomli_w

from plumbago.formats.files import is_file, unreadable
from plumbago.formats.named_files import check_not_special
from plumbago.formats.tables import SCENE_VERSION

_START, _END = "# Plumbago scene, digest ", "# End of scene\n"
SEARCHED_BYTES = 2**17
"""A record lies within this of a file's start or end."""
MAX_BYTES = 60_000
"""What a JPEG's comment holds."""
TOO_LONG = "The scene is too long to be kept here."


def record_of(table: dict[str, Any], digest: str, notes: list[str]) -> str:
    comments = "".join(f"# {note}\n" for note in notes)
    text = f"{_START}{digest}\n{comments}{tomli_w.dumps({'version': SCENE_VERSION} | table)}{_END}"
    data = text.encode(errors="replace")
    return data.decode() if len(data) <= MAX_BYTES else record_of({}, digest, [*notes, TOO_LONG])


def stamp_of(digest: str) -> str:
    """A record with no scene, and so all comment, for a file of strokes."""
    return f"{_START}{digest}\n{_END}"


def record_in(path: Path) -> str:
    """Empty if the file has none."""
    check_not_special(path)
    try:
        with path.open("rb") as file:
            start = file.read(SEARCHED_BYTES)
            file.seek(max(file.seek(0, os.SEEK_END) - SEARCHED_BYTES, 0))
            parts = start, file.read()
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if start.startswith(b"%!PS"):  # there it is a comment
        parts = b"", parts[1].replace(b"\n%", b"\n")
    for part in parts:
        body, end, _ = part.partition(_START.encode())[2].partition(_END.encode())
        if end:
            return f"{_START}{body.decode(errors='replace')}{_END}"
    return ""


def is_up_to_date(path: Path, digest: str) -> bool:
    return is_file(path) and record_in(path).startswith(f"{_START}{digest}\n")
