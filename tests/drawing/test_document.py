"""Saved drawings."""

import copy
import errno
import os
import pickle
import shutil
import sqlite3
import warnings
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.app.workspace import Workspace
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.picture import picture_of
from plumbago.drawing.storage import document
from plumbago.scene.opening import Choices
from support.documents import alter
from support.marks import coloured, drawn, layered, line, other_physics, state, wave
from support.needs import ROOT

FIXTURES = ROOT / "tests/fixtures"
MORE = [line(20, 0, 25, 20, 0.8, tool="eraser"), wave(0, 40, 12, tool="6B")]


@pytest.fixture
def saved(tmp_path):
    drawn(wave(2, 38, 10)).save(tmp_path / "a.plumbago")
    return tmp_path / "a.plumbago"


@pytest.mark.parametrize(
    "options",
    [
        {"paper": "canvas", "size": (90, 20), "seed": 2**64 - 1},
        {"paper": np.random.default_rng(0).normal(size=(100, 120)), "dpi": 212.5},
        {"model": "classic", "backend": "numpy"},
    ],
)
def test_a_drawing_opens_whole_and_goes_on_the_same(tmp_path, options):
    drawing = drawn(wave(2, 38, 10, 1), pb.tool("4H", width_mm=1, point="chisel", tip="3d"), **options)
    drawing._easel.lamp = Lamp(10, 30)
    drawing.save(path := tmp_path / "é #1?%20.plumbago")
    opened = pb.Drawing.open(path)
    assert [(s.samples.tolist(), t) for s, t in opened._easel.history] == [
        (s.samples.tolist(), t) for s, t in drawing._easel.history
    ]
    assert np.array_equal(opened.image(), drawing.image())
    for each in (drawing, opened):
        each.draw(MORE)
    assert np.array_equal(opened.image(), drawing.image())


def looks_like(drawing, name):
    with Image.open(FIXTURES / name) as image:
        return np.abs(drawing.image() - np.asarray(image, int)).max() <= 1


@pytest.mark.parametrize("migrated", [False, True])
def test_format_version_1_still_opens(tmp_path, migrated):
    path = shutil.copy(FIXTURES / "version-1.plumbago", tmp_path / "a.plumbago")
    if migrated:
        with pytest.warns(pb.PlumbagoWarning, match="rewritten in the present format"):
            Workspace(path, Choices()).close()
    assert int.from_bytes(path.read_bytes()[60:64]) == (3 if migrated else 1)
    drawing = pb.Drawing.open(path)
    assert looks_like(drawing, "version-1.png")
    assert [(len(stroke), tool.name) for stroke, tool in drawing._easel.history] == [
        (30, "4B"),
        (2, "6H"),
        (2, "eraser"),
    ]


def test_format_version_2_still_opens():
    drawing = pb.Drawing.open(FIXTURES / "version-2.plumbago")
    assert looks_like(drawing, "version-2.png")
    assert [drawing.redo(), drawing.redo(), len(drawing._easel.history)] == [True, False, 4]
    assert drawing.undo() and looks_like(drawing, "version-2.png")
    assert sum(iter(drawing.undo, False)) == 8


def test_format_version_3_still_opens():
    drawing = pb.Drawing.open(FIXTURES / "version-3.plumbago")
    assert looks_like(drawing, "version-3.png")
    tools = {tool.name: tool for _, tool in drawing._easel.history}
    assert (tools["chalk"].recipe.opacity, tools["chalk"].mark_colour, tools["6B"].wears) == (0.9, "#62b4e8", True)
    assert (drawing._easel.timeline.drawn()[-1].worn_mm, drawing._easel.points.sharpened) == (16.0, {"6B"})
    assert drawing.undo() and not looks_like(drawing, "version-3.png")
    assert drawing.redo() and looks_like(drawing, "version-3.png")


def test_drawing_on_in_a_version_2_file_makes_it_the_present_version(tmp_path):
    path = shutil.copy(FIXTURES / "version-2.plumbago", tmp_path / "a.plumbago")
    workspace = Workspace(path, Choices())
    workspace.easel.draw([(wave(2, 18, 5), pb.tool("felt-pen"))])
    expected = picture_of(workspace.easel.sheet, workspace.easel.lamp)
    workspace.close()
    assert int.from_bytes(path.read_bytes()[60:64]) == 3
    assert np.array_equal(pb.Drawing.open(path).image(), expected)


@pytest.mark.parametrize("level", [0, 1, 2, 4])
def test_colour_is_seen_without_leaving_the_file(tmp_path, level):
    (drawing := coloured()).save(tmp_path / "a.plumbago")
    sheets = drawing._easel.sheet, (opened := pb.Drawing.open(tmp_path / "a.plumbago"))._easel.sheet
    expected, found = (sheet.marks(range(4), range(8), level).astype(int) for sheet in sheets)
    assert expected[..., 4:].max() > 100 and np.abs(found - expected).max() <= (2 if level > 2 else 0)
    assert sheets[1].pool.count == 0 and state(opened) == state(drawing)


def test_damaged_colour_is_drawn_again_blending_and_all(tmp_path):
    (drawing := coloured()).save(path := tmp_path / "a.plumbago")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM tiles WHERE key % 3 = 1")
    with pytest.warns(pb.PlumbagoWarning, match="drawn again"):
        assert state(pb.Drawing.open(path)) == state(drawing)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.pitfall("full disk")
def test_a_failed_save_leaves_the_earlier_drawing(saved, monkeypatch, step):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(pb.PlumbagoError, match="cannot be written: No space left"):
        drawn(MORE).save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_newer_format_asks_for_an_upgrade(saved):
    with closing(sqlite3.connect(saved)) as database:
        database.execute("PRAGMA user_version = 4")
    with pytest.raises(pb.PlumbagoError, match=r"version 4.*upgrade"):
        pb.Drawing.open(saved)


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM sheet",
        "DROP TABLE tiles",
        "UPDATE tiles SET planes = substr(planes, 1, 50)",
        "UPDATE tiles SET number = number + 10000",
        "UPDATE tiles SET number = -1 - number",
        "UPDATE strokes SET tool = '{'",
    ],
)
def test_a_damaged_drawing_of_version_1_is_named_as_such(tmp_path, damage):
    alter(path := shutil.copy(FIXTURES / "version-1.plumbago", tmp_path / "a.plumbago"), damage)
    with pytest.raises(pb.PlumbagoError, match=r"a\.plumbago: is damaged"):
        pb.Drawing.open(path)


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM sheet",
        "DELETE FROM state",
        "DROP TABLE steps",
        "UPDATE sheet SET settings = substr(settings, 2)",
    ],
)
def test_a_damaged_drawing_is_named_as_such_and_left_alone(saved, damage):
    alter(saved, damage)
    before = saved.read_bytes()
    for writable in (False, True):
        with pytest.raises(pb.PlumbagoError, match=r"a\.plumbago: is damaged"):
            document.open_document(saved, "cpu", writable)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("damage", "message", "strokes"),
    [
        ("DELETE FROM layers WHERE key = 1", "drawn again from the strokes", 3),
        ("UPDATE layers SET tiles = substr(tiles, 1, 9)", "drawn again from the strokes", 3),
        ("UPDATE sheet SET swatch = substr(swatch, 2)", "paper is replaced by new cartridge", 3),
        ("UPDATE steps SET facts = replace(facts, '4B', '3B')", "1 of its 9 steps", 2),
        ("UPDATE steps SET samples = 5 WHERE place = 8", "1 of its 9 steps", 3),
        ("DELETE FROM steps WHERE place = 0", "1 of its 9 steps", 2),
        ("UPDATE pictures SET png = substr(png, 2)", "underlay plan.png is left out", 3),
    ],
)
def test_what_damage_has_spared_still_opens(tmp_path, damage, message, strokes):
    (drawing := layered(tmp_path)).save(path := tmp_path / "a.plumbago")
    alter(path, damage)
    with pytest.warns(pb.PlumbagoWarning, match=rf"a\.plumbago: is damaged: .*{message}"):
        opened = pb.Drawing.open(path)
    assert (state(opened)[1], len(opened._easel.history)) == (state(drawing)[1], strokes)
    assert np.array_equal(opened.image(), drawing.image()) != ("underlay" in message)


def test_copies_and_pickles_are_drawings_of_their_own(saved):
    drawing = pb.Drawing.open(saved)
    before = state(drawing)
    for twin in (copy.deepcopy(drawing), pickle.loads(pickle.dumps(drawing))):
        assert state(twin) == before
        twin.draw(MORE)
        assert state(twin) != state(drawing) == before


def test_a_name_too_long_to_have_a_journal_is_still_saved(tmp_path):
    drawn(MORE).save(path := tmp_path / f"{'a' * 240}.plumbago")
    assert len(pb.Drawing.open(path)._easel.history) == 2


@pytest.mark.parametrize("small_bytes", [0, 2**30])
@pytest.mark.parametrize(
    "damage",
    [
        "DROP TABLE tiles",
        "DELETE FROM tiles WHERE key % 2",
        "UPDATE tiles SET texels = substr(texels, 1, 50)",
        "UPDATE tiles SET key = key + 1000 - 1000 * (key % 2)",
        "UPDATE tiles SET texels = (SELECT texels FROM tiles LIMIT 1)",
    ],
)
def test_damaged_tiles_are_drawn_again_from_the_strokes(saved, monkeypatch, damage, small_bytes):
    monkeypatch.setattr(document, "SMALL_BYTES", small_bytes)
    expected = pb.Drawing.open(saved).image()
    alter(saved, damage)
    with pytest.warns(pb.PlumbagoWarning, match=r"a\.plumbago: is damaged.*drawn again"):
        assert np.array_equal(pb.Drawing.open(saved).image(), expected)


def test_whatever_bytes_are_spoilt_it_opens_whole_or_says_so(tmp_path):
    drawing = drawn([wave(2, 38, y) for y in (3, 10, 17)], paper=np.random.default_rng(0).normal(size=(64, 64)))
    drawing.save(path := tmp_path / "a.plumbago")
    whole, outcomes = path.read_bytes(), set()
    for start in [0, 100, *np.random.default_rng(1).integers(len(whole) - 40, size=80).tolist()]:
        path.write_bytes(whole[:start] + bytes(range(40)) + whole[start + 40 :])
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                opened = pb.Drawing.open(path)
                said = "".join(str(warning.message) for warning in caught)
                assert np.array_equal(opened.image(), drawing.image()) or "its paper is replaced" in said
                assert len(opened._easel.history) == 3 or "steps can no longer" in said
                outcomes.add("mended" if said else "unharmed")
            except pb.PlumbagoError:
                outcomes.add("refused")
    assert outcomes == {"mended", "unharmed", "refused"}


def test_a_drawing_looks_the_same_after_the_model_changes(saved, monkeypatch):
    expected = pb.Drawing.open(saved).image()
    with other_physics(monkeypatch):
        assert np.array_equal(pb.Drawing.open(saved).image(), expected)
        assert not np.array_equal(drawn(wave(2, 38, 10)).image(), expected)


def test_opening_unpacks_no_tile_and_no_stroke(saved):
    easel = pb.Drawing.open(saved)._easel
    assert (easel.sheet.pool.count, type(easel.timeline.steps[0].samples)) == (0, bytes)


@pytest.mark.parametrize("level", [0, 1, 2, 3, 6])
def test_an_opened_drawing_gives_the_same_marks_at_every_level_of_detail(tmp_path, level):
    (drawing := drawn(MORE)).save(tmp_path / "a.plumbago")
    sheets = drawing._easel.sheet, pb.Drawing.open(tmp_path / "a.plumbago")._easel.sheet
    expected, found = (sheet.marks(range(4), range(8), level).astype(int) for sheet in sheets)
    assert expected.any()
    assert np.abs(found - expected).max() <= (level > 2)


def test_a_large_drawing_is_read_from_its_file_and_outlives_being_saved_over(saved, monkeypatch):
    monkeypatch.setattr(document, "SMALL_BYTES", 0)
    expected, first, second = pb.Drawing.open(saved).image(), pb.Drawing.open(saved), pb.Drawing.open(saved)
    first.draw(dot := pb.Stroke(1, 1))
    first.save(saved)
    assert np.array_equal(second.image(), expected)
    for each in (first, pb.Drawing.open(saved)):
        assert np.array_equal(each.image(), drawn([wave(2, 38, 10), dot]).image())
    del first, each
    assert document.open_document(saved, "cpu", writable=True).shelf.store.holds(saved)


@pytest.mark.parametrize(("kept", "message"), [(0, "not a Plumbago drawing"), (0.5, "damaged"), (0.99, "damaged")])
def test_a_cut_off_drawing_is_refused(saved, kept, message):
    saved.write_bytes(saved.read_bytes()[: int(saved.stat().st_size * kept)])
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.Drawing.open(saved)


def test_saving_never_takes_a_pictures_name(tmp_path):
    with pytest.raises(pb.PlumbagoError, match=r"must end in \.plumbago"):
        drawn([]).save(tmp_path / "a.png")
