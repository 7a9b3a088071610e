"""Marks as the eye gets them: for each texel the bytes of `read_marks`, then, if there is colour, of `read_colours`."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from plumbago.drawing.arrangement import Layer
from plumbago.drawing.planes import OF_INK, OF_LEAD, OF_PIGMENT
from plumbago.kernels.coats import DYE
from plumbago.kernels.cpu.colours import colour_tiles
from plumbago.kernels.cpu.marks import pack_tiles, reduce_tiles
from plumbago.kernels.interface import LEAD, TILE, Array
from plumbago.kernels.jit import compiled

Marks = NDArray[np.uint8]

MARK_BYTES, COLOURED_BYTES = 4, 12
DENT_BYTE, ABSORBED_BYTE, WAX_BYTE, ADDED_BYTE = 2, 4, 7, 8


def is_coloured(marks: Marks) -> bool:
    return bool(marks.shape[-1] == COLOURED_BYTES)


def with_colours(marks: Marks, colours: Marks | None = None) -> Marks:
    """By default, with room for them."""
    if is_coloured(marks):
        return marks
    words = np.zeros((*marks.shape[:-1], COLOURED_BYTES // 4), np.uint32)
    for index, part in enumerate([marks] if colours is None else [marks, colours[..., :4], colours[..., 4:]]):
        words[..., index] = part.view(np.uint32)[..., 0]
    return words.view(np.uint8)


def alike(*several: Marks) -> list[Marks]:
    return list(map(with_colours, several) if any(map(is_coloured, several)) else several)


def joined(several: Sequence[Marks]) -> Marks:
    return np.concatenate(alike(*several))


def word_planes(marks: Marks) -> list[Array]:
    """Each four bytes of a picture of marks, as a picture of words whose rows are contiguous."""
    words = np.moveaxis(marks.view(np.uint32), -1, 0)
    return list(np.ascontiguousarray(words) if is_coloured(marks) else words)


def marks_of(planes: Array, level: int) -> Marks:
    """Of planes on the host."""
    count, depth, side = *planes.shape[:2], TILE >> level

    def addresses(group: slice, skipped: int) -> Array:
        """The kernels take whole tiles, but never look at the words with which one starts."""
        found = planes.ctypes.data + (np.arange(count) * depth + group.start - skipped) * (TILE * TILE * 4)
        return np.asarray(found * (depth >= group.stop))

    marks = np.zeros((count, side, side, MARK_BYTES), np.uint8)
    (reduce_tiles if level else pack_tiles)(0, count, addresses(OF_LEAD, LEAD), marks)
    if depth == OF_LEAD.stop:
        return marks
    colours = np.zeros((count, side, side, COLOURED_BYTES - MARK_BYTES), np.uint8)
    colour_tiles(0, count, addresses(OF_PIGMENT, 0), addresses(OF_INK, DYE), colours)
    return with_colours(marks, colours)


def halved(marks: Marks, times: int) -> Marks:
    """Of tiles."""
    if not times:
        return marks
    sums = marks.view(np.uint32)
    even, odd = sums & 0x00FF00FF, sums >> 8 & 0x00FF00FF  # two channels to a word, each with room to add up
    for _ in range(times):
        even, odd = (part[:, ::2] + part[:, 1::2] for part in (even, odd))
        even, odd = (part[:, :, ::2] + part[:, :, 1::2] for part in (even, odd))
    even, odd = ((part + (0x00010001 << 2 * times - 1)) >> 2 * times & 0x00FF00FF for part in (even, odd))
    return np.asarray((even | odd << 8).view(np.uint8))


@compiled
def _lay_over(beneath: Array, marks: Array, opacity: np.float32, veil: np.float32) -> None:
    clear, hiding, half = np.float32(1 - opacity * veil), np.float32(opacity * (1 - veil) / 255), np.float32(0.5)
    for index in range(len(marks)):
        through = clear - hiding * marks[index, 0]
        lower, upper = beneath[index, 0] * through, marks[index, 0] * opacity
        beneath[index, 0] = min(lower + upper + half, 255)
        if upper:  # the lead only gives graphite its sheen, which fades with the graphite already
            beneath[index, 1] = (beneath[index, 1] * lower + marks[index, 1] * upper) / (lower + upper) + half
        beneath[index, 2] = max(beneath[index, 2] * clear, marks[index, 2] * opacity) + half


@compiled
def _colour_over(beneath: Array, marks: Array, opacity: np.float32, veil: np.float32) -> None:
    clear, per_byte, half = np.float32(1 - opacity * veil), np.float32(opacity / 255), np.float32(0.5)
    for index in range(len(marks)):
        lower, upper = beneath[index], marks[index]
        uncovered = clear * (1 - upper[0] * per_byte)
        for channel in range(3):
            passed = 1 - upper[ABSORBED_BYTE + channel] * per_byte
            lower[ABSORBED_BYTE + channel] = 255 - (255 - lower[ABSORBED_BYTE + channel] * clear) * passed + half
            added = lower[ADDED_BYTE + channel] * uncovered * passed + upper[ADDED_BYTE + channel] * opacity
            lower[ADDED_BYTE + channel] = min(added + half, 255)
        lower[WAX_BYTE] = max(lower[WAX_BYTE] * uncovered, upper[WAX_BYTE] * opacity) + half


def laid_over(beneath: Marks, marks: Marks, layer: Layer) -> Marks:
    """A layer's marks on those of the layers beneath, which it may change."""
    beneath, marks = alike(beneath, marks)
    for kernel in (_lay_over, _colour_over) if is_coloured(marks) else (_lay_over,):
        lower, upper = (part.reshape(-1, part.shape[-1]) for part in (beneath, marks))
        kernel(lower, upper, np.float32(layer.opacity), np.float32(layer.veil))
    return beneath
