"""The Laplacian and steerable pyramids."""

import numpy as np
import pyrtools
import pytest
from scipy import ndimage

from plumbago.kernels import open_backend
from plumbago.texture.pyramids.laplacian import LaplacianPyramid
from plumbago.texture.pyramids.steerable import SteerablePyramid
from support import fake_cupy

CPU = open_backend("cpu")
KINDS = {
    "laplacian": lambda backend, shape: LaplacianPyramid(backend, 3),
    "steerable": lambda backend, shape: SteerablePyramid(backend, shape, 3),
    "steerable, 3 ways": lambda backend, shape: SteerablePyramid(backend, shape, 3, 3),
}


def noise(*shape):
    return np.random.default_rng(0).random(shape, np.float32)


@pytest.mark.parametrize("shape", [(64, 64), (37, 50), (45, 33), (3, 1000), (2, 1), (1, 1)])
@pytest.mark.parametrize("kind", KINDS)
def test_collapsing_restores_a_picture_of_any_size(kind, shape):
    pyramid, pictures = KINDS[kind](CPU, shape), noise(2, *shape)
    bands = pyramid.build(pictures)
    assert bands[-1].shape == (2, *(-(-side // 8) for side in shape))
    assert {band.dtype for band in bands} == {np.dtype("f4")}
    np.testing.assert_allclose(pyramid.collapse(bands), pictures, atol=3e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_a_pyramid_has_no_edges(kind):
    pyramid, picture = KINDS[kind](CPU, (32, 48)), noise(32, 48)
    for band, moved in zip(pyramid.build(picture), pyramid.build(np.roll(picture, (8, 16), (0, 1))), strict=True):
        np.testing.assert_allclose(np.roll(band, (len(band) // 4, len(band) // 2), (0, 1)), moved, atol=2e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_an_even_grey_is_all_in_the_last_band(kind):
    *bands, rest = KINDS[kind](CPU, (21, 30)).build(np.full((21, 30), 0.7, np.float32))
    assert max(np.abs(band).max() for band in bands) < 1e-6
    np.testing.assert_allclose(rest, 0.7, atol=1e-6)


@pytest.mark.parametrize("name", ["cpu", "cuda"])
@pytest.mark.parametrize("kind", KINDS)
def test_backends_agree(kind, name):
    picture = noise(37, 50)
    with fake_cupy.array_gpu():
        pyramid = KINDS[kind](backend := open_backend(name), picture.shape)
        bands = pyramid.build(backend.to_device(picture))
        np.testing.assert_allclose(backend.to_host(pyramid.collapse(bands)), picture, atol=3e-6)
    for band, wanted in zip(bands, KINDS[kind](open_backend("numpy"), picture.shape).build(picture), strict=True):
        np.testing.assert_allclose(backend.to_host(band), wanted, atol=2e-6)


@pytest.mark.parametrize("orientations", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("shape", [(64, 64), (48, 80), (44, 54)])
def test_steerable_bands_equal_those_of_pyrtools(shape, orientations):
    picture = noise(*shape) - 0.5
    theirs = pyrtools.pyramids.SteerablePyramidFreq(picture, 3, orientations - 1).pyr_coeffs.values()
    for band, wanted in zip(SteerablePyramid(CPU, shape, 3, orientations).build(picture), theirs, strict=True):
        # pyrtools lets a band grow as it shrinks, and reads its masks from tables.
        np.testing.assert_allclose(band * picture.size / band.size, wanted, atol=1e-3 * wanted.std())


def test_reducing_is_a_binomial_blur_between_four_pixels():
    picture, taps = noise(20, 31), np.array([1, 5, 10, 10, 5, 1]) / 32
    blurred = ndimage.correlate(picture, np.outer(taps, taps), mode="wrap", origin=-1)
    np.testing.assert_allclose(LaplacianPyramid(CPU, 1).reduced(picture), blurred[::2, ::2], atol=1e-6)


def test_a_slope_leaves_nothing_in_a_laplacian_band():
    slope = np.add.outer(np.arange(32, dtype="f4"), 2 * np.arange(32, dtype="f4"))
    np.testing.assert_allclose(LaplacianPyramid(CPU, 1).build(slope)[0][6:-6, 6:-6], 0, atol=1e-4)
