"""What has been done to a drawing, and what has been undone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from plumbago.drawing.arrangement import Arrangement
from plumbago.drawing.checkpoints import Checkpoints
from plumbago.drawing.packing import DAMAGE, packed, sealed, unpacked, unsealed
from plumbago.errors import PlumbagoError
from plumbago.formats.stroke import COLUMNS, X_MM, Y_MM, Stroke, stroke_of
from plumbago.kernels.interface import Array
from plumbago.media.contact import reach_mm
from plumbago.media.tools import Tool

PATCH_BYTES = 32 * 2**20
"""For the strokes nearest the present. The others are undone by drawing again what lay under them."""
BULGE = 0.2
"""A leg that is bent back into a curve strays from its chord by less than this share of its length."""

Mark = tuple[Stroke, Tool]
Box = tuple[float, float, float, float]


def unpacked_stroke(blob: bytes, expand: Callable[..., bytes] = unsealed) -> Stroke:
    if not len(samples := unpacked(blob, "<f8", (-1, len(COLUMNS)), expand)):
        raise ValueError("a stroke has no samples")
    return stroke_of(samples)


@dataclass(eq=False, slots=True)
class Drawn:
    samples: Stroke | bytes  # packed until it is needed, which makes opening quick
    tool: Tool
    layer: int
    number: int  # seeds its tip
    box_mm: Box  # it marks nothing outside
    worn_mm: float = 0.0  # of its point, as it began
    document: str = "the drawing"  # to blame, if its packed samples are wrong

    @property
    def stroke(self) -> Stroke:
        if isinstance(self.samples, bytes):
            try:
                self.samples = unpacked_stroke(self.samples)
            except DAMAGE as error:
                raise PlumbagoError(f"{self.document}: is damaged: its stroke {self.number + 1}: {error}") from None
        return self.samples

    def packed(self) -> bytes:
        samples = self.samples
        return samples if isinstance(samples, bytes) else packed(samples.samples)


@dataclass(frozen=True, eq=False)
class Arranged:
    arrangement: Arrangement


Step: TypeAlias = Drawn | Arranged


def steps_for(marks: Sequence[Mark], layer: int, first_number: int, worn_mm: Sequence[float] = ()) -> list[Drawn]:
    if not marks:
        return []
    x, y = (np.concatenate([stroke.samples[:, column] for stroke, _ in marks]) for column in (X_MM, Y_MM))
    starts = np.cumsum([0, *(len(stroke) for stroke, _ in marks[:-1])])
    legs = np.abs(np.diff(x, prepend=0)) + np.abs(np.diff(y, prepend=0))
    legs[starts] = 0
    reaches_mm = {key: reach_mm(tool) for key, tool in {id(tool): tool for _, tool in marks}.items()}
    margins = BULGE * np.maximum.reduceat(legs, starts) + [reaches_mm[id(tool)] for _, tool in marks]
    low, high = ([extreme.reduceat(along, starts) for along in (x, y)] for extreme in (np.minimum, np.maximum))
    boxes = np.vstack([np.floor(low - margins), np.ceil(high + margins)]).T.tolist()
    return [
        Drawn(stroke, tool, layer, first_number + index, tuple(boxes[index]), worn_mm[index] if worn_mm else 0.0)
        for index, (stroke, tool) in enumerate(marks)
    ]


class Patch:
    """The texels on the other side of a stroke: those that it replaced or, once it is undone, those that it made."""

    def __init__(self, texels: dict[int, bytes] | bytes) -> None:
        """By tile, or as `packed` gave them."""
        self._texels = texels
        self.size = len(texels) if isinstance(texels, bytes) else sum(map(len, texels.values()))

    def packed(self) -> bytes:
        if isinstance(texels := self._texels, bytes):
            return texels
        index = np.array([len(texels), *texels, *map(len, texels.values())], "<u4")
        return sealed(b"".join([index.tobytes(), *texels.values()]))

    def by_tile(self) -> dict[int, bytes]:
        if not isinstance(self._texels, bytes):
            return self._texels
        data = unsealed(self._texels)
        count = int.from_bytes(data[:4], "little")
        tiles, sizes = np.frombuffer(data, "<u4", 2 * count, 4).reshape(2, count).tolist()
        ends = (4 + 8 * count + np.cumsum(sizes)).tolist()
        return {tile: data[end - size : end] for tile, size, end in zip(tiles, sizes, ends, strict=True)}


class History:
    """`steps[:done]` make the drawing, and the rest can be redone."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.done = 0
        self.patches: dict[int, Patch] = {}
        self.checkpoints = Checkpoints()
        self._index = np.empty((0, 6))  # layer, number and box of each step

    def add(self, steps: Sequence[Step]) -> None:
        """They replace whatever had been undone."""
        rows = [(step.layer, step.number, *step.box_mm) if isinstance(step, Drawn) else (-1,) * 6 for step in steps]
        self._index = np.concatenate([self._index[: self.done], np.reshape(rows, (-1, 6))])
        if self.done < len(self.steps):
            self.patches = {place: patch for place, patch in self.patches.items() if place < self.done}
        self.steps[self.done :], self.done = steps, self.done + len(steps)

    def keep_patch(self, place: int, patch: Patch | None) -> None:
        self.patches.pop(place, None)
        if patch is None:
            return
        self.patches[place] = patch
        excess = sum(kept.size for kept in self.patches.values()) - PATCH_BYTES
        while excess > 0:
            excess -= self.patches.pop(max(self.patches, key=lambda other: abs(other - place))).size

    @property
    def can_redo(self) -> bool:
        return self.done < len(self.steps)

    @property
    def next_number(self) -> int:
        return int(self._index[: self.done, 1].max(initial=-1)) + 1

    @property
    def arrangement(self) -> Arrangement:
        places = np.flatnonzero(self._index[: self.done, 0] < 0)
        last = self.steps[places[-1]] if len(places) else None
        return last.arrangement if isinstance(last, Arranged) else Arrangement()

    def boxes_mm(self, layer: int, end: int) -> tuple[Array, Array]:
        """The places of a layer's strokes among the first `end` steps, and their boxes."""
        places = np.flatnonzero(self._index[:end, 0] == layer)
        return places, self._index[places, 2:]

    def drawn(self, places: Sequence[int] | None = None) -> list[Drawn]:
        steps = self.steps[: self.done] if places is None else [self.steps[place] for place in places]
        return [step for step in steps if isinstance(step, Drawn)]
