"""The distance ranks as the eye does, and copies are found."""

import io

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.analysis import comparison
from plumbago.analysis.copying import TOLERANCE, copying_of
from plumbago.analysis.distance import distance_between, signature_of
from support.commands import pixels, plumbago, refused
from support.needs import module
from support.patterns import checks, grain, pebbles, reported, scrambled, stripes, subject, written

pytestmark = pytest.mark.usefixtures("in_a_folder")


def distances(example, *results):
    signature = signature_of(subject(example), 3)
    return [distance_between(signature_of(subject(result), 3), signature) for result in results]


def copied(result, example):
    return copying_of(result.astype(np.float32), example.astype(np.float32))


def test_another_crop_is_nearer_than_patches_than_scrambled_phases_than_another_texture():
    example, crop = pebbles(192), pebbles(192, seed=1)
    corners = np.random.default_rng(0).integers(0, 180, (16, 16, 2))
    patches = np.block([[crop[y : y + 12, x : x + 12] for y, x in row] for row in corners])
    found = distances(example, example, crop, patches, scrambled(crop), stripes())
    wholes = [each.whole for each in found]
    assert wholes == sorted(wholes)
    assert wholes[0] == 0
    assert wholes[3] > 2.5 * wholes[1]


def test_each_part_sees_its_own_fault():
    example = pebbles(160)
    same_greys = np.sort(example, axis=None)[scrambled(example).argsort(axis=None).argsort()].reshape(example.shape)
    tinted, phases = distances(example, np.add.outer(example, (0.06, 0, -0.12)), same_greys)
    assert tinted.colour > 0.3 > 0.1 > max(tinted.spectrum, tinted.structure)
    assert phases.structure > 0.25 > 0.1 > max(phases.colour, phases.spectrum)
    (turned,) = distances(stripes() + grain() - 0.5, (stripes() + grain() - 0.5).T)
    assert turned.spectrum > 0.2 > 0.01 > turned.colour


def test_neither_size_nor_alignment_matters():
    example = grain(160)
    *alike, coarser = distances(example, np.roll(example, (37, 5), (0, 1)), grain(400, seed=1)[:130], grain(160, 1.4))
    assert max(each.whole for each in alike) < 0.04 < 0.07 < coarser.whole


def test_colours_are_cielab():
    module("skimage", "test")
    from skimage.color import rgb2lab

    colours = np.random.default_rng(0).random((16, 16, 3))
    np.testing.assert_allclose(subject(colours).lab(), rgb2lab(colours), atol=0.05)


def test_copies_are_found_where_they_are_and_nowhere_else():
    example, result = grain(128), grain(128, seed=1)
    assert copied(result, example).share == copied(scrambled(example), example).share == 0
    result[16:80, 32:96], result[96:, :32] = example[5:69, 51:115], example[77:109, 3:35] + 0.1
    copying = copied(result, example)
    assert (copying.share, copying.square_px, copying.largest_px) == (5 / 16, 8, 64)
    assert (copying.shifts[2:10, 4:12] == (-11, 19)).all()


def test_a_quilt_s_copies_agree_with_trying_every_place():
    example = pebbles(64).astype(np.float32)
    result = pb.synthesize("quilt", size=(96, 96), example=example, block_px=32)
    copying, expected = copied(result, example), []
    sources = np.lib.stride_tricks.sliding_window_view(example, (8, 8))
    for square in result.reshape(12, 8, 12, 8).swapaxes(1, 2).reshape(-1, 8, 8):
        step = (np.square(np.diff(square, axis=0)).mean() + np.square(np.diff(square, axis=1)).mean()) / 2
        expected.append((sources - square).var(axis=(2, 3)).min() <= TOLERANCE**2 * step)
    assert 0.3 < np.mean(expected) < 0.9
    assert not (copying.found.ravel() & ~np.array(expected)).any()
    assert copying.share > np.mean(expected) - 0.03


def test_a_copy_survives_jpeg():
    example = pebbles()
    Image.fromarray(np.rint(example[3:, 5:] * 255).astype(np.uint8)).save(file := io.BytesIO(), "JPEG", quality=92)
    assert copied(np.asarray(Image.open(file)) / 255, example).share > 0.9


@pytest.mark.parametrize("make", [lambda seed: grain(192, 6, seed), lambda seed: grain(192, 3, seed) > 0.5])
def test_smooth_and_two_tone_textures_do_not_match_by_chance(make):
    assert copied(make(1), make(0)).share < 0.04
    assert copied(make(0)[9:, 3:], make(0)).share == 1


def test_a_pattern_that_repeats_is_all_copy():
    assert copied(checks()[3:, 5:], checks()).share == 1


@pytest.mark.parametrize(
    "recode",
    [
        lambda grey: grey * np.uint16(257),
        lambda grey: grey / 255,
        lambda grey: np.dstack([grey] * 3),
        lambda grey: np.dstack([0 * grey, 255 - grey]),  # graphite on a clear ground
    ],
)
def test_depth_and_channels_do_not_matter(recode, capsys):
    grey = np.rint(pebbles(48) * 255).astype(np.uint8)
    report = reported(f"compare {written('a.tif', recode(grey))} {written('b.tif', grey)}", capsys)
    assert report["distance"] < 0.002
    assert report["copied"] == 1


def test_floats_of_any_range_share_the_example_s_scale(capsys):
    written("example.tif", heights := 900 * pebbles(64) - 300)
    assert reported(f"compare {written('a.tif', heights[:40])} example.tif", capsys)["copied"] == 1
    assert reported(f"compare {written('a.tif', heights / 2)} example.tif", capsys)["parts"]["spectrum"] > 0.25


def test_a_large_result_is_searched_in_part_and_says_so(capsys, monkeypatch):
    monkeypatch.setattr(comparison, "MAX_RESULT_SIDE", 64)
    with pytest.warns(pb.PlumbagoWarning, match="a.tif: only the middle 64x64"):
        assert reported(f"compare {written('a.tif', grain(96))} a.tif", capsys)["copied"] == 1


@pytest.mark.parametrize("shape", [(3000, 4000), (16, 200_000), (9000, 600)])
def test_a_huge_picture_is_sampled_all_over(shape):
    ramp = np.broadcast_to(np.linspace(0, 255, shape[1]).astype(np.uint8), shape)
    tiles = subject(ramp).tiles()
    assert sum(tile.pixels.size for tile in tiles) <= 9 * 512**2
    assert np.mean([tile.pixels.mean() for tile in tiles]) == pytest.approx(127, abs=2)


def test_the_table_the_plot_and_what_is_refused(capsys):
    written("example.tif", grain(16)), written("flat.tif", np.zeros((20, 300))), written("tiny.tif", grain(16)[:3])
    plumbago("analyze compare flat.tif example.tif -o plot.png")
    assert "Copied: 0.0%" in capsys.readouterr().out
    assert pixels("plot.png").std() > 10
    refused("analyze compare example.tif flat.tif", "flat.tif is flat")
    refused("analyze compare tiny.tif example.tif", "tiny.tif: 16x3 is too small")
    refused(f"analyze compare {written('nan.tif', grain(16) * np.nan)} example.tif", "nan.tif holds values")
    refused("analyze compare plot.png example.tif -o plot.png", "is also an input")
    refused("analyze compare example.tif example.tif -o plot.txt", "a plot's name must end")


def test_an_example_without_spots_is_searched_all_the_same():
    ramp = np.add.outer(np.arange(32), np.arange(32)) / 64
    assert copied(grain(32), ramp).share == copied(grain(32), 0 * ramp).share == 0
