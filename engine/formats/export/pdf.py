"""PDF: one page at true scale, filled by a lossless picture. The record is a stream near the end, which nothing shows.

Viewers draw hairlines where pictures abut, so all bands join into one. Only what would be too large for them to open
is cut into strips, and those overlap.
"""

import math
import struct
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from plumbago.formats.export import deflating
from plumbago.formats.export.header import BAND_ROWS, Header
from plumbago.kernels.interface import Array
from plumbago.units import MM_PER_INCH, POINTS_PER_INCH

NAME, DEPTHS, ALPHA, MAX_SIDE = "PDF", (8,), False, 2**17 - 1  # PDFium shows nothing wider
STRIP_BYTES = 2**29
"""Of pixels. A0 at 300 dpi is one strip."""
MAX_PAGE_UNITS = 14400
"""Acrobat's limit, 5080 mm. A larger page has larger units."""
_CATALOGUE, _PAGES, _PAGE, _CONTENTS, _INFO, _FIRST_STRIP = range(1, 7)


def encode(band: Array) -> list[bytes]:
    return [sums + data for sums, data in deflating.slices(band)]


class _Objects:
    """They are numbered from 1 as they are written."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._offsets = file, list[int]()
        file.write(b"%PDF-1.6\n%\xb5\xb6\xb7\xb8\n")

    def _begin(self, entries: str) -> None:
        self._offsets.append(self._file.tell())
        self._file.write(f"{len(self._offsets)} 0 obj\n<< {entries} ".encode())

    def dictionary(self, entries: str) -> None:
        self._begin(entries)
        self._file.write(b">>\nendobj\n")

    def stream(self, entries: str, parts: Iterable[bytes | memoryview]) -> None:
        file, opening = self._file, b"/Length %12d >>\nstream\n"
        self._begin(entries)
        opening_at = file.tell()
        file.write(opening % 0)
        length = sum(map(file.write, parts))
        file.write(b"\nendstream\nendobj\n")
        end = file.tell()
        file.seek(opening_at)
        file.write(opening % length)
        file.seek(end)

    def finish(self, entries: str) -> None:
        """The index is a stream, since the older table cannot point past 10 GB."""
        index_at, row = self._file.tell(), struct.Struct(">BQH")
        rows = [row.pack(0, 0, 65535), *(row.pack(1, offset, 0) for offset in (*self._offsets, index_at))]
        self.stream(f"/Type /XRef /W [1 8 2] /Size {len(rows)} {entries}", rows)
        self._file.write(f"startxref\n{index_at}\n%%EOF\n".encode())


def _page_points(header: Header) -> list[float]:
    if header.size_mm:
        return [side_mm / MM_PER_INCH * POINTS_PER_INCH for side_mm in header.size_mm]
    return [side * POINTS_PER_INCH / (header.dpi or POINTS_PER_INCH) for side in (header.width, header.height)]


def _strips(header: Header) -> list[range]:
    """The rows of each. Every strip's last band is the next one's first."""
    rows = max(STRIP_BYTES // (header.width * header.channels * BAND_ROWS), 2) * BAND_ROWS
    tops = range(0, max(header.height - BAND_ROWS, 1), rows - BAND_ROWS)
    return [range(top, min(top + rows, header.height)) for top in tops]


def _bands(header: Header, chunks: Iterable[bytes]) -> Iterator[list[bytes]]:
    band, length = [], 0
    for chunk in chunks:
        band.append(chunk)
        length += deflating.SUMS.unpack_from(chunk)[1]
        if length == BAND_ROWS * (1 + header.width * header.channels):
            yield band
            band, length = [], 0
    yield band


def _write_strips(objects: _Objects, header: Header, strips: list[range], chunks: Iterable[bytes]) -> None:
    bands = _bands(header, chunks)
    latest = next(bands)

    def data(rows: range) -> Iterator[bytes | memoryview]:
        nonlocal latest
        stream = deflating.Stream()
        yield deflating.START
        for top in rows[::BAND_ROWS]:
            latest = latest if top == rows.start else next(bands)
            yield from stream.parts(latest)
        yield stream.end()

    for rows in strips:
        objects.stream(
            f"/Type /XObject /Subtype /Image /Width {header.width} /Height {len(rows)} /BitsPerComponent 8 "
            f"/ColorSpace /Device{'Gray' if header.channels == 1 else 'RGB'} /Filter /FlateDecode "
            f"/DecodeParms << /Predictor 15 /Colors {header.channels} /Columns {header.width} >>",
            data(rows),
        )
    if any(list(bands)):  # which also lets their source finish
        raise ValueError(f"more than {header.height} rows were given")


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    points, strips, objects = _page_points(header), _strips(header), _Objects(file)
    unit = math.ceil(max(points) / MAX_PAGE_UNITS)
    width, height = (side / unit for side in points)
    row = height / header.height
    placings = (
        f"q {width:.6f} 0 0 {len(rows) * row:.6f} 0 {(header.height - rows.stop) * row:.6f} cm /S{index} Do Q\n"
        for index, rows in enumerate(strips)
    )
    names = " ".join(f"/S{index} {_FIRST_STRIP + index} 0 R" for index in range(len(strips)))
    objects.dictionary(f"/Type /Catalog /Pages {_PAGES} 0 R /ViewerPreferences << /PrintScaling /None >>")
    objects.dictionary(f"/Type /Pages /Kids [{_PAGE} 0 R] /Count 1")
    objects.dictionary(
        f"/Type /Page /Parent {_PAGES} 0 R /MediaBox [0 0 {width:.6f} {height:.6f}] /UserUnit {unit} "
        f"/Contents {_CONTENTS} 0 R /Resources << /XObject << {names} >> >>"
    )
    objects.stream("", map(str.encode, placings))
    objects.dictionary("/Producer (Plumbago)")
    _write_strips(objects, header, strips, chunks)
    if header.record:
        objects.stream("", [header.record.encode()])
    objects.finish(f"/Root {_CATALOGUE} 0 R /Info {_INFO} 0 R")
