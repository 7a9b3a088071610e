"""Saving, exporting and opening, in whatever state the drawing is."""

import os
import shutil
import signal
import sqlite3
import warnings
from contextlib import closing, nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.app.canvas import Canvas, Drag
from plumbago.app.file_commands import FileCommands
from plumbago.app.launch import rescuing
from plumbago.app.workspace import Workspace
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.storage import document, recovery
from plumbago.scene.opening import Choices
from plumbago.view.camera import Area
from support.display import until
from support.marks import drawn, line, live, wave

STROKES = [wave(2, 38, y) for y in range(3, 18, 2)]


@pytest.fixture
def replaying(tmp_path):
    """A stroke file, part of the way through."""
    drawn(STROKES).save(tmp_path / "a.plumbago")
    rows = [(number, *sample[:4]) for number, stroke in enumerate(STROKES) for sample in stroke.samples]
    np.savetxt(tmp_path / "a.csv", rows, "%.17g", ",", header="stroke,t_s,x_mm,y_mm,pressure", comments="")
    workspace = Workspace(tmp_path / "a.csv", Choices({"paper": "bristol", "size": (40, 20)}, backend="cpu"))
    workspace.advance(0.5)
    assert 0 < len(workspace.easel.history) < len(STROKES)
    return workspace


def finish_job(workspace):
    while workspace.job:
        workspace.advance(0.001)


def test_saving_during_a_replay_saves_all_of_it(replaying, tmp_path):
    replaying.save(tmp_path / "b.plumbago")
    finish_job(replaying)
    replaying.close()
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


def draw_in(workspace, stroke):
    live(SimpleNamespace(_easel=workspace.easel), stroke)


def test_a_document_that_does_not_exist_is_made_and_the_same_command_opens_it_again(tmp_path):
    for count in (0, 1):
        workspace = Workspace(tmp_path / "a.plumbago", Choices({"size": "A6", "paper": "bristol", "dpi": 150}))
        assert (workspace.path, len(workspace.easel.history)) == (tmp_path / "a.plumbago", count)
        draw_in(workspace, line(5, 5, 30, 30))
        assert not workspace.unsaved
        workspace.close()
    assert [path.name for path in tmp_path.iterdir()] == ["a.plumbago"]


@pytest.mark.parametrize("in_the_window", [False, True])
def test_a_drawing_redrawn_on_another_sheet_keeps_its_history_and_spares_its_original(tmp_path, in_the_window):
    drawn(STROKES).save(path := tmp_path / "a.plumbago")
    before, sheet = path.read_bytes(), {"paper": "bristol", "dpi": 150}
    with nullcontext() if in_the_window else pytest.warns(pb.PlumbagoWarning, match="as a new drawing"):
        workspace = Workspace(path, Choices({} if in_the_window else sheet, backend="cpu"))
    if in_the_window:
        workspace.redraw(sheet)
        finish_job(workspace)
    assert (workspace.path, workspace.name, workspace.unsaved) == (None, "a-redrawn", True)
    workspace.undo()
    workspace.export(tmp_path / "a.png")
    finish_job(workspace)
    assert np.array_equal(Image.open(tmp_path / "a.png"), drawn(STROKES[:-1], **sheet).image())
    assert path.read_bytes() == before
    assert len(pb.Drawing.open(path)._easel.history) == len(STROKES)


@pytest.mark.parametrize("fault", ["read-only", "damaged"])
def test_a_document_that_must_not_be_written_opens_as_a_copy(tmp_path, monkeypatch, fault):
    drawn(STROKES).save(path := tmp_path / "a.plumbago")
    if fault == "damaged":
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("DELETE FROM tiles WHERE key % 3")
    else:
        monkeypatch.setattr(document, "can_write", lambda _: False)  # root may write anything
    before = path.read_bytes()
    with pytest.warns(pb.PlumbagoWarning) as caught:
        workspace = Workspace(path, Choices(backend="cpu"))
    assert f"is {fault}, so this is a copy" in str(caught[-1].message)
    workspace.journal.flush()
    assert (workspace.unsaved, workspace.journal.spare) == (False, None)
    draw_in(workspace, more := line(5, 5, 30, 15))
    workspace.save(tmp_path / "b.plumbago")
    finish_job(workspace)
    workspace.close()
    assert np.array_equal(pb.Drawing.open(tmp_path / "b.plumbago").image(), drawn([*STROKES, more]).image())
    assert (path.read_bytes(), recovery.orphans()) == (before, [])


def test_an_unnamed_drawing_is_kept_until_it_is_named_or_given_up(tmp_path, recovery_folder):
    workspace = Workspace(None, Choices({"size": "A6"}, backend="cpu"))
    for leave in (lambda: workspace.new_sheet({"size": "A6"}), lambda: workspace.save(tmp_path / "a.plumbago")):
        draw_in(workspace, line(5, 5, 30, 30))
        workspace.journal.write()
        assert (len(list(recovery_folder.glob("*.plumbago"))), recovery.orphans()) == (1, [])
        leave()
        finish_job(workspace)
        assert list(recovery_folder.iterdir()) == []


def test_a_document_that_is_deleted_under_the_window_is_reported_and_can_be_saved_again(tmp_path):
    drawn(STROKES).save(path := tmp_path / "a.plumbago")
    workspace = Workspace(path, Choices(backend="cpu"))
    path.unlink()
    draw_in(workspace, more := line(5, 5, 30, 15))
    until(workspace.take_news, "the news")
    assert workspace.unsaved
    assert "a.plumbago: cannot be written: it has been moved, replaced or deleted" in workspace.error
    workspace.save(path)
    finish_job(workspace)
    assert not workspace.unsaved
    workspace.close()
    assert np.array_equal(pb.Drawing.open(path).image(), drawn([*STROKES, more]).image())


@pytest.mark.parametrize("put_there", [os.replace, shutil.copyfile])
def test_what_another_program_puts_in_a_documents_place_is_left_alone(tmp_path, put_there):
    drawn(STROKES).save(path := tmp_path / "a.plumbago")
    workspace = Workspace(path, Choices(backend="cpu"))
    workspace.journal.flush()
    drawn(line(1, 1, 39, 19)).save(tmp_path / "theirs.plumbago")
    put_there(tmp_path / "theirs.plumbago", path)
    theirs = path.read_bytes()
    with warnings.catch_warnings(action="ignore"):
        draw_in(workspace, more := line(5, 5, 30, 15))
    (commands := FileCommands(workspace)).save()
    assert (commands.dialog.title, workspace.job) == ("Save", None)
    assert np.array_equal(pb.Drawing.open(workspace.rescue()).image(), drawn([*STROKES, more]).image())
    assert path.read_bytes() == theirs


def test_a_drawing_that_is_given_a_name_in_the_recovery_folder_stays(recovery_folder):
    workspace = Workspace(None, Choices({"size": "A6"}, backend="cpu"))
    draw_in(workspace, line(5, 5, 30, 30))
    workspace.undo()
    assert workspace.unsaved
    workspace.save(path := recovery_folder / "house.plumbago")
    finish_job(workspace)
    workspace.close()
    Workspace(path, Choices()).close()
    assert (list(recovery_folder.iterdir()), pb.Drawing.open(path).redo()) == ([path], True)


def test_the_open_document_is_never_read_as_anything_else(tmp_path):
    workspace = Workspace(path := tmp_path / "a.plumbago", Choices({"size": "A6"}, backend="cpu"))
    for read in (
        workspace.open,
        workspace.lay_under,
        workspace.replay_file,
        lambda _: workspace.redraw({"paper": path}),
    ):
        read(path)
        assert (workspace.job, workspace.notice) == (None, "a.plumbago is the drawing that is open")


def test_a_rescue_outlasts_further_signals_and_says_if_it_fails(tmp_path, monkeypatch):
    def fail(*_):
        os.kill(os.getpid(), signal.SIGINT)
        raise pb.PlumbagoError("the disk is full")

    workspace, said = Workspace(None, Choices({"size": "A6"}, backend="cpu")), []
    monkeypatch.setenv("PLUMBAGO_RECOVERY", os.devnull)
    monkeypatch.setattr(document, "save_document", fail)
    draw_in(workspace, line(5, 5, 30, 30))
    with pytest.raises(SystemExit), rescuing(workspace, said.append):
        raise SystemExit
    assert said == [
        "The window had to close, and its latest changes are lost, since the drawing could be written nowhere"
    ]
