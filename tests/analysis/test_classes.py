"""Classifying and segmenting, on textures whose examples are drawn with another seed."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import plumbago as pb
from plumbago.analysis import cells
from plumbago.analysis.labels import label_colours
from plumbago.analysis.segmentation import segmented
from support.commands import pixels, plumbago, refused
from support.patterns import checks, grain, pebbles, reported, scrambled, subject, written

NAMES = ["fine", "pebbles", "scrambled", "streaks"]


def textures(side, seed):
    """All of one mean and deviation; two have one spectrum too."""
    stones = pebbles(side, seed)
    greys = grain(side, 0.6, seed), stones, scrambled(stones, seed), grain(side, (0.6, 3), seed + 50)
    return [0.5 + 0.1 * (grey - grey.mean()) / grey.std() for grey in greys]


def mosaic(side=192):
    down, across = np.indices((side, side)) / side
    truth = np.where(np.hypot(down - 0.4, across - 0.6) < 0.25, 1, 3 * (down + 0.3 * across > 0.9))
    return np.choose(truth, textures(side, 1)), truth


@pytest.fixture(autouse=True)
def examples(in_a_folder):
    Path("examples").mkdir()
    for name, grey in zip(NAMES, textures(128, 0), strict=True):
        written(f"examples/{name}.tif", grey)


def classes(command, capsys):
    return [each["class"] for each in reported(f"classify {command} --examples examples", capsys)["pictures"]]


def test_fresh_crops_are_classified_by_pattern(capsys):
    files = [written(f"{at}.tif", grey[:64, :80]) for at, grey in enumerate(textures(128, 1))]
    assert classes(" ".join(files), capsys) == NAMES


def test_tone_counts_unless_it_is_ignored(capsys):
    written("examples/red.tif", grain(96, 0.75, 3, 0.01)[..., None] * (1.6, 0.6, 0.4))
    written("a.tif", grain(64, 0.6, 4, 0.01)[..., None] * (1.6, 0.6, 0.4))
    assert classes("a.tif", capsys) + classes("a.tif --ignore-tone", capsys) == ["red", "fine"]


def test_the_distance_tells_when_no_class_fits(capsys):
    written("a.tif", textures(96, 2)[0]), written("b.tif", checks(96))
    fits, stranger = reported("classify a.tif b.tif --examples examples", capsys)["pictures"]
    assert fits["distance"] < 0.1 < 0.3 < stranger["distance"]


def test_a_subfolder_is_one_class_and_strays_are_reported(capsys):
    Path("examples/mixed/deeper").mkdir(parents=True)
    for name in ("fine", "streaks"):
        Path(f"examples/{name}.tif").rename(f"examples/mixed/{name}.tif")
    for name in ("notes.txt", "empty.png", ".DS_Store"):
        Path("examples", name).touch()
    written("examples/icon.tif", grain(8)), written("a.tif", textures(64, 2)[3])
    with pytest.warns(pb.PlumbagoWarning) as caught:
        (found,) = reported("classify a.tif --examples examples -o plot.png", capsys)["pictures"]
    skipped = [Path(str(each.message).split(": ")[0]).name for each in caught]
    assert skipped == ["empty.png", "icon.tif", "deeper", "notes.txt"]
    assert (found["class"], Path(found["example"]).name, len(found["ranking"])) == ("mixed", "streaks.tif", 3)
    assert pixels("plot.png").std() > 10


def test_segmenting_by_examples_writes_labels_with_a_palette(capsys):
    grey, truth = mosaic()
    written("$a_$.tif", np.rint(grey.clip(0, 1) * 65535).astype(np.uint16)[:-3, :-1])
    report = reported("segment $a_$.tif --examples examples -o labels.png --plot plot.png", capsys)  # no formula
    with Image.open("labels.png") as image:
        labels, colours = np.asarray(image), np.asarray(image.convert("RGB"))
    assert np.mean(labels == truth[:-3, :-1]) > 0.95
    assert [each["class"] for each in report["classes"]] == NAMES
    for each in report["classes"]:
        assert each["share"] == pytest.approx(np.mean(labels == each["label"]), abs=1e-5)
        assert (colours[labels == each["label"]] == list(bytes.fromhex(each["colour"][1:]))).all()
    assert pixels("plot.png").std() > 10


@pytest.mark.parametrize(("zoom", "options"), [(1, ""), (1, "--ignore-tone"), (2, "--window 64")])
def test_segmenting_without_examples_numbers_the_regions_from_the_largest(zoom, options, capsys):
    grey, truth = mosaic()
    plumbago(f"analyze segment {written('a.tif', ndimage.zoom(grey, zoom))} --classes 3 -o labels.tif {options}")
    with Image.open("labels.tif") as image:
        assert np.mean(np.array([0, 3, 1])[np.asarray(image)[::zoom, ::zoom]] == truth) > 0.95
    assert "texture 2" in capsys.readouterr().out


def test_colour_alone_and_blank_paper_make_regions():
    colours = grain(96)[..., None] * np.where(np.arange(96)[:, None] < 60, (1.2, 0.95, 0.9), (0.8, 1.05, 1.1))
    for picture in (colours, np.where(np.arange(96) < 60, grain(96), 1)):
        labels = segmented(subject(picture), 2, True, 32).labels
        assert np.mean(labels == (np.arange(96) >= 60)) > 0.95


def test_a_step_between_two_textures_is_not_taken_for_a_third(capsys):
    fine, _, _, streaks = textures(128, 2)
    written("a.tif", np.where(np.arange(128) < 64, fine / 8 + 0.1, streaks / 8 + 0.8))
    report = reported("segment a.tif --examples examples --ignore-tone", capsys)
    assert [each["class"] for each in report["classes"] if each["share"]] == ["fine", "streaks"]


@pytest.mark.parametrize("pool", [1, 3])
def test_tiles_leave_no_seams(pool, monkeypatch):
    picture = subject(pebbles(150)[:131, :, None] * (1, 0.9, 0.7))
    whole = cells.cells_of(picture, True, pool)
    monkeypatch.setattr(cells, "TILE_PX", 48)
    np.testing.assert_allclose(cells.cells_of(picture, True, pool), whole, atol=2e-3)


@pytest.mark.filterwarnings("ignore:.*classes found a region")
@pytest.mark.parametrize("shape", [(16, 16), (17, 300), (300, 16), (33, 47)])
def test_small_and_narrow_pictures_are_segmented(shape, capsys):
    written("a.tif", pebbles(300)[: shape[0], : shape[1]])
    for option in ("--classes 8", "--examples examples"):
        report = reported(f"segment a.tif {option} -o labels.bmp", capsys)
        assert sum(each["share"] for each in report["classes"]) == pytest.approx(1, abs=1e-4)
        assert pixels("labels.bmp").shape[:2] == shape


def test_classes_that_find_no_region_are_reported():
    with pytest.warns(pb.PlumbagoWarning, match="of the 20 classes found a region"):
        found = segmented(subject(np.where(np.arange(64) < 24, grain(64), 1)), 20, True, 32)
    assert np.unique(found.labels).tolist() == list(range(len(found.names)))


def test_no_two_labels_share_a_colour():
    assert len(np.unique(label_colours(256), axis=0)) == 256


def test_mistakes_are_refused_and_nothing_is_written():
    written("a.tif", grain(64)), written("flat.tif", np.ones((64, 64))), Path("none").mkdir()
    for command, message in {
        "segment a.tif": "give either",
        "segment a.tif --classes 2 --examples examples": "give either",
        "segment a.tif --classes 2 -o out.jpg": "a label picture's name must end",
        "segment a.tif --classes 2 -o a.tif": "is also an input",
        "segment a.tif --examples examples -o examples/fine.tif": "is also an input",
        "segment a.tif --classes 2 -o out.png --plot out.png": "cannot be both",
        "segment a.tif --classes 2 --window 64 -o out.png": "too small to divide",
        "segment flat.tif --classes 2 -o out.png": "flat.tif is flat",
        "classify flat.tif --examples examples -o out.png": "flat.tif is flat",
        "classify a.tif --examples none": "none: holds pictures of no class",
        "classify a.tif --examples missing": "missing: cannot be read",
        "classify a.tif --examples a.tif": "must be a folder",
    }.items():
        refused(f"analyze {command}", message)
    assert not list(Path().glob("out.*"))
