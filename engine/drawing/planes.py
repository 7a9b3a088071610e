"""A tile's marks on the host, as float32 planes and as the bytes that docs/formats.md describes.

The planes come in groups: lead, pigment and ink. Blank groups at the end are left out, so that graphite stays small.
"""

from collections.abc import Sequence

import numpy as np

from plumbago.kernels.coats import DYE, INK_PLANES, PIGMENT_PLANES
from plumbago.kernels.interface import LEAD, PLANES, TILE, Array
from plumbago.kernels.jit import compiled

OF_LEAD = slice(0, PLANES - LEAD)
OF_PIGMENT = slice(OF_LEAD.stop, OF_LEAD.stop + PIGMENT_PLANES)
OF_INK = slice(OF_PIGMENT.stop, OF_PIGMENT.stop + INK_PLANES - DYE)
GROUPS = (OF_LEAD, OF_PIGMENT, OF_INK)

_NOTHING = np.zeros((OF_INK.stop, TILE, TILE), np.float32)
BLANK = _NOTHING[OF_LEAD]
_MASK_BYTES = TILE * TILE // 8


def blank(count: int, depth: int = OF_LEAD.stop) -> Array:
    return np.zeros((count, depth, TILE, TILE), np.float32)


def deepened(planes: Array, depth: int) -> Array:
    """Of several tiles; a copy only if they have fewer."""
    if planes.shape[1] >= depth:
        return planes
    deeper = blank(len(planes), depth)
    deeper[:, : planes.shape[1]] = planes
    return deeper


def alike(*several: Array) -> list[Array]:
    return [deepened(planes, max(each.shape[1] for each in several)) for planes in several]


def trimmed(planes: Array) -> Array:
    for group in GROUPS[:0:-1]:
        if planes.shape[1] == group.stop and not planes[:, group].any():
            planes = planes[:, : group.start]
    return np.ascontiguousarray(planes)


def stacked(tiles: Sequence[Array]) -> Array:
    planes = blank(len(tiles), max(map(len, tiles), default=OF_LEAD.stop))
    for target, tile in zip(planes, tiles, strict=True):
        target[: len(tile)] = tile
    return planes


@compiled
def _gather(words: Array, others: Array) -> Array:
    places, count = np.empty(TILE * TILE + 1, np.uint16), 0
    differences = np.zeros(TILE * TILE, np.uint32)
    for plane in range(len(words)):
        for place in range(TILE * TILE):
            differences[place] |= words[plane, place] ^ others[plane, place]
    for place in range(TILE * TILE):
        places[count] = place
        count += differences[place] != 0
    data = np.zeros(_MASK_BYTES + 4 * len(words) * count, np.uint8)
    for index in range(count):
        data[places[index] >> 3] |= 1 << (places[index] & 7)
    for plane in range(len(words)):
        run = data[_MASK_BYTES + 4 * plane * count :][: 4 * count].reshape(4, count)
        for index in range(count):
            word = words[plane, places[index]]
            run[0, index], run[1, index], run[2, index], run[3, index] = word, word >> 8, word >> 16, word >> 24
    return data


@compiled
def _scatter(data: Array, words: Array) -> None:
    places, count = np.empty(TILE * TILE + 1, np.uint16), 0
    for place in range(TILE * TILE):
        places[count] = place
        count += data[place >> 3] >> (place & 7) & 1
    for plane in range(len(words)):
        run = data[_MASK_BYTES + 4 * plane * count :][: 4 * count].reshape(4, count)
        for index in range(count):
            words[plane, places[index]] = run[0, index] | run[1, index] << 8 | run[2, index] << 16 | run[3, index] << 24


def _words(planes: Array, group: slice) -> Array:
    return (planes if len(planes) >= group.stop else _NOTHING)[group].view(np.uint32).reshape(-1, TILE * TILE)


def texels_unlike(planes: Array, others: Array = BLANK) -> bytes:
    """The texels of a tile that differ from another's, with their places."""
    depth = max(len(planes), len(others))
    parts = [_gather(_words(planes, group), _words(others, group)) for group in GROUPS if group.stop <= depth]
    while len(parts) > 1 and len(parts[-1]) == _MASK_BYTES:
        parts.pop()
    return b"".join(part.data for part in parts)


def _parts(texels: bytes) -> list[tuple[slice, Array]]:
    parts, start = [], 0
    for group in GROUPS:
        count = int.from_bytes(texels[start : start + _MASK_BYTES]).bit_count()
        size = _MASK_BYTES + 4 * (group.stop - group.start) * count
        parts.append((group, np.frombuffer(texels, np.uint8, size, start)))
        if (start := start + size) == len(texels):
            return parts
    raise ValueError("a tile has the wrong length")


def depth_of(texels: bytes) -> int:
    """How many planes `lay_texels` needs."""
    return int(_parts(texels)[-1][0].stop)


def lay_texels(texels: bytes, planes: Array) -> None:
    """Write what `texels_unlike` gave into a tile."""
    for group, data in _parts(texels):
        _scatter(data, planes[group].view(np.uint32).reshape(group.stop - group.start, TILE * TILE))
