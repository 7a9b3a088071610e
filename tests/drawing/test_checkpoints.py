"""Undoing after heavy blending, by the work that it takes."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.drawing import checkpoints, history, retracing
from support.marks import drawn, line, live, patch, state

COUNT = 98


@pytest.fixture
def replayed(monkeypatch):
    """The strokes that retracing draws. No stroke has a patch."""
    strokes, sweep = [], retracing.sweep
    monkeypatch.setattr(history, "PATCH_BYTES", 0)
    monkeypatch.setattr(
        retracing, "sweep", lambda onto, runs, *rest: strokes.extend(runs.tools) or sweep(onto, runs, *rest)
    )
    return strokes


def rubs(count=COUNT, seed=0):
    ends = np.random.default_rng(seed).uniform(0, (60, 20, 60, 20), (count, 4))
    return [line(*each, 0.8) for each in ends]


def shaded():
    return drawn(patch(0.6, 30)[::8], pb.tool("charcoal", width_mm=3), (60, 20), dpi=100)


def blended(how, count=COUNT):
    drawing = shaded()
    if how == "at once":
        drawing.draw(rubs(count), "finger")
    for rub in rubs(count) * (how != "at once"):
        live(drawing, rub, pb.tool("finger")) if how == "by pen" else drawing.draw(rub, "finger")
    return drawing


@pytest.mark.parametrize("how", ["at once", "one by one", "by pen"])
def test_the_last_of_many_blenders_is_undone_by_replaying_few(replayed, how):
    drawing = blended(how)
    for undone in (1, 2, 3):
        replayed.clear()
        assert drawing.undo() and len(replayed) <= 8
        assert state(drawing) == state(blended("at once", COUNT - undone))


def test_undoing_them_all_replays_each_a_few_times(replayed):
    drawing = blended("at once")
    for _ in range(COUNT):
        drawing.undo()
    assert len(replayed) < 8 * COUNT and state(drawing) == state(shaded())


def test_an_opened_drawing_replays_its_blenders_once_and_not_for_a_new_one(replayed, tmp_path):
    blended("at once").save(tmp_path / "a.plumbago")
    before = state(drawing := pb.Drawing.open(tmp_path / "a.plumbago", "cpu"))
    drawing.draw(line(0, 0, 60, 20), "finger")
    assert drawing.undo() and len(replayed) == 1 and state(drawing) == before
    assert drawing.undo() and len(replayed) > COUNT / 2
    replayed.clear()
    assert drawing.undo() and len(replayed) <= 8
    assert state(drawing) == state(blended("at once", COUNT - 2))


@pytest.mark.parametrize("budget", [0, 300_000, checkpoints.CHECKPOINT_BYTES])
def test_any_budget_is_kept_and_gives_the_same_bytes_when_history_branches(replayed, monkeypatch, budget):
    monkeypatch.setattr(checkpoints, "CHECKPOINT_BYTES", budget)
    random, drawing = np.random.default_rng(0), shaded()
    states, sizes = [state(drawing)], []
    for rub in rubs(40):
        tool = pb.tool(str(random.choice(["finger", "stump", "stump", "4B", "felt-pen"])))
        live(drawing, rub, tool) if random.random() < 0.5 else drawing.draw(rub, tool)
        states.append(state(drawing))
        for _ in range(min(random.choice([0] * 9 + [1, 6]), len(states) - 1)):
            states.pop()
            assert drawing.undo() and state(drawing) == states[-1]
        sizes.append(drawing._easel.timeline.checkpoints.size)
    assert min(budget, 100_000) <= max(sizes) <= budget
