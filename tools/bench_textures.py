"""Quilting and noise beside their peers: PLUMBAGO_EXTRAS=peers python tools/run.py python tools/bench_textures.py IMAGE

The top left 256 x 256 of the picture, in grey, is the example. Times are the best of alternating warm runs.
"""

import argparse
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import gmic
import numpy as np
from pyfastnoiselite.pyfastnoiselite import FastNoiseLite, FractalType, NoiseType
from quilt_measures import measured, quilted

import plumbago as pb
from plumbago.bench.work import milliseconds
from plumbago.formats.images import read_picture
from plumbago.kernels.interface import Array
from plumbago.texture.quilt.candidates import NOWHERE
from plumbago.texture.quilt.matcher import Blocks, Term

SIDE, NOISE_SIDE, BLOCKS = 1024, 4096, 400
THREADS = os.cpu_count() or 1


def race(label: str, own: Callable[[], object], peers: list[Callable[[], object]], runs: int) -> None:
    """Against the fastest of the peer's settings."""
    own()
    own_ms, *peers_ms = np.min([[milliseconds(work) for work in (own, *peers)] for _ in range(runs)], axis=0)
    print(f"| {label} | {own_ms:.0f} | {min(peers_ms):.0f} | {min(peers_ms) / own_ms:.2f} |", flush=True)


def gmic_synthesis(example: Array) -> None:
    images = gmic.ImageList([gmic.Image(example.astype(np.float32).T[:, :, None, None].copy())])
    gmic.Gmic().run(f"syntexturize_matchpatch {SIDE},{SIDE}", images)


def race_exhaustive_search(example: Array, runs: int) -> None:
    """Both find a block within the tolerance of the best, for the same left and upper overlaps."""
    texture, random = quilted(example, search="exhaustive", keep_contrast=False), np.random.default_rng(0)
    (width, height), overlap, guide = texture.grid.block, texture.grid.overlap, texture.matcher.guides[0]
    strips = np.tile(np.array([[0, 0, 0, 0, overlap, height], [0, 0, 0, 0, width, overlap]], np.int32), (BLOCKS, 1, 1))
    strips[:, :, :2] = random.integers(0, len(guide) - max(width, height), (BLOCKS, 2, 2))
    keys, avoided = np.arange(BLOCKS, dtype=np.uint64), np.full((BLOCKS, 1, 2), NOWHERE)
    blocks = Blocks(keys, np.zeros((BLOCKS, 0)), avoided, [Term(0, strips)])

    levels, weights = guide.astype(np.float32), np.zeros((height, width), np.float32)
    weights[:, :overlap] += 1
    weights[:overlap] += 1
    energy = cv2.matchTemplate(levels**2, weights, cv2.TM_CCORR)

    def match(block: int) -> Any:
        template, own_energy = np.zeros((height, width), np.float32), 0.0
        for x, y, _, _, across, down in strips[block].tolist():
            template[:down, :across] -= 2 * (strip := levels[y : y + down, x : x + across])
            own_energy += float(np.square(strip).sum())
        errors = cv2.add(cv2.matchTemplate(levels, template, cv2.TM_CCORR), energy)
        close = np.flatnonzero(errors <= (errors.min() + own_energy) * 1.1 - own_energy + 1)
        return close[block % len(close)]

    def match_all(threads: int) -> None:
        cv2.setNumThreads(THREADS // threads)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(match, range(BLOCKS)))

    own = partial(texture.matcher.corners_for, blocks)
    race(f"Exhaustive search of {BLOCKS} blocks, OpenCV", own, [partial(match_all, n) for n in {1, THREADS}], 3 * runs)


def race_noise(runs: int) -> None:
    """The peer's coordinates are made beforehand."""
    peer = FastNoiseLite(0)
    peer.noise_type, peer.fractal_type = NoiseType.NoiseType_Perlin, FractalType.FractalType_FBm
    peer.fractal_octaves, peer.frequency = 6, 1 / 128
    places = np.indices((NOISE_SIDE, NOISE_SIDE), np.float32).reshape(2, -1)
    shares = [np.ascontiguousarray(share) for share in np.array_split(places, THREADS, axis=1)]

    def in_threads() -> None:
        with ThreadPoolExecutor(THREADS) as pool:
            list(pool.map(peer.gen_from_coords, shares))

    own = partial(pb.synthesize, "noise", size=(NOISE_SIDE, NOISE_SIDE), octaves=6, cell_px=128)
    race(
        "Six octaves of gradient noise, pyfastnoiselite", own, [partial(peer.gen_from_coords, places), in_threads], runs
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("image", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    example = np.rint(read_picture(arguments.image).grey[:256, :256] * 255).astype(np.uint8)
    print("| Work, peer | Plumbago, ms | Peer, ms | Ratio |\n|---|---|---|---|")
    own = partial(pb.synthesize, "quilt", size=(SIDE, SIDE), example=example, backend="cpu")
    race(f"Quilting to {SIDE} x {SIDE}, G'MIC", own, [partial(gmic_synthesis, example)], arguments.runs)
    race_exhaustive_search(example, arguments.runs)
    race_noise(arguments.runs)
    fast, exhaustive = (
        np.mean([measured(quilted(example, search=search, seed=seed))[:2] for seed in range(3)], axis=0)
        for search in ("fast", "exhaustive")
    )
    print(
        "\nThe fast search over the exhaustive one: overlap error {:.3f}, seam error {:.3f}".format(*fast / exhaustive)
    )


if __name__ == "__main__":
    main()
