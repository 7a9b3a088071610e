"""Built-in papers, and papers from scans."""

import itertools

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import plumbago as pb
from plumbago.paper.catalogue import recipes
from support.marks import correlation, drawn, grey, heights, line, part
from support.needs import sample


def blank(paper, size=(130, 100), **options):
    return drawn([], size=size, paper=paper, **options)


def period(field):
    """Of the strongest wave along x, in texels."""
    return field.shape[1] / np.abs(np.fft.rfft(field - field.mean(), axis=1)).mean(axis=0).argmax()


def test_papers_differ_as_real_ones_do():
    grain = {
        name: part(grey(drawn(line(0, 10, 40, 10), pb.tool(width_mm=12), paper=name)), 8, 7, 32, 13).std()
        for name in recipes()
    }
    assert grain["bristol"] < grain["cartridge"] < grain["watercolour"]
    assert grain["tracing"] < grain["cartridge"] < grain["canvas"]
    colours = {name: blank(name, (30, 30)).image().mean(axis=(0, 1)) for name in recipes()}
    assert colours["pastel"][0] > colours["pastel"][2] + 40
    assert colours["tracing"].mean() < colours["cartridge"].mean() < colours["bristol"].mean()
    for one, other in itertools.combinations([heights(blank(name, (30, 30))) for name in recipes()], 2):
        assert abs(correlation(one, other)) < 0.1


@pytest.mark.parametrize("paper", recipes())
def test_a_quilted_sheet_is_even_and_shows_no_grid(paper):
    field = heights(blank(paper, (260, 130)))
    assert (field.mean(), field.std()) == pytest.approx((0, 1), abs=0.06)
    steps = np.abs(np.diff(field, axis=1)).mean(axis=0)[: 23 * 128].reshape(23, 128).mean(axis=0)
    assert np.abs(steps / steps.mean() - 1).max() < (0.12 if paper == "canvas" else 0.06)


def test_the_weave_of_canvas_stays_in_step_across_the_sheet():
    power = np.abs(np.fft.rfft2(heights(blank("canvas", (260, 260))))) ** 2
    assert ndimage.uniform_filter(power, 3).max() * 9 > 0.02 * power.sum()


def test_an_array_that_covers_the_sheet_is_laid_on_as_it_is():
    given = np.random.default_rng(0).normal(size=(300, 500))
    assert correlation(heights(blank(given, (40, 20))), given[:236, :472]) > 0.999


def scan(path, dpi=None, tint=(1, 1, 1), fade=0.0):
    """Ribs 20 pixels apart, with some grain."""
    ribs = np.sin(np.arange(400) * 2 * np.pi / 20) + np.random.default_rng(0).normal(0, 0.5, (400, 400))
    levels = (225 + 6 * ribs) * np.linspace(1, 1 - fade, 400)
    Image.fromarray((levels[..., None] * tint).astype(np.uint8)).save(path, **({"dpi": (dpi, dpi)} if dpi else {}))
    return path


@pytest.mark.parametrize(("scan_dpi", "expected"), [(None, 20), (72, 20), (600, 10), (150, 40)])
def test_a_scan_keeps_its_true_scale(tmp_path, scan_dpi, expected):
    assert period(heights(blank(scan(tmp_path / "a.png", scan_dpi)))) == pytest.approx(expected, rel=0.03)


def test_a_scan_gives_its_tint_but_not_its_uneven_lighting(tmp_path):
    drawing = blank(scan(tmp_path / "a.tif", tint=(1, 0.9, 0.7), fade=0.2))
    assert drawing.image().mean(axis=(0, 1)) == pytest.approx(np.multiply((1, 0.9, 0.7), 202), abs=2)
    assert ndimage.uniform_filter(heights(drawing), 100).std() < 0.1


def test_a_blank_picture_is_no_paper(tmp_path):
    Image.new("RGB", (100, 100), "white").save(tmp_path / "white.png")
    with pytest.raises(pb.PlumbagoError, match=r"white\.png is flat"):
        blank(tmp_path / "white.png")


@pytest.mark.parametrize("name", ["HR_SketchPaper.png", "krita_04_paper-C-grain.png", "mamurk_a_1.png"])
def test_real_scans_make_papers(name):
    field = heights(blank(sample(f"paper/{name}")))
    assert (field.mean(), field.std()) == pytest.approx((0, 1), abs=0.15)
