"""Requests that trip other texture programs."""

import tracemalloc

import imagecodecs
import numpy as np
import pytest
import tifffile

import plumbago as pb
from support.commands import pixels, plumbago
from support.textures import blobs, coded


@pytest.mark.pitfall("huge output")
def test_a_16k_picture_is_never_held_whole(here, monkeypatch):
    monkeypatch.setenv("PLUMBAGO_THREADS", "1")
    command = "texture noise --octaves 1 --depth 8 -o a.tif --size"
    plumbago(f"{command} 8x8")
    tracemalloc.start()
    try:
        plumbago(f"{command} 16384x8192")
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    with tifffile.TiffFile("a.tif") as made:
        assert made.pages[0].shape == (8192, 16384)
    assert peak_bytes < 0.75 * 16384 * 8192


@pytest.mark.pitfall("16-bit grey")
@pytest.mark.parametrize("method", ["quilt", "wei-levoy", "heeger-bergen", "de-bonet", "frame --filters 1 --sweeps 1"])
def test_a_deep_example_gives_a_deep_picture(here, method):
    example = coded(blobs(48), np.uint16)
    (here / "deep.png").write_bytes(imagecodecs.png_encode(example))
    plumbago(f"texture {method} --from deep.png --size 64x64 -o a.png")
    made = pixels("a.png")
    assert (made.dtype, made.shape) == (np.uint16, (64, 64, 1)) and len(np.unique(made)) > 512


@pytest.mark.pitfall("thread count")
@pytest.mark.parametrize("method", ["cascade", "markov"])
def test_one_thread_and_eight_give_the_same_bytes(monkeypatch, method):
    fields = []
    for threads in "18":
        monkeypatch.setenv("PLUMBAGO_THREADS", threads)
        fields.append(pb.synthesize(method, size=(600, 520), seed=1).tobytes())
    assert fields[0] == fields[1]
