"""Reading text as people save it, and the checks on files that are to be written."""

import codecs
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from plumbago.errors import PlumbagoError
from plumbago.replacing import check_writable as check_writable
from plumbago.replacing import replacing as replacing
from plumbago.stopping import removed_on_stop

MAX_TEXT_BYTES = 512 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"PK\3\4": "is a workbook, a Word document or a ZIP archive; save it as CSV or plain text",
    b"\xd0\xcf\x11\xe0": "is a workbook or a Word document; save it as CSV or plain text",
    b"{\\rtf": "is rich text; save it as plain text",
    b"\x1f\x8b": "is compressed with gzip; unpack it first",
}
_WINDOWS_1252 = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))
"""As Windows has it: the five bytes that mean nothing are kept, since other code pages use them."""


def unreadable(path: Path, error: OSError | ValueError) -> PlumbagoError:
    """A ValueError is what a name with a NUL in it raises."""
    return PlumbagoError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}")


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - unlike Path's, it never raises


def check_not_an_input(output: Path, inputs: Iterable[Path]) -> None:
    if is_file(output) and any(is_file(path) and output.samefile(path) for path in inputs):
        raise PlumbagoError(f"{output}: is also an input, which writing there would destroy")


def read_text(path: Path, max_bytes: int | None = None) -> str:
    return decoded(path, read_bytes(path, max_bytes))


def _too_large(path: Path, max_bytes: int) -> PlumbagoError:
    return PlumbagoError(f"{path}: is larger than the limit of {max_bytes >> 20} MiB for a file of its kind")


def read_bytes(path: Path, max_bytes: int | None = None) -> bytes:
    """A pipe or a device does not know its size, so it is read until it has shown it."""
    room, parts = max_bytes or MAX_TEXT_BYTES, list[bytes]()
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= room and (part := file.read(size or 2**20)):
                parts.append(part)
                room, size = room - len(part), 0
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if size > room:
        raise _too_large(path, max_bytes or MAX_TEXT_BYTES)
    return b"".join(parts)


def _wide_encoding(data: bytes) -> str | None:
    """Without a mark. Whatever the script of a title, digits and punctuation follow, whose high bytes are 0."""
    start = data[:4096]
    for name, highest in (("utf-32-le", 3), ("utf-32-be", 0)):
        if len(start) >= 4 and not any(start[highest::4]) and not any(start[highest ^ 1 :: 4]):
            return name
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(start) / 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decoded(path: Path, data: bytes) -> str:
    """A file's text with "\\n" line ends, from UTF-8, UTF-16 or UTF-32, or failing those Windows-1252."""
    if len(data) > MAX_TEXT_BYTES:
        raise _too_large(path, MAX_TEXT_BYTES)
    if fault := next((fault for start, fault in _NOT_TEXT.items() if data.startswith(start)), None):
        raise PlumbagoError(f"{path}: {fault}")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise PlumbagoError(f"{path}: is not valid {encoding} text at byte {error.start}") from None
        text = data.decode("latin-1").translate(_WINDOWS_1252)
    if "\0" in text:
        raise PlumbagoError(f"{path}: is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def legacy_bytes(text: str) -> bytes:
    """Those that `decoded` would make it from; raises UnicodeError if there are none."""
    return b"".join(letter.encode("latin-1" if letter <= "\xff" else "cp1252") for letter in text)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise PlumbagoError(f"{folder}: cannot be made: {error.strerror}") from None


@contextmanager
def folder_for_outputs(folder: Path) -> Iterator[None]:
    """Makes it if need be, and takes it away again if nothing came to be written there."""
    stack = ExitStack()
    try:
        made = [path for path in (folder, *folder.parents) if not path.exists()]
        for path in reversed(made):
            stack.enter_context(removed_on_stop(path, if_empty=True))
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        stack.close()
        raise PlumbagoError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    try:
        yield
    finally:
        with stack, suppress(OSError):
            for path in made:
                path.rmdir()
