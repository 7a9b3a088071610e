import re
from typing import get_args

import numpy as np
import pytest
from scipy import ndimage, special, stats

import plumbago as pb
from plumbago.texture.cross_jain.settings import PRESETS, Preset
from support.commands import pixels, plumbago, refused
from support.marks import correlation
from support.textures import blobs, built, wrap_roughness


def field(**settings):
    return pb.synthesize("cross-jain", backend="cpu", **settings)


def fit_to(example, **settings):
    note = built("cross-jain", example=example, **settings).notes[0]
    tones, bias, *bonds = map(float, re.findall(r"-?\d[\d.]*", note))
    return tones, bias, bonds


@pytest.mark.parametrize(
    ("tones", "bias", "bonds", "tolerance"),
    [
        (2, -1.2, (1.1, 0.3), 0.04),
        (2, -0.3, (-0.6, 0.5, 0.7, -0.4), 0.04),
        (8, -1.0, (0.15, 0.04, -0.05, 0.08, 0.03, -0.06, 0.02, -0.03), 0.006),
        (32, -1.5, (0.04, 0.015, -0.01, 0.005, -0.004, 0.0), 0.0012),
    ],
)
def test_known_parameters_are_recovered(tones, bias, bonds, tolerance):
    found = fit_to(field(tones=tones, bias=bias, bonds=bonds, size=(400, 400), seed=3), order=len(bonds) // 2)
    assert found[0] == tones
    assert found[1] == pytest.approx(bias, abs=0.06)
    np.testing.assert_allclose(found[2], bonds, atol=tolerance)


def test_a_pixel_is_binomial_given_its_neighbours():
    """The neighbours are laid out here as the docs give them. Half of these pixels lie along the tile's edges."""
    bonds = across, down, falling, rising, far_across, far_down, leap, other = (
        0.3,
        -0.2,
        0.1,
        0.2,
        -0.1,
        0.15,
        0.05,
        -0.1,
    )
    weights = [
        [0, leap, far_down, other, 0],
        [leap, falling, down, rising, other],
        [far_across, across, 0, across, far_across],
        [other, rising, down, falling, leap],
        [0, other, far_down, leap, 0],
    ]
    tones = np.rint(4 * field(tones=5, bias=-1.0, bonds=bonds, size=(8, 10001)))
    chances = special.expit(ndimage.correlate(tones, weights, mode="wrap") - 1.0)
    shares = stats.binom.cdf(tones, 4, chances) - stats.binom.pmf(tones, 4, chances) * np.random.default_rng(0).random(
        tones.shape
    )
    for column in range(8):
        assert stats.kstest(shares[::3, column], "uniform").pvalue > 0.001


def test_an_example_too_smooth_for_the_field_still_gives_its_grain_and_direction():
    example = ndimage.gaussian_filter(blobs(192, 0.1), (0.8, 2.0), mode="wrap")
    made = field(example=example, size=(192, 192), order=3)
    for step in ((0, 1), (1, 0), (0, 4), (4, 0)):
        found, wanted = (correlation(picture, np.roll(picture, step, (0, 1))) for picture in (made, example))
        assert found == pytest.approx(wanted, abs=0.12)


def test_an_example_that_neighbours_foretell_exactly_can_be_fitted():
    made = field(example=np.indices((32, 32), np.float32)[0] % 2, size=(64, 64), order=1)
    assert (made[1:] != made[:-1]).mean() > 0.85
    assert (made[:, 1:] == made[:, :-1]).mean() > 0.85


@pytest.mark.parametrize("preset", get_args(Preset))
def test_presets_are_even_and_join(preset):
    made = field(preset=preset, size=(199, 200))
    assert made.mean() == pytest.approx(0.5, abs=0.12)
    assert made.std() > 0.08
    assert wrap_roughness(made) < 1.5
    assert set(PRESETS) == set(get_args(Preset))


def test_the_order_of_visits_favours_neither_diagonal():
    made = field(preset="labyrinth", size=(384, 384))
    falling, rising = (correlation(made, np.roll(made, (2, across), (0, 1))) for across in (2, -2))
    assert abs(falling - rising) < 0.15


@pytest.mark.pitfall("thread count")
def test_only_the_seed_matters(monkeypatch):
    made = []
    for threads, seed in ((1, 2**63 - 1), (5, 2**63 - 1), (5, 1)):
        monkeypatch.setenv("PLUMBAGO_THREADS", str(threads))
        made.append(field(size=(700, 601), sweeps=3, seed=seed))
    np.testing.assert_array_equal(made[0], made[1])
    assert abs(correlation(made[0], made[2])) < 0.05


@pytest.mark.parametrize("size", [(1, 1), (1000, 3), (2, 9)])
def test_any_size_works(size):
    assert field(size=size).shape == size[::-1]


def test_the_printed_fit_makes_the_same_field(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert plumbago("texture cross-jain --tones 3 --bonds 0.5,-0.2 --size 128x128 --depth 8 -o a.png") == 0
    assert plumbago("texture cross-jain --from a.png --size 64x64 -o b.png") == 0
    options = re.search("The fitted field is (--tones 3 .*)", capsys.readouterr().err)[1]
    assert plumbago(f"texture cross-jain {options} --size 64x64 --depth 8 -o c.png") == 0
    np.testing.assert_array_equal(pixels("b.png"), pixels("c.png"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--bonds 1,2,3", "bonds: must be 2, 4, 6 or 8 numbers"),
        ("--bonds 1,nan", "bonds: must be 2, 4, 6 or 8 numbers"),
        ("--bonds 1,1 --preset twill", "preset cannot be used with bonds"),
        ("--order 2", "order cannot be used without an example"),
        ("--size 9000x9000", "in one piece"),
    ],
)
def test_mistakes_are_named(options, message, tmp_path):
    refused(f"texture cross-jain {options} -o {tmp_path / 'a.png'}", message)
