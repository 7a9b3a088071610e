"""Far-off, endless and absurd strokes and sheets."""

from pathlib import Path

import numpy as np
import pytest

import plumbago as pb
from plumbago.drawing import sweeping
from plumbago.formats import stroke
from support.capped import capped, refused_cheaply
from support.commands import refused
from support.marks import drawn, line, state, wave

ABSURD = [float("nan"), float("inf"), -1e16, 10**400]
TOOLS = ["2B", "felt-pen", "stump"]


@pytest.mark.parametrize("value", ABSURD, ids=["nan", "inf", "far", "huge"])
def test_no_argument_takes_an_absurd_number(value):
    calls = [lambda: pb.Drawing(size=(value, 10)), lambda: pb.Drawing(dpi=value), lambda: pb.Drawing(seed=value)]
    calls += [lambda: pb.tool(width_mm=value), lambda: pb.tool("felt-pen", colour=(value, 0, 0))]
    calls += [lambda: pb.synthesize("noise", size=(value, 8)), lambda: pb.synthesize("noise", window=(value, 0, 1, 1))]
    for name in (*stroke.COLUMNS, "width_mm"):
        calls.append(lambda name=name: pb.Stroke(**{"x_mm": [0, 1], "y_mm": 0, name: value}))
    for call in calls:
        with pytest.raises(pb.PlumbagoError):
            call()


@pytest.mark.parametrize("value", ["nan", "inf", "1e12"])
def test_nor_does_a_command(here, value):
    Path("far.csv").write_text(f"stroke,t_s,x_mm,y_mm,pressure\n1,0,1,1,1\n1,1,{value},1,1\n")
    Path("a.csv").write_text("stroke,t_s,x_mm,y_mm,pressure\n1,0,1,1,1\n1,1,9,1,1\n")
    refused("render far.csv -o a.png", "far.csv.*x_mm")
    refused(f"render a.csv -o a.png --dpi {value}", "dpi must be")
    refused(f"render a.csv -o a.png --size {value}x10mm", "size must be")
    for option in ("gain", "overshoot", "dpi"):
        refused(f"curve sketch a.csv -o a.png --{option} {value}", f"{option} must be")
    refused(f"curve relief bristol -o a.paper --gain {value}", "--gain takes")
    refused(f"analyze exponents --orders {value}", "--orders takes")


@pytest.mark.parametrize("tool", TOOLS)
def test_a_stroke_from_a_kilometre_away_costs_and_marks_only_what_is_on_the_sheet(tool):
    def darkness(reach_mm):
        under = drawn(line(20, 0, 20, 20, 1), pb.tool("8B", width_mm=5))
        before = under.image().astype(int)
        under.draw(line(-reach_mm, 10, reach_mm, 10, 0.8), tool)
        return np.abs(under.image() - before).sum()

    near = darkness(100)
    assert near > 0 and capped(darkness, 1e6, memory_mib=128, cpu_s=3) == pytest.approx(near, rel=0.25)


@pytest.mark.parametrize("tool", TOOLS)
def test_a_stroke_taken_in_pieces_marks_the_same(monkeypatch, tool):
    strokes = [wave(2, 38, 9, tool="8B"), wave(2, 38, 10, tool=tool), wave(5, 9, 11, tool=tool), line(5, 2, 35, 18)]
    whole = state(drawn(strokes))
    monkeypatch.setattr(sweeping, "SAMPLES_FOLLOWED_AT_ONCE", 7)
    monkeypatch.setattr(sweeping, "MM_AT_ONCE", 3.0)
    assert state(drawn(strokes)) == whole


def test_a_long_stroke_whose_every_leg_has_many_steps_takes_bounded_memory():
    drawn(line(0, 0, 5, 5))
    turns = np.arange(100_000) % 2
    capped(drawn, pb.Stroke(100 + 50 * turns, 100, 0.5, tilt_x_deg=160 * turns - 80), memory_mib=700, cpu_s=20)


def test_too_many_samples_are_refused(monkeypatch):
    monkeypatch.setattr(stroke, "MAX_STROKE_SAMPLES", 3)
    with pytest.raises(pb.PlumbagoError, match="4 samples is over the limit of 3"):
        pb.Stroke(range(4), 0)


def test_the_largest_sheet_is_not_made_an_array():
    drawing = pb.Drawing(np.random.default_rng(0).normal(size=(64, 64)), (3000, 3000), 1200)
    refused_cheaply("limit of 4,294,967,296 pixels", drawing.image, memory_mib=64)
