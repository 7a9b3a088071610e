"""Documents made to run SQL, to name other files, or to ask for too much."""

import hashlib
import os
import shutil
import sqlite3
import struct
import zlib
from contextlib import closing

import numpy as np
import pytest

import plumbago as pb
from plumbago.drawing.arrangement import MAX_LAYERS, Arrangement, Layer
from plumbago.drawing.packing import checksum, packed, sealed
from support.capped import capped, refused_cheaply
from support.documents import alter, facts_in, put_facts, small_document, used_in_every_way
from support.marks import drawn
from support.needs import ROOT
from support.pictures import by_pillow

ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    used_in_every_way(path := small_document(tmp_path_factory.mktemp("document")))
    return path


@pytest.fixture
def path(whole, tmp_path):
    return shutil.copy(whole, tmp_path / "a.plumbago")


@pytest.mark.parametrize(
    "script",
    [
        f"DROP TABLE state; CREATE VIEW state (facts) AS {ENDLESS}",
        f"CREATE VIEW pragma_page_count (page_count) AS {ENDLESS}",
        f"CREATE TRIGGER spin AFTER INSERT ON state BEGIN SELECT ({ENDLESS}); END",
        "DROP TABLE state; CREATE VIRTUAL TABLE state USING fts5(facts)",
        "DROP TABLE state; CREATE TABLE state (a, facts AS (zeroblob(999999999)))",
        "DROP TABLE tiles; CREATE TABLE TILES (key, texels)",
        "CREATE INDEX costly ON patches (length(hex(texels)))",
    ],
)
def test_a_document_may_declare_nothing_that_runs(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    refused_cheaply(r"a\.plumbago: is damaged: it declares more than", pb.Drawing.open, path, cpu_s=3)


def test_another_programs_plain_tables_do_no_harm(path, whole):
    for statement in ("CREATE TABLE notes (text TEXT)", "ANALYZE"):
        alter(path, statement)
    assert np.array_equal(pb.Drawing.open(path).image(), pb.Drawing.open(whole).image())


def test_pages_that_share_their_children_do_not_give_rows_without_end(path):
    ((root,),) = alter(path, "SELECT rootpage FROM sqlite_master WHERE name = 'steps'")
    data = bytearray(path.read_bytes())
    size, fan = int.from_bytes(data[16:18]), 200
    place = slice((root - 1) * size, root * size)
    for _ in range(6):
        data += data[place]
        child, start = (len(data) // size).to_bytes(4), size - 5 * fan
        head = struct.pack(f">BHHHB4s{fan}H", 5, 0, fan, start, 0, child, *range(start, size, 5))
        data[place] = head.ljust(start, b"\0") + (child + b"\1") * fan
    data[28:32] = (len(data) // size).to_bytes(4)
    path.write_bytes(data)
    refused_cheaply("a table holds more than the file does", pb.Drawing.open, path, memory_mib=64)


def test_a_journal_cannot_have_another_file_deleted(path):
    (victim := path.with_name("victim")).write_bytes(b"precious")
    name, mark = bytes(victim), bytes.fromhex("d9d505f920a163d7")
    head = (mark + struct.pack(">5I", 0, 0, path.stat().st_size // 4096, 512, 4096)).ljust(512, b"\0")
    path.with_name("a.plumbago-journal").write_bytes(head + name + struct.pack(">II", len(name), sum(name)) + mark)
    with pytest.raises(pb.PlumbagoError, match="journal beside it was not left by Plumbago"):
        pb.Drawing.open(path)
    assert victim.exists()


@pytest.mark.parametrize("ending", ["journal", "wal"])
def test_a_pipe_beside_it_is_not_waited_for(path, ending):
    os.mkfifo(f"{path}-{ending}")
    refused_cheaply("not left by Plumbago", pb.Drawing.open, path, wait_s=30)


def test_what_unpacks_to_too_much_is_not_unpacked(path):
    alter(path, "UPDATE state SET facts = ?", sealed(bytes(2**27)))
    refused_cheaply("limit of 16,777,216 bytes", pb.Drawing.open, path, memory_mib=64)
    shutil.copy(ROOT / "tests/fixtures/version-1.plumbago", path)
    alter(path, "UPDATE tiles SET planes = ?", zlib.compress(bytes(2**27), 1))
    refused_cheaply("unpacks to more than the limit", pb.Drawing.open, path, memory_mib=64)


@pytest.mark.filterwarnings("ignore::plumbago.errors.PlumbagoWarning")
def test_a_tile_that_unpacks_to_too_much_is_drawn_again(path, whole):
    frame = sealed(bytes(2**27))[4:]
    alter(path, "UPDATE tiles SET texels = ? WHERE key = 0", checksum(0, frame).to_bytes(4, "little") + frame)
    assert np.array_equal(capped(lambda: pb.Drawing.open(path).image(), memory_mib=100), pb.Drawing.open(whole).image())


@pytest.mark.parametrize(
    ("part", "lie", "message"),
    [
        ("sheet", {"size_mm": [1e9, 1e9]}, "side in mm must be"),
        ("sheet", {"lattice": [[1, 1, 1e300, 0]]}, "impossible size or weave"),
        ("state", {"lamp": {"azimuth_deg": 0, "elevation_deg": 0}}, "elevation must be"),
        (0, {"layer": 2**40}, "limit of 1,000"),
        (0, {"box_mm": [0, 0, float("nan"), 1]}, "impossible number, wear or place"),
        (0, {"tool": {"name": "elsewhere/a.toml"}}, "has no recipe"),
        (1, {"arrangement": {"layers": [], "underlay": None}}, "no layer"),
    ],
)
def test_absurd_facts_are_refused(path, part, lie, message):
    put_facts(path, part, facts_in(path)[part] | lie)
    refused_cheaply(rf"a\.plumbago: .*{message}", pb.Drawing.open, path)


@pytest.mark.parametrize("samples", [np.full((2, 6), np.nan), np.full((2, 6), 1e12), np.zeros(5), np.zeros((0, 6))])
def test_absurd_samples_are_refused_when_they_are_needed(path, samples):
    put_facts(path, 0, facts_in(path)[0], packed(samples))
    refused_cheaply(r"a\.plumbago: is damaged: its stroke 1", used_in_every_way, path)


def test_an_underlay_larger_than_any_that_is_stored_is_left_out(path):
    png = by_pillow(np.zeros((1, 9000), np.uint8), "png")
    alter(path, "INSERT INTO pictures VALUES (?, ?)", digest := hashlib.sha256(png).hexdigest(), png)
    (facts := facts_in(path)[1])["arrangement"]["underlay"]["backdrop"] = digest
    put_facts(path, 1, facts)
    with pytest.warns(pb.PlumbagoWarning, match="underlay plan.png is left out"):
        pb.Drawing.open(path)


def test_an_underlay_that_does_not_decode_is_blamed_on_its_document(path):
    png = by_pillow(np.zeros((9, 9), np.uint8), "png")[:40]
    alter(path, "INSERT INTO pictures VALUES (?, ?)", digest := hashlib.sha256(png).hexdigest(), png)
    (facts := facts_in(path)[1])["arrangement"]["underlay"]["backdrop"] = digest
    put_facts(path, 1, facts)
    underlay = pb.Drawing.open(path)._easel.timeline.steps[1].arrangement.underlay
    with pytest.raises(pb.PlumbagoError, match=r"a\.plumbago: is damaged: its underlay"):
        underlay.fitted((100, 100))


def test_no_more_layers_are_added_than_can_be_opened(path):
    easel = (drawing := drawn([]))._easel
    easel.arrange(Arrangement((Layer(MAX_LAYERS - 2, "Top"),)))
    easel.add_layer()
    with pytest.raises(pb.PlumbagoError, match="limit of 1,000 layers"):
        easel.add_layer()
    drawing.save(path)
    assert pb.Drawing.open(path)._easel.layer == MAX_LAYERS - 1
