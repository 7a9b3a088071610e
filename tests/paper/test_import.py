"""`plumbago paper import`, on a known height field that is lit as a scanner would."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy import ndimage, signal

import plumbago as pb
from plumbago.paper.importing import imported
from support.commands import plumbago, refused
from support.marks import correlation, drawn, heights
from support.needs import ROOT, sample
from support.textures import blobs

TRUTH = blobs(640, 1.6) + 0.8 * blobs(640, 4, seed=1)


def scan(quarters=0, skew_deg=0.0, shift=(0, 0), light_deg=270, truth=TRUTH):
    """Turned on the glass, lit from one side and unevenly, tinted, and with noise."""
    laid = ndimage.shift(
        ndimage.rotate(np.rot90(truth, -quarters), skew_deg, reshape=False, mode="mirror"), shift, mode="mirror"
    )
    down, across = np.gradient(laid[64:-64, 64:-64] * 0.25)
    facing = (1 - across * np.cos(np.radians(light_deg)) - down * np.sin(np.radians(light_deg))) / np.sqrt(
        1 + across**2 + down**2
    )
    levels = (80 + 130 * facing) * np.linspace(1.05, 0.85, 512) + np.random.default_rng(quarters).normal(
        0, 1, facing.shape
    )
    Image.fromarray(np.clip(levels[..., None] * (1, 0.95, 0.8), 0, 255).astype(np.uint8)).save(
        path := Path(f"scan{quarters}.png"), dpi=(600, 600)
    )
    return path


def likeness(found):
    """To the part of the truth that it was cut from."""
    top, left = np.unravel_index(
        signal.correlate(TRUTH, found, "valid").argmax(), np.subtract(TRUTH.shape, found.shape) + 1
    )
    return correlation(found, TRUTH[top:, left:][: len(found), : found.shape[1]])


@pytest.mark.parametrize("light_deg", [270, 180, 225])
def test_one_scan_gives_the_heights_that_brightness_does_not(here, light_deg):
    paths = [scan(light_deg=light_deg)]
    assert correlation(imported(paths)[0], TRUTH[64:-64, 64:-64]) > 0.85
    assert abs(correlation(imported(paths, "none")[0], TRUTH[64:-64, 64:-64])) < 0.1


def test_flecks_of_colour_do_not_become_clouds(here):
    with Image.open(path := scan()) as image:
        flecked = np.asarray(image) * np.random.default_rng(0).normal(1, 0.08, (512, 512, 1))
    Image.fromarray(np.clip(flecked, 0, 255).astype(np.uint8)).save(path, dpi=(600, 600))
    assert ndimage.gaussian_filter(imported([path])[0], 12).std() < ndimage.gaussian_filter(TRUTH, 12).std()


def test_a_scanners_dark_border_is_trimmed(here):
    with Image.open(path := scan()) as image:
        image.paste((20, 20, 20), (0, 0, 12, 512))
        image.save(path, dpi=(600, 600))
    with pytest.warns(pb.PlumbagoWarning, match="edges are not paper"):
        assert likeness(imported([path])[0]) > 0.85


def test_a_light_from_the_other_side_can_be_named(here):
    assert correlation(imported([scan(light_deg=90)], "bottom")[0], TRUTH[64:-64, 64:-64]) > 0.85


@pytest.mark.parametrize("light_deg", [270, 180])
@pytest.mark.parametrize(("turns", "least"), [((2,), 0.85), ((1,), 0.96), ((3,), 0.96), ((3, 1, 2), 0.97)])
def test_scans_turned_by_hand_are_aligned_and_give_the_heights(here, turns, least, light_deg):
    others = [scan(turn, 1.3 * turn - 2.2, (9.4 * turn, -17.7), light_deg) for turn in turns]
    found, _ = imported([scan(light_deg=light_deg), *others])
    assert min(found.shape) > 420
    assert likeness(found) > least


def test_an_imported_paper_is_found_by_name_at_its_true_scale(here, capsys):
    assert plumbago(f"paper import {scan()} {scan(1)} --name Mine --grammage 200 --tooth 0.4") == 0
    plumbago("paper list")
    assert capsys.readouterr().out.splitlines()[-1].split()[:2] == ["mine", "200"]
    drawing = drawn([], paper="MINE", size=(20, 20))
    paper = drawing._easel.sheet.paper
    assert (paper.grammage_gsm, paper.tooth) == (200, 0.4)
    assert paper.tint == pytest.approx((199, 189, 159), abs=2)
    assert likeness(ndimage.zoom(heights(drawing), 2, grid_mode=True, mode="nearest")) > 0.9
    with pytest.raises(pb.PlumbagoError, match="did you mean 'mine'"):
        drawn([], paper="mines")


def test_a_drawing_outlives_its_imported_paper(here, own_papers):
    plumbago(f"paper import {scan()}")
    drawing = drawn(pb.Stroke([0, 40], 10), paper="scan0")
    drawing.save("a.plumbago")
    (own_papers / "scan0.paper").unlink()
    assert np.array_equal(pb.Drawing.open("a.plumbago").image(), drawing.image())


def test_paper_format_version_1_still_opens():
    drawing = drawn([], paper=ROOT / "tests/fixtures/version-1.paper", size=(5, 5))
    assert correlation(heights(drawing), blobs(64)[:59, :59]) > 0.999
    assert (drawing._easel.sheet.paper.tint, drawing._easel.sheet.paper.tooth) == ((240, 230, 220), 0.3)


def test_mistakes_are_refused_and_a_paper_is_not_replaced_unasked(here, own_papers):
    plumbago(f"paper import {scan()} --name mine")
    kept = (own_papers / "mine.paper").read_bytes()
    refused("paper import scan0.png --name MINE", "already a paper")
    refused("paper import scan0.png --name bristol", "built in")
    refused("paper import scan0.png --name ../up", "a paper's name is")
    refused("paper import scan0.png --light north", "unknown light")
    refused("paper import scan0.png --tooth 7", "tooth must be")
    refused(f"paper import scan0.png {scan(1, truth=blobs(640, seed=9))}", r"scan1\.png: does not match scan0\.png")
    refused(f"paper import scan0.png {scan(1)} scan1.png", "turned the same way")
    refused("paper import scan0.png scan0.png", "does not match|turned the same way")
    assert [path.read_bytes() for path in own_papers.iterdir()] == [kept]
    plumbago("paper import scan1.png --name mine --replace")
    assert (own_papers / "mine.paper").read_bytes() != kept


def test_a_newer_or_damaged_paper_is_named_and_the_list_goes_on(own_papers, capsys):
    tifffile.imwrite(own_papers / "new.paper", np.eye(64), description=json.dumps({"version": 2}), metadata=None)
    (own_papers / "bad.paper").write_text("nonsense")
    plumbago("paper list")
    shown = capsys.readouterr()
    assert "cartridge" in shown.out and "bad.paper: is not a readable" in shown.err and "upgrade" in shown.err


def test_a_scan_without_a_dpi_is_announced():
    with pytest.warns(pb.PlumbagoWarning, match="no believable dpi"):
        assert imported([sample("paper/mamurk_a_1.png")])[1]["dpi"] == 300


def test_every_method_can_be_a_sheets_paper(here):
    Path("noise.toml").write_text('version = 1\n[texture]\nmethod = "noise"\ncell_px = 9\nseed = 3')
    Path("quilt.toml").write_text(
        f'version = 1\n[texture]\nmethod = "quilt"\nexample = "{scan()}"\nsize = "500x300"\nflatten = true'
    )
    noise = pb.synthesize("noise", cell_px=9, seed=3)
    quilt = pb.synthesize("quilt", example="scan0.png", size=(500, 300), flatten=True)[..., 1]
    for name, field in (("noise.toml", noise), ("quilt.toml", quilt)):
        assert correlation(heights(drawn([], paper=name)), field[:236, :472]) > 0.99
    assert heights(drawn([], paper="noise", size="A5")).std() == pytest.approx(1, abs=0.1)
