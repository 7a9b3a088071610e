"""Tiles as they were before some blenders, so that retracing need not go back through all the blenders before those.

A layer's history is cut into eras, which double in length with their age. An era keeps each tile that its blenders
crossed, as the first of them found it, and so retracing never follows a blender out of its era.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from plumbago.drawing.planes import texels_unlike
from plumbago.kernels.interface import Array

if TYPE_CHECKING:
    from plumbago.drawing.history import Drawn

CHECKPOINT_BYTES = 256 * 2**20
SHORTEST_ERA = 4


def era_of(place: int, present: int) -> int:
    """Its first place. As the present moves on, eras merge but never split."""
    length = max(SHORTEST_ERA, 1 << max((present - place).bit_length() - 1, 0))
    return place - place % length


class _Checkpoint(NamedTuple):
    place: int
    texels: dict[int, bytes]


class Checkpoints:
    """Each belongs to a stroke, whose past never changes, so none can be wrong. Any may be lost.

    The table is replaced rather than changed, since the thread that prepares an undo uses it too.
    """

    def __init__(self) -> None:
        self._kept: dict[Drawn, _Checkpoint] = {}
        self._added_bytes = 0

    @property
    def size(self) -> int:
        return sum(len(data) for kept in self._kept.values() for data in kept.texels.values())

    def before(self, step: "Drawn") -> dict[int, bytes]:
        """By tile, as `texels_unlike` gives them."""
        return kept.texels if (kept := self._kept.get(step)) else {}

    def held(self, layer: int, place: int, present: int) -> set[int]:
        """The tiles that the era of a place has from before it."""
        first, kept = era_of(place, present), self._kept.items()
        return set().union(*(each.texels for step, each in kept if step.layer == layer and first <= each.place < place))

    def keep(self, step: "Drawn", place: int, tiles: Iterable[int], planes: Iterable[Array]) -> None:
        """Call `thin` afterwards. Until then, what is added stops at the budget."""
        texels = dict(self.before(step))
        for tile, marks in zip(tiles, planes, strict=True):
            if self._added_bytes >= CHECKPOINT_BYTES:
                break
            texels[tile] = texels_unlike(marks)
            self._added_bytes += len(texels[tile])
        self._kept = self._kept | {step: _Checkpoint(place, texels)}

    def forget_from(self, place: int) -> None:
        self._kept = {step: kept for step, kept in self._kept.items() if kept.place < place}

    def thin(self, present: int) -> None:
        """Drop what the eras no longer need, and past the budget, the oldest."""
        seen, needed = dict[tuple[int, int], set[int]](), list[tuple["Drawn", _Checkpoint]]()
        for step, (place, texels) in sorted(self._kept.items(), key=lambda item: item[1].place):
            tiles = seen.setdefault((step.layer, era_of(place, present)), set())
            if place <= present and (first := {tile: texels[tile] for tile in texels.keys() - tiles}):
                needed.append((step, _Checkpoint(place, first)))
                tiles.update(first)
        kept, room = {}, CHECKPOINT_BYTES
        for step, checkpoint in reversed(needed):
            if (room := room - sum(map(len, checkpoint.texels.values()))) < 0:
                break
            kept[step] = checkpoint
        self._kept, self._added_bytes = kept, 0
