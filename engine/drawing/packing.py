"""Arrays as bytes, behind a checksum. docs/formats.md describes them."""

import math
import zlib
from collections.abc import Callable

import imagecodecs
import numpy as np
from isal.isal_zlib import crc32

from plumbago.formats.stroke import MAX_STROKE_SAMPLES
from plumbago.kernels.interface import Array

DAMAGE = (zlib.error, LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)
"""What unpacking wrong bytes can raise."""
MAX_UNPACKED_BYTES = 2**31
_MAX_LZ4_RATIO = 255
_STATES_ITS_SIZE = 0x08


def checksum(key: int, *parts: bytes | memoryview) -> int:
    """It covers the key, so that a row cannot pass for another."""
    total = crc32(key.to_bytes(8, "little"))
    for part in parts:
        total = crc32(part, total)
    return total


def sealed(data: bytes, key: int = 0) -> bytes:
    """LZ4, which is several times as fast as zlib and on grain nearly as small, behind a checksum."""
    frame = bytes(imagecodecs.lz4f_encode(data))
    return checksum(key, frame).to_bytes(4, "little") + frame


def is_intact(blob: bytes, key: int = 0) -> bool:
    return (
        isinstance(blob, bytes)
        and len(blob) > 4
        and checksum(key, memoryview(blob)[4:]) == int.from_bytes(blob[:4], "little")
    )


def _too_large(most_bytes: int) -> ValueError:
    return ValueError(f"a part of it unpacks to more than the limit of {most_bytes:,} bytes")


def unsealed(blob: bytes, key: int = 0, most_bytes: int = MAX_UNPACKED_BYTES) -> bytes:
    if not is_intact(blob, key):
        raise ValueError("a checksum does not match")
    frame = memoryview(blob)[4:]
    room = min(_MAX_LZ4_RATIO * len(frame), most_bytes + 1)
    if frame[4] & _STATES_ITS_SIZE:
        if (stated := int.from_bytes(frame[6:14], "little")) > most_bytes:
            raise _too_large(most_bytes)
        room = min(room, stated)
    try:
        data = bytes(imagecodecs.lz4f_decode(frame, out=room))
    except RuntimeError as error:
        raise ValueError(error) from None
    if len(data) > most_bytes:
        raise _too_large(most_bytes)
    return data


def inflated(blob: bytes, most_bytes: int = MAX_UNPACKED_BYTES) -> bytes:
    """The first version of documents used zlib."""
    data = (stream := zlib.decompressobj()).decompress(blob, most_bytes + 1)
    if len(data) > most_bytes:
        raise _too_large(most_bytes)
    if not stream.eof:
        raise ValueError("a part of it is cut short")
    return data


def packed(array: Array) -> bytes:
    """Sealed, with like bytes of all elements together, since those resemble each other."""
    return sealed(np.ascontiguousarray(array).view(np.uint8).reshape(-1, array.itemsize).T.tobytes())


def unpacked(blob: bytes, dtype: str, shape: tuple[int, ...], expand: Callable[..., bytes] = unsealed) -> Array:
    """A side of -1 stands for up to as many rows as a stroke may have."""
    size = np.dtype(dtype).itemsize
    most_bytes = size * math.prod(MAX_STROKE_SAMPLES if side == -1 else max(int(side), 0) for side in shape)
    planes = np.frombuffer(expand(blob, most_bytes=min(most_bytes, MAX_UNPACKED_BYTES)), np.uint8).reshape(size, -1)
    return planes.T.copy().view(dtype).reshape(shape)
