"""Minimum-cut quilting."""

import numpy as np
import pytest
from scipy import ndimage, signal

import plumbago as pb
from plumbago.kernels import open_backend
from plumbago.texture.quilt import Quilt
from plumbago.texture.quilt.lattice import NO_LATTICE, find_lattice

EXAMPLE = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(256, 256)), 2).astype(np.float32) * 50 + 7
GUIDE = np.rint((EXAMPLE - EXAMPLE.min()) / np.ptp(EXAMPLE) * 255).astype(np.uint8)


def window(x, y, width, height, seed=0, words=EXAMPLE):
    quilt = Quilt(GUIDE, words.view(np.uint32), 64, NO_LATTICE, seed, open_backend("cpu"))
    return quilt.windows(np.array([[x, y]]), width, height)[0].view(words.dtype)


def roughness(field):
    return sum(np.square(np.diff(field, axis=axis)).mean() for axis in (0, 1))


def test_a_texture_has_the_size_asked_for_and_the_examples_values():
    field = pb.synthesize("quilt", size=(700, 300), example=EXAMPLE, seed=1)
    assert (field.shape, field.dtype) == ((300, 700), np.float32)
    assert np.isin(field, EXAMPLE).all()
    assert field.std() == pytest.approx(EXAMPLE.std(), rel=0.08)


def test_backends_agree_and_seeds_differ():
    fast, plain, other = (
        pb.synthesize("quilt", size=(300, 200), example=EXAMPLE, seed=seed, backend=name)
        for name, seed in (("cpu", 0), ("numpy", 0), ("cpu", 1))
    )
    assert np.array_equal(fast, plain)
    assert (fast != other).mean() > 0.9


def test_any_window_can_be_computed_alone():
    assert np.array_equal(window(-100, -70, 500, 400)[201:330, 77:390], window(-23, 131, 313, 129))


@pytest.mark.parametrize(("origin", "seed"), [(0, 0), (10**9, 0), (-(10**9), 2**63 - 1), (0, 2**64 - 1)])
def test_seams_hardly_show_however_far_out(origin, seed):
    corners = np.random.default_rng(0).integers(0, 192, (12, 12, 2))
    butted = np.block([[EXAMPLE[y : y + 64, x : x + 64] for x, y in row] for row in corners])
    excess = roughness(window(origin, origin, 768, 768, seed)) - roughness(EXAMPLE)
    assert excess < 0.2 * (roughness(butted) - roughness(EXAMPLE))


def test_the_example_is_not_copied_verbatim():
    sources = window(0, 0, 1024, 1024, words=np.arange(256 * 256, dtype=np.int32).reshape(256, 256))
    shifts = sources - (np.arange(1024)[:, None] * 256 + np.arange(1024))
    patches, _ = ndimage.label(ndimage.maximum_filter(shifts, 3) == ndimage.minimum_filter(shifts, 3))
    assert np.bincount(patches.ravel())[1:].max() <= 80 * 80


def test_a_sheet_does_not_repeat():
    field = window(0, 0, 1024, 1024) - EXAMPLE.mean()
    likeness = signal.fftconvolve(field, field[::-1, ::-1]) / np.square(field).sum()
    likeness[1003:1044, 1003:1044] = 0
    assert likeness.max() < 0.1


def test_a_weave_is_found_and_noise_has_none():
    y, x = np.indices(EXAMPLE.shape)
    woven = EXAMPLE + 10 * np.sin(2 * np.pi * x / 13.3) + 8 * np.sin(2 * np.pi * y / 9.1)
    np.testing.assert_allclose(np.abs(find_lattice(woven)[:, :2]), [[1 / 13.3, 0], [0, 1 / 9.1]], atol=2e-4)
    assert not len(find_lattice(EXAMPLE))


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("quilts", {}, "did you mean 'quilt'"),
        ("quilt", {"example": None}, "needs an example"),
        ("quilt", {"example": EXAMPLE[:20]}, "256x20 is too small"),
        ("quilt", {"size": (0, 10)}, "size must be"),
        ("quilt", {"size": (10.5, 10)}, "size must be"),
    ],
)
def test_a_bad_request_is_refused(method, options, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.synthesize(method, **{"size": (64, 64), "example": EXAMPLE} | options)
