"""One seed, one result."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.drawing import retracing, sweeping
from plumbago.drawing.live import LiveStroke
from plumbago.drawing.replay import Replay
from plumbago.kernels.interface import DENT, GRAPHITE, LEAD
from support.marks import drawn, plane, wave

SIZE = (110, 80)
TOOLS = ["2B", "6H", "eraser", "8B"]
STROKES = [
    wave(2, 108, 4 + 3 * n, lambda done: np.sin(3 * done) ** 2, 500, tilt_y_deg=n * 3, tool=TOOLS[n % 4])
    for n in range(24)
] + [pb.Stroke(50, 40)]


def state(drawing):
    return np.stack([plane(drawing, index) for index in (LEAD, GRAPHITE, DENT)]).tobytes() + drawing.image().tobytes()


@pytest.fixture(scope="module")
def expected():
    return state(drawn(STROKES, size=SIZE))


@pytest.mark.parametrize("threads", [1, 3, 8])
@pytest.mark.pitfall("thread count")
def test_thread_count_changes_nothing(expected, monkeypatch, threads):
    monkeypatch.setenv("PLUMBAGO_THREADS", str(threads))
    assert state(drawn(STROKES, size=SIZE)) == expected


@pytest.mark.parametrize(("samples", "steps"), [(1, 10**6), (700, 37)])
def test_batch_size_changes_nothing(expected, monkeypatch, samples, steps):
    monkeypatch.setattr(retracing, "SAMPLES_AT_ONCE", samples)
    monkeypatch.setattr(sweeping, "STEPS_AT_ONCE", steps)
    assert state(drawn(STROKES, size=SIZE)) == expected


@pytest.mark.parametrize("samples_per_frame", [1, 7])
def test_live_drawing_equals_replay(expected, samples_per_frame):
    drawing = drawn([], size=SIZE)
    for stroke, tool in pb.tool().paired_with(STROKES):
        live = LiveStroke(drawing._easel, tool)
        for first in range(0, len(stroke), samples_per_frame):
            live.extend(stroke.samples[first : first + samples_per_frame])
        live.lift()
    assert state(drawing) == expected


@pytest.mark.parametrize("elapsed_s", [0.03, 1.7, np.inf])
def test_a_replay_at_any_speed_ends_the_same(expected, elapsed_s):
    drawing = drawn([], size=SIZE)
    replay, frames = Replay(drawing._easel, pb.tool().paired_with(STROKES)), 0
    while replay.share_done < 1:
        replay.advance(elapsed_s)
        frames += 1
    assert frames == pytest.approx(replay.duration_s / elapsed_s, abs=1)
    assert [len(stroke) for stroke, _ in drawing._easel.history] == list(map(len, STROKES))
    assert state(drawing) == expected


def test_another_seed_gives_another_drawing(expected):
    assert state(drawn(STROKES, size=SIZE, seed=1)) != expected


def test_numpy_draws_the_same_picture_as_cpu():
    fast, plain = (drawn(STROKES[:4], size=(110, 20), backend=name).image() for name in ("cpu", "numpy"))
    assert np.abs(fast.astype(int) - plain).max() <= 1


@pytest.mark.parametrize("text", ["0", "-1", "two", "1.5"])
def test_a_bad_thread_count_is_refused(monkeypatch, text):
    monkeypatch.setenv("PLUMBAGO_THREADS", text)
    with pytest.raises(pb.PlumbagoError, match="PLUMBAGO_THREADS"):
        drawn(STROKES)
