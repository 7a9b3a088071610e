"""Quilting: its variants, searches and uses."""

import itertools

import numpy as np
import pytest
from scipy import ndimage, signal

import plumbago as pb
from plumbago.kernels import open_backend
from plumbago.kernels.jit import compiled
from plumbago.texture.quilt import blocks
from plumbago.texture.quilt.lattice import find_lattice
from plumbago.texture.quilt.matcher import Matcher
from plumbago.texture.quilt.seams import cheapest_path
from plumbago.texture.window import Window
from support import fake_cupy, needs
from support.marks import correlation
from support.textures import blobs, built, coded, roughness, wrap_roughness

EXAMPLE = blobs() * 50 + 7
COLOUR = np.dstack([coded(blobs(seed=seed), np.uint16) for seed in range(3)])
TARGET = np.add.outer(np.sin(np.linspace(0, 6, 50)), np.cos(np.linspace(0, 6, 60)))


def quilt(size=(512, 512), example=EXAMPLE, backend="cpu", **settings):
    return pb.synthesize("quilt", size=size, example=example, backend=backend, **settings)


def sources(size=(512, 512), example=EXAMPLE, **settings):
    return built(size=size, example=example, **settings).indices(Window(0, 0, *size)).astype(int)


def seam_error(**settings):
    return roughness(quilt(**settings)) - roughness(EXAMPLE)


@pytest.mark.parametrize("example", [EXAMPLE, COLOUR, coded(EXAMPLE, np.uint8)], ids=["float", "16-bit", "8-bit"])
def test_a_texture_has_the_size_asked_for_and_the_examples_values(example):
    field = quilt((700, 300), example)
    assert (field.shape, field.dtype) == ((300, 700, *example.shape[2:]), np.float32)
    assert np.array_equal(field, example.reshape(-1, *example.shape[2:])[sources((700, 300), example)])
    assert field.std() == pytest.approx(example.std(), rel=0.08)


def test_each_variant_hides_its_seams_better_than_the_last():
    random = seam_error(variant="random")
    overlap, cut = (seam_error(variant=variant, keep_contrast=False) for variant in ("overlap", "cut"))
    assert overlap < 0.8 * random
    assert cut < 0.4 * overlap


def test_keeping_contrast_gives_up_some_of_that_but_not_the_order():
    random, overlap, cut = (seam_error(variant=variant) for variant in ("random", "overlap", "cut"))
    assert overlap < 0.8 * random
    assert seam_error(keep_contrast=False) < cut < 0.5 * overlap


def test_a_wider_search_and_a_tighter_tolerance_match_better():
    def error(**settings):
        return seam_error(variant="overlap", **settings)

    best = error(search="exhaustive", tolerance=0)
    assert (
        best < error(search="strided", stride_px=10, tolerance=0) < error(search="strided", stride_px=60, tolerance=0)
    )
    assert best < error(search="exhaustive", tolerance=0.5) < error(search="exhaustive", tolerance=10)
    assert error(norm="l1") < 0.8 * seam_error(variant="random")
    assert error() < 1.1 * error(search="exhaustive")


def test_every_channel_is_matched():
    for channel in range(3):
        cut, random = (roughness(quilt(example=COLOUR, variant=name)[..., channel]) for name in ("overlap", "random"))
        assert cut - roughness(COLOUR[..., channel]) < 0.92 * (random - roughness(COLOUR[..., channel]))


def test_bland_parts_of_an_example_are_not_favoured_unless_asked():
    patchy = blobs(384, 1) * np.exp(0.3 * blobs(384, 30, seed=1))
    assert quilt(example=patchy).std() == pytest.approx(patchy.std(), rel=0.1)
    assert quilt(example=patchy, keep_contrast=False).std() < 0.8 * patchy.std()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"tolerance": 2},
        {"keep_contrast": False, "block_px": (30, 90)},
        {"example": COLOUR[:96, :96]},
        {"target": TARGET},
    ],
)
def test_the_exhaustive_search_equals_trying_every_corner(settings):
    assert np.array_equal(
        quilt((200, 150), search="exhaustive", **settings), quilt((200, 150), search="strided", stride_px=1, **settings)
    )


@compiled
def path_through(costs, path):
    cheapest_path(costs, len(costs), path)


def test_the_cut_is_the_cheapest_connected_path():
    costs, path = np.random.default_rng(0).integers(0, 99, (7, 5)).astype(np.int32), np.zeros(7, np.int16)
    path_through(np.pad(costs, ((0, 0), (1, 1))), path)
    routes = [(2, *inner, 2) for inner in itertools.product(range(5), repeat=5)]
    assert costs[range(7), path].sum() == min(
        costs[range(7), route].sum() for route in routes if max(abs(np.diff(route))) <= 1
    )


@pytest.mark.parametrize("settings", [{}, {"search": "strided", "norm": "l1"}, {"search": "exhaustive"}])
def test_all_three_backends_give_the_same_bytes_with_many_blocks_to_a_launch(settings, monkeypatch):
    needs.programs("g++")
    options, launches, batches = {"size": (24, 24), "example": EXAMPLE[:32, :32], "reach": 1} | settings, [], []
    expected = quilt(**options)
    assert np.array_equal(quilt(backend="numpy", **options), expected)
    measure = Matcher._errors
    monkeypatch.setattr(Matcher, "_errors", lambda self, *given: batches.append(len(given[1])) or measure(self, *given))
    with fake_cupy.installed(launches=launches):
        open_backend("cuda")
        launches.clear()
        assert np.array_equal(quilt(backend="cuda", **options), expected)
    assert len(launches) == len(batches)
    assert min(batches) >= 4


@pytest.mark.parametrize("settings", [{}, {"search": "exhaustive"}])
@pytest.mark.pitfall("thread count")
def test_threads_change_nothing_and_seeds_do(settings, monkeypatch):
    fields = []
    for threads, seed in ((1, 0), (8, 0), (8, 1)):
        monkeypatch.setenv("PLUMBAGO_THREADS", str(threads))
        fields.append(quilt(seed=seed, **settings))
    assert np.array_equal(fields[0], fields[1])
    assert (fields[1] != fields[2]).mean() > 0.9


@pytest.mark.parametrize(
    "settings",
    [{}, {"tileable": True}, {"reach": 5}, {"target": TARGET}, {"search": "exhaustive"}, {"block_px": (20, 70)}],
)
def test_any_window_equals_that_part_of_the_whole(settings):
    assert np.array_equal(
        quilt((501, 403), window=(77, 201, 313, 129), **settings), quilt((501, 403), **settings)[201:330, 77:390]
    )


@pytest.mark.parametrize(("origin", "seed"), [(10**9, 0), (0, 2**63 - 1), (2 * 10**9, 2**64 - 1)])
@pytest.mark.pitfall("far from the origin")
def test_quality_is_the_same_however_far_out(origin, seed):
    far = quilt((2**31, 2**31), window=(origin, origin, 512, 512), seed=seed)
    assert roughness(far) == pytest.approx(roughness(quilt()), rel=0.04)


@pytest.mark.parametrize("size", [(512, 512), (333, 217), (41, 600), (8, 9)])
@pytest.mark.parametrize("settings", [{}, {"reach": 3, "variant": "overlap"}, {"target": TARGET}])
def test_a_tileable_quilt_of_any_size_repeats_exactly(size, settings):
    texture = built(size=size, example=EXAMPLE, tileable=True, **settings)
    tile = texture.indices(Window(0, 0, *size))
    assert np.array_equal(texture.indices(Window(-size[0], -size[1], 2 * size[0], 2 * size[1])), np.tile(tile, (2, 2)))


def test_only_a_tileable_quilt_joins_at_its_edges():
    assert wrap_roughness(quilt(tileable=True)) < 1.4 < 5 < wrap_roughness(quilt())


@pytest.mark.parametrize("search", ["fast", "strided", "exhaustive"])
def test_the_example_is_not_copied_verbatim_and_the_result_does_not_repeat(search):
    shifts = sources((768, 768), search=search, block_px=48) - np.add.outer(np.arange(768) * 192, np.arange(768))
    patches, _ = ndimage.label(ndimage.maximum_filter(shifts, 3) == ndimage.minimum_filter(shifts, 3))
    assert np.bincount(patches.ravel())[1:].max() <= 2 * 48 * 48  # two blocks may touch at a corner by chance
    field = quilt((768, 768), search=search) - EXAMPLE.mean()
    likeness = signal.fftconvolve(field, field[::-1, ::-1]) / np.square(field).sum()
    likeness[747:788, 747:788] = 0
    assert likeness.max() < 0.1


@pytest.mark.parametrize("settings", [{}, {"variant": "random"}, {"search": "strided"}, {"search": "exhaustive"}])
def test_what_a_mask_forbids_is_never_copied(settings):
    mask = np.hypot(*(np.indices(EXAMPLE.shape) - 70)) > 35
    assert quilt(example=np.where(mask, EXAMPLE, 1e4), mask=mask, **settings).max() < 1e4


def test_several_examples_of_different_sizes_are_all_used():
    other = blobs(100, seed=5)[:, :90] * 50 + 7
    field = quilt(example=[EXAMPLE, other])
    assert (np.isin(field, other) | np.isin(field, EXAMPLE)).all()
    assert 0.03 < np.isin(field, other).mean() < 0.5


@pytest.mark.parametrize("settings", [{}, {"search": "exhaustive"}, {"variant": "overlap"}])
def test_a_hole_is_filled_from_the_rest_and_nothing_else_changes(settings):
    hole = np.hypot(*(np.indices(EXAMPLE.shape) - 60)) < 30
    hole[150:, 170:] = True
    field = quilt(None, np.where(hole, 1e4, EXAMPLE), hole=hole, **settings)
    assert np.array_equal(field[~hole], EXAMPLE[~hole])
    assert np.isin(field[hole], EXAMPLE[~hole]).all()
    assert field[hole].std() == pytest.approx(EXAMPLE.std(), rel=0.25)
    at_random = quilt(None, np.where(hole, 1e4, EXAMPLE), hole=hole, variant="random")
    assert roughness(field) - roughness(EXAMPLE) < 0.75 * (roughness(at_random) - roughness(EXAMPLE))


def test_a_hole_in_a_regular_pattern_is_mended_exactly():
    pattern, hole = np.tile(blobs(24), (8, 8)), np.pad(np.ones((50, 60), bool), ((70, 72), (60, 72)))
    assert np.array_equal(quilt(None, np.where(hole, 0, pattern), hole=hole, search="exhaustive"), pattern)


def test_transfer_follows_the_target_more_with_more_weight():
    example, wanted = blobs() + 1.5 * blobs(size=14, seed=1), ndimage.zoom(TARGET, 8)
    weak, strong = (
        correlation(ndimage.gaussian_filter(quilt((480, 400), example, target=TARGET, target_weight=weight), 8), wanted)
        for weight in (0.02, 0.6)
    )
    assert strong > max(0.9, weak)


def test_blocks_grow_with_the_textures_features_each_way():
    streaks = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(600, 600)), (8, 4))
    assert blocks.correlation_lengths(streaks) == pytest.approx((10, 20), abs=2)  # 2 sigma sqrt(ln 5)
    width, height = built(example=streaks).grid.block
    assert height > 1.5 * width > 100


def test_the_stationarity_rule_finds_a_period_and_is_overruled_if_too_large():
    y, x = np.indices((200, 200))
    assert built(example=np.sin(x * np.pi / 12) + np.sin(y * np.pi / 15), block_px="stationarity").grid.block == (
        24,
        30,
    )
    with pytest.warns(pb.PlumbagoWarning, match="would repeat"):
        assert built(example=blobs(400, 1)[:40], block_px="stationarity").grid.block[0] == 20


@pytest.mark.parametrize("tileable", [False, True])
def test_a_weave_is_found_and_kept_in_step(tileable):
    y, x = np.indices(EXAMPLE.shape)
    woven = EXAMPLE + 90 * np.sin(2 * np.pi * x / 13.3) + 80 * np.sin(2 * np.pi * y / 9.1)
    np.testing.assert_allclose(np.abs(find_lattice(woven)[:, :2]), [[1 / 13.3, 0], [0, 1 / 9.1]], atol=3e-4)
    assert not len(find_lattice(EXAMPLE))
    assert quilt(example=woven, tileable=tileable).mean(axis=0).std() > 0.85 * woven.mean(axis=0).std()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"example": None}, "needs an example"),
        ({"example": EXAMPLE[:20]}, "192x20 is too small"),
        ({"example": np.ones((64, 64, 3))}, "is flat"),
        ({"example": np.where(EXAMPLE > 100, np.nan, EXAMPLE)}, "NaN"),
        ({"example": np.ones((64, 64, 5))}, "up to 4 channels"),
        ({"size": (0, 10)}, "size must be"),
        ({"size": (10.5, 10)}, "size must be"),
        ({"size": (10**6, 10**6)}, "ask for it in windows"),
        ({"window": (500, 0, 20, 20)}, "reaches outside the 512x512"),
        ({"variant": "cuts"}, "did you mean 'cut'"),
        ({"tolerence": 1}, "did you mean 'tolerance'"),
        ({"block_px": 300}, "no block of 300x300 pixels fits"),
        ({"block_px": 30, "overlap_px": 20}, "more than a third"),
        ({"variant": "random", "search": "exhaustive"}, "search cannot be used with random blocks"),
        ({"stride_px": 9}, "unless the search is strided"),
        ({"mask": np.zeros((192, 192))}, "allows nothing"),
        ({"mask": np.eye(192)}, "no block of 8x8"),
        ({"mask": np.ones((5, 5))}, "the mask is 5x5, but the example is 192x192"),
        ({"size": None, "hole": np.zeros((192, 192))}, "nothing to fill"),
        ({"size": None, "hole": np.ones((192, 192))}, "nothing to copy from"),
        ({"hole": np.eye(192)}, "keeps the example's size"),
        ({"hole": np.eye(192), "tileable": True}, "tileable cannot be used to fill a hole"),
        ({"target": np.ones((9, 9))}, "target is flat"),
    ],
)
@pytest.mark.pitfall("pointless request")
def test_a_bad_request_is_refused(options, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        quilt(**options)
