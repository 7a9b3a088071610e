"""PDF: one page at true scale, filled by a lossless picture. The record is a stream near the end, which nothing shows.

Viewers draw hairlines where pictures abut, so all bands join into one. Only what would be too large for them to open
is cut into pieces, and those overlap.
"""

import itertools
import math
import struct
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import BinaryIO

from plumbago.formats.export import deflating
from plumbago.formats.export.header import BAND_ROWS, Header
from plumbago.kernels.interface import Array
from plumbago.units import MM_PER_INCH, POINTS_PER_INCH

NAME, DEPTHS, ALPHA, MAX_SIDE = "PDF", (8,), False, 2**20
PIECE_BYTES = 2**29
"""Of pixels. A0 at 300 dpi is one piece."""
PIECE_SIDE = 127 * BAND_ROWS
"""Under 2**15, the least of the viewers' limits."""
MAX_PAGE_UNITS = 14400
"""Acrobat's limit, 5080 mm. A larger page has larger units."""
_CATALOGUE, _PAGES, _PAGE, _CONTENTS, _INFO, _FIRST_PIECE = range(1, 7)


def _cuts(length: int, longest: int) -> list[range]:
    """Each begins with the last BAND_ROWS of the one before."""
    starts = range(0, max(length - BAND_ROWS, 1), longest - BAND_ROWS)
    return [range(start, min(start + longest, length)) for start in starts]


def encode(band: Array) -> list[bytes]:
    panels = (band[:, columns.start : columns.stop] for columns in _cuts(band.shape[1], PIECE_SIDE))
    return [sums + data for panel in panels for sums, data in deflating.slices(panel)]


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


class _Pieces:
    """The picture, in strips of rows that are each cut into panels of columns."""

    def __init__(self, header: Header, chunks: Iterable[bytes]) -> None:
        self._header, self._chunks = header, iter(chunks)
        self.panels = _cuts(header.width, PIECE_SIDE)
        bands = max(PIECE_BYTES // (len(self.panels[0]) * header.channels * BAND_ROWS), 2)
        self.strips = _cuts(header.height, min(bands * BAND_ROWS, PIECE_SIDE))
        self._top, self._latest = -1, list[list[bytes]]()

    def _take(self, rows: int, columns: int) -> Iterator[bytes]:
        due = rows * (1 + columns * self._header.channels)
        while due > 0:
            yield (chunk := next(self._chunks))
            due -= deflating.SUMS.unpack_from(chunk)[1]

    def _band(self, top: int) -> list[list[bytes]]:
        """Each panel's chunks. The latest band is kept, since two strips may share it."""
        if top != self._top:
            rows = min(BAND_ROWS, self._header.height - top)
            self._top, self._latest = top, [list(self._take(rows, len(columns))) for columns in self.panels]
        return self._latest

    def _first_panel(self, rows: range, others: list[BinaryIO]) -> Iterator[bytes | memoryview]:
        """The other panels' data arrives along with this one's, and waits in files."""
        streams = [deflating.Stream() for _ in self.panels]
        for top in rows[::BAND_ROWS]:
            first, *rest = map(deflating.Stream.parts, streams, self._band(top))
            yield from first
            for file, parts in zip(others, rest, strict=True):
                file.writelines(parts)
        yield streams[0].end()
        for file, stream in zip(others, streams[1:], strict=True):
            file.write(stream.end())
            file.seek(0)

    def write(self, objects: _Objects) -> None:
        channels = self._header.channels
        for rows in self.strips:
            with ExitStack() as stack:
                others: list[BinaryIO] = [stack.enter_context(tempfile.TemporaryFile()) for _ in self.panels[1:]]
                data = [self._first_panel(rows, others), *(iter(partial(file.read, 2**20), b"") for file in others)]
                for columns, parts in zip(self.panels, data, strict=True):
                    objects.stream(
                        f"/Type /XObject /Subtype /Image /Width {len(columns)} /Height {len(rows)} /BitsPerComponent 8 "
                        f"/ColorSpace /Device{'Gray' if channels == 1 else 'RGB'} /Filter /FlateDecode "
                        f"/DecodeParms << /Predictor 15 /Colors {channels} /Columns {len(columns)} >>",
                        itertools.chain([deflating.START], parts),
                    )
        if next(self._chunks, None):  # which also lets their source finish
            raise ValueError(f"more than {self._header.height} rows were given")


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    points, pieces, objects = _page_points(header), _Pieces(header, chunks), _Objects(file)
    unit = math.ceil(max(points) / MAX_PAGE_UNITS)
    width, height = (side / unit for side in points)
    across, down = width / header.width, height / header.height
    placings = [
        f"q {len(columns) * across:.6f} 0 0 {len(rows) * down:.6f} "
        f"{columns.start * across:.6f} {(header.height - rows.stop) * down:.6f} cm /P{index} Do Q\n"
        for index, (rows, columns) in enumerate(itertools.product(pieces.strips, pieces.panels))
    ]
    names = " ".join(f"/P{index} {_FIRST_PIECE + index} 0 R" for index in range(len(placings)))
    objects.dictionary(f"/Type /Catalog /Pages {_PAGES} 0 R /ViewerPreferences << /PrintScaling /None >>")
    objects.dictionary(f"/Type /Pages /Kids [{_PAGE} 0 R] /Count 1")
    objects.dictionary(
        f"/Type /Page /Parent {_PAGES} 0 R /MediaBox [0 0 {width:.6f} {height:.6f}] /UserUnit {unit} "
        f"/Contents {_CONTENTS} 0 R /Resources << /XObject << {names} >> >>"
    )
    objects.stream("", map(str.encode, placings))
    objects.dictionary("/Producer (Plumbago)")
    pieces.write(objects)
    if header.record:
        objects.stream("", [header.record.encode()])
    objects.finish(f"/Root {_CATALOGUE} 0 R /Info {_INFO} 0 R")
