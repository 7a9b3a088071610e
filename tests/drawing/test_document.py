"""Saved drawings."""

import errno
import os
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.drawing.lighting import Lamp
from support.marks import drawn, line, wave
from support.needs import ROOT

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


def test_format_version_1_still_opens():
    drawing = pb.Drawing.open(ROOT / "tests/fixtures/version-1.plumbago")
    with Image.open(ROOT / "tests/fixtures/version-1.png") as image:
        assert np.abs(drawing.image() - np.asarray(image, int)).max() <= 1
    assert [(len(stroke), tool.name) for stroke, tool in drawing._easel.history] == [
        (30, "4B"),
        (2, "6H"),
        (2, "eraser"),
    ]


@pytest.mark.parametrize("step", ["fsync", "replace"])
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
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(pb.PlumbagoError, match=r"version 2.*upgrade"):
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
def test_a_damaged_drawing_is_named_as_such(saved, damage):
    with closing(sqlite3.connect(saved)) as database:
        database.execute(damage)
        database.commit()
    with pytest.raises(pb.PlumbagoError, match=r"a\.plumbago: is damaged"):
        pb.Drawing.open(saved)


@pytest.mark.parametrize(("kept", "message"), [(0, "not a Plumbago drawing"), (0.5, "damaged"), (0.99, "damaged")])
def test_a_cut_off_drawing_is_refused(saved, kept, message):
    saved.write_bytes(saved.read_bytes()[: int(saved.stat().st_size * kept)])
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.Drawing.open(saved)


def test_saving_never_takes_a_pictures_name(tmp_path):
    with pytest.raises(pb.PlumbagoError, match=r"must end in \.plumbago"):
        drawn([]).save(tmp_path / "a.png")
