"""Points that blunt, and sharpening them."""

import numpy as np
import pytest

import plumbago as pb
from support.marks import drawn, line, live, part, plane, state

TRIAL = line(2, 16, 38, 16, 0.7)


def scribbled(tool, metres, pressure=0.7):
    turns = round(metres * 1000 / 30) + 1
    return drawn(pb.Stroke(5 + 30 * (np.arange(turns) % 2), np.full(turns, 4.0), pressure), tool)


def width_mm(drawing, tool):
    drawing.draw(TRIAL, tool)
    darkest = 255 - part(drawing.image().min(axis=2), 5, 12, 35, 20).mean(axis=1)
    drawing.undo()
    return (darkest - darkest[0]).sum() / (darkest.max() - darkest[0]) * 25.4 / 300


def growth(name, metres, pressure=0.7):
    tool = pb.tool(name, width_mm=0.5, wears=True)
    return width_mm(scribbled(tool, metres, pressure), tool) / width_mm(scribbled(tool, 0, 0), tool)


def test_a_point_widens_with_distance_softness_and_pressure():
    usual = growth("2B", 2)
    assert 1.3 < usual < growth("2B", 6) - 0.3
    assert growth("4H", 2) + 0.3 < usual < growth("8B", 2) - 0.3
    assert growth("2B", 2, 0.2) + 0.3 < usual
    assert growth("coloured-pencil", 2) > 1.3


def test_it_widens_no_further_than_its_lead_allows():
    assert growth("8B", 40) == pytest.approx(growth("8B", 80), rel=0.01)


def test_it_widens_within_a_stroke():
    graphite = plane(drawn(line(0, 10, 900, 10, 1.0), pb.tool("8B", width_mm=0.3, wears=True), size=(900, 20), dpi=200))
    assert graphite[:, -200:].sum() > 2 * graphite[:, :200].sum()


def test_each_pencil_has_its_own_wear_and_is_sharpened_alone():
    red, blue = (pb.tool("coloured-pencil", colour=name, wears=True) for name in ("red", "blue"))
    drawing = scribbled(red, 5)
    points = drawing._easel.points
    assert (points.worn_mm(red), points.worn_mm(blue)) == (pytest.approx(3500, rel=0.01), 0)
    drawing.sharpen(blue)
    assert points.worn_mm(red) > 0
    drawing.sharpen(red)
    drawing.draw(TRIAL, red)
    assert points.worn_mm(red) == pytest.approx(36 * 0.7)


def test_a_name_sharpens_that_pencil_in_every_colour():
    blue, soft = pb.tool("coloured-pencil", colour="blue", wears=True), pb.tool("6B", wears=True)
    (drawing := scribbled(blue, 1)).draw(TRIAL, soft)
    drawing.sharpen("coloured-pencil")
    assert drawing._easel.points.worn_mm(blue) == 0 < drawing._easel.points.worn_mm(soft)


def test_undoing_the_first_stroke_after_sharpening_leaves_the_point_sharp():
    tool = pb.tool("6B", wears=True)
    (drawing := scribbled(tool, 3)).sharpen()
    drawing.draw(TRIAL, tool)
    drawing.undo()
    assert drawing._easel.points.worn_mm(tool) == 0
    drawing.redo()
    assert drawing._easel.points.worn_mm(tool) == pytest.approx(36 * 0.7)


def test_a_sharpened_point_marks_like_a_new_one_even_after_reopening(tmp_path):
    tool = pb.tool("6B", wears=True)
    drawing, fresh_mm = scribbled(tool, 3), width_mm(scribbled(tool, 0, 0), tool)
    for sharpens, expected_mm in ((False, width_mm(drawing, tool)), (True, fresh_mm)):
        if sharpens:
            drawing.sharpen()
        drawing.save(tmp_path / "a.plumbago")
        assert width_mm(pb.Drawing.open(tmp_path / "a.plumbago"), tool) == pytest.approx(expected_mm)


def test_wear_is_the_same_by_pen_in_one_call_and_after_undoing():
    tool, strokes = pb.tool("8B", wears=True), [line(2, y, 38, y, 1.0) for y in range(2, 19)]
    by_pen = drawn([])
    for stroke in strokes:
        live(by_pen, TRIAL, tool)
        by_pen.undo()
        live(by_pen, stroke, tool)
    assert state(by_pen) == state(drawn(strokes, tool)) != state(drawn(strokes, "8B"))


def test_a_point_that_does_not_wear_stays_as_it_is():
    assert width_mm(scribbled("8B", 20), "8B") == width_mm(scribbled("8B", 0, 0), "8B")
