"""Building and collapsing pyramids beside pyrtools. Both make their filters each time.

pyrtools has two steerable pyramids, and rules for the edges. It computes in float64, and Plumbago in float32.
"""

from functools import partial
from typing import Any

from plumbago.bench.peers import peer_module, race
from plumbago.bench.work import Rows, Work
from plumbago.kernels import open_backend
from plumbago.texture.pyramids.laplacian import LaplacianPyramid
from plumbago.texture.pyramids.steerable import SteerablePyramid
from plumbago.texture.synthesis import synthesize

TIME = "ms"
SIDE, LEVELS, ORIENTATIONS, RUNS = 512, 4, 4, 9


def measure(backend: str) -> Rows:
    pyramids, kernels = peer_module("pyrtools.pyramids"), open_backend(backend)
    picture = synthesize("noise", size=(SIDE, SIDE), backend=backend)

    def own(kind: Any, *arguments: Any) -> None:
        pyramid = kind(kernels, *arguments)
        kernels.to_host(pyramid.collapse(pyramid.build(kernels.to_device(picture))))

    def peer(kind: Any, **options: Any) -> None:
        kind(picture, **options).recon_pyr()

    steered = partial(peer, height=LEVELS, order=ORIENTATIONS - 1)
    steerable: dict[str, Work] = {"by FFT": partial(steered, pyramids.SteerablePyramidFreq)}
    laplacian: dict[str, Work] = {}
    for edge in ("circular", "reflect1"):
        steerable[f"{edge} edges"] = partial(steered, pyramids.SteerablePyramidSpace, edge_type=edge)
        laplacian[f"{edge} edges"] = partial(peer, pyramids.LaplacianPyramid, height=LEVELS + 1, edge_type=edge)
    own_steerable = partial(own, SteerablePyramid, picture.shape, LEVELS, ORIENTATIONS)
    return [
        *race({f"steerable, {SIDE}x{SIDE}": own_steerable}, steerable, RUNS),
        *race({f"Laplacian, {SIDE}x{SIDE}": partial(own, LaplacianPyramid, LEVELS)}, laplacian, RUNS),
    ]
