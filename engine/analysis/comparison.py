"""A result beside its example: how unlike they look, and how much is copied."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from plumbago.analysis.copying import Copying, copying_of
from plumbago.analysis.distance import Distance, distance_between, scales_for, signature_of
from plumbago.analysis.subjects import MIN_SIDE, Subject, check_textured, subject_of, within
from plumbago.formats.images import Picture

MAX_RESULT_SIDE, MAX_EXAMPLE_SIDE = 2048, 4096
"""Of the parts that are searched for copies."""


@dataclass(frozen=True)
class Comparison:
    result: Subject
    example: Subject
    scales: int
    distance: Distance
    halves: Distance | None  # between the example's own halves
    copying: Copying

    def report(self) -> dict[str, Any]:
        return {
            "result": self.result.name,
            "example": self.example.name,
            "distance": self.distance.whole,
            "parts": self.distance._asdict(),
            "between_halves": self.halves and {"distance": self.halves.whole, "parts": self.halves._asdict()},
            "scales": self.scales,
            "copied": self.copying.share,
            "square_px": self.copying.square_px,
            "largest_copy_px": self.copying.largest_px,
        }


def _between_halves(example: Subject, scales: int) -> Distance | None:
    width, height = example.size
    halves = [
        example.part(slice(None), cut) if width >= height else example.part(cut)
        for cut in (slice(max(width, height) // 2), slice(max(width, height) // 2, None))
    ]
    if min(halves[0].size) < MIN_SIDE:
        return None
    return distance_between(*(signature_of(half, scales) for half in halves))


def compared(
    result_picture: Picture, example_picture: Picture, progress: Callable[[float], None] = lambda _: None
) -> Comparison:
    example = subject_of(example_picture)
    result = subject_of(result_picture, like=example)
    check_textured(example)
    scales = scales_for(result, example)
    distance = distance_between(signature_of(result, scales), signature_of(example, scales))
    progress(0.35)
    copying = copying_of(
        within(result, MAX_RESULT_SIDE, "searched for copies").grey(),
        within(example, MAX_EXAMPLE_SIDE, "searched for what was copied").grey(),
    )
    progress(0.65)
    return Comparison(result, example, scales, distance, _between_halves(example, scales), copying)
