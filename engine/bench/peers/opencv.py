"""The exhaustive search of quilting beside OpenCV's matchTemplate.

Both find a block within the tolerance of the best, for the same left and upper overlaps. OpenCV is spared the energy of
the example, which is the same for every block, and has its threads either within each match or across them.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from plumbago.bench.examples import Example, own_example
from plumbago.bench.peers import peer_module, race
from plumbago.bench.work import Rows, Work
from plumbago.kernels.jit import thread_count
from plumbago.texture.quilt.candidates import NOWHERE
from plumbago.texture.quilt.matcher import Blocks, Term
from plumbago.texture.quilt.quilted import Quilted
from plumbago.texture.quilt.settings import QuiltSettings

TIME = "ms"
BLOCKS, RUNS = 400, 9


def measure(backend: str, example: Example | None = None) -> Rows:
    cv2, example = peer_module("cv2"), example or own_example()
    settings = QuiltSettings(method="quilt", example=[example.grey], search="exhaustive", keep_contrast=False)
    texture, random = Quilted(settings.loaded(Path()), backend), np.random.default_rng(0)
    (width, height), overlap, guide = texture.grid.block, texture.grid.overlap, texture.matcher.guides[0]
    strips = np.tile(np.array([[0, 0, 0, 0, overlap, height], [0, 0, 0, 0, width, overlap]], np.int32), (BLOCKS, 1, 1))
    strips[:, :, :2] = random.integers(0, len(guide) - max(width, height) + 1, (BLOCKS, 2, 2))
    keys, avoided = np.arange(BLOCKS, dtype=np.uint64), np.full((BLOCKS, 1, 2), NOWHERE)
    blocks = Blocks(keys, np.zeros((BLOCKS, len(texture.matcher.lattice))), avoided, [Term(0, strips)])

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
        least = float(errors.min())
        close = np.flatnonzero(errors <= least + settings.tolerance * max(least + own_energy, 0) + 1)
        return close[block % len(close)]

    def match_all(threads: int) -> None:
        cv2.setNumThreads(thread_count() // threads)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(match, range(BLOCKS)))

    peers: dict[str, Work] = {f"TM_CCORR, {count} at once": partial(match_all, count) for count in {1, thread_count()}}
    work = f"{BLOCKS} blocks of {width}x{height} in {example.name}"
    return race({work: partial(texture.matcher.corners_for, blocks)}, peers, RUNS)
