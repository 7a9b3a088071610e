"""Undo and redo, and several pens at once."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.drawing import history, sweeping
from plumbago.drawing.easel import Easel
from plumbago.drawing.live import LiveStroke
from support.marks import CASES, darkness, drawn, line, live, other_physics, part, scribble, state, wave


def reopened(drawing, folder):
    drawing.save(folder / "a.plumbago")
    return pb.Drawing.open(folder / "a.plumbago", drawing.backend)


def redrawn(drawing):
    fresh = drawn([], model=drawing._easel.model, backend=drawing.backend)
    fresh._easel.retrace(drawing._easel)
    return fresh


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
@pytest.mark.parametrize("patch_bytes", [0, 100_000, history.PATCH_BYTES])
@pytest.mark.parametrize("by_pen", [False, True])
def test_every_stroke_is_undone_and_redone_to_the_byte_across_reopening(
    tmp_path, monkeypatch, by_pen, patch_bytes, case
):
    monkeypatch.setattr(history, "PATCH_BYTES", patch_bytes)
    random, drawing = np.random.default_rng(patch_bytes + by_pen), drawn([])
    states = [state(drawing)]
    for _ in range(40):
        mark = scribble(random, case=case)
        live(drawing, *mark) if by_pen else drawing.draw(*mark)
        states.append(state(drawing))
    for place in [*range(39, -1, -1), *range(1, 41)]:
        drawing = reopened(drawing, tmp_path) if place in (39, 17) else drawing
        assert drawing.undo() if place < drawing._easel.timeline.done else drawing.redo()
        assert state(drawing) == states[place]
        assert sum(patch.size for patch in drawing._easel.timeline.patches.values()) <= patch_bytes
    assert not drawing.redo()


def test_a_new_stroke_replaces_what_was_undone_as_if_it_had_never_been(tmp_path):
    drawing = drawn([first := wave(2, 38, 8), wave(2, 38, 9), wave(2, 38, 10)])
    assert [drawing.undo(), drawing.undo()] == [True, True]
    drawing.draw(last := line(5, 0, 30, 20))
    drawing = reopened(drawing, tmp_path)
    assert state(drawing) == state(drawn([first, last]))
    assert [drawing.redo(), drawing.undo(), drawing.undo(), drawing.undo()] == [False, True, True, False]


def test_recent_strokes_are_undone_exactly_even_after_the_model_changes(tmp_path, monkeypatch):
    drawing = drawn(wave(2, 38, 10))
    before = state(drawing)
    live(drawing, line(5, 0, 30, 20))
    after, drawing = state(drawing), reopened(drawing, tmp_path)
    with other_physics(monkeypatch):
        assert (drawing.undo() and state(drawing), drawing.redo() and state(drawing)) == (before, after)


def test_after_the_model_changes_undoing_an_old_stroke_leaves_its_neighbours_alone(tmp_path, monkeypatch):
    drawing = reopened(drawn([wave(2, 38, 10), line(20, 0, 20, 20)]), tmp_path)
    both, first = darkness(drawing), darkness(drawn(wave(2, 38, 10)))
    with other_physics(monkeypatch):
        drawing.undo()
        changed = darkness(drawing) != first
        assert 0 < changed.sum() == part(changed, 19, 8, 21, 12).sum()
        drawing.redo()
        assert np.array_equal(darkness(drawing), both)


def test_the_next_undo_is_worked_out_ahead():
    drawing = drawn([first := wave(2, 38, 10), line(5, 0, 30, 20), line(30, 0, 5, 20)])
    before = drawing.undo() and state(drawing)
    drawing._easel.prepare_undo()
    assert (state(drawing), sorted(drawing._easel.timeline.patches)) == (before, [1, 2])
    assert drawing.undo() and state(drawing) == state(drawn(first))


def test_a_damaged_patch_only_makes_undo_slower():
    drawing = drawn(wave(2, 38, 10))
    before = state(drawing)
    live(drawing, line(5, 0, 30, 20))
    drawing._easel.timeline.patches[1] = history.Patch(drawing._easel.timeline.patches[1].packed()[:-9])
    assert drawing.undo() and state(drawing) == before


@pytest.mark.parametrize(
    ("model", "backend", "turns", "case"),
    [("swept", "cpu", 400, "graphite"), ("swept", "cpu", 400, "whole"), ("classic", "numpy", 25, "")],
)
def test_pens_that_cross_leave_what_they_would_one_after_another(model, backend, turns, case):
    random, drawing, pens, most = np.random.default_rng(2), drawn([], model=model, backend=backend), {}, 0
    for _ in range(turns):
        pen, luck = random.integers(4), random.random()
        if pen not in pens:
            stroke, tool = (
                scribble(random, case=CASES[case]) if model == "swept" else (line(*random.uniform(9, 10, 4)), pb.tool())
            )
            pens[pen] = LiveStroke(drawing._easel, tool), np.array_split(stroke.samples, min(len(stroke), 4))
        in_hand, runs = pens[pen]
        if luck < 0.1:
            drawing.undo() if luck < 0.07 else drawing.redo()
        elif luck < 0.15:
            pens.pop(pen)[0].cancel()
        elif runs:
            in_hand.extend(runs.pop(0))
        else:
            pens.pop(pen)[0].lift()
        most = max(most, len(drawing._easel.in_hand))
    for in_hand, _ in pens.values():
        in_hand.lift()
    assert most >= 3
    for _ in range(min(len(drawing._easel.history), 12)):
        assert state(drawing) == state(redrawn(drawing))
        drawing.undo()


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_pens_that_share_their_batches_leave_the_same(case):
    random, drawing = np.random.default_rng(3), drawn([])
    marks = [scribble(random, case=case) for _ in range(8)]
    runs = {LiveStroke(drawing._easel, tool): np.array_split(stroke.samples, 5) for stroke, tool in marks}
    for frame in range(5):
        LiveStroke.extend_together({in_hand: parts[frame] for in_hand, parts in runs.items()})
    for in_hand in runs:
        in_hand.lift()
    expected = drawn([])
    expected._easel.draw(marks)
    for _ in marks:
        assert state(drawing) == state(expected)
        assert drawing.undo() and expected.undo()


@pytest.mark.parametrize("seed", range(4))
def test_undoing_follows_blenders_back_to_where_they_picked_up(seed):
    random, drawing, states = np.random.default_rng(seed), drawn([], size=(120, 60), dpi=150), []
    for _ in range(60):
        states.append(state(drawing))
        drawing.draw(*scribble(random, (120, 60), CASES["whole"]))
    while drawing.undo():
        assert state(drawing) == states.pop()


def test_a_stroke_in_hand_is_not_saved(tmp_path):
    drawing = drawn(wave(2, 38, 10))
    before = state(drawing)
    LiveStroke(drawing._easel, pb.tool()).extend(wave(2, 38, 11).samples)
    assert state(drawing) != before == state(reopened(drawing, tmp_path))


def test_an_interrupted_stroke_leaves_no_trace(tmp_path, monkeypatch):
    def interrupted(*arguments):
        apply(*arguments)
        raise KeyboardInterrupt

    drawing, apply = drawn(first := wave(2, 38, 10)), Easel.apply
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Easel, "apply", interrupted)
        drawing.draw(line(5, 0, 30, 20))
    assert np.array_equal(drawing.image(), drawn(first).image())


def test_undoing_draws_only_the_strokes_nearby(monkeypatch):
    drawing = drawn([line(x, y, x + 8, y + 3) for x in range(5, 400, 40) for y in range(5, 400, 40)], size=(400, 400))
    followed, steps_of = [], sweeping.steps_of
    monkeypatch.setattr(
        sweeping, "steps_of", lambda samples, *rest: followed.append(len(samples)) or steps_of(samples, *rest)
    )
    drawing.undo()
    assert followed == [2, 2]
