"""Finished bands, kept in a hidden folder beside the outputs until those are whole, so that a killed job can resume."""

import os
import shutil
import stat
import struct
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from plumbago.batch.orders import Band
from plumbago.errors import PlumbagoError, warn
from plumbago.formats.files import replacing
from plumbago.profiling import span
from plumbago.stopping import on_stop, removed_on_stop, uninterrupted

WORTH_KEEPING_S = 30.0
"""Ctrl-C takes away the bands of a job that is younger than this, unless it had resumed."""

_LENGTH = struct.Struct("<Q")


def _is_whole(band: Path) -> bool:
    """A plain file, whose chunks fill it exactly."""
    if not stat.S_ISREG((facts := band.lstat()).st_mode):
        return False
    with band.open("rb") as file:
        while len(length := file.read(_LENGTH.size)) == _LENGTH.size:
            if (size := _LENGTH.unpack(length)[0]) > facts.st_size - file.tell():
                return False
            file.seek(size, os.SEEK_CUR)
    return facts.st_size > 0 and not length


class Parts:
    def __init__(self, output: Path, digest: str) -> None:
        """Drops what other orders for the same output have left, and what was half written."""
        self.folder, self._digest = output.with_name(f".{output.name[:200]}.parts"), digest
        try:
            if self.folder.is_symlink():
                self.folder.unlink()
            self.folder.mkdir(exist_ok=True)
            for path in self.folder.iterdir():
                if not (path.name.startswith(digest) and _is_whole(path)):
                    path.unlink()
            self._has_resumed, self._started_s = self._has_bands(), time.monotonic()
        except OSError as error:
            raise PlumbagoError(f"{output}: cannot be written: {error.strerror}") from None

    def _has_bands(self) -> bool:
        return any(self.folder.glob(f"{self._digest}-*"))

    def are_worth_keeping(self) -> bool:
        return (self._has_resumed or time.monotonic() - self._started_s >= WORTH_KEEPING_S) and self._has_bands()

    def _path(self, name: str, index: int) -> Path:
        return self.folder / f"{self._digest}-{name}-{index}"

    def missing(self, names: Collection[str], count: int) -> list[int]:
        return [index for index in range(count) if not all(self._path(name, index).exists() for name in names)]

    def keep(self, index: int, band: Band) -> None:
        for name, chunks in band.items():
            with (
                span("keep", index=index, map=name),
                replacing(self._path(name, index)) as pending,
                pending.open("wb") as file,
            ):
                file.writelines(part for chunk in chunks for part in (_LENGTH.pack(len(chunk)), chunk))

    def chunks(self, name: str, count: int) -> Iterator[bytes]:
        for index in range(count):
            with self._path(name, index).open("rb") as file:
                while length := file.read(_LENGTH.size):
                    yield file.read(*_LENGTH.unpack(length))

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def remove_if_empty(self) -> None:
        with suppress(OSError):
            self.folder.rmdir()


@contextmanager
def parts_for(output: Path, digest: str) -> Iterator[Parts]:
    """They are removed once the block is done. After an error they stay, and after a signal if worth keeping."""

    def explain() -> None:
        if parts.are_worth_keeping():
            warn(f"the finished bands are kept in {parts.folder}; the same command resumes")

    with ExitStack() as stack:
        with uninterrupted():
            parts = Parts(output, digest)
            stack.enter_context(removed_on_stop(parts.folder, unless=parts.are_worth_keeping))
            stack.enter_context(on_stop(explain))
        stack.callback(parts.remove_if_empty)
        yield parts
        with removed_on_stop(parts.folder):
            parts.remove()
