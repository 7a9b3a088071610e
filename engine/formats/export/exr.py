"""OpenEXR, as ZIP scan lines of 32-bit floats. The library's writer wants the whole picture at once."""

import struct
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from isal import isal_zlib

from plumbago.formats.export.header import Header
from plumbago.kernels.interface import Array

NAME, DEPTHS, ALPHA, MAX_SIDE = "EXR", (32,), True, 2**30
_CHANNELS = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}  # a file has them in alphabetical order, which is the reverse
_ZIP, _FLOAT, _BLOCK_ROWS = 3, 2, 16


def encode(band: Array) -> list[bytes]:
    blocks = []
    for top in range(0, len(band), _BLOCK_ROWS):
        planes = np.ascontiguousarray(band[top : top + _BLOCK_ROWS, :, ::-1].swapaxes(1, 2), "<f4")
        halves = planes.view(np.uint8).reshape(-1, 2).T.ravel()
        packed = isal_zlib.compress((np.diff(halves, prepend=np.uint8(128)) + np.uint8(128)).data, 2)
        blocks.append(packed if len(packed) < planes.nbytes else planes.tobytes())
    return blocks


def assemble(file: BinaryIO, header: Header, chunks: Iterable[bytes]) -> None:
    box = struct.pack("<4i", 0, 0, header.width - 1, header.height - 1)
    channels = [name.encode() + struct.pack("<xi4xii", _FLOAT, 1, 1) for name in _CHANNELS[header.channels][::-1]]
    attributes = [
        ("channels", "chlist", b"".join(channels) + b"\0"),
        ("compression", "compression", bytes([_ZIP])),
        ("dataWindow", "box2i", box),
        ("displayWindow", "box2i", box),
        ("lineOrder", "lineOrder", b"\0"),
        ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", bytes(8)),
        ("screenWindowWidth", "float", struct.pack("<f", 1)),
    ]
    attributes += [("comments", "string", header.record.encode())] if header.record else []
    attributes += [("xDensity", "float", struct.pack("<f", header.dpi))] if header.dpi else []
    file.write(b"v/1\x01\x02\0\0\0")
    file.writelines(
        f"{name}\0{kind}\0".encode() + struct.pack("<i", len(data)) + data for name, kind, data in attributes
    )
    file.write(b"\0")
    table_at, offsets = file.tell(), np.zeros(-(-header.height // _BLOCK_ROWS), "<u8")
    file.write(offsets.data)
    for index, chunk in enumerate(chunks):
        offsets[index] = file.tell()
        file.writelines([struct.pack("<ii", index * _BLOCK_ROWS, len(chunk)), chunk])
    file.seek(table_at)
    file.write(offsets.data)
