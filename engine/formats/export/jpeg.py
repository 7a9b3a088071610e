"""JPEG. Slices are coded alone with the same tables, and joined by restart markers."""

import io
import struct
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from PIL import Image

from plumbago.formats.export.header import Header
from plumbago.kernels.interface import Array

NAME, DEPTHS, ALPHA, MAX_SIDE = "JPEG", (8,), False, 65500
QUALITY = 95
_SLICE_ROWS = 64  # at the greatest width, this is as many blocks as a restart interval can count
_FRAME, _SCAN, _FIRST_RESTART = 0xC0, 0xDA, 0xD0


def _coded(pixels: Array, **options: object) -> tuple[dict[int, list[bytes]], bytes]:
    """A picture's segments by marker, and its coded blocks."""
    buffer = io.BytesIO()
    image = Image.fromarray(pixels if pixels.shape[2] > 1 else pixels[..., 0])
    image.save(buffer, "JPEG", quality=QUALITY, subsampling=0, **options)
    data, at = buffer.getvalue(), 2
    segments: dict[int, list[bytes]] = {}
    while _SCAN not in segments:
        end = at + 2 + int.from_bytes(data[at + 2 : at + 4])
        segments.setdefault(data[at + 1], []).append(data[at:end])
        at = end
    return segments, data[at:-2]


def encode(band: Array) -> list[bytes]:
    return [_coded(band[top : top + _SLICE_ROWS])[1] for top in range(0, len(band), _SLICE_ROWS)]


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    dpi = (round(header.dpi or 0),) * 2
    segments, _ = _coded(np.zeros((8, 8, header.channels), np.uint8), dpi=dpi, comment=header.record.encode())
    [frame] = segments[_FRAME]
    segments[_FRAME] = [frame[:5] + struct.pack(">HH", header.height, header.width) + frame[9:]]
    segments[_SCAN].insert(0, b"\xff\xdd\0\4" + struct.pack(">H", -(-header.width // 8) * (_SLICE_ROWS // 8)))
    file.write(b"\xff\xd8")
    file.writelines(segment for alike in segments.values() for segment in alike)
    for index, chunk in enumerate(chunks):
        file.writelines([bytes([0xFF, _FIRST_RESTART + (index - 1) % 8]) if index else b"", chunk])
    file.write(b"\xff\xd9")
