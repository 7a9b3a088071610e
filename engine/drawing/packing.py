"""Arrays as bytes, behind a checksum. docs/formats.md describes them."""

import zlib
from collections.abc import Callable

import imagecodecs
import numpy as np
from isal.isal_zlib import crc32

from plumbago.kernels.interface import Array

DAMAGE = (zlib.error, LookupError, TypeError, ValueError, AttributeError, OverflowError)
"""What unpacking wrong bytes can raise."""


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


def unsealed(blob: bytes, key: int = 0) -> bytes:
    if not is_intact(blob, key):
        raise ValueError("a checksum does not match")
    try:
        return bytes(imagecodecs.lz4f_decode(memoryview(blob)[4:]))
    except RuntimeError as error:
        raise ValueError(error) from None


def packed(array: Array) -> bytes:
    """Sealed, with like bytes of all elements together, since those resemble each other."""
    return sealed(np.ascontiguousarray(array).view(np.uint8).reshape(-1, array.itemsize).T.tobytes())


def unpacked(blob: bytes, dtype: str, shape: tuple[int, ...], expand: Callable[[bytes], bytes] = unsealed) -> Array:
    planes = np.frombuffer(expand(blob), np.uint8).reshape(np.dtype(dtype).itemsize, -1)
    return planes.T.copy().view(dtype).reshape(shape)
