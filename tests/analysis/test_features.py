"""Features against scikit-image, and on patterns whose answers are known."""

from itertools import groupby

import numpy as np
import pytest

import plumbago as pb
from plumbago.analysis import features, tamura
from plumbago.analysis.pairs import cooccurrence_statistics, cooccurrences, quantised, run_statistics, runs
from plumbago.analysis.spectrum import Spectrum
from support.commands import pixels, plumbago, refused
from support.needs import module
from support.patterns import checks, grain, pebbles, reported, stripes, written

pytestmark = pytest.mark.usefixtures("in_a_folder")
NOISE = np.random.default_rng(0).normal(0.5, 0.1, (256, 256))


@pytest.mark.parametrize(("levels", "distance"), [(2, 1), (16, 1), (16, 5), (256, 2)])
def test_cooccurrence_agrees_with_scikit_image(levels, distance):
    module("skimage", "test")
    from skimage.feature import graycomatrix, graycoprops

    codes = quantised((pebbles(64) + stripes(64, 9, 30))[:50], levels)
    for degrees in (0, 45, 90, 135):  # its angles run clockwise
        theirs = graycomatrix(codes, [distance], [-np.radians(degrees)], levels, symmetric=True, normed=True)
        ours = cooccurrences(codes, levels, degrees, distance)
        np.testing.assert_allclose(ours, theirs[..., 0, 0], atol=1e-15)
        for name, value in cooccurrence_statistics(ours).items():
            assert value == pytest.approx(graycoprops(theirs, name).item(), rel=1e-9)


def test_levels_span_the_picture_s_own_range_despite_a_stray():
    faint = 0.9 + np.arange(4096).reshape(64, 64) % 8 / 255
    faint[0, 0] = 0
    assert np.bincount(quantised(faint, 8).ravel()).tolist() == [512] * 8


@pytest.mark.parametrize("shape", [(17, 30), (30, 17), (16, 16)])
def test_runs_agree_with_walking_each_line(shape):
    codes = np.random.default_rng(0).integers(0, 3, shape, np.uint8)
    falling, rising = ([each.diagonal(at) for at in range(-30, 30)] for each in (codes, codes[::-1]))
    for degrees, lines in {0: codes, 45: rising, 90: codes.T, 135: falling}.items():
        walked = [(level, len(list(run))) for line in lines for level, run in groupby(line)]
        assert sorted(zip(*runs(codes, degrees), strict=True)) == sorted(walked)


def test_run_statistics_of_bars_one_and_three_pixels_wide():
    bars = np.tile(np.uint8([0, 1, 1, 1]), (20, 5))
    assert list(run_statistics(*runs(bars, 0)).values()) == pytest.approx([5 / 9, 5, 0.5, 0.5, 0.5])
    assert list(run_statistics(*runs(bars, 90)).values()) == pytest.approx([1 / 400, 400, 10 / 16, 1, 1 / 20])


def test_coarseness_agrees_with_its_definition_and_grows_with_the_grain():
    grey, best = grain(40, 1.5).astype(float)[:36], []
    for y, x in np.ndindex(20, 24):
        steps = {}
        for side in (2, 4, 8):
            around = grey[y + 8 - side : y + 8 + side, x + 8 - side : x + 8 + side]
            strips = (each[:, side // 2 : -side // 2] for each in (around, around.T))
            steps[side] = max(abs(strip[:side].mean() - strip[side:].mean()) for strip in strips)
        best.append(max(side for side, step in steps.items() if step >= 0.9 * max(steps.values())))
    assert tamura.coarseness(grey) == pytest.approx(np.mean(best))
    found = [tamura.coarseness(each) for each in (NOISE, grain(256, 1), grain(256, 2), grain(256, 4))]
    assert (np.diff(np.log2(found)) > 0.5).all()


def test_contrast_of_two_tones_and_of_a_gaussian():
    assert tamura.contrast(checks()) == pytest.approx(127.5)
    assert tamura.contrast(NOISE) == pytest.approx(25.5 / 3**0.25, rel=0.01)


@pytest.mark.parametrize("degrees", [0, 22.5, 45, 90, 135])
def test_stripes_are_directional_lines_and_the_spectrum_finds_them(degrees):
    grey = stripes(256, 12, degrees)
    found, spectrum = tamura.tamura_features(grey), Spectrum.of(grey).report()
    assert min(found["directionality"], found["line_likeness"], spectrum["anisotropy"]) > 0.98
    assert tamura.direction_shares(tamura.edge_directions(grey)).argmax() == degrees * 16 / 180
    assert [spectrum["peak_period_px"], spectrum["mean_period_px"]] == pytest.approx([12, 12], rel=0.03)
    assert spectrum["peak_direction_deg"] == pytest.approx(degrees, abs=2)


def test_noise_has_no_direction_and_checks_have_two():
    found = tamura.tamura_features(NOISE)
    assert max(found["directionality"], abs(found["line_likeness"]), Spectrum.of(NOISE).report()["anisotropy"]) < 0.05
    assert found["roughness"] == found["coarseness"] + found["contrast"]
    assert tamura.tamura_features(checks(128, 16))["directionality"] > 0.9


def test_regularity_is_whole_for_a_repeat_and_low_for_a_patchwork():
    assert tamura.regularity(np.tile(grain(64), (4, 4))) == pytest.approx(1)
    assert tamura.regularity(np.hstack([stripes(), NOISE[:128, :128]])) < 0.2
    assert tamura.regularity(grain(20)) is None


@pytest.mark.parametrize("slope", [0, -1, -3])
def test_the_spectrum_s_slope_and_sum(slope):
    cycles = np.hypot(*np.meshgrid(*[np.fft.fftfreq(256)] * 2)).clip(1 / 64)
    grey = np.fft.ifft2(np.fft.fft2(NOISE) * cycles ** (slope / 2)).real
    spectrum = Spectrum.of(grey)
    assert spectrum.report()["slope"] == pytest.approx(slope, abs=0.2)
    assert spectrum.power.sum() == pytest.approx(grey.var(), rel=0.15)


def test_the_command_at_any_depth_with_its_table_and_plot(capsys):
    grey = np.tile(np.uint8([128, 173, 191, 173, 128, 82, 64, 82]), (48, 6))
    for values in (grey, np.dstack([grey * np.uint16(257)] * 3), grey / 255):
        report = reported(f"features {written('a.tif', values)} --levels 8 --distance 8", capsys)
        assert report["cooccurrence"]["contrast"]["0"] == 0 < report["cooccurrence"]["contrast"]["45"]
        assert report["run_length"]["long_run_emphasis"]["90"] == 48**2
        assert report["mean"] == pytest.approx(0.5, abs=0.002)
    plumbago("analyze features a.tif -o plot.png")
    assert ["peak_period_px", "8.000"] in [line.split() for line in capsys.readouterr().out.splitlines()]
    assert pixels("plot.png").std() > 10


def test_awkward_pictures(capsys, monkeypatch):
    speck = np.zeros((16, 16))
    speck[0, 0] = 1
    assert reported(f"features {written('speck.tif', speck)}", capsys)["tamura"]["regularity"] is None
    refused("analyze features speck.tif --distance 16", "no pairs at a distance of 16")
    refused(f"analyze features {written('flat.tif', 0 * speck)}", "flat.tif is flat")
    refused(f"analyze features {written('clear.tif', np.dstack([speck, 0 * speck]))}", "clear.tif is flat")
    refused(f"analyze features {written('dot.tif', speck[:1, :1])}", "1x1 is too small")
    monkeypatch.setattr(features, "MAX_SIDE", 32)
    with pytest.warns(pb.PlumbagoWarning, match="only the middle 32x20 pixels are measured"):
        assert reported(f"features {written('wide.tif', NOISE[:20])}", capsys)["size_px"] == [32, 20]
