import numpy as np
import pytest
from scipy import ndimage

import plumbago as pb
from plumbago.kernels import open_backend
from plumbago.texture.frame.bank import Bank, pointwise_filters, spatial_filters
from plumbago.texture.frame.chain import Chain, white_noise
from plumbago.texture.frame.histograms import BINS, histograms_of, observed_in
from plumbago.texture.frame.learning import learned, sampled
from support import fake_cupy
from support.textures import blobs, built, coded, roughness, wrap_roughness

CPU, KEY = open_backend("cpu"), np.uint64(7)
STREAKS = np.tanh(8 * ndimage.gaussian_filter(blobs(128, 0.1), (3, 0.8), mode="wrap"))[..., None]
STREAKS /= STREAKS.std()
GREY = coded(blobs(64, 1.5), np.uint16)


@pytest.fixture(scope="module")
def model():
    return learned(STREAKS, np.ones(1), 5, KEY, CPU)


def made(example=GREY, size=(64, 64), **settings):
    return pb.synthesize("frame", example=example, size=size, **{"filters": 3, "sweeps": 6} | settings)


def responses(picture, weights):
    return sum(ndimage.correlate(picture[..., n], weights[..., n], mode="wrap") for n in range(picture.shape[2]))


def gap(picture, model):
    """The most that any filter's cumulative histogram differs from the example's, measured without the model's bins."""
    gaps = []
    for one in model.observed.filters:
        marks = np.quantile(responses(STREAKS, one.weights), np.arange(1, 10) / 10)
        below = (responses(picture, one.weights).reshape(-1, 1) < marks).mean(axis=0)
        gaps.append(np.abs(below - np.arange(1, 10) / 10).max())
    return max(gaps)


def test_filter_histograms_converge_to_the_examples(model):
    noise = white_noise(STREAKS, (64, 64), KEY + KEY)
    chains = [sampled(model, noise, sweeps, True, KEY, CPU) for sweeps in (1, 8, 30)]
    distances = [chain.observed.distances(chain.responses).max() for chain in chains]
    assert distances[0] > distances[1] > distances[2]
    assert distances[2] < 0.03
    assert gap(noise, model) > 0.25
    assert gap(chains[2].picture, model) < 0.05


def test_the_learned_potentials_alone_make_a_picture_like_the_example(model):
    noise = white_noise(STREAKS, (64, 64), KEY + KEY)
    chain = sampled(model, noise, 30, False, KEY, CPU)
    assert np.array_equal(chain.potentials, model.potentials)
    assert gap(chain.picture, model) < gap(noise, model) / 2


def test_the_first_filter_chosen_best_tells_noise_from_the_example(model):
    observed = observed_in(STREAKS, spatial_filters(1), CPU)
    noise = white_noise(STREAKS, (128, 128), KEY + KEY)
    found = np.dstack([responses(noise, one.weights) for one in observed.filters])
    distances = dict(
        zip((one.name for one in observed.filters), observed.distances(observed.in_bins(found)), strict=True)
    )
    names = [one.name for one in model.observed.filters[1:]]
    assert distances[names[0]] == pytest.approx(max(distances.values()), abs=0.02)
    assert len(set(names)) == 5


def test_moves_of_pixels_and_windows_keep_the_gibbs_distribution():
    """With a potential on intensity alone, pixels are independent and their density is known."""
    observed = observed_in(STREAKS, pointwise_filters(1) + spatial_filters(1)[:2], CPU)
    observed = observed._replace(scales=observed.scales * np.float32([1, 0.05, 0.05]))  # far from the walls
    potentials = np.zeros((3, BINS))
    potentials[0] = [9, 5, 2, 1, 0, 1, 2, 2.5, 1, 0.5, 0.5, 1, 3, 6, 9]
    chain, bins = Chain(np.zeros((64, 64, 1), np.float32), observed, potentials, KEY, CPU), []
    for _ in range(80):
        chain.sweep()
        bins.append(chain.responses[..., 0].copy())
    density = np.exp(-np.interp(np.arange(1.005, 15, 0.01), np.arange(1, 16), potentials[0])).reshape(14, -1).sum(1)
    shares = np.histogram(bins[40:], 14, (1, 15))[0] / np.size(bins[40:])
    assert shares == pytest.approx(density / density.sum(), abs=0.008)


@pytest.mark.parametrize("shape", [(30, 41), (3, 7)])
def test_the_sampler_keeps_its_responses_true(model, shape):
    chain = sampled(model, white_noise(STREAKS, shape, KEY), 3, True, KEY, CPU)
    side = -(-32 // min(shape))
    tiled = np.tile(chain.picture, (side, side, 1))
    found = np.dstack([responses(tiled, one.weights)[: shape[0], : shape[1]] for one in model.observed.filters])
    assert chain.responses == pytest.approx(model.observed.in_bins(found), abs=1e-3)


def test_a_response_is_shared_between_two_bins():
    found = histograms_of(np.float32([[[-3], [2.25]], [[15], [99]]]))[0]
    assert found == pytest.approx([0.25, 0.1875, 0.0625] + [0] * 11 + [0.5], abs=1e-5)


def test_the_bank_gives_the_same_responses_on_a_gpu():
    picture, filters = np.dstack([blobs(24), blobs(24, seed=1)])[:, :19], pointwise_filters(2) + spatial_filters(2)[::9]
    with fake_cupy.array_gpu() as gpu:
        found = Bank(filters, picture.shape, gpu).responses(picture)
    assert found == pytest.approx(np.dstack([responses(picture, one.weights) for one in filters]), abs=1e-4)


@pytest.mark.parametrize("size", [(64, 64), (75, 49)])
def test_a_tile_is_like_the_example_and_joins(size):
    field = made(size=size, tileable=True, filters=8)
    assert np.isin(field, GREY).all()
    assert field.std() == pytest.approx(GREY.std(), rel=0.1)
    assert roughness(field) == pytest.approx(roughness(GREY), rel=0.25)
    assert wrap_roughness(field) < 1.5


@pytest.mark.parametrize(("size", "tileable"), [((1, 1), True), ((1, 1), False), ((1000, 3), True)])
def test_any_size_can_be_made(size, tileable):
    field = made(size=size, tileable=tileable, sweeps=1)
    assert field.shape == size[::-1]
    assert np.isin(field, GREY).all()


def test_colours_keep_their_shares_and_are_not_mixed():
    palette = np.float32([[900, 0, 0, 1], [0, 700, 100, 1], [100, 100, 800, 0]])
    kinds = np.dstack([blobs(48, seed=seed) + 0.5 * seed for seed in range(3)]).argmax(axis=2)
    field = made(palette[kinds], scales=1)
    shares = [np.mean((field == colour).all(axis=2)) for colour in palette]
    assert sum(shares) == pytest.approx(1)
    assert shares == pytest.approx(np.bincount(kinds.ravel()) / kinds.size, abs=0.06)


@pytest.mark.pitfall("thread count")
def test_the_seed_alone_decides(monkeypatch):
    field = made(seed=2**63 - 1, sweeps=1)
    monkeypatch.setenv("PLUMBAGO_THREADS", "5")
    assert np.array_equal(made(seed=2**63 - 1, sweeps=1, window=(9, 20, 30, 40)), field[20:60, 9:39])
    assert np.mean(made(sweeps=1) == field) < 0.1


def test_the_chosen_filters_are_told():
    (note,) = built("frame", example=GREY, filters=3).notes
    assert len(set(note.partition(": ")[2].split(", ")) & {one.name for one in spatial_filters(1)}) == 3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"example": None}, "needs an example"),
        ({"example": GREY[:15]}, "each side needs 16 pixels"),
        ({"scales": 4}, "too small for 4 scales; it allows 3"),
        ({"size": (2000, 2000)}, "in one piece"),
    ],
)
def test_mistakes_are_explained(settings, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        made(**settings)
