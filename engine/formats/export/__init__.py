"""Writes pictures of any size. Bands of rows are encoded apart, in any order or place, and then assembled."""

from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO, Protocol

from plumbago.errors import PlumbagoError
from plumbago.formats.export import bmp, eps, exr, jpeg, pdf, png, tiff
from plumbago.formats.export.header import BAND_ROWS, Header
from plumbago.formats.files import check_writable, replacing
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import in_parallel
from plumbago.profiling import span


class Format(Protocol):
    NAME: str
    ALPHA: bool
    MAX_SIDE: int

    @property
    def DEPTHS(self) -> tuple[int, ...]: ...

    def encode(self, band: Array) -> list[bytes]:
        """(rows, width, channels), of one of DEPTHS, as chunks."""

    def assemble(self, file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
        """From the chunks of all bands, in order."""


FORMATS: dict[str, Format] = {
    "png": png,
    "jpg": jpeg,
    "jpeg": jpeg,
    "tif": tiff,
    "tiff": tiff,
    "exr": exr,
    "bmp": bmp,
    "eps": eps,
    "pdf": pdf,
}
EXPORT_SUFFIXES = tuple(f".{name}" for name in FORMATS)


def format_of(path: Path) -> Format:
    if path.suffix.lower() not in EXPORT_SUFFIXES:
        raise PlumbagoError(f"{path}: a picture's name must end in one of {', '.join(EXPORT_SUFFIXES)}")
    return FORMATS[path.suffix.lower()[1:]]


def check_export(path: Path, header: Header | None = None) -> None:
    kind = format_of(path)
    if header and max(header.width, header.height) > kind.MAX_SIDE:
        size = f"{header.width}x{header.height}"
        raise PlumbagoError(f"{path}: {kind.NAME} holds {kind.MAX_SIDE} pixels a side, not {size}; use PNG or TIFF")
    if header and header.has_alpha and not kind.ALPHA:
        raise PlumbagoError(f"{path}: {kind.NAME} cannot hold the example's transparency; use PNG, TIFF or EXR")
    if header and header.depth not in kind.DEPTHS:
        held = " or ".join(map(str, kind.DEPTHS))
        raise PlumbagoError(
            f"{path}: {kind.NAME} holds {held} bits, not {header.depth}; use TIFF, or ask for a depth of {held}"
        )
    check_writable(path)


def encoded(kind: Format, rows: Array) -> list[bytes]:
    """The chunks of one or more bands."""
    bands: list[list[bytes]] = [[] for _ in range(0, len(rows), BAND_ROWS)]

    def encode(first: int, end: int) -> None:
        for index in range(first, end):
            with span("encode", format=kind.NAME):
                bands[index] = kind.encode(rows[index * BAND_ROWS : (index + 1) * BAND_ROWS])

    in_parallel(encode, len(bands))
    return [chunk for band in bands for chunk in band]


def write_picture(path: Path, header: Header, chunks: Iterable[bytes], scratch: Path | None = None) -> None:
    with span("write", file=path.name), replacing(path, scratch) as pending, pending.open("wb") as file:
        format_of(path).assemble(file, header, chunks)
