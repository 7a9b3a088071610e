"""Arrays and tiles as bytes. docs/formats.md describes both."""

import zlib
from collections.abc import Callable

import imagecodecs
import numpy as np
from isal.isal_zlib import crc32

from plumbago.kernels.interface import LEAD, PLANES, TILE, Array
from plumbago.kernels.jit import compiled

MARKED_SHAPE = (PLANES - LEAD, TILE, TILE)
"""A tile's planes without its paper."""
BLANK = np.zeros(MARKED_SHAPE, np.float32)
DAMAGE = (zlib.error, LookupError, TypeError, ValueError, AttributeError, OverflowError)
"""What unpacking wrong bytes can raise."""
_MASK_BYTES, _TEXEL_BYTES = TILE * TILE // 8, MARKED_SHAPE[0] * 4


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


@compiled
def _gather(words: Array, others: Array) -> Array:
    places, count = np.empty(TILE * TILE + 1, np.uint16), 0
    for place in range(TILE * TILE):
        places[count] = place
        lead, graphite = words[0, place] ^ others[0, place], words[1, place] ^ others[1, place]
        count += (lead | graphite | (words[2, place] ^ others[2, place])) != 0
    data = np.zeros(_MASK_BYTES + _TEXEL_BYTES * count, np.uint8)
    for index in range(count):
        data[places[index] >> 3] |= 1 << (places[index] & 7)
    for plane in range(len(words)):
        run = data[_MASK_BYTES + 4 * plane * count :][: 4 * count].reshape(4, count)
        for index in range(count):
            word = words[plane, places[index]]
            run[0, index], run[1, index], run[2, index], run[3, index] = word, word >> 8, word >> 16, word >> 24
    return data


@compiled
def _scatter(data: Array, words: Array) -> bool:
    places, count = np.empty(TILE * TILE + 1, np.uint16), 0
    for place in range(min(TILE * TILE, 8 * len(data))):
        places[count] = place
        count += data[place >> 3] >> (place & 7) & 1
    if len(data) != _MASK_BYTES + _TEXEL_BYTES * count:
        return False
    for plane in range(len(words)):
        run = data[_MASK_BYTES + 4 * plane * count :][: 4 * count].reshape(4, count)
        for index in range(count):
            words[plane, places[index]] = run[0, index] | run[1, index] << 8 | run[2, index] << 16 | run[3, index] << 24
    return True


def _words(planes: Array) -> Array:
    return planes.view(np.uint32).reshape(len(planes), -1)


def texels_unlike(planes: Array, others: Array = BLANK) -> bytes:
    """The texels of a tile that differ from another's, with their places."""
    return _gather(_words(planes), _words(others)).tobytes()


def lay_texels(texels: bytes, planes: Array) -> None:
    """Write what `texels_unlike` gave into a tile."""
    if not _scatter(np.frombuffer(texels, np.uint8), _words(planes)):
        raise ValueError("a tile has the wrong length")
