"""Keeping a drawing on disk while it is made."""

import os
import shutil
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import plumbago as pb
from plumbago.drawing.easel import Easel
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.storage import journal, recovery
from plumbago.drawing.storage.document import open_document
from plumbago.drawing.storage.store import Store
from support.display import until
from support.marks import drawn, layered, line, live, state, wave
from support.needs import ROOT


@pytest.fixture
def kept(tmp_path):
    """A drawing that is open for writing, and its journal."""
    (drawing := drawn(wave(2, 38, 10))).save(path := tmp_path / "a.plumbago")
    drawing._easel = open_document(path, "cpu", writable=True)
    keeper = journal.Journal(drawing._easel, path)
    yield drawing, keeper
    keeper.close(keep_spare=False)


def as_on_disk(keeper):
    """The document alone, without whatever lies beside it. Copying drops this process's lock on it."""
    with keeper._writing:
        return pb.Drawing.open(shutil.copy(keeper.path, keeper.path.with_stem("copy")))


def test_changes_reach_the_disk_unasked_and_off_the_drawing_thread(kept, monkeypatch):
    (drawing, keeper), threads, commit = kept, set(), Store.commit
    monkeypatch.setattr(Store, "commit", lambda *given: threads.add(threading.current_thread().name) or commit(*given))
    for change in (lambda: live(drawing, line(5, 0, 30, 20)), drawing._easel.add_layer, drawing.undo, drawing.undo):
        change()
        until(lambda: state(as_on_disk(keeper)) == state(drawing), "the change")
    drawing._easel.lamp = Lamp(10, 20)
    until(lambda: as_on_disk(keeper)._easel.lamp == Lamp(10, 20), "the lamp")
    assert threads == {"plumbago-journal"}


def test_a_stroke_is_safe_before_its_tiles_are_written(kept):
    drawing, keeper = kept
    with keeper._writing:
        live(drawing, line(0, 0, 40, 20), pb.tool("eraser"))
        assert keeper.write(room=2) > 5
        assert state(as_on_disk(keeper)) == state(drawing)


def test_a_picture_that_no_step_uses_is_dropped(kept, tmp_path):
    drawing, keeper = kept
    easel, underlay = drawing._easel, layered(tmp_path)._easel.sheet.arrangement.underlay
    for change, count in (
        (lambda: easel.arrange(replace(easel.sheet.arrangement, underlay=underlay)), 1),
        (lambda: (easel.add_layer(), keeper.flush(), easel.undo(), drawing.draw(line(1, 1, 5, 5))), 1),
        (lambda: (easel.undo(), easel.undo(), drawing.draw(line(1, 1, 5, 5))), 0),
    ):
        change()
        keeper.flush()
        assert len(as_on_disk(keeper)._easel.shelf.store.pictures) == count


def test_a_second_program_is_told_and_changes_nothing(kept, tmp_path):
    drawing, keeper = kept
    script = (
        "import plumbago as pb, pytest; from pathlib import Path\n"
        "from plumbago.drawing.storage.document import open_document\n"
        "for act in (pb.Drawing.open, pb.Drawing(size='A6').save, lambda path: open_document(path, 'cpu', True)):\n"
        "    with pytest.raises(pb.PlumbagoError, match='a.plumbago: is open in another program'):\n"
        "        act(Path('a.plumbago'))"
    )
    with pytest.raises(pb.PlumbagoError, match="another program"):  # which must not drop the lock
        pb.Drawing.open(keeper.path)
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    live(drawing, line(5, 0, 30, 20))
    keeper.flush()
    assert state(as_on_disk(keeper)) == state(drawing)


@pytest.mark.pitfall("full disk")
def test_a_full_disk_is_reported_spoils_nothing_and_is_got_over(kept):
    drawing, keeper = kept
    before, store = state(drawing), drawing._easel.shelf.store
    with store.lock:
        store._database.execute("PRAGMA max_page_count = 1")
    live(drawing, wave(0, 40, 5, hz=20_000), pb.tool("6B", width_mm=8))
    assert until(lambda: keeper.error, "the report").endswith("a.plumbago: cannot be written: the disk is full")
    assert state(as_on_disk(keeper)) == before
    assert keeper.advice() == "So far every stroke is kept for recovery."
    with keeper._writing:
        assert state(pb.Drawing.open(shutil.copy(keeper.spare.path, keeper.path.with_stem("spare")))) == state(drawing)
    with store.lock:
        store._database.execute("PRAGMA max_page_count = 100000")
    until(lambda: not keeper.error, "another try")
    assert list(recovery.folder().iterdir()) == []
    assert state(as_on_disk(keeper)) == state(drawing)


def test_a_write_that_the_system_refuses_half_way_spoils_nothing(kept):
    resource = pytest.importorskip("resource")
    (drawing, keeper), limits = kept, resource.getrlimit(resource.RLIMIT_FSIZE)
    before = state(drawing)
    with keeper._writing:
        live(drawing, wave(0, 40, 5, hz=20_000), pb.tool("6B", width_mm=8))
        resource.setrlimit(resource.RLIMIT_FSIZE, (keeper.path.stat().st_size + 5000, limits[1]))
        try:
            keeper.flush()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert "the disk is full" in keeper.error
        with pytest.raises(pb.PlumbagoError, match="another program"):
            pb.Drawing.open(keeper.path)
        assert state(as_on_disk(keeper)) == before
        keeper.flush()
    assert (keeper.error, state(as_on_disk(keeper))) == ("", state(drawing))


def test_a_journal_left_by_a_crash_is_not_played_into_a_new_file_of_that_name(tmp_path):
    drawn(wave(2, 38, 10)).save(path := tmp_path / "a.plumbago")
    crash = "import sqlite3, os; sqlite3.connect('a.plumbago').executescript("
    crash += "'PRAGMA cache_size = 1; BEGIN; UPDATE sheet SET swatch = zeroblob(length(swatch))'); os._exit(0)"
    subprocess.run([sys.executable, "-c", crash], cwd=tmp_path, check=True)
    assert (tmp_path / "a.plumbago-journal").stat().st_size
    path.unlink()
    (drawing := drawn(line(5, 0, 30, 20), paper="bristol")).save(path)
    assert state(pb.Drawing.open(path)) == state(drawing)


def test_only_an_unnamed_drawing_that_nobody_has_open_is_offered(recovery_folder):
    drawing = drawn([])
    keeper = journal.Journal(drawing._easel, None)
    keeper.flush()
    assert list(recovery_folder.iterdir()) == []
    drawing.draw([wave(2, 38, 10), wave(2, 38, 12)])
    keeper.flush()
    (recovery_folder / "2001-01-01-000000-abcdef.plumbago").write_text("junk")
    drawing.save(recovery_folder / "house.plumbago")
    assert recovery.orphans() == []
    keeper.close(keep_spare=True)
    [orphan] = recovery.orphans()
    assert orphan.description.startswith("2 steps on 40 x 20 mm of cartridge")
    assert state(pb.Drawing.open(orphan.path)) == state(drawing)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="each victim is forked, to spare it Python's start-up")
@pytest.mark.pitfall("crash while saving")
def test_a_hundred_kills_at_random_moments_lose_nothing(tmp_path):
    command = [sys.executable, "-m", "support.killing", tmp_path / "a.plumbago", "100"]
    mid_write, moved_on = map(int, subprocess.check_output(command, cwd=ROOT / "tests", timeout=600).split())
    assert mid_write > 0
    assert moved_on > 10


def test_closing_just_as_the_journal_wakes_to_write_does_not_hang():
    keeper = journal.Journal(Easel(size="A6", dpi=50), None)
    closer = threading.Thread(target=keeper.close, args=(False,), daemon=True)
    clear, wake, woken = keeper._changed.clear, keeper._changed.set, threading.Event()

    def clear_after_closing_began():
        keeper._changed.set = lambda: wake() or woken.set()
        closer.start()
        woken.wait(30)
        clear()

    keeper._changed.clear = clear_after_closing_began
    wake()
    assert woken.wait(30)
    closer.join(10)
    hung = closer.is_alive()
    wake()
    assert not hung
