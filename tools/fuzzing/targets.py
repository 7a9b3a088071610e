"""What is fuzzed. To add a reader, add a row."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import plumbago as pb

SEEDS = Path(__file__).with_name("seeds")


class Target(NamedTuple):
    suffix: str
    read: Callable[[Path], object]  # may also assert what must hold of its result
    seeds: Sequence[str | bytes | Path]  # small files that it reads, or their contents
    words: str = ""  # of the format, which the seeds lack


def seeds(pattern: str) -> list[Path]:
    return sorted(SEEDS.glob(pattern))


TARGETS = {
    "inkml": Target(".inkml", pb.read_strokes, seeds("*.inkml"), "OTx OTy S Z rad in % -ve penUp middle product T F"),
    "svg": Target(".svg", pb.read_strokes, seeds("*.svg"), "none inherit auto slice stroke-box polyline a mask #a #g"),
    "xournal": Target(".xopp", pb.read_strokes, seeds("*.xopp"), "dot dashdot pixmap teximage white 1.#INF nan(ind)"),
}
