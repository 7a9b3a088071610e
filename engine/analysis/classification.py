"""Which of some examples a picture is most like."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from plumbago.analysis.cells import CELL_PX, cells_of, windows_of
from plumbago.analysis.classes import Clouds, least_covariance, moments_of
from plumbago.analysis.distance import distance_between, scales_for, signature_of
from plumbago.analysis.subjects import Subject, check_textured, subject_of
from plumbago.errors import PlumbagoError, warn
from plumbago.formats.files import is_file, unreadable
from plumbago.formats.images import read_picture
from plumbago.kernels.interface import Array

WINDOW_PX, SWATCH_PX, MAX_PLOTTED = 32, 256, 24
Progress = Callable[[float], None]


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except (OSError, ValueError) as error:
        raise unreadable(folder, error) from None


def files_in(folder: Path) -> list[tuple[str, Path]]:
    """Each with its class: a file's own name, or that of the subfolder that it lies in."""
    if is_file(folder):
        raise PlumbagoError(f"{folder}: is a file, and the examples must be a folder of pictures")
    return [
        (entry.name if entry != path else entry.stem, path)
        for entry in _entries(folder)
        for path in (_entries(entry) if entry.is_dir() else [entry])
    ]


def read_examples(files: list[tuple[str, Path]], progress: Progress) -> Iterator[tuple[str, Subject]]:
    """One at a time, since a folder of photographs may not fit in memory."""
    for at, (name, path) in enumerate(files):
        progress(at / len(files))
        try:
            if not is_file(path):
                raise PlumbagoError(f"{path}: is not a file")
            yield name, subject_of(read_picture(path))
        except PlumbagoError as error:
            warn(f"skipped {error}")


def _windows(subject: Subject, with_tone: bool, window_px: int) -> Array:
    step = max(window_px // (4 * CELL_PX), 1)
    grids = [windows_of(cells_of(tile, with_tone), window_px / CELL_PX)[::step, ::step] for tile in subject.tiles()]
    return np.concatenate([grid.reshape(-1, grid.shape[2]) for grid in grids])


class Rank(NamedTuple):
    name: str
    share: float  # of the picture's windows
    swatch: Subject  # of the class's likeliest example


@dataclass(frozen=True)
class Classification:
    swatch: Subject
    ranking: list[Rank]
    with_tone: bool

    @cached_property
    def distance(self) -> float:
        """To the winning example. Some class wins every vote, so it is this that tells when none fits."""
        pair = [each if self.with_tone else each.equalised() for each in (self.swatch, self.ranking[0].swatch)]
        return distance_between(*(signature_of(each, scales_for(*pair)) for each in pair)).whole

    def report(self) -> dict[str, Any]:
        return {
            "picture": self.swatch.name,
            "class": self.ranking[0].name,
            "example": self.ranking[0].swatch.name,
            "distance": self.distance,
            "ranking": [{"class": rank.name, "share": rank.share} for rank in self.ranking],
        }


def _swatch(subject: Subject) -> Subject:
    middle = subject.middle(SWATCH_PX)
    return replace(middle, pixels=middle.pixels.copy())


class Classifier:
    """Each example is a cloud of its own, so those of one class need not be alike."""

    def __init__(
        self, source: str, examples: Iterable[tuple[str, Subject]], with_tone: bool, window_px: int = WINDOW_PX
    ) -> None:
        self._with_tone, self._window_px = with_tone, window_px
        self._members: dict[str, list[int]] = {}
        self._swatches, moments = [], []
        for at, (name, example) in enumerate(examples):
            self._members.setdefault(name, []).append(at)
            self._swatches.append(_swatch(example))
            moments.append(moments_of(_windows(example, with_tone, window_px)))
        self.names = list(self._members)
        if len(self.names) < 2:
            raise PlumbagoError(
                f"{source}: holds pictures of {'one class' if moments else 'no class'}, and two or more are needed; "
                "each picture or subfolder of pictures is a class"
            )
        self._clouds = Clouds.of(moments, least_covariance(len(moments[0][0]), with_tone))

    def _by_class(self, costs: Array) -> Array:
        return np.stack([costs[..., members].min(axis=-1) for members in self._members.values()], axis=-1)

    def costs(self, windows: Array) -> Array:
        return self._by_class(self._clouds.costs(windows))

    def classify(self, subject: Subject) -> Classification:
        """Its windows vote, and likelihood settles ties."""
        check_textured(subject)
        costs = self._clouds.costs(_windows(subject, self._with_tone, self._window_px))
        shares = np.bincount(self._by_class(costs).argmin(axis=1), minlength=len(self.names)) / len(costs)
        means = costs.mean(axis=0)
        best = [min(members, key=lambda at: means[at]) for members in self._members.values()]
        ranking = [
            Rank(self.names[at], float(shares[at]), self._swatches[best[at]])
            for at in np.lexsort((means[best], -shares))
        ]
        return Classification(_swatch(subject), ranking, self._with_tone)
