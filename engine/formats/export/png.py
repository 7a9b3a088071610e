"""PNG. Each slice of rows is deflated alone and ends on a byte, so that slices join into one stream."""

import struct
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from isal import isal_zlib

from plumbago.formats.export.header import Header
from plumbago.kernels.interface import Array
from plumbago.units import texels_per_mm

NAME, DEPTHS, ALPHA, MAX_SIDE = "PNG", (8, 16), True, 2**31 - 1
_NO_FILTER, _UP_FILTER, _ADLER_BASE = 0, 2, 65521
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}
_SLICE_BYTES = 2**20
_SUMS = struct.Struct(">IQ")


def _chunk(kind: bytes, data: bytes) -> bytes:
    return b"".join(
        [struct.pack(">I", len(data)), kind, data, struct.pack(">I", isal_zlib.crc32(data, isal_zlib.crc32(kind)))]
    )


def _encoded(band: Array) -> bytes:
    values = np.ascontiguousarray(band, band.dtype.newbyteorder(">")).view(np.uint8).reshape(len(band), -1)
    rows = np.empty((len(band), 1 + values.shape[1]), np.uint8)
    rows[0, 0], rows[0, 1:], rows[1:, 0] = _NO_FILTER, values[0], _UP_FILTER
    np.subtract(values[1:], values[:-1], out=rows[1:, 1:])
    packer = isal_zlib.compressobj(2, wbits=-15)
    packed = packer.compress(rows.data) + packer.flush(isal_zlib.Z_SYNC_FLUSH)
    return _SUMS.pack(isal_zlib.adler32(rows.data), rows.size) + _chunk(b"IDAT", packed)


def encode(band: Array) -> list[bytes]:
    rows = max(_SLICE_BYTES // band[0].nbytes, 16)
    return [_encoded(band[top : top + rows]) for top in range(0, len(band), rows)]


def _joined_checksum(first: int, second: int, second_length: int) -> int:
    low = (first & 0xFFFF) + (second & 0xFFFF) - 1
    high = (first >> 16) + (second >> 16) + second_length * ((first & 0xFFFF) - 1)
    return high % _ADLER_BASE << 16 | low % _ADLER_BASE


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    layout = struct.pack(">IIBB3x", header.width, header.height, header.depth, _COLOUR_TYPES[header.channels])
    file.write(b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR", layout))
    if header.dpi:
        per_metre = round(texels_per_mm(header.dpi) * 1000)
        file.write(_chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)))
    if header.record:
        file.write(_chunk(b"iTXt", b"Description\0\0\0\0\0" + header.record.encode()))
    file.write(_chunk(b"IDAT", b"\x78\x01"))
    checksum = 1
    for chunk in chunks:
        checksum = _joined_checksum(checksum, *_SUMS.unpack_from(chunk))
        file.write(memoryview(chunk)[_SUMS.size :])
    file.write(_chunk(b"IDAT", b"\x03\0" + struct.pack(">I", checksum)) + _chunk(b"IEND", b""))  # an empty last block
