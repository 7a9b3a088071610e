"""Seams and repeats of each variant: python tools/run.py python tools/quilt_measures.py IMAGE... [-o SHEET.png]"""

import argparse
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from plumbago.formats.images import brightness, read_picture
from plumbago.kernels.interface import Array
from plumbago.texture.base import MAIN
from plumbago.texture.quilt.grid import ROW, key_of
from plumbago.texture.quilt.quilted import Quilted
from plumbago.texture.quilt.settings import QuiltSettings
from plumbago.texture.window import Window

WHOLE = Window(0, 0, 1024, 1024)
VARIANTS = ("random", "overlap", "cut")
SHOWN_PX = 400


class Measures(NamedTuple):
    overlap_error: float  # the mean squared difference where blocks overlap, over that of unrelated pixels
    seam_error: float  # the mean squared step across a seam, over that between neighbours in the example
    twins: float  # the share of a 256-pixel square that repeats some other part of that square
    contrast: float  # the result's deviation over the example's


def quilted(example: Array, **settings: Any) -> Quilted:
    return Quilted(QuiltSettings(method="quilt", example=[example], **settings).loaded(Path()), "cpu")


def _overlap_error(texture: Quilted) -> float:
    (step_x, step_y), (width, height) = texture.grid.step, texture.grid.block
    keys = key_of(0, 0) + np.add.outer(np.arange(WHOLE.height // step_y) * ROW, np.arange(WHOLE.width // step_x))
    guide, corners = texture.matcher.guides[0].astype(np.float32), texture.quilt.layout.sources(keys)
    blocks = np.lib.stride_tricks.sliding_window_view(guide, (height, width))[corners[..., 1], corners[..., 0]]
    beside = blocks[:, :-1, :, step_x:] - blocks[:, 1:, :, : width - step_x]
    below = blocks[:-1, :, step_y:] - blocks[1:, :, : height - step_y]
    return float((np.square(beside).mean() + np.square(below).mean()) / 4 / guide.var())


def _reused(indices: Array, side: int) -> float:
    squares = [
        indices[y : y + side, x : x + side] for y in range(0, WHOLE.height, side) for x in range(0, WHOLE.width, side)
    ]
    return float(np.mean([1 - len(np.unique(square)) / square.size for square in squares]))


def measured(texture: Quilted) -> Measures:
    guide, indices = texture.matcher.guides[0].astype(np.float32), texture.indices(WHOLE).astype(np.int64)
    steps = []
    for axis, stride in ((0, guide.shape[1]), (1, 1)):
        across_seams = np.diff(guide.ravel()[indices], axis=axis)[np.diff(indices, axis=axis) != stride]
        steps.append(np.square(across_seams).mean() / np.square(np.diff(guide, axis=axis)).mean())
    contrast = float(guide.ravel()[indices].std() / guide.std())
    return Measures(_overlap_error(texture), float(np.mean(steps)), _reused(indices, 256), contrast)


def fast_over_exhaustive(example: Array) -> Array:
    """The ratios of their overlap errors and of their seam errors, over three seeds."""
    fast, exhaustive = (
        np.mean([measured(quilted(example, search=search, seed=seed))[:2] for seed in range(3)], axis=0)
        for search in ("fast", "exhaustive")
    )
    return np.asarray(fast / exhaustive)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("images", nargs="+", type=Path)
    parser.add_argument(
        "-o", type=Path, help="also write the examples and the variants side by side, contrast stretched"
    )
    parser.add_argument("--searches", action="store_true", help="compare the fast search with the exhaustive one")
    arguments, rows = parser.parse_args(), []
    if arguments.searches:
        for path in arguments.images:
            overlap_ratio, seam_ratio = fast_over_exhaustive(read_picture(path).pixels[:256, :256])
            print(f"{path.stem}, fast over exhaustive: overlap error {overlap_ratio:.3f}, seam step {seam_ratio:.3f}")
        return
    print(
        "| Example | Block | Seam step: random | overlap | cut | Repeated: random | cut | Contrast |\n"
        + "|---" * 8
        + "|"
    )
    for path in arguments.images:
        example = read_picture(path).pixels
        textures = [quilted(example, variant=variant) for variant in VARIANTS]
        random, overlap, cut = map(measured, textures)
        seams = " | ".join(f"{each.seam_error:.1f}" for each in (random, overlap, cut))
        block = "{}x{}".format(*textures[-1].grid.block)
        print(f"| {path.stem} | {block} | {seams} | {random.twins:.0%} | {cut.twins:.0%} | {cut.contrast:.2f} |")
        shown = [example, *(texture.window(WHOLE, [MAIN])[MAIN] for texture in textures)]
        row = np.hstack([np.resize(brightness(pixels)[:SHOWN_PX, :SHOWN_PX], (SHOWN_PX, SHOWN_PX)) for pixels in shown])
        rows.append(np.clip(128 + 42 * (row - row.mean()) / row.std(), 0, 255))
    if arguments.o:
        Image.fromarray(np.vstack(rows).astype(np.uint8)).save(arguments.o)


if __name__ == "__main__":
    main()
