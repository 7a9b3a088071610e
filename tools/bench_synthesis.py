"""Synthesis from an example beside G'MIC, and the pyramids beside pyrtools.

PLUMBAGO_EXTRAS=peers,test python tools/run.py python tools/bench_synthesis.py IMAGE

The top left 128 x 128 of the picture, in grey or in colour as it comes, is the example. Times are the best of
alternating warm runs; ours include making the filters, as the peer's do.
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import gmic
import numpy as np
from pyrtools import pyramids

import plumbago as pb
from plumbago.bench.work import milliseconds
from plumbago.formats.images import read_picture, white_of
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array
from plumbago.texture.pyramids.laplacian import LaplacianPyramid
from plumbago.texture.pyramids.steerable import SteerablePyramid

EXAMPLE_SIDE, SIDE, LEVELS, ORIENTATIONS = 128, 512, 4, 4
METHODS = ("heeger-bergen", "de-bonet", "wei-levoy")
Works = dict[str, Callable[[], object]]


def race(own: Works, peers: Works, runs: int) -> None:
    """Each of ours against the fastest of the peers."""
    works = [*own.values(), *peers.values()]
    best = np.min([[milliseconds(work) for work in works] for _ in range(runs + 1)][1:], axis=0)
    peer_ms, peer = min(zip(best[len(own) :], peers, strict=True))
    for label, own_ms in zip(own, best, strict=False):
        print(f"| {label} | {own_ms:.1f} | {peer} | {peer_ms:.1f} | {peer_ms / own_ms:.2f} |", flush=True)


def race_methods(example: Array, runs: int) -> None:
    def match_patches() -> None:
        images = gmic.ImageList([gmic.Image(example.astype(np.float32).swapaxes(0, 1)[:, :, None].copy())])
        interpreter.run(f"syntexturize_matchpatch {SIDE},{SIDE}", images)

    interpreter = gmic.Gmic()
    own: Works = {
        f"`{method}`": partial(pb.synthesize, method, size=(SIDE, SIDE), example=example, backend="cpu")
        for method in METHODS
    }
    race(own, {"G'MIC": match_patches}, runs)


def race_pyramids(runs: int) -> None:
    """Building and collapsing. pyrtools has two steerable pyramids, and one of them takes a rule for the edges."""
    picture, cpu = pb.synthesize("noise", size=(SIDE, SIDE)), open_backend("cpu")

    def own(kind: Any, *arguments: Any) -> None:
        pyramid = kind(cpu, *arguments)
        pyramid.collapse(pyramid.build(picture))

    def peer(kind: Any, **options: Any) -> None:
        kind(picture, **options).recon_pyr()

    steered = partial(peer, height=LEVELS, order=ORIENTATIONS - 1)
    steerable: Works = {"pyrtools, by FFT": partial(steered, pyramids.SteerablePyramidFreq)}
    laplacian: Works = {}
    for edge in ("circular", "reflect1"):
        steerable[f"pyrtools, {edge}"] = partial(steered, pyramids.SteerablePyramidSpace, edge_type=edge)
        laplacian[f"pyrtools, {edge}"] = partial(peer, pyramids.LaplacianPyramid, height=LEVELS + 1, edge_type=edge)
    race({"Steerable pyramid": partial(own, SteerablePyramid, picture.shape, LEVELS, ORIENTATIONS)}, steerable, runs)
    race({"Laplacian pyramid": partial(own, LaplacianPyramid, LEVELS)}, laplacian, runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("image", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    pixels = read_picture(arguments.image).pixels[:EXAMPLE_SIDE, :EXAMPLE_SIDE]
    print(f"| Work, at {SIDE} x {SIDE} | Plumbago, ms | Peer | Peer, ms | Ratio |\n|---|---|---|---|---|")
    race_pyramids(3 * arguments.runs)
    race_methods(np.rint(pixels * (255 / white_of(pixels))).astype(np.uint8), arguments.runs)


if __name__ == "__main__":
    main()
