"""Every method that learns from an example, side by side, with its time and its likeness.

python tools/run.py python tools/compare_methods.py [IMAGE...] [-o SHEET]    without images, examples of our own
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import plumbago as pb
from plumbago.bench.examples import Pixels, pebbles

METHODS = ("quilt", "wei-levoy", "de-bonet", "heeger-bergen", "frame", "markov", "cross-jain")
EXAMPLE_PX, RESULT_PX, GAP_PX, HEADING_PX = 128, 256, 6, 28
RUNS, PATIENCE_S = 3, 5.0


def shaded(side: int, paper: str, gap_mm: float, pressure: float, tool: Any) -> Pixels:
    side_mm, random = side * 25.4 / 200, np.random.default_rng(2)
    drawing = pb.Drawing(paper, (side_mm, side_mm), dpi=200)
    for x_mm in np.arange(-side_mm, 2 * side_mm, gap_mm):
        ends = x_mm + random.normal(0, 0.12, 2) + np.array([side_mm / 2, 0])
        drawing.draw(pb.Stroke(ends, [-5, side_mm + 5], pressure * random.uniform(0.8, 1.2)), tool)
    return drawing.image()


def own_examples(side: int) -> dict[str, Pixels]:
    return {
        "pebbles": pebbles(side),
        "hatching": shaded(side, "cartridge", 1.2, 0.6, "4B"),
        "canvas": shaded(side, "canvas", 1.0, 0.35, pb.tool("coloured-pencil", colour="blue", width_mm=4)),
        "charcoal": shaded(side, "pastel", 1.0, 0.2, pb.tool("charcoal", width_mm=4)),
    }


def timed(method: str, example: Pixels) -> tuple[Pixels, float]:
    """The best of a few runs, or one if it is slow."""
    times_s: list[float] = []
    while len(times_s) < RUNS and min(times_s, default=0) < PATIENCE_S:
        started_s = time.perf_counter()
        result = pb.synthesize(method, size=(RESULT_PX, RESULT_PX), example=example, backend="cpu")
        times_s.append(time.perf_counter() - started_s)
    return result.round().clip(0, 255).astype(np.uint8), min(times_s)


def compared(result: Pixels, example: Pixels) -> Any:
    with TemporaryDirectory() as folder:
        for name, pixels in (("result.png", result), ("example.png", example)):
            Image.fromarray(pixels).save(Path(folder, name))
        command = [sys.executable, "-m", "plumbago", "analyze", "compare", "result.png", "example.png", "--json"]
        return json.loads(subprocess.check_output(command, cwd=folder))


def sheet_of(rows: dict[str, list[Pixels]]) -> Image.Image:
    pitch, columns = RESULT_PX + GAP_PX, len(rows["example"])
    sheet = Image.new("RGB", (2 * columns * pitch + 3 * GAP_PX, (len(rows) + 1) // 2 * (pitch + HEADING_PX)), "white")
    for index, (name, pictures) in enumerate(rows.items()):
        left, top = index % 2 * (columns * pitch + 4 * GAP_PX), index // 2 * (pitch + HEADING_PX)
        ImageDraw.Draw(sheet).text((left, top + 2), name, "black", ImageFont.load_default(20))
        for column, pixels in enumerate(pictures):
            inset = (RESULT_PX - len(pixels)) // 2
            sheet.paste(Image.fromarray(pixels), (left + column * pitch + inset, top + HEADING_PX + inset))
    return sheet


def main(images: list[Path], output: Path | None) -> None:
    """Each picture's top left is the example. Distance is to its bottom right, which no method has seen."""
    pictures = {path.stem: np.asarray(Image.open(path).convert("RGB")) for path in images} or own_examples(384)
    examples = [np.ascontiguousarray(pixels[:EXAMPLE_PX, :EXAMPLE_PX]) for pixels in pictures.values()]
    unseen, rows = [pixels[-RESULT_PX:, -RESULT_PX:] for pixels in pictures.values()], {"example": examples}
    print(f"| Method | ms | {' | '.join(pictures)} | Copied |\n{'|---' * (len(pictures) + 3)}|")
    floors = " | ".join(f"{compared(*pair)['distance']:.2f}" for pair in zip(examples, unseen, strict=True))
    print(f"| The example itself | | {floors} | |")
    for method in METHODS:
        results, times_s = zip(*(timed(method, example) for example in examples), strict=True)
        distances = " | ".join(f"{compared(*pair)['distance']:.2f}" for pair in zip(results, unseen, strict=True))
        copied = np.mean([compared(*pair)["copied"] for pair in zip(results, examples, strict=True)])
        print(f"| `{method}` | {np.median(times_s) * 1000:.0f} | {distances} | {copied:.0%} |", flush=True)
        rows[method] = list(results)
    if output:
        sheet_of(rows).save(output, quality=72, optimize=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("images", nargs="*", type=Path, help="Each at least 384 pixels a side.")
    parser.add_argument("-o", "--output", type=Path)
    main(**vars(parser.parse_args()))
