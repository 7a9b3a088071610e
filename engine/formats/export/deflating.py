"""Rows as both PNG and PDF hold them. Each slice is deflated alone and ends on a byte, so that any slices join."""

import struct
from collections.abc import Iterable, Iterator

import numpy as np
from isal import isal_zlib

from plumbago.kernels.interface import Array

START = b"\x78\x01"
SUMS = struct.Struct(">IQ")
"""A slice's checksum and length before deflating. They lead its chunk."""
_NO_FILTER, _UP_FILTER, _ADLER_BASE = 0, 2, 65521
_SLICE_BYTES = 2**20


def _deflated(pixels: Array) -> tuple[bytes, bytes]:
    values = np.ascontiguousarray(pixels, pixels.dtype.newbyteorder(">")).view(np.uint8).reshape(len(pixels), -1)
    rows = np.empty((len(pixels), 1 + values.shape[1]), np.uint8)
    rows[0, 0], rows[0, 1:], rows[1:, 0] = _NO_FILTER, values[0], _UP_FILTER
    np.subtract(values[1:], values[:-1], out=rows[1:, 1:])
    packer = isal_zlib.compressobj(2, wbits=-15)
    packed = packer.compress(rows.data) + packer.flush(isal_zlib.Z_SYNC_FLUSH)
    return SUMS.pack(isal_zlib.adler32(rows.data), rows.size), packed


def slices(band: Array) -> Iterator[tuple[bytes, bytes]]:
    """The SUMS and the data of each."""
    rows = max(_SLICE_BYTES // band[0].nbytes, 16)
    return (_deflated(band[top : top + rows]) for top in range(0, len(band), rows))


class Stream:
    """What goes between START and `end()`."""

    def __init__(self) -> None:
        self._low, self._high = 1, 0

    def parts(self, chunks: Iterable[bytes]) -> Iterator[memoryview]:
        for chunk in chunks:
            checksum, length = SUMS.unpack_from(chunk)
            self._high = (self._high + (checksum >> 16) + length * (self._low - 1)) % _ADLER_BASE
            self._low = (self._low + (checksum & 0xFFFF) - 1) % _ADLER_BASE
            yield memoryview(chunk)[SUMS.size :]

    def end(self) -> bytes:
        return b"\x03\0" + struct.pack(">HH", self._high, self._low)  # an empty last block, and the checksum
