"""Saving, exporting and opening, in whatever state the drawing is."""

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.app.canvas import Canvas, Drag
from plumbago.app.workspace import Workspace
from plumbago.drawing.lighting import Lamp
from plumbago.scene.opening import Choices
from plumbago.view.camera import Area
from support.marks import drawn, wave

STROKES = [wave(2, 38, y) for y in range(3, 18, 2)]


@pytest.fixture
def replaying(tmp_path):
    """A document, part of the way through being drawn again on another paper."""
    drawn(STROKES).save(tmp_path / "a.plumbago")
    workspace = Workspace(tmp_path / "a.plumbago", Choices({"paper": "bristol"}, backend="cpu"))
    workspace.advance(0.5)
    assert 0 < len(workspace.easel.history) < len(STROKES)
    return workspace


def finish_job(workspace):
    while workspace.job:
        workspace.advance(0.001)


def test_saving_during_a_replay_saves_all_of_it_under_a_new_name(replaying, tmp_path):
    assert (replaying.path, replaying.name) == (None, "a-redrawn")
    replaying.save(tmp_path / "b.plumbago")
    finish_job(replaying)
    assert np.array_equal(pb.Drawing.open(tmp_path / "b.plumbago").image(), drawn(STROKES, paper="bristol").image())


def test_exporting_during_a_replay_exports_all_of_it(replaying, tmp_path):
    replaying.export(tmp_path / "a.png")
    finish_job(replaying)
    assert np.array_equal(Image.open(tmp_path / "a.png"), drawn(STROKES, paper="bristol").image())


def test_a_failed_open_leaves_the_replay_running(replaying, tmp_path):
    replaying.open(tmp_path / "none.csv")
    finish_job(replaying)
    assert "cannot be read" in replaying.error
    assert replaying.replay


def test_a_cancelled_export_writes_nothing(tmp_path):
    workspace = Workspace(None, Choices({"size": "A0"}, backend="cpu"))
    workspace.export(tmp_path / "a.png")
    workspace.job.cancel()
    finish_job(workspace)
    assert (workspace.error, list(tmp_path.iterdir())) == ("", [])


def test_a_warning_from_opening_stays_on_show(replaying, tmp_path):
    replaying.open(tmp_path / "a.plumbago")
    replaying.note("a warning")
    finish_job(replaying)
    assert replaying.notice == "a warning"


def test_stray_clicks_change_nothing():
    workspace = Workspace(None, Choices(backend="cpu"))
    canvas = Canvas(workspace, Area(0, 0, 1600, 600))
    for drag in (Drag.DRAW, Drag.LAMP):
        canvas.press(drag, (10, 300))
        canvas.release()
    assert (workspace.unsaved, workspace.easel.lamp) == (False, Lamp())
