import itertools
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from scipy import ndimage, stats

import plumbago as pb
from plumbago.texture.base import MAIN
from plumbago.texture.markov.bank import BANK
from plumbago.texture.markov.chains import Chains
from plumbago.texture.markov.joint import Joint
from plumbago.texture.markov.learning import learned
from plumbago.texture.markov.settings import Preset
from plumbago.texture.window import Window
from support.commands import pixels, plumbago, refused
from support.textures import blobs, built, coded, wrap_roughness

PLAID = "00/00=9 11/11=9 00/11=3 11/00=3 01/01=3 10/10=3 01/10=1 10/01=1"
VEINS = np.tanh(2 * np.abs(blobs(64, 3.0)))
SHAPES = ["blob", "smooth", "square", "round", "diamond"]


def markov(**settings):
    return pb.synthesize("markov", backend="cpu", **settings)


def cells_of(**settings):
    return markov(grain_px=1, **settings)


def random_joint(tones, width, height):
    shares = np.random.default_rng(1).gamma(2, size=tones ** (width * height))
    return Joint(tones, width, height, shares / shares.sum()).balanced()


def chance_of(strip, joint):
    """Under the horizontal chain, straight from its definition."""
    table = joint.shares.reshape((joint.tones,) * (joint.width * joint.height))
    starts = table.sum(axis=tuple(range(joint.width - 1, table.ndim, joint.width)))
    windows = sliding_window_view(strip, (joint.height, joint.width))[0]
    chance = np.prod([table[tuple(window.ravel())] for window in windows])
    return chance / np.prod([starts[tuple(window[:, :-1].ravel())] for window in windows[1:]])


def fit_of(draw, cases, chances):
    counts = dict.fromkeys(cases, 0)
    for seed in range(8000):
        counts[tuple(draw(np.uint64(seed)).ravel())] += 1
    return stats.chisquare(list(counts.values()), 8000 * np.array(chances) / sum(chances)).pvalue


def frequencies(cells, tones, width, height):
    windows = sliding_window_view(cells.astype(int), (height, width)).reshape(-1, width * height)
    return np.bincount(windows @ tones ** np.arange(width * height)[::-1], minlength=tones ** (width * height)) / len(
        windows
    )


@pytest.mark.parametrize(
    ("tones", "width", "height", "across"), [(2, 2, 2, 6), (3, 2, 2, 4), (2, 3, 3, 6), (2, 4, 2, 6)]
)
def test_a_row_has_the_exact_distribution_given_those_above(tones, width, height, across):
    joint = random_joint(tones, width, height)
    chains, cells = Chains(joint), np.random.default_rng(2).integers(tones, size=(height, across), dtype=np.uint8)
    rows = list(itertools.product(range(tones), repeat=across))

    def draw(key):
        chains.go_on(cells, height - 1, key)
        return cells[-1]

    assert fit_of(draw, rows, [chance_of(np.vstack([cells[:-1], row]), joint) for row in rows]) > 0.001


@pytest.mark.parametrize("width", [2, 3])
def test_the_first_rows_follow_the_horizontal_chain(width):
    joint = random_joint(2, width, 2)
    chains, cells = Chains(joint), np.empty((2, 4), np.uint8)
    strips = list(itertools.product(range(2), repeat=8))

    def draw(key):
        chains.start(cells, key)
        return cells

    assert fit_of(draw, strips, [chance_of(np.reshape(strip, (2, 4)), joint) for strip in strips]) > 0.001


@pytest.mark.parametrize("tileable", [False, True])
def test_the_windows_have_the_frequencies_of_a_table_that_can_be_met(tileable):
    """Pickard's field: the two cells beside a corner are independent, given it."""
    same = np.array([[0.85, 0.15], [0.15, 0.85]])
    table = np.einsum("ab,ac,db,dc,bc->abcd", same, same, same, same, 1 / (same @ same)) / 2
    text = {"{}{}/{}{}".format(*cells): share for cells, share in np.ndenumerate(table)}
    cells = cells_of(table=text, size=(1500, 1500), tileable=tileable)
    np.testing.assert_allclose(frequencies(cells, 2, 2, 2), table.ravel(), atol=0.006)


@pytest.mark.parametrize("preset", get_args(Preset))
def test_the_bank_keeps_near_its_tables_and_says_how_near(preset):
    texture = built("markov", preset=preset, size=(400, 400), grain_px=1)
    joint = texture.joint
    found = frequencies(texture.cells[:400, :400], joint.tones, joint.width, joint.height)
    deviation = np.abs(found - joint.shares).sum() / 2
    assert deviation < joint.deviation_by_chance(400 * 400) + 0.1
    assert f"deviate from the table by {deviation:.1%};" in texture.notes[0]
    assert set(BANK) == set(get_args(Preset))


@pytest.mark.parametrize("joint", [random_joint(2, 3, 3), Joint.read("00/00=3 11/11=1"), Joint.read("00/00=1")])
def test_the_deviation_by_chance_is_that_of_independent_draws(joint):
    draws = np.random.default_rng(0).multinomial(900, joint.shares, 8000) / 900
    assert joint.deviation_by_chance(900) == pytest.approx(np.abs(draws - joint.shares).sum(1).mean() / 2, rel=0.02)


def test_windows_that_the_table_lacks_do_not_occur():
    cells = cells_of(table=PLAID, size=(90, 70)).astype(int)
    assert cells.std() > 0.4
    assert not (sliding_window_view(cells, (2, 2)).sum(axis=(2, 3)) % 2).any()


def test_a_table_is_learned_from_an_example():
    example = np.digitize(ndimage.gaussian_filter(blobs(256, 0.6), (0, 2)), [-0.25, 0.25])
    made = markov(example=example.astype(np.float32) / 2, size=(256, 256), neighbourhood="3x2")
    assert np.abs(frequencies(made * 2, 3, 3, 2) - frequencies(example, 3, 3, 2)).sum() / 2 < 0.05
    assert (made * 2 != example).mean() > 0.5


def test_a_table_from_a_small_example_does_not_freeze_into_streaks():
    made = markov(example=VEINS, size=(200, 600))
    upright_edges = (made[1:, 1:] != made[1:, :-1]) & (made[1:, 1:] == made[:-1, 1:])
    lengths = np.bincount(ndimage.label(upright_edges, [[0, 1, 0]] * 3)[0].ravel())[1:]
    assert lengths.max() < 45


def test_the_join_of_a_learned_tile_is_no_rougher_than_the_rest():
    steps = np.abs(np.diff(markov(example=VEINS, size=(300, 100), tileable=True), axis=1)).mean(axis=1)
    assert 0.6 < steps[np.arange(-5, 5)].mean() / steps[10:-10].mean() < 1.3


@pytest.mark.parametrize("shape", [(2, 2), (3, 2), (2, 3), (4, 3)])
def test_windows_that_an_example_lacks_by_chance_get_their_share(shape):
    cells = (ndimage.gaussian_filter(blobs(512, 0.5), (0, 0.7)) > 0.1).astype(np.uint8)
    truth, counted = (Joint.counted(part, 2, *shape) for part in (cells, cells[:24, :24]))
    table = learned(cells[:24, :24], 2, *shape)
    assert truth.shares[table.shares == 0].sum() < 0.002
    assert table.deviation_from(truth) <= counted.deviation_from(truth) + 0.005


def test_a_strict_pattern_is_learned_as_it_is():
    checks = (np.indices((20, 20)).sum(axis=0) % 2).astype(np.uint8)
    assert len(learned(checks, 2, 3, 3).listed) == 2


def test_a_table_that_disagrees_with_itself_is_balanced():
    with pytest.warns(pb.PlumbagoWarning, match="disagrees with itself"):
        table = built("markov", table=PLAID.replace("01/01=3", "01/01=30"), size=(9, 9)).joint.shares.reshape(
            2, 2, 2, 2
        )
    np.testing.assert_allclose(table.sum((0, 2)), table.sum((1, 3)), atol=1e-6)
    np.testing.assert_allclose(table.sum((0, 1)), table.sum((2, 3)), atol=1e-6)


@pytest.mark.parametrize("field", [{"size": (96, 64)}, {"cells": "24x16"}, {"cells": "24x16", "size": (96, 64)}])
def test_grains_change_without_sampling_again(field, monkeypatch):
    fine = cells_of(seed=77, **field)
    for step in ("start", "go_on", "draw_rings"):
        monkeypatch.delattr(Chains, step)
    coarse = markov(seed=77, grain_px=4, grain_height_px=2, grain_shape="square", **field)
    np.testing.assert_array_equal(coarse, fine.repeat(2, 0).repeat(4, 1)[: len(coarse), : coarse.shape[1]])
    assert markov(seed=77, grain_shape="round", grain_density=0.5, **field).mean() > fine.mean() + 0.2


def test_finer_grains_continue_the_rows_of_coarser_ones():
    markov(seed=5, size=(64, 64))
    continued = cells_of(seed=5, size=(64, 64))
    for seed in (6, 7):
        markov(seed=seed, size=(8, 8))
    np.testing.assert_array_equal(continued, cells_of(seed=5, size=(64, 64)))


@pytest.mark.parametrize(("shape", "area"), [("square", 1), ("round", np.pi / 4), ("diamond", 0.5)])
@pytest.mark.parametrize("density", [1.0, 0.4])
def test_a_grain_covers_its_share_of_the_cell(shape, area, density):
    made = markov(table="00/00=1", cells=4, grain_px=24, grain_height_px=10, grain_shape=shape, grain_density=density)
    assert made.shape == (40, 96)
    assert 1 - made.mean() == pytest.approx(area * density, abs=0.02)


def test_thinner_blobs_leave_more_ground():
    means = [markov(size=(128, 128), grain_density=density).mean() for density in (1.0, 0.6, 0.2)]
    assert (np.diff(means) > 0.08).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_a_window_is_that_part_of_the_whole(shape):
    for tileable in (False, True):
        given = {"size": (101, 67), "grain_px": 5, "grain_shape": shape, "preset": "clouds", "tileable": tileable}
        np.testing.assert_array_equal(markov(window=(33, 20, 68, 9), **given), markov(**given)[20:29, 33:])


def test_a_field_of_cells_repeats_exactly_far_from_the_origin():
    given = {"cells": 16, "size": (2**31, 2**31)}
    np.testing.assert_array_equal(
        markov(window=(2**30, 2**30, 50, 50), **given), markov(window=(0, 0, 50, 50), **given)
    )


@pytest.mark.parametrize("preset", ["islands", "labyrinth", "clouds"])
def test_the_cells_of_a_tile_join(preset):
    tiles = [cells_of(preset=preset, size=(203, 151), tileable=True, seed=seed) for seed in range(6)]
    assert np.mean([wrap_roughness(tile) for tile in tiles]) < 1.2
    assert wrap_roughness(cells_of(preset=preset, size=(203, 151))) > 1.2


@pytest.mark.parametrize("shape", SHAPES)
def test_grains_fit_a_tile_of_any_size(shape):
    texture = built("markov", size=(203, 151), grain_shape=shape, tileable=True)
    wider = texture.window(Window(-203, -151, 406, 302), [MAIN])[MAIN]
    np.testing.assert_array_equal(wider, np.tile(wider[151:, 203:], (2, 2, 1)))
    assert texture.cells.shape == (19, 25)


@pytest.mark.parametrize("size", [(1, 1), (1000, 3), (3, 50)])
@pytest.mark.parametrize("tileable", [False, True])
def test_any_size_works(size, tileable):
    made = markov(preset="bricks", size=size, tileable=tileable)
    assert made.shape == size[::-1]
    assert 0 <= made.min() <= made.max() <= 1


def test_the_cells_choose_between_two_textures():
    dark, light = coded(blobs(80), np.uint8), np.dstack([coded(blobs(64, seed=seed), np.uint16) for seed in range(3)])
    given = {"size": (64, 48), "grain_shape": "square"}
    expected = np.where(markov(**given)[..., None], light[:48], dark[:48, :64, None] * 257.0)
    np.testing.assert_array_equal(markov(dark=dark, light=light, **given), expected)
    np.testing.assert_array_equal(markov(dark=dark, **given), np.where(markov(**given), 255, dark[:48, :64]))


def test_composed_textures_are_quilted_to_fill_a_tile():
    dark, light = blobs(96)[:80, :80], blobs(96, seed=1)[:80, :80]
    made = markov(dark=dark, light=light, size=(256, 256), tileable=True, grain_shape="smooth")
    assert wrap_roughness(made) < 1.5
    assert made.std() > 0.7


@pytest.mark.parametrize("method", ["markov", "cross-jain"])
@pytest.mark.parametrize(("channels", "dtype"), [(1, np.uint16), (2, np.uint8), (3, np.float32), (4, np.uint8)])
def test_an_example_keeps_its_colours_and_scale(method, channels, dtype):
    gains = np.array([1, 0.5, -0.7, 0.2][:channels]) * 25
    example = ((blobs(64, 0.5)[..., None] * gains + 128) * (200 if dtype is np.uint16 else 1)).astype(dtype)
    made = pb.synthesize(method, example=example, size=(96, 96), backend="cpu").reshape(-1, channels)
    np.testing.assert_allclose(made.mean(axis=0), example.mean(axis=(0, 1)), rtol=0.03)
    np.testing.assert_allclose(made.std(axis=0), example.std(axis=(0, 1)), rtol=0.15)


def test_a_scene_holds_a_table_and_its_picture_can_be_made_again(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = "\n".join('"{}" = {}'.format(*entry.split("=")) for entry in PLAID.split())
    Path("a.toml").write_text(f'version = 1\n[texture]\nmethod = "markov"\ncells = "20x12"\n[texture.table]\n{rows}')
    assert plumbago("batch a.toml -o made") == 0
    assert "Window frequencies deviate from the table by" in capsys.readouterr().err
    assert plumbago(f"texture markov --table '{PLAID}' --cells 20x12 -o b.png") == 0
    assert plumbago("batch b.png -o made") == 0
    assert pixels("made/a.png").shape == (96, 160, 1)
    np.testing.assert_array_equal(pixels("made/a.png"), pixels("made/b.png"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--table 00/00=1.5,5", "'5' is not a window's rows and its weight"),
        ("--table 00/00=-1", "is not a window's rows"),
        ("--table 00/00=1.2.3", "is not a window's rows"),
        ("--table 00/00=0", "needs a window whose weight is above 0"),
        ("--table 00/00=1,00/00=2", "lists 00/00 twice"),
        ("--table 00/00=1,000/000=1", "000/000 is not 2x2"),
        ("--table 0/0=1", "sides must be from 2 to 6"),
        ("--table 01/01=1", "cannot cover a plane"),
        ("--table 000/000/004=1", r"5\^9 entries, and the limit is 1,048,576"),
        ("--from a.png --neighbourhood 5x5", r"2\^25 entries"),
        ("--from a.png --preset bark", "preset cannot be used with an example"),
        ("--tones 3", "tones cannot be used without an example"),
        ("--size 100000x100000", "cells are too many"),
        ("--size 10x10 --cells 20 --tileable", "20 cells do not fit"),
    ],
)
def test_mistakes_are_named(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(coded(blobs(32), np.uint8)).save("a.png")
    refused(f"texture markov {options} -o b.png", message)
    assert not Path("b.png").exists()
