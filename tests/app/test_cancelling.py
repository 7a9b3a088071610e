"""The explorer gives up a slow texture that nobody wants, and only such a one."""

import threading
from types import SimpleNamespace

import pytest

from plumbago.app.explore import worker
from plumbago.app.jobs import Job
from plumbago.batch.jobs import run_here
from plumbago.texture.frame import chain, scales
from support.display import PATIENCE_S, until
from support.textures import blobs, built


@pytest.fixture
def frame(monkeypatch):
    """Learning, which waits at its first move until it is let go, and counts its moves."""
    state = SimpleNamespace(begun=threading.Event(), go=threading.Event(), moves=0, done=False)

    def move(*_):
        state.moves += 1
        state.begun.set()
        assert state.go.wait(PATIENCE_S)

    def learn(*_):
        built("frame", example=blobs(32), filters=1, scales=1)
        state.done = True

    state.learn = learn
    monkeypatch.setattr(chain.Chain, "_move", move)
    monkeypatch.setattr(scales, "_kept", {})
    monkeypatch.setattr(worker, "GRACE_S", 0)
    return state


@pytest.mark.parametrize("then", ["stopped", "overtaken", "followed"])
def test_frame_ends_within_a_phase_unless_the_next_task_waits_for_it(frame, then):
    def task():
        yield frame.learn()

    busy, failures = worker.Worker("Learning"), []
    busy.start(task(), failures.append)
    assert frame.begun.wait(PATIENCE_S)
    busy.stop() if then == "stopped" else busy.start(iter([]), failures.append, overtaking=then == "overtaken")
    frame.go.set()
    until(lambda: not busy._threads, "the threads to end")
    busy.deliver()
    assert not failures and frame.done == (then == "followed") == (frame.moves > 2)


def test_a_cancelled_export_ends_within_a_phase(frame):
    job = Job("Exporting", lambda _: run_here(None, SimpleNamespace(band=frame.learn), [0], print), print)
    job.start()
    assert frame.begun.wait(PATIENCE_S)
    job.cancel()
    frame.go.set()
    job.thread.join()
    assert frame.moves <= 2 and not frame.done and not job.error
