"""`plumbago curve`, and its model files."""

import json
import re
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import plumbago as pb
from plumbago.curves.fitting import rms
from plumbago.curves.sampling import resampled
from plumbago.formats.outlines import read_outline
from plumbago.paper.sources import load_paper
from support.commands import pixels, plumbago, refused
from support.curves import gear, read_rows, rough_walk, write_rows
from support.needs import ROOT

PLAIN, PROJECTED = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/methods/curves.md").read_text("utf-8"), re.S)
BOX = '<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="30mm" viewBox="0 0 40 30">{}</svg>'.format(
    '<path d="M5 5H35V25H5Z" fill="none" stroke="#000" stroke-width="0.5"/>'
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_rows("gear.csv", gear(128, teeth=7, depth=0.2))
    write_rows("ring.csv", gear(128, depth=0, radius=3))
    Path("box.svg").write_text(BOX)


def test_a_fit_is_written_with_its_model_and_plot(capsys):
    plumbago("curve fit gear.csv -o fit.csv --save-model gear.toml --plot fit.png --json")
    report, fitted = json.loads(capsys.readouterr().out), read_rows("fit.csv")
    assert Path("fit.csv").read_text().startswith("x,y\n")
    errors = np.hypot(*(fitted - read_rows("gear.csv")).T)
    assert np.sqrt(np.square(errors).mean()) == pytest.approx(report["rms_by_stage"][2])
    assert (report["coordinates"], report["weights"], report["closed"]) == (32, 24, True)
    assert pixels("fit.png").std() > 5
    plumbago("curve generate gear.toml -o again.csv")
    np.testing.assert_allclose(read_rows("again.csv"), fitted, atol=1e-9)
    plumbago("curve amplify gear.csv --model gear.toml --classic --gain 0 --levels 3 -o bare.csv")
    np.testing.assert_allclose(read_rows("bare.csv"), fitted, atol=1e-9)


def test_no_stage_raises_the_error(capsys):
    Path("triangle.csv").write_text("0,0\n1,0\n0,1\n0,0\n")
    plumbago("curve fit triangle.csv -o fit.csv --points 32 --save-model fit.toml --json")
    errors = json.loads(capsys.readouterr().out)["rms_by_stage"]
    assert errors == sorted(errors, reverse=True)
    plumbago("curve generate fit.toml -o again.csv")
    triangle = resampled(read_outline(Path("triangle.csv")), 32).points
    assert [rms(read_rows(name) - triangle) for name in ("fit.csv", "again.csv")] == pytest.approx([errors[2]] * 2)


def test_a_fit_in_space_with_another_ifs():
    write_rows("walk.csv", rough_walk(50, 3))
    plumbago("curve fit walk.csv -o fit.csv --control-points 3 --transforms 3 --points 250 --levels 1")
    assert read_rows("fit.csv").shape == (243, 3)
    np.testing.assert_allclose(read_rows("fit.csv")[[0, -1]], read_rows("walk.csv")[[0, -1]], atol=0.5)
    refused("curve transfer walk.csv gear.csv -o out.csv", "gear.csv is in 2-D and walk.csv in 3-D")


def test_a_straight_line_is_fitted_exactly():
    Path("line.txt").write_text("1e9 5\n1.000000001e9 7\n")
    plumbago("curve fit line.txt -o fit.csv --points 64")
    np.testing.assert_allclose(read_rows("fit.csv"), np.linspace([1e9, 5], [1e9 + 1, 7], 64), rtol=0, atol=1e-4)


def test_a_transfer_takes_either_model():
    write_rows("gear.csv", gear(128, teeth=24, depth=0.1))
    for whose in ("shape", "texture"):
        plumbago(f"curve transfer ring.csv gear.csv --model {whose} --levels 3 -o {whose}.csv")
        assert np.hypot(*read_rows(f"{whose}.csv").T).mean() == pytest.approx(3, abs=0.05)
        assert np.hypot(*read_rows(f"{whose}.csv").T).std() > 0.02
    assert np.abs(read_rows("shape.csv") - read_rows("texture.csv")).max() > 1e-3


@pytest.mark.parametrize("command", ["amplify gear.csv", "transfer ring.csv gear.csv"])
def test_a_model_may_have_any_name_and_is_never_written_over(command):
    for name in ("model", "model.txt"):
        Path(name).write_text(PROJECTED)
    plumbago(f"curve {command} --model model -o out.csv")
    refused(f"curve {command} --model model.txt -o model.txt", "also an input")
    assert Path("model.txt").read_text() == PROJECTED


def test_every_kind_of_output():
    Path("model.toml").write_text(PROJECTED)
    for name in ("out.svg", "out.png", "out.txt", "pencil.png --tool 4B --size 40x30mm --dpi 127"):
        plumbago(f"curve amplify box.svg --model model.toml --gain 1 -o {name}")
    rows, line = read_outline(Path("out.txt")), read_outline(Path("out.svg"))
    np.testing.assert_allclose([rows.points.min(axis=0), rows.points.max(axis=0)], [[5, 5], [35, 25]], atol=1e-3)
    np.testing.assert_allclose(line.path, rows.path, atol=1e-3)
    assert np.divide(*np.ptp(read_outline(Path("out.png")).points, axis=0)) == pytest.approx(1.5, abs=0.01)
    drawn = pixels("pencil.png")[..., 0]
    assert drawn.shape == (150, 200)
    assert drawn[30:120, 30:170].min() > 220 > 160 > drawn[75, :20].min()


def test_the_models_in_the_docs():
    Path("koch.toml").write_text(PLAIN)
    plumbago("curve generate koch.toml --levels 3 -o koch.csv")
    np.testing.assert_allclose(np.hypot(*np.diff(read_rows("koch.csv"), axis=0).T), np.full(64, 1 / 27), rtol=0.01)
    refused("curve amplify gear.csv --model koch.toml -o out.csv", "a plain IFS has no detail")
    Path("space.toml").write_text(
        "version = 1\nmaps = [[[0.5,0,0,0],[0,0.5,0,0],[0,0,0.5,0]], [[0.5,0,0,1],[0,0.5,0,2],[0,0,0.5,3]]]"
    )
    plumbago("curve generate space.toml --levels 2 -o space.csv")
    np.testing.assert_allclose(read_rows("space.csv"), np.linspace([0, 0, 0], [2, 4, 6], 5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PROJECTED.replace("version = 1", "version = 2"), "format version 2"),
        (PROJECTED.replace("control_points", "control_point"), "line 2: unknown key"),
        (PROJECTED.replace("[1, 0, 0]", "[1, 1, 0]"), r"line 3: row 1 of transforms\[1\] sums to 2"),
        (PROJECTED.replace("[1, 0, 0]", "[1, 0]"), "line 3: transforms must be two or more matrices of 3 rows"),
        (PROJECTED.replace("[1, 0, 0]", "[4, -3, 0]"), "each must contract"),
        (PROJECTED + "levels = 30", "more than the limit"),
        (PROJECTED + "detail = [[[1, 2]]]", "displacements is missing"),
        (PLAIN.replace("[[0.3333, 0, 0]", "[[3, 0, 0]"), r"maps\[1\] scales by 3"),
        ("version = 1\nmaps = []", "two or more maps"),
        ("version = 1\nmaps = [[[0.5,0,0],[0,0.5,0]], [[0.5,0,0],[0,0.5,0]]]", "a single point"),
    ],
)
def test_a_faulty_model_is_refused(text, message):
    Path("bad.toml").write_text(text)
    refused("curve generate bad.toml -o out.csv", f"bad.toml.*{message}")


@pytest.mark.parametrize("text", [PLAIN, PROJECTED])
def test_too_many_levels_in_the_command_are_not_blamed_on_the_model(text):
    Path("good.toml").write_text(text + "levels = 2")
    refused("curve generate good.toml --levels 30 -o out.csv", r"good\.toml: 30 levels .* fewer --levels")


@pytest.mark.parametrize("output", ["out.png", "out.svg", "out.png --tool 2B"])
def test_a_blank_picture_is_refused(output):
    Path("pole.csv").write_text("3,4,0\n3,4,9\n")
    Path("model.toml").write_text(PROJECTED)
    refused(f"curve amplify pole.csv --model model.toml -o {output}", "runs along z")
    plumbago("curve amplify pole.csv --model model.toml -o out.csv")


def test_the_plot_shows_the_error_that_is_printed(capsys):
    write_rows("spiky.csv", gear(300, teeth=50, depth=0.6))
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plumbago("curve fit spiky.csv -o fit.csv --points 32 --plot fit.svg")
    printed = re.findall(r"RMS error (\S+%)", capsys.readouterr().err)[-1]
    assert f"RMS {printed}" in Path("fit.svg").read_text("utf-8")


def test_a_sketch_is_strokes_or_a_picture():
    x = np.arange(0, 300, 0.5)
    rows = "".join(f"0,0,{along},{0.2 * np.sin(along * np.pi / 3)},0.5\n" for along in x)
    Path("hand.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n" + rows)
    plumbago("curve sketch box.svg --from hand.csv --gain 2 -o sketch.csv --dpi 50")
    top, *others = pb.read_strokes("sketch.csv")
    assert len(others) == 3
    assert (top.samples[:, 2].mean(), top.samples[:, 2].std()) == pytest.approx((5, 0.28), abs=0.06)
    Path("hand.csv").write_text(
        "stroke,t_s,x_mm,y_mm,pressure\n" + "".join(f"0,0,{at},{0.02 * np.sin(at * np.pi / 3)},0.5\n" for at in x)
    )
    plumbago("curve sketch box.svg --from hand.csv -o steady.csv --dpi 50")
    assert pb.read_strokes("steady.csv")[0].samples[:, 2].std() == pytest.approx(0.2, abs=0.04)
    plumbago("curve sketch box.svg -o sketch.png --dpi 127")
    assert pixels("sketch.png")[20:30, 40:160, 0].min(axis=0).mean() < 170


def test_a_reworked_paper_is_one_to_draw_on():
    def shading(paper):
        drawing = pb.Drawing(paper, (20, 20), dpi=150)
        drawing.draw(pb.Stroke([0, 20], 10), pb.tool("4B", width_mm=12))
        return drawing.image()[45:75, 30:90, 0]

    plumbago("curve relief cartridge --dpi 150 -o rough.paper")
    plumbago("curve relief cartridge --dpi 150 --gain 1 -o same.paper")
    plumbago("curve relief bristol --from rough.paper --dpi 150 -o mixed.paper")
    assert shading("rough.paper").std() > 1.3 * shading("cartridge").std()
    assert shading("mixed.paper").std() > 1.5 * shading("bristol").std()
    same, mixed, cartridge, bristol = (
        load_paper(name, 150, 9999, 9999) for name in ("same.paper", "mixed.paper", "cartridge", "bristol")
    )
    assert (same.tooth, same.relief_um) == pytest.approx((cartridge.tooth, cartridge.relief_um), rel=0.01)
    assert np.abs((same.swatch & 255).astype(int) - (cartridge.swatch & 255)).max() <= 1
    assert mixed.tint == bristol.tint


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("fit gear.csv -o gear.csv", "also an input"),
        ("fit gear.csv -o out.doc", "must end in one of"),
        ("fit gear.csv -o out.png --plot out.png", "also the --output"),
        ("fit gear.csv -o out.csv --save-model no/model.toml", "no folder"),
        ("fit gear.csv -o out.csv --levels 9", "128 points have 5 levels"),
        ("fit gear.csv -o out.png --tool 99Z", "unknown tool"),
        ("fit none.csv -o out.csv", "cannot be read"),
        ("amplify gear.csv -o out.csv --gain nan", "--gain takes numbers"),
        ("amplify gear.csv -o out.csv --gain 1,2 --levels 3", "--gain has 2 numbers"),
        ("transfer gear.csv ring.csv -o out.csv --model textur", "did you mean 'texture'"),
        ("sketch box.svg --from box.svg -o out.png", "box.svg: has no tremor"),
        ("sketch box.svg -o out.png --gain -1", "--gain must be"),
        ("relief cartridge -o out.png", r"must end in \.paper"),
        ("relief cartridge -o out.paper --dpi 50 --levels 8", "too small for 8 levels"),
    ],
)
def test_a_mistake_writes_nothing(command, message):
    refused(f"curve {command}", message)
    assert not list(Path().glob("out.*"))
