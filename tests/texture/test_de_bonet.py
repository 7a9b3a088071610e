"""De Bonet's method."""

import numpy as np
import pytest
from scipy import signal, stats

import plumbago as pb
from plumbago.bench.de_bonet import searches_for
from plumbago.formats.tables import validated
from plumbago.kernels import open_backend
from plumbago.texture.pyramids.de_bonet import DeBonetSettings, analysed, responses
from plumbago.texture.pyramids.parents import grow_trees, narrowed, node_grids
from plumbago.texture.pyramids.steerable import SteerablePyramid
from support.textures import blobs

CPU, LEVELS, VEINS = open_backend("cpu"), 3, np.abs(blobs(128, 2.5))
ANALYSIS, GRIDS = analysed(CPU, blobs(48, 1.0)[None, :32], LEVELS), node_grids((4, 6), LEVELS)


def settings(**given):
    return validated(DeBonetSettings, {"method": "de-bonet", "example": VEINS} | given)


def grown(limits, probes, seed=0):
    sources = settings().planted(ANALYSIS, GRIDS)
    grow_trees(0, 24, ANALYSIS.features, limits, 24, GRIDS[-1].ravel(), sources, settings(seed=seed).key, probes)
    return sources


def by_definition(limits, sources, level, y, x):
    """The example's pixels whose parent vector is within the thresholds of this pixel's, by rows and columns."""
    rows, columns = np.indices(GRIDS[level].shape)
    close = np.ones(rows.shape, bool)
    for up in range(1, LEVELS - level + 1):
        grid = GRIDS[level + up]
        own, theirs = sources[grid[y >> up, x >> up]], grid[rows >> up, columns >> up]
        close &= (np.abs(ANALYSIS.features[theirs] - ANALYSIS.features[own]) <= limits[level + up]).all(2)
    return set(GRIDS[level][close].tolist())


@pytest.mark.parametrize("falloff", [0, 1])
@pytest.mark.parametrize("probes", [0, 1])
def test_shortcuts_leave_every_candidate_set_unchanged(falloff, probes):
    limits = settings(threshold=0.35 + 0.3 * falloff, falloff=falloff).limits_for(ANALYSIS, LEVELS)
    sources, sizes = grown(limits, probes), set()
    for level in range(LEVELS):
        for (y, x), node in np.ndenumerate(GRIDS[level]):
            kept = np.arange(6, 12, dtype=np.int32)  # their children are the top level
            for above in range(LEVELS, level, -1):
                room, source = np.empty(4 * len(kept), np.int32), sources[node >> 2 * (above - level)]
                kept = room[: narrowed(ANALYSIS.features, limits, above, source, kept, room)]
            wanted = by_definition(limits, sources, level, y, x)
            assert {4 * parent + corner for parent in kept.tolist() for corner in range(4)} == wanted
            assert sources[node] in wanted
            sizes.add(len(wanted))
    assert len(sizes) > 8


@pytest.mark.parametrize("threshold", [0.0, None, 0.8, 4.0])
def test_shortcuts_give_the_picture_of_the_plain_search(threshold):
    example = np.stack([blobs(32), blobs(32, seed=1)])
    (plain, (search, _, _)), (short, (_, shortcuts, _)) = (searches_for(example, 3, threshold) for _ in range(2))
    search(), shortcuts()
    np.testing.assert_array_equal(short, plain)
    assert short[1024:].all()


def test_random_tries_draw_evenly_from_the_candidates():
    limits, ranks, lucky = settings(threshold=1.0).limits_for(ANALYSIS, LEVELS), [], 0
    for seed in range(3):
        sources = grown(limits, 1, seed)
        lucky += np.count_nonzero(sources != grown(limits, 0, seed))
        for (y, x), node in np.ndenumerate(GRIDS[0][::2]):
            wanted = sorted(other for other in by_definition(limits, sources, 0, 2 * y, x) if other % 4 == node % 4)
            ranks.append((wanted.index(sources[node]), len(wanted)))
    places, counts = np.transpose(ranks)
    assert lucky > 1000 and np.median(counts) > 8
    assert stats.kstest((places + np.random.default_rng(0).random(len(places))) / counts, "uniform").pvalue > 0.01


def test_thresholds_are_a_over_i_to_the_b():
    limits = settings(threshold=0.6, falloff=1, filter_factors="1,1,2,0,5").limits_for(ANALYSIS, LEVELS)
    np.testing.assert_allclose(limits[1:], np.outer([0.6, 0.3, 0.2], [1, 1, 2, 0, 5]), rtol=1e-6)
    np.testing.assert_allclose(settings(threshold=0.6, falloff=0).limits_for(ANALYSIS, LEVELS), 0.6)


def test_the_five_filters():
    y, x = np.indices((1, 9, 9), np.float32)[1:] - 4
    picture = 2 * x + 3 * y - 5 * x**2 - 7 * y**2
    assert responses(np, picture, np.ones_like(picture))[:, 4, 4].tolist() == [1, 2, 3, 5, 7]


def novelty_and_unlikeness(**given):
    """1 less the best correlation with the example at any shift; and how far band histograms are from its."""
    result = pb.synthesize("de-bonet", example=VEINS, size=(128, 128), backend="cpu", **given)
    products = signal.correlate(np.tile(stats.zscore(result, None), (2, 2)), stats.zscore(VEINS, None), "valid")
    bands = [SteerablePyramid(CPU, VEINS.shape, 2).build(picture)[:-1] for picture in (result, VEINS)]
    distances = [stats.wasserstein_distance(a.ravel(), b.ravel()) / b.std() for a, b in zip(*bands, strict=True)]
    return 1 - products.max() / VEINS.size, np.mean(distances)


def test_the_threshold_trades_likeness_against_novelty():
    novelties, unlikenesses = np.transpose([novelty_and_unlikeness(threshold=each) for each in (0, 0.3, 0.6, 2)])
    assert (np.diff(novelties) > 0).all() and (np.diff(unlikenesses) > 0).all()
    assert novelties[0] < 0.02 and novelties[-1] > 0.7
    assert unlikenesses[0] < 0.05 and unlikenesses[-1] > 0.25


def test_a_falling_threshold_is_more_faithful():
    assert np.less(novelty_and_unlikeness(threshold=0.3), novelty_and_unlikeness(threshold=0.3, falloff=0)).all()


def test_the_fitted_threshold_neither_repeats_nor_scrambles():
    novelty, unlikeness = novelty_and_unlikeness()
    assert novelty > 0.3 and unlikeness < 0.15
