"""Synthesis from an example beside G'MIC's patch-based synthesis, each with its defaults.

G'MIC's interpreter is started beforehand, and it uses every processor.
"""

from functools import partial

import numpy as np

from plumbago.bench.examples import EXAMPLE_PX, Example, Pixels, own_example
from plumbago.bench.peers import peer_module, race
from plumbago.bench.work import Rows, Work
from plumbago.texture.synthesis import synthesize

TIME = "ms"
RUNS, COMMAND = 3, "syntexturize_matchpatch"
RACES = [(EXAMPLE_PX, 1024, ["quilt"]), (128, 512, ["wei-levoy", "heeger-bergen", "de-bonet"])]
"""The sides of the example and of the result, and our methods."""


def measure(backend: str, example: Example | None = None) -> Rows:
    gmic = peer_module("gmic")
    interpreter, example, rows = gmic.Gmic(), example or own_example(), []

    def match_patches(pixels: Pixels, side: int) -> None:
        images = gmic.ImageList([gmic.Image(pixels.astype(np.float32).swapaxes(0, 1)[:, :, None].copy())])
        interpreter.run(f"{COMMAND} {side},{side}", images)

    kinds = {"grey": example.grey[..., None]} | ({"colour": example.pixels} if example.pixels.shape[2] > 1 else {})
    for kind, whole in kinds.items():
        for example_px, side, methods in RACES:
            pixels, what = whole[:example_px, :example_px].copy(), f"{example.name} in {kind}, {example_px} to {side}"
            make = partial(synthesize, size=(side, side), example=pixels, backend=backend)
            own: dict[str, Work] = {f"{method}: {what}": partial(make, method) for method in methods}
            rows += race(own, {COMMAND: partial(match_patches, pixels, side)}, RUNS)
    return rows
