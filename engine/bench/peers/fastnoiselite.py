"""Octaves of gradient noise beside FastNoiseLite, whose coordinates are made beforehand. Both use the processor."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from plumbago.bench.peers import peer_module, race
from plumbago.bench.work import Rows, Work
from plumbago.kernels.jit import thread_count
from plumbago.texture.synthesis import synthesize

SIDE, OCTAVES, CELL_PX, RUNS = 4096, 6, 128, 3


def measure(backend: str) -> Rows:
    library = peer_module("pyfastnoiselite.pyfastnoiselite")
    peer, threads = library.FastNoiseLite(0), thread_count()
    peer.noise_type, peer.fractal_type = library.NoiseType.NoiseType_Perlin, library.FractalType.FractalType_FBm
    peer.fractal_octaves, peer.frequency = OCTAVES, 1 / CELL_PX
    places = np.indices((SIDE, SIDE), np.float32).reshape(2, -1)
    shares = [np.ascontiguousarray(share) for share in np.array_split(places, threads, axis=1)]

    def in_threads() -> None:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(peer.gen_from_coords, shares))

    own = partial(synthesize, "noise", size=(SIDE, SIDE), octaves=OCTAVES, cell_px=CELL_PX, backend=backend)
    peers: dict[str, Work] = {"one call": partial(peer.gen_from_coords, places), f"{threads} threads": in_threads}
    return race({f"{OCTAVES} octaves, {SIDE}x{SIDE}": own}, peers, RUNS)
