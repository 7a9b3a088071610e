"""Strokes that miss the sheet."""

from pathlib import Path

import numpy as np
import pytest

import plumbago as pb
from plumbago.app.workspace import Workspace
from plumbago.drawing.placing import count_off_sheet, fitted
from plumbago.formats.stroke import bounds_mm
from plumbago.scene.opening import Choices, open_work
from support.commands import pixels, plumbago
from support.marks import drawn, layered, line

HEADER = "stroke,t_s,x_mm,y_mm,pressure\n"
FAR = f"{HEADER}0,0,1000,-500,1\n0,1,1400,-400,1\n"


def bounds_of(marks):
    return pytest.approx(bounds_mm([stroke for stroke, _ in marks]))


@pytest.mark.parametrize(
    ("stroke", "bounds"),
    [
        (line(1000, -500, 1400, -400), [1, 5.25, 39, 14.75]),
        (line(0, 0, 0.001, 0.001), [11, 1, 29, 19]),
        (line(-1e6, 7, 1e6, 7), [1, 10, 39, 10]),
        (line(90, 0, 90, 3), [20, 1, 20, 19]),
        (pb.Stroke(500, 500), [20, 10, 20, 10]),
        (line(0, 0, 5e-324, 0, width_mm=1), [20, 10, 20, 10]),
    ],
)
def test_any_extent_is_centred_within_a_margin(stroke, bounds):
    assert bounds_mm(fitted([stroke], (40, 20))) == pytest.approx(bounds)


def test_stated_widths_are_scaled_and_stay_on_the_sheet():
    wide, fine, plain = fitted([line(0, 0, 360, 0, width_mm=mm, t_s=3) for mm in (20, 0.1, None)], (40, 20))
    assert [wide.width_mm, fine.width_mm, plain.width_mm] == pytest.approx([2, 0.05, None])
    np.testing.assert_allclose(wide.samples, [[3, 2, 10, 0.5, 0, 0], [3, 38, 10, 0.5, 0, 0]])
    assert fitted([], (40, 20)) == []


@pytest.mark.parametrize(
    ("stroke", "counts"),
    [
        (line(0, 0, 40, 20), (0, 0)),
        (line(5, 5, 50, 5), (1, 0)),
        (line(-5, 10, 50, 12), (1, 0)),
        (line(-9, 12, 12, -9), (1, 0)),
        (line(-12, 9, 9, -12), (1, 1)),
        (line(0, -0.1, 40, -0.1), (1, 0)),
        (pb.Stroke([-5, 45, 45, -5], [-5, -5, 25, 25]), (1, 1)),
        (pb.Stroke(41, 5), (1, 1)),
    ],
)
def test_a_miss_is_told_from_an_overrun(stroke, counts):
    assert count_off_sheet(pb.tool().paired_with([line(1, 1, 2, 2), stroke]), (40, 20)) == counts


def test_render_reports_a_miss_and_fit_mends_it(here):
    Path("far.csv").write_text(FAR)
    with pytest.warns(pb.PlumbagoWarning, match="1 of 1 strokes run off the 40x20mm sheet, 1 of them wholly.*--fit"):
        plumbago("render far.csv --size 40x20mm -o blank.png")
    plumbago("render far.csv --size 40x20mm --fit --backend cpu -o fit.png")
    drawing = drawn([])
    drawing.draw(pb.read_strokes("far.csv"), fit=True)
    assert np.array_equal(pixels("fit.png"), drawing.image())
    assert not np.array_equal(pixels("fit.png"), pixels("blank.png"))


def test_the_api_reports_a_miss():
    with pytest.warns(pb.PlumbagoWarning, match="2 of 2 strokes run off .* 2 of them wholly.*fit=True"):
        drawn([line(5, 25, 50, 25), line(50, 5, 60, 5)])


def test_the_window_replays_fitted_strokes(here):
    Path("far.csv").write_text(FAR)
    workspace = Workspace(Path("far.csv"), Choices({"size": (40, 20)}, fit=True))
    workspace.player.finish()
    workspace.advance(1)
    assert bounds_of(workspace.easel.history) == [1, 5.25, 39, 14.75]


def test_a_scenes_files_are_fitted_together(here):
    for name, row in (("a", "100,100"), ("b", "200,100"), ("signature", "3,3")):
        Path(f"{name}.csv").write_text(f"{HEADER}0,0,{row},1\n")
    passes = '{file = "a.csv", fit = true}, {file = "signature.csv"}, {file = "b.csv", fit = true}'
    Path("s.toml").write_text(f'version = 1\nstrokes = [{passes}]\n[sheet]\nsize = "40x20mm"')
    places = [stroke.samples[0, 1:3] for stroke, _ in open_work(Path("s.toml"), Choices())[1]]
    np.testing.assert_allclose(places, [[1, 10], [3, 3], [39, 10]])


def test_a_document_is_fitted_with_its_layers(here):
    (saved := layered(here)).save("a.plumbago")
    easel, _ = open_work(Path("a.plumbago"), Choices({"size": (20, 20)}, fit=True))
    assert bounds_mm([stroke for stroke, _ in easel.history]) == pytest.approx([1, 6, 19, 14])
    assert [step.layer for step in easel.timeline.drawn()] == [0, 1, 2]
    assert easel.sheet.arrangement.layers == saved._easel.sheet.arrangement.layers
