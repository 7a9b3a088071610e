import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.drawing.lighting import Lamp
from plumbago.paper.catalogue import recipes
from plumbago.scene.examples import example_scenes
from plumbago.scene.opening import Choices, open_work
from support.marks import drawn, wave

SCENE = """version = 1
[sheet]
paper = "bristol"
size = "40x20mm"
seed = 3
[lamp]
elevation_deg = 20
[[strokes]]
file = "a.csv"
tool = "4B"
width_mm = 2
"""


@pytest.fixture
def opened(tmp_path):
    def opened(text, **choices):
        (tmp_path / "a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n0,0,2,10,0.5\n0,0,38,10,0.5\n")
        (tmp_path / "a.toml").write_text(text)
        return open_work(tmp_path / "a.toml", Choices(**choices))

    return opened


def test_a_scene_sets_the_sheet_lamp_and_tool(opened):
    easel, [(_, tool)] = opened(SCENE)
    assert (easel.sheet.paper.name, easel.sheet.size_mm, easel.sheet.seed) == ("bristol", (40, 20), 3)
    assert (easel.lamp, tool) == (Lamp(elevation_deg=20), pb.tool("4B", width_mm=2))


def test_choices_override_the_scene(opened):
    easel, [(_, tool)] = opened(SCENE, sheet={"paper": "canvas"}, tool={"name": "H"})
    assert (easel.sheet.paper.name, easel.sheet.seed, tool) == ("canvas", 3, pb.tool("H", width_mm=2))


def test_choosing_a_pencil_leaves_an_eraser_pass_alone(opened):
    _, marks = opened(SCENE + '[[strokes]]\nfile = "a.csv"\ntool = "eraser"', tool={"name": "H", "width_mm": 1})
    assert [tool for _, tool in marks] == [pb.tool("H", width_mm=1), pb.tool("eraser")]


def test_a_drawing_cannot_be_enlarged_beyond_the_paper_that_it_kept(tmp_path):
    drawn([], paper=np.random.default_rng(0).normal(size=(99, 99)), size=(2, 2)).save(tmp_path / "a.plumbago")
    with pytest.raises(pb.PlumbagoError, match="name the paper again"):
        open_work(tmp_path / "a.plumbago", Choices({"size": "A6"}))


def test_a_scan_is_found_beside_the_scene(opened, tmp_path):
    Image.fromarray(np.random.default_rng(0).integers(200, 256, (80, 80), np.uint8)).save(tmp_path / "scan.png")
    assert opened(SCENE.replace("bristol", "scan.png"))[0].sheet.paper.name == "scan.png"


def test_strokes_that_leave_the_sheet_are_announced(opened):
    with pytest.warns(pb.PlumbagoWarning, match="1 of 1 strokes run off the 30x20mm sheet"):
        opened(SCENE.replace("40x20", "30x20"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "", "must begin with its format's version"),
        ("version = 1", "version = 2", "version 2.*upgrade"),
        ("seed = 3", "sead = 3", "line 5: unknown key 'sead'; did you mean 'seed'"),
        ("seed = 3", 'seed = "3"', "line 5: sheet.seed should be a valid integer"),
        ("seed = 3", "seed = ", "not valid TOML.*line 5"),
        ("40x20mm", "huge", "line 4: sheet.size: size must be"),
        ("= 20", "= 0", "line 7: lamp.elevation_deg"),
        ("4B", "4X", r"line 10: strokes\[1\].tool: unknown tool"),
        ('file = "a.csv"', "", r"line 8: strokes\[1\].file is missing"),
        ("a.csv", "b.csv", "b.csv: cannot be read"),
        ("a.csv", "a\\u0000.csv", "cannot be read"),
        ("bristol", "long" * 99, "unknown paper"),
        ("bristol", "vellum", "unknown paper 'vellum'"),
    ],
)
def test_a_mistake_is_named_with_its_place(opened, old, new, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.toml.*{message}"):
        opened(SCENE.replace(old, new))


def test_a_drawing_can_be_redone_on_another_sheet(tmp_path):
    drawn(wave(2, 38, 10), "6B", seed=4).save(tmp_path / "a.plumbago")
    redone = drawn([])
    redone._easel, marks = open_work(tmp_path / "a.plumbago", Choices({"dpi": 150}))
    redone._easel.draw(marks)
    assert np.array_equal(redone.image(), drawn(wave(2, 38, 10), "6B", seed=4, dpi=150).image())


def test_there_is_a_grade_chart_for_every_paper():
    swatches = {f"swatches-{paper}" for paper in ("cartridge", "pastel", "watercolour")}
    drawings = {"architect", "kingfisher", "still-life"}
    assert set(example_scenes()) == {*drawings, *swatches, *(f"grades-{paper}" for paper in recipes())}


@pytest.mark.parametrize("name", example_scenes())
def test_every_example_has_clean_paper_mid_tones_and_darks(name):
    drawing = drawn([])
    drawing._easel, marks = open_work(example_scenes()[name], Choices())
    drawing._easel.draw(marks)
    tone = 1 - drawing.image().mean(axis=2) / np.mean(drawing._easel.sheet.paper.tint)
    clean, middling, dark = np.histogram(tone, [-1, 0.08, 0.55, 0.97])[0] / tone.size
    assert clean > 0.3 and middling > 0.08 and dark > 0.005
    assert tone.max() < 0.97
