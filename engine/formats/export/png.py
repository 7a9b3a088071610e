"""PNG. Each slice of rows is a chunk of its own."""

import struct
from collections.abc import Iterable
from typing import BinaryIO

from isal import isal_zlib

from plumbago.formats.export import deflating
from plumbago.formats.export.header import Header
from plumbago.kernels.interface import Array
from plumbago.units import texels_per_mm

NAME, DEPTHS, ALPHA, MAX_SIDE = "PNG", (8, 16), True, 2**31 - 1
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}


def _chunk(kind: bytes, data: bytes) -> bytes:
    return b"".join(
        [struct.pack(">I", len(data)), kind, data, struct.pack(">I", isal_zlib.crc32(data, isal_zlib.crc32(kind)))]
    )


def encode(band: Array) -> list[bytes]:
    return [sums + _chunk(b"IDAT", data) for sums, data in deflating.slices(band)]


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    layout = struct.pack(">IIBB3x", header.width, header.height, header.depth, _COLOUR_TYPES[header.channels])
    file.write(b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR", layout))
    if header.dpi:
        per_metre = round(texels_per_mm(header.dpi) * 1000)
        file.write(_chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)))
    if header.record:
        file.write(_chunk(b"iTXt", b"Description\0\0\0\0\0" + header.record.encode()))
    stream = deflating.Stream()
    file.write(_chunk(b"IDAT", deflating.START))
    file.writelines(stream.parts(chunks))
    file.write(_chunk(b"IDAT", stream.end()) + _chunk(b"IEND", b""))
