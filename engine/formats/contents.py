"""What a reader found in another program's file, and what it had to leave out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from plumbago.errors import PlumbagoError
from plumbago.formats.stroke import MAX_WIDTH_MM, PLAIN, Stroke, Style, stroke_of, strokes_of

Floats = NDArray[np.float64]
MAX_SAMPLES = 10_000_000
HAIRLINE_MM = 0.1


@contextmanager
def blaming(place: object) -> Iterator[None]:
    try:
        yield
    except PlumbagoError as error:
        raise PlumbagoError(f"{place}: {error}") from None


def drawable_width(width_mm: float) -> float:
    """A screen shows a hairline however thin it is, so paper should too."""
    return round(min(max(width_mm, HAIRLINE_MM), MAX_WIDTH_MM), 3)


def chosen_pages(count: int, page: int | None, kind: str = "page") -> range:
    """Indices from 0, for a `page` that counts from 1."""
    if page is None:
        return range(count)
    if page > count:
        raise PlumbagoError(f"has no page {page}: it holds {count} {kind}{'s' * (count != 1)}")
    return range(page - 1, page)


@dataclass
class Contents:
    strokes: list[Stroke] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)  # for the summary
    skipped: Counter[str] = field(default_factory=Counter)  # by a noun whose plural takes an s
    notes: dict[str, None] = field(default_factory=dict)
    _samples: int = 0

    def _count(self, samples: int) -> None:
        self._samples += samples
        if self._samples > MAX_SAMPLES:
            raise PlumbagoError(f"drawing it would take more than the limit of {MAX_SAMPLES:,} points")

    def add(self, samples: Floats, style: Style = PLAIN) -> None:
        self._count(len(samples))
        self.strokes.append(stroke_of(samples, style))

    def add_all(self, each_samples: Sequence[Floats], style: Style) -> None:
        self._count(sum(map(len, each_samples)))
        self.strokes += strokes_of(each_samples, style)

    def note(self, message: str) -> None:
        self.notes[message] = None

    def warnings(self) -> list[str]:
        listed = ", ".join(f"{count} {kind}{'s' * (count != 1)}" for kind, count in self.skipped.items())
        return [*[f"skipped {listed}"] * bool(listed), *self.notes]
