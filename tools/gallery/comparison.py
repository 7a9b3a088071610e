"""Every method that learns from an example, side by side. It prints their times and likeness as it goes."""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from PIL import Image

import plumbago as pb
from gallery.examples import shaded
from gallery.sheets import opened, picture_of, plumbago, sheet_of
from plumbago.bench.examples import Pixels, pebbles

METHODS = ("quilt", "wei-levoy", "de-bonet", "heeger-bergen", "frame", "markov", "cross-jain")
EXAMPLE_PX, RESULT_PX = 128, 256
SHOWN_PX = 192
RUNS, PATIENCE_S = 3, 1.0


def _own_examples(side: int) -> dict[str, Pixels]:
    return {
        "pebbles": pebbles(side),
        "hatching": shaded(side, "cartridge", 1.2, 0.6, "4B"),
        "canvas": shaded(side, "canvas", 1.0, 0.35, pb.tool("coloured-pencil", colour="blue", width_mm=4)),
        "charcoal": shaded(side, "pastel", 1.0, 0.2, pb.tool("charcoal", width_mm=4)),
    }


def _timed(method: str, example: Pixels) -> tuple[Pixels, float]:
    """The best of a few runs, or one if it is slow."""
    times_s: list[float] = []
    while len(times_s) < RUNS and min(times_s, default=0) < PATIENCE_S:
        started_s = time.perf_counter()
        result = pb.synthesize(method, size=(RESULT_PX, RESULT_PX), example=example, backend="cpu")
        times_s.append(time.perf_counter() - started_s)
    return np.asarray(picture_of(result)), min(times_s)


def _compared(result: Pixels, example: Pixels) -> Any:
    with TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("result.png", "example.png")]
        for path, pixels in zip(paths, (result, example), strict=True):
            picture_of(pixels).save(path)
        return json.loads(plumbago("analyze compare --json", *paths))


def methods(images: Sequence[Path] = ()) -> Image.Image:
    """Each picture's top left is the example. Distance is to its bottom right, which no method has seen."""
    pictures = {path.stem: np.asarray(opened(path)) for path in images} or _own_examples(EXAMPLE_PX + RESULT_PX)
    examples = [np.ascontiguousarray(pixels[:EXAMPLE_PX, :EXAMPLE_PX]) for pixels in pictures.values()]
    unseen, columns = [pixels[-RESULT_PX:, -RESULT_PX:] for pixels in pictures.values()], {"example": examples}
    print(f"| Method | ms | {' | '.join(pictures)} | Copied |\n{'|---' * (len(pictures) + 3)}|")
    floors = " | ".join(f"{_compared(*pair)['distance']:.2f}" for pair in zip(examples, unseen, strict=True))
    print(f"| The example itself | | {floors} | |")
    for method in METHODS:
        results, times_s = zip(*(_timed(method, example) for example in examples), strict=True)
        distances = " | ".join(f"{_compared(*pair)['distance']:.2f}" for pair in zip(results, unseen, strict=True))
        copied = np.mean([_compared(*pair)["copied"] for pair in zip(results, examples, strict=True)])
        print(f"| `{method}` | {np.median(times_s) * 1000:.0f} | {distances} | {copied:.0%} |", flush=True)
        columns[method] = list(results)
    cells = [
        ("" if row else name, picture_of(column[row][-SHOWN_PX:, -SHOWN_PX:]))
        for row in range(len(examples))
        for name, column in columns.items()
    ]
    return sheet_of(cells, len(columns))
