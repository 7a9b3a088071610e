"""Heeger and Bergen's method."""

import numpy as np
import pytest
from scipy import ndimage, stats

import plumbago as pb
from plumbago.kernels import open_backend
from plumbago.texture.pyramids.histograms import matched
from plumbago.texture.pyramids.laplacian import LaplacianPyramid
from plumbago.texture.pyramids.seams import without_seams
from plumbago.texture.pyramids.steerable import SteerablePyramid
from support.textures import blobs, wrap_roughness


def made(example, **settings):
    return pb.synthesize("heeger-bergen", example=example, size=(128, 128), backend="cpu", **settings)


def distance(one, other):
    """Between histograms, in deviations."""
    return stats.wasserstein_distance(one.ravel(), other.ravel()) / other.std()


def test_matching_equals_matching_by_rank():
    values, wanted = blobs(100), np.sort(blobs(100, seed=1).ravel() ** 3)
    by_rank = wanted[values.ravel().argsort().argsort()].reshape(values.shape)
    assert np.abs(matched(np, values, wanted) - by_rank).mean() < 2e-3 * wanted.std()


@pytest.mark.parametrize("kind", ["steerable", "laplacian"])
def test_band_histograms_converge(kind):
    cpu, example = open_backend("cpu"), np.exp(0.6 * blobs(128, 1.5)) + 0.2 * blobs(128, 0.5, seed=1)
    pyramid = SteerablePyramid(cpu, (128, 128), 3) if kind == "steerable" else LaplacianPyramid(cpu, 3)
    noise = np.random.default_rng(0).permutation(example.ravel()).reshape(example.shape)
    pictures = [noise, *(made(example, pyramid=kind, scales=3, iterations=count) for count in (1, 3, 10))]
    errors = [max(map(distance, pyramid.build(picture), pyramid.build(example))) for picture in pictures]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.1 < 0.5 < errors[0]
    assert distance(pictures[-1], example) < 0.005


def grain_of(picture):
    """The direction in which it changes most, in degrees, and how strongly: 0 to 1."""
    gradient = sum(unit * ndimage.gaussian_filter(picture, 1, order) for unit, order in ((1, (0, 1)), (1j, (1, 0))))
    tensor = (gradient**2).mean() / (abs(gradient) ** 2).mean()
    return np.angle(tensor, deg=True) / 2, abs(tensor)


@pytest.mark.parametrize("angle_deg", [0, 30, 45, 110])
def test_only_the_steerable_pyramid_keeps_orientation(angle_deg):
    streaks = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(200, 200)), (1.2, 6))
    example = ndimage.rotate(streaks, angle_deg, reshape=False)[36:164, 36:164].astype(np.float32)
    (wanted_deg, wanted), (found_deg, found) = grain_of(example), grain_of(made(example))
    assert abs((found_deg - wanted_deg + 90) % 180 - 90) < 4
    assert found > 0.85 * wanted > 0.7
    assert grain_of(made(example, pyramid="laplacian"))[1] < 0.15


def test_colours_keep_their_correlation():
    sources = np.dstack([blobs(128, size, seed) for seed, size in enumerate((1.0, 2.0, 1.0))])
    example = sources @ np.array([[3, 2, -2], [0, 1, 1], [0.2, -0.2, 0.1]], np.float32)
    found, wanted = (np.corrcoef(picture.reshape(-1, 3).T) for picture in (made(example), example))
    np.testing.assert_allclose(found, wanted, atol=0.04)


def test_the_edges_of_an_example_are_no_part_of_its_texture():
    slope = blobs(64) + np.add.outer(np.linspace(0, 9, 64), np.linspace(0, 5, 64))
    assert wrap_roughness(without_seams(slope)) < 1.5 < 50 < wrap_roughness(slope)
