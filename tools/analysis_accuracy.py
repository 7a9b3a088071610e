"""How well `plumbago analyze` does: python tools/run.py python tools/analysis_accuracy.py FOLDER... [-o SHEET.png]

Each picture in the folders is a class. Its left half teaches and its right half tests. With --tuning, the left half's
top teaches and its bottom tests, so that the methods can be adjusted without a look at the right half.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from scipy import ndimage
from scipy.optimize import linear_sum_assignment

import plumbago as pb
from plumbago.analysis.classification import WINDOW_PX, Classifier, files_in, read_examples
from plumbago.analysis.copying import copying_of
from plumbago.analysis.distance import distance_between, scales_for, signature_of
from plumbago.analysis.labels import label_colours
from plumbago.analysis.segmentation import segmented
from plumbago.analysis.subjects import Subject, subject_of
from plumbago.formats.images import brightness, picture_from
from plumbago.kernels.interface import Array

CROPS_PX, REGIONS, MOSAIC_PX, RANKED_PX = (32, 64, 128), (2, 3, 5), 256, 256
PARTS = ("ranking", "classification", "segmentation")


class Texture(NamedTuple):
    name: str
    taught: Array  # (H, W, 3) float32
    tested: Array
    repeated: Array  # (H, W) of tested: where it is a copy of some of taught, as in a scan retouched to tile


def subject(pixels: Array) -> Subject:
    return subject_of(picture_from("crop", pixels.clip(0, 1)))


def split(name: str, pixels: Array, tuning: bool) -> Texture:
    pixels = np.broadcast_to(pixels, (*pixels.shape[:2], 3))
    taught, tested = np.array_split(pixels, 2, axis=1)
    if tuning:
        taught, tested = np.array_split(taught, 2)
    copying, repeated = copying_of(brightness(tested), brightness(taught)), np.zeros(tested.shape[:2], bool)
    found = copying.found.repeat(copying.square_px, 0).repeat(copying.square_px, 1)
    repeated[: len(found), : found.shape[1]] = found
    return Texture(name, taught, tested, repeated)


def equalised(pixels: Array) -> Array:
    """Grey, with one mean and one deviation for all."""
    grey = brightness(pixels)
    return np.asarray(0.5 + 0.1 * (grey - grey.mean()) / grey.std())[..., None].repeat(3, axis=2)


def taught(textures: list[Texture], equal: bool, with_tone: bool) -> Classifier:
    examples = [(each.name, subject(equalised(each.taught) if equal else each.taught)) for each in textures]
    return Classifier("the folders", examples, with_tone)


def crops(texture: Texture, side: int) -> Iterator[Array]:
    """Side by side, without those that repeat anything taught."""
    for top in range(0, len(texture.tested) - side + 1, side):
        for left in range(0, texture.tested.shape[1] - side + 1, side):
            if not texture.repeated[top : top + side, left : left + side].any():
                yield texture.tested[top : top + side, left : left + side]


CONDITIONS = {"As they are": (False, True), "Equalised": (True, True), "Equalised, `--ignore-tone`": (True, False)}


def table(head: list[str], rows: list[list[str]]) -> None:
    print("\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows)), end="\n\n", flush=True)


def classification(textures: list[Texture]) -> None:
    rows = []
    for condition, (equal, with_tone) in CONDITIONS.items():
        classifier, row = taught(textures, equal, with_tone), [condition]
        for side in CROPS_PX:
            right = [
                classifier.classify(subject(equalised(crop) if equal else crop)).ranking[0].name == each.name
                for each in textures
                for crop in crops(each, side)
            ]
            row.append(f"{np.mean(right):.1%} ({sum(right)} of {len(right)})" if right else "-")
        rows.append(row)
    table(["Crops", *(f"{side}x{side}" for side in CROPS_PX)], rows)
    counts = [[str(len(list(crops(each, side)))) for side in CROPS_PX] for each in textures]
    rows = [[each.name, f"{each.repeated.mean():.0%}", *row] for each, row in zip(textures, counts, strict=True)]
    table(["Class", "Repeats what was taught", *(f"Crops of {side}" for side in CROPS_PX)], rows)


def regions(count: int, draws: np.random.Generator) -> Array:
    """Cells with wavy borders, none less than half its fair share."""
    while True:
        waves = ndimage.gaussian_filter(draws.normal(size=(2, MOSAIC_PX, MOSAIC_PX)), (0, 24, 24), mode="wrap")
        places = np.indices((MOSAIC_PX, MOSAIC_PX)) + 8 * waves / waves.std()
        labels = np.linalg.norm(places - draws.uniform(0, MOSAIC_PX, (count, 2, 1, 1)), axis=1).argmin(axis=0)
        if np.bincount(labels.ravel(), minlength=count).min() > labels.size / count / 2:
            return np.asarray(labels)


def mosaic(textures: list[Texture], count: int, seed: int, equal: bool) -> tuple[Array, Array]:
    """Its pixels, and the true class of each."""
    draws = np.random.default_rng([count, seed])
    layout, chosen = regions(count, draws), draws.permutation(len(textures))[:count]
    pixels = np.zeros((MOSAIC_PX, MOSAIC_PX, 3), np.float32)
    for region, label in enumerate(chosen):
        squares = sliding_window_view(textures[label].tested, (MOSAIC_PX, MOSAIC_PX, 3))
        piece = squares[draws.integers(squares.shape[0]), draws.integers(squares.shape[1]), 0][layout == region]
        pixels[layout == region] = equalised(piece[None])[0] if equal else piece
    return pixels, chosen[layout]


def matched(labels: Array, truth: Array, count: int) -> Array:
    """Classes found without examples, renamed one to one as suits the truth best."""
    overlaps = np.bincount((labels.astype(int) * count + truth).ravel(), minlength=count**2).reshape(count, count)
    return np.asarray(linear_sum_assignment(overlaps, maximize=True)[1][labels])


def segmentation(textures: list[Texture], mosaics: int, sheet: Path | None) -> None:
    rows, shown, colours = [], [], label_colours(len(textures))
    counts = [count for count in REGIONS if count <= len(textures)]
    for condition, (equal, with_tone) in CONDITIONS.items():
        classifier, scores = taught(textures, equal, with_tone), np.zeros((2, len(counts), mosaics))
        for at, seed in np.ndindex(scores.shape[1:]):
            pixels, truth = mosaic(textures, counts[at], seed, equal)
            known, found = (
                segmented(subject(pixels), classes, with_tone, WINDOW_PX).labels for classes in (classifier, counts[at])
            )
            found = matched(found, truth, len(textures))
            scores[:, at, seed] = np.mean(known == truth), np.mean(found == truth)
            picture = np.rint(pixels.clip(0, 1) * 255).astype(np.uint8)
            shown.append(np.vstack([picture, colours[truth], colours[known], colours[found]])[::2, ::2])
        for option, each in zip(("`--examples`", "`--classes`"), scores, strict=True):
            rows.append([condition, option, *(f"{row.mean():.1%} ({row.min():.0%})" for row in each)])
    table(["Mosaics", "With", *(f"{count} textures" for count in counts)], rows)
    if sheet:
        Image.fromarray(np.vstack([np.hstack(list(row)) for row in np.split(np.array(shown), len(CONDITIONS))])).save(
            sheet
        )


def scrambled(pixels: Array) -> Array:
    """The same spectrum, with random phases."""
    noise = np.fft.fft2(np.random.default_rng(0).normal(size=pixels.shape[:2]))[..., None]
    mean = pixels.mean(axis=(0, 1))
    return np.asarray(
        mean + np.fft.ifft2(np.fft.fft2(pixels - mean, axes=(0, 1)) * noise / abs(noise), axes=(0, 1)).real
    )


def ranking(textures: list[Texture]) -> None:
    """Pictures made from a taught crop, against a tested crop: against its own example, a copy would beat any crop."""
    examples = [np.ascontiguousarray(each.taught[:RANKED_PX, :RANKED_PX]) for each in textures]
    scales, rows = scales_for(*map(subject, examples)), []
    signatures = [signature_of(subject(example), scales) for example in examples]
    for texture, example, own in zip(textures, examples, signatures, strict=True):
        judge = signature_of(subject(texture.tested[-RANKED_PX:, -RANKED_PX:]), scales)
        made = [pb.synthesize("quilt", size=(RANKED_PX, RANKED_PX), example=example), scrambled(example)]
        found = [
            distance_between(each, judge).whole for each in (own, *(signature_of(subject(x), scales) for x in made))
        ]
        found.append(min(distance_between(other, judge).whole for other in signatures if other is not own))
        rows.append([texture.name, *(f"{each:.3f}" for each in found)])
    table(["Texture", "Another crop", "Quilted", "Phases scrambled", "Nearest other texture"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="of pictures of at least 512x512")
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--tuning", action="store_true", help="leave the right halves unseen")
    parser.add_argument("--mosaics", type=int, default=12, help="of each number of textures")
    parser.add_argument("-o", type=Path, help="also write each mosaic over its truth and the two answers")
    arguments = parser.parse_args()
    files = [file for folder in arguments.folders for file in files_in(folder)]
    pictures = [(name, each.shown()) for name, each in read_examples(files, lambda _: None)]
    if len(pictures) < 2 or min(min(pixels.shape[:2]) for _, pixels in pictures) < 2 * MOSAIC_PX:
        parser.error("the folders must hold two or more pictures, each at least 512x512")
    textures = [split(name, pixels, arguments.tuning) for name, pixels in pictures]
    warnings.simplefilter("ignore", pb.PlumbagoWarning)  # a class that finds no region shows in the score
    if arguments.only in (None, "ranking"):
        ranking(textures)
    if arguments.only in (None, "classification"):
        classification(textures)
    if arguments.only in (None, "segmentation"):
        segmentation(textures, arguments.mosaics, arguments.o)


if __name__ == "__main__":
    main()
