import numpy as np
import pytest
from scipy.spatial.distance import cdist

import plumbago as pb
from plumbago.bench.wei_levoy import distances
from plumbago.texture.reduction import gaussian_pyramid
from plumbago.texture.wei_levoy import growth
from plumbago.texture.wei_levoy.canvas import white_noise
from plumbago.texture.wei_levoy.growth import Search, byte_pyramid, scan
from plumbago.texture.wei_levoy.neighbourhoods import codebook_of
from plumbago.texture.wei_levoy.tree import EVERY_LEAF
from support.textures import blobs, coded, roughness, wrap_roughness

GREY = coded(blobs(64), np.uint8)
COLOUR = np.dstack([coded(blobs(64, seed=seed), np.uint8) for seed in range(3)])


def made(example=GREY, size=(96, 80), **settings):
    return pb.synthesize("wei-levoy", example=example, size=size, **settings)


def neighbourhood(fine, coarse, y, x, radius, causal):
    """By the definition: toroidal in the output, and with parents mirrored in the example, which the caller pads."""
    span = range(-radius, radius + 1)
    own = [(dy, dx) for dy in span for dx in span if ((dy, dx) < (0, 0) if causal else (dy, dx) != (0, 0))]
    values = [fine[(y + dy) % fine.shape[0], (x + dx) % fine.shape[1]] for dy, dx in own]
    if coarse is not None:
        span = range(-((radius + 1) // 2), (radius + 1) // 2 + 1)
        height, width = coarse.shape[:2]
        values += [coarse[(y // 2 + dy) % height, (x // 2 + dx) % width] for dy in span for dx in span]
    return np.concatenate(values).astype(int)


@pytest.mark.parametrize("example", [GREY[..., None], COLOUR, (GREY[..., None] > 128) * 1], ids=["grey", "rgb", "two"])
@pytest.mark.parametrize(("radius", "causal", "parents"), [(1, True, False), (2, True, True), (3, False, True)])
def test_exact_search_equals_brute_force(example, radius, causal, parents):
    fine, coarse = byte_pyramid(example[:31, :36].astype(np.float32), 2)
    canvas, above = white_noise(fine, (13, 18), 1), white_noise(coarse, (7, 9), 2).pixels
    replayed = canvas.pixels.copy()
    scan(codebook_of(fine, coarse if parents else None, radius, causal), canvas, above, Search(EVERY_LEAF, 0.0))
    mirrored = np.roll(np.pad(coarse, ((2, 2), (2, 2), (0, 0)), "reflect"), (-2, -2), (0, 1))
    places = [(y, x) for y in range(radius, 31 - radius) for x in range(radius, 36 - radius)]
    known = np.array([neighbourhood(fine, mirrored if parents else None, *place, radius, causal) for place in places])
    for place in np.ndindex(13, 18):
        errors = np.square(known - neighbourhood(replayed, above if parents else None, *place, radius, causal)).sum(1)
        source = tuple(canvas.sources[place])
        assert errors[places.index(source)] == errors.min()
        replayed[place] = fine[source]
    assert np.array_equal(replayed, canvas.pixels)


def test_the_trees_error_is_small_and_falls_to_nothing():
    fine, coarse = byte_pyramid(blobs(96)[..., None], 2)
    book = codebook_of(fine[:80], coarse[:40], 2, True)
    queries = codebook_of(fine[80:], coarse[40:], 2, True).vectors[::4].copy()
    known = book.vectors.reshape(80, 96, -1)[2:-2, 2:-2].reshape(76 * 92, -1)
    best = cdist(queries, known).min(axis=1)
    found = [distances(book.tree, queries, leaves) for leaves in (1, 4, 16, EVERY_LEAF)]
    assert len(book.tree.names) == 512
    assert 1.25 * best.mean() > found[0].mean() > found[1].mean() > found[2].mean()
    assert found[2].mean() < 1.02 * best.mean()
    assert found[3] == pytest.approx(best)


def test_the_pyramid_has_burts_mask():
    spike = np.zeros((17, 17, 1), np.float32)
    spike[8, 7] = 1
    assert gaussian_pyramid(spike, 2)[1][3:6, 3:5, 0] == pytest.approx(np.outer([0.05, 0.4, 0.05], [0.25, 0.25]))


def test_the_pyramid_keeps_stripes_wider_than_a_neighbourhood():
    stripes = (np.arange(128) // 16 % 2 + 0.1 * blobs(128, 0.7)).astype(np.float32)

    def regularity(scales):
        light = np.array([made(stripes, (128, 64), scales=scales, coherence=0, seed=seed) > 0.5 for seed in range(6)])
        return np.mean(light != np.roll(light, 16, axis=2))

    assert regularity(1) == pytest.approx(0.5, abs=0.1)  # chance
    assert regularity(4) > 0.75  # the first rows follow noise, which puts a stripe or two out of step


@pytest.mark.parametrize("settings", [{}, {"search": "exact"}, {"radius_px": 4, "passes": 3}], ids=str)
def test_the_result_is_like_the_example(settings):
    field = np.vstack([made(seed=seed, **settings) for seed in range(6)])
    assert field.mean() == pytest.approx(GREY.mean(), abs=6)
    assert field.std() == pytest.approx(GREY.std(), rel=0.15)
    assert roughness(field) == pytest.approx(roughness(GREY), rel=0.3)


def test_coherence_copies_larger_pieces():
    numbered = (blobs(64).argsort(axis=None).argsort().reshape(64, 64)).astype(np.uint16)
    place_of = numbered.argsort(axis=None)
    runs = [np.mean(np.diff(place_of[made(numbered, coherence=share).astype(int)]) == 1) for share in (0, 1, 4)]
    assert runs[0] + 0.05 < runs[1] < runs[2] < 0.99


@pytest.mark.parametrize("size", [(128, 96), (101, 67)])
def test_a_tile_joins(size):
    fields = np.array([made(size=size, tileable=True, seed=seed) for seed in range(12)])
    assert np.mean(list(map(wrap_roughness, fields))) < 1.2
    for axis in (1, 2):  # nor is the seam anywhere else
        steps = np.square(fields - np.roll(fields, 1, axis)).mean(axis=(0, 3 - axis))
        assert steps.max() < 1.4 * steps.mean()


@pytest.mark.parametrize("tileable", [False, True])
@pytest.mark.parametrize("size", [(1, 1), (2, 33), (1000, 3)])
def test_any_size_can_be_made(size, tileable):
    field = made(size=size, tileable=tileable)
    assert field.shape == size[::-1]
    assert np.isin(field, GREY).all()


@pytest.mark.parametrize("channels", [2, 3, 4])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_pixels_are_copied_whole_at_any_depth(channels, dtype):
    fields = [blobs(32, seed=seed) for seed in range(channels)]
    example = np.dstack([field * 900 if dtype == np.float32 else coded(field, dtype) for field in fields])
    copied = set(map(tuple, made(example, (40, 40)).reshape(-1, channels)))
    assert len(copied) > 200
    assert copied <= set(map(tuple, example.reshape(-1, channels).astype(np.float32)))


@pytest.mark.pitfall("thread count")
def test_the_seed_alone_decides(monkeypatch):
    monkeypatch.setenv("PLUMBAGO_THREADS", "1")
    field = made(COLOUR, (150, 200), seed=2**63 - 1)
    monkeypatch.setenv("PLUMBAGO_THREADS", "5")
    monkeypatch.setattr(growth, "BYTES_AT_ONCE", 2**21)
    assert np.array_equal(made(COLOUR, (150, 200), seed=2**63 - 1, window=(9, 20, 70, 170)), field[20:190, 9:79])
    assert np.mean(made(COLOUR, (150, 200)) == field) < 0.1


def test_a_large_example_is_cut_to_its_middle():
    example = np.zeros((16, 1224), np.uint8)
    example[:, 100:-100] = np.tile(GREY[:16] | 1, 16)
    with pytest.warns(pb.PlumbagoWarning, match="only its middle 1024x16"):
        assert made(example).min() > 0


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"example": None}, "needs an example"),
        ({"example": GREY[:7]}, "each side needs 8 pixels"),
        ({"example": np.ones((20, 20))}, "is flat"),
        ({"scales": 5}, "too small for 5 scales at this radius; it allows 4"),
        ({"search": "exact", "leaves": 3}, "leaves cannot be used"),
        ({"tileable": True, "passes": 1}, "needs two passes"),
        ({"size": (5000, 5000)}, "in one piece"),
    ],
)
def test_mistakes_are_explained(settings, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        made(**settings)
