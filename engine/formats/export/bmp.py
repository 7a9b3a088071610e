"""BMP. It has no place for text, so the record follows the pixels, where readers do not look."""

import struct
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from plumbago.formats.export.header import Header
from plumbago.kernels.interface import Array
from plumbago.units import texels_per_mm

NAME, DEPTHS, ALPHA, MAX_SIDE = "BMP", (8,), False, 32768
_GREYS = b"".join(bytes([level, level, level, 0]) for level in range(256))


def encode(band: Array) -> list[bytes]:
    rows = band[::-1, :, ::-1].reshape(len(band), -1)
    return [np.pad(rows, ((0, 0), (0, -rows.shape[1] % 4))).tobytes()]


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    palette, record = _GREYS * (header.channels == 1), header.record.encode()
    start, size = 54 + len(palette), -(-header.width * header.channels // 4) * 4 * header.height
    per_metre, end = round(texels_per_mm(header.dpi or 0) * 1000), start + size
    file.write(struct.pack("<2sI4xIIii", b"BM", end + len(record), start, 40, header.width, header.height))
    file.write(
        struct.pack("<HH4xIiiI4x", 1, 8 * header.channels, size, per_metre, per_metre, len(palette) // 4) + palette
    )
    for chunk in chunks:  # rows run from the bottom up
        end -= len(chunk)
        file.seek(end)
        file.write(chunk)
    file.seek(start + size)
    file.write(record)
