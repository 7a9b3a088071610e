"""Reading text as people save it, and the checks on files that are to be written."""

import codecs
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from plumbago.errors import PlumbagoError
from plumbago.replacing import check_writable as check_writable
from plumbago.replacing import replacing as replacing

MAX_TEXT_BYTES = 512 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def unreadable(path: Path, error: OSError | ValueError) -> PlumbagoError:
    """A ValueError is what a name with a NUL in it raises."""
    return PlumbagoError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}")


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - unlike Path's, it never raises


def check_not_an_input(output: Path, inputs: Iterable[Path]) -> None:
    if is_file(output) and any(is_file(path) and output.samefile(path) for path in inputs):
        raise PlumbagoError(f"{output}: is also an input, which writing there would destroy")


def read_text(path: Path) -> str:
    return decoded(path, read_bytes(path))


def read_bytes(path: Path) -> bytes:
    """No more than it takes for `decoded` to tell that there are too many."""
    try:
        with path.open("rb") as file:
            return file.read(min(path.stat().st_size or MAX_TEXT_BYTES, MAX_TEXT_BYTES) + 1)
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None


def decoded(path: Path, data: bytes) -> str:
    """A file's text with "\\n" line ends, from UTF-8, UTF-16 or UTF-32, or failing those Windows-1252."""
    if len(data) > MAX_TEXT_BYTES:
        raise PlumbagoError(f"{path}: is larger than the limit of {MAX_TEXT_BYTES >> 20} MiB for a text file")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise PlumbagoError(f"{path}: is not valid {encoding} text at byte {error.start}") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise PlumbagoError(f"{path}: is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PlumbagoError(f"{folder}: cannot be made: {error.strerror}") from None


@contextmanager
def folder_for_outputs(folder: Path) -> Iterator[None]:
    """Makes it if need be, and takes it away again if nothing came to be written there."""
    try:
        made = [path for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PlumbagoError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    try:
        yield
    finally:
        with suppress(OSError):
            for path in made:
                path.rmdir()
