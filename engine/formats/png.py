"""Writes PNG with libdeflate and no row filter: on paper grain that is smaller and far faster than libpng."""

import struct
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
from numpy.typing import NDArray

from plumbago.units import texels_per_mm

CHUNK_BYTES = 2**22


def write_png(path: Path, pixels: NDArray[np.uint8], dpi: float) -> None:
    """Write (H, W, 3) sRGB."""
    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 3 * width), np.uint8)  # each begins with its filter, 0
    rows[:, 1:] = pixels.reshape(height, -1)
    stream = memoryview(imagecodecs.deflate_encode(rows, level=1))
    per_metre = round(texels_per_mm(dpi) * 1000)
    chunks: list[tuple[bytes, bytes | memoryview]] = [
        (b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)),
        (b"sRGB", b"\0"),
        (b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)),
        *((b"IDAT", stream[start : start + CHUNK_BYTES]) for start in range(0, len(stream), CHUNK_BYTES)),
        (b"IEND", b""),
    ]
    with path.open("wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        for kind, data in chunks:
            file.writelines(
                [struct.pack(">I", len(data)), kind, data, struct.pack(">I", zlib.crc32(data, zlib.crc32(kind)))]
            )
