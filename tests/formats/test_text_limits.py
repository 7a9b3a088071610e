"""Past a limit a text file is refused cheaply, and no shape of text below one costs the square of its length."""

import pytest

import plumbago as pb
from plumbago.curves.model_file import read_curve
from plumbago.devices.table.table import read_table
from plumbago.formats.outlines import read_outline
from plumbago.formats.rows import MAX_LINES
from plumbago.scene.opening import Choices, open_work
from plumbago.scene.scene import read_variants
from plumbago.texture.methods import settings_of
from support.capped import capped, refused_cheaply

HEADER = "stroke,t_s,x_mm,y_mm,pressure"
CASCADE, MARKOV = (f'version = 1\n[texture]\nmethod = "{method}"\n' for method in ("cascade", "markov"))
ZONE = 'outline = "0,0 4,0 2,3"\n'
READERS = {"txt": read_outline, "scene": read_variants, "tool": pb.tool, "table": read_table, "model": read_curve}


def file_for(kind, folder):
    for method in ("cascade", "markov"):
        settings_of(method)  # so that imports do not count
    return READERS.get(kind, pb.read_strokes), folder / f"a.{'toml' if kind in READERS and kind != 'txt' else kind}"


@pytest.mark.parametrize(("kind", "mib"), [("csv", 512), ("scene", 16), ("tool", 16), ("table", 16), ("model", 128)])
def test_a_large_file_is_refused_unread(tmp_path, kind, mib):
    read, path = file_for(kind, tmp_path)
    with path.open("wb") as file:
        file.truncate(mib * 2**20 + 1)
    refused_cheaply(f"limit of {mib} MiB", read, path, memory_mib=12)


def test_an_endless_file_is_refused(tmp_path):
    (tmp_path / "a.toml").symlink_to("/dev/zero")
    refused_cheaply("limit of 16 MiB", read_variants, tmp_path / "a.toml", memory_mib=64)


REFUSED = {
    **{
        f"lines of {kind}": (kind, lambda: "1\n" * (MAX_LINES + 1), "12,000,000 lines")
        for kind in ("csv", "txt", "evemu", "json")
    },
    **{
        f"a line of {kind}": (kind, lambda: "\n" + "1," * 10**6, "line 2: .* 100,000 char")
        for kind in ("csv", "txt", "evemu")
    },
    "columns": ("csv", lambda: HEADER + ",a" * 40_000, "limit of 1000 columns"),
    "an endless quote": ("csv", lambda: f'{HEADER}\n0,0,1,2,"' + "1\n" * 10**5, "line 2: .* quote may be left open"),
    "a long number": ("csv", lambda: f"{HEADER}\n0,0,{'9' * 9000},2,1", "line 2: x_mm is inf"),
    "JSON items": ("json", lambda: "[" + "[]," * 15_000_000 + "[]]", "30,000,000 items"),
    **{f"JSON {deep} deep": ("json", lambda deep=deep: "[" * deep + "]" * deep, "128 levels") for deep in (200, 10**6)},
    **{f"JSON of {n} digits": ("json", lambda n=n: f"[[[{'9' * n}], [1]]]", "100 digits") for n in (400, 10**6)},
    "JSON text for numbers": (
        "json",
        lambda: f'[[[1, "{"a" * 10**5}"{", 1" * 10**5}], [1, 1{", 1" * 10**5}]]]',
        "must be lists",
    ),
    **{
        f"TOML {deep} deep": ("scene", lambda deep=deep: f"a = {'[' * deep}{']' * deep}", "128 levels")
        for deep in (200, 10**5)
    },
    "a dotted key": ("scene", lambda: "a." * 10**5 + "a = 1", "128 levels"),
    "a dotted header": ("scene", lambda: "Title\nversion = 1\n[" + '"a" . ' * 10**5 + "a]", "128 levels"),
    **{
        f"a whole number {start}": ("tool", lambda start=start: f"wax = {start}{'9' * 5000}", "100 digits")
        for start in ("0x", "1")
    },
    "a path": ("scene", lambda: f"version = 1\n[[strokes]]\nfile = '{'a/' * 10**5}'", "limit of 4096 characters"),
    "zones": ("scene", lambda: CASCADE + f"[[texture.zones]]\n{ZONE}" * 20_000, "20000 zones; the limit is 256"),
    "patches": ("scene", lambda: CASCADE + "[[texture.patches]]\npicture = 'a.png'\n" * 1025, "the limit is 1024"),
    "projectors": (
        "table",
        lambda: (
            "version = 1\nsize_mm = [500, 500]\npen = {corners_mm = [[0, 0], [9, 0], [9, 9], [0, 9]]}\n"
            + "[[projectors]]\n" * 65
        ),
        "65; the limit is 64",
    ),
    "a sweep of a long scene": (
        "scene",
        lambda: "version = 1\n" + "[[strokes]]\nfile = 'a.csv'\n" * 2000 + f"[sweep]\nseed = {list(range(9000))}",
        "the limit is 64,000,000",
    ),
    "escaped quotes": ("scene", lambda: 'version = 1\na = ["' + '\\"' * 10**5, "not valid TOML"),
    "blanks before a key": ("scene", lambda: f"version = 1\n{' ' * 10**6}# a note\nsheet = 1", "line 3: sheet must be"),
    "blanks in a Markov table": ("scene", lambda: f"{MARKOV}table = 'a{' ' * 10**6}b'", "is not a window's rows"),
    "a wide header": ("csv", lambda: HEADER + "," * 90_000 + "\n0,0,1,2,1" * 20_000 + "\n0,0,1,2,9", "line 20002"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_it_is_refused_cheaply(tmp_path, case):
    kind, text, message = REFUSED[case]
    read, path = file_for(kind, tmp_path)
    path.write_text(text())
    refused_cheaply(message, read, path, memory_mib=256, cpu_s=5)


def test_many_keys_held_in_a_recording_cost_no_more_than_others(tmp_path):
    keys = "".join(f"E: 0.1 0001 {code:04x} 1\n" for code in range(0x1000, 0x10000))
    (tmp_path / "a.evemu").write_text(f"A: 00 0 9 0 0 1\nA: 01 0 9 0 0 1\n{keys}")
    with pytest.warns(pb.PlumbagoWarning, match="holds no strokes"):
        assert capped(pb.read_strokes, tmp_path / "a.evemu", cpu_s=5) == pb.read_strokes(tmp_path / "a.evemu") == []


def test_zones_may_be_nested_as_deep_as_a_zoom_goes(tmp_path):
    zones = "".join(f"[[texture{'.zones' * depth}]]\n{ZONE}" for depth in range(1, 61))
    (tmp_path / "a.toml").write_text(CASCADE + zones)
    assert str(read_variants(tmp_path / "a.toml")[0][1].table()).count("0,0 4,0 2,3") == 60


def test_a_scene_cannot_multiply_a_file_past_the_limit(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + "\n0,0,1,2,1" * 10_000)
    (tmp_path / "a.toml").write_text("version = 1\n" + "[[strokes]]\nfile = 'a.csv'\n" * 1001)
    refused_cheaply("limit of 10,000,000 points", open_work, tmp_path / "a.toml", Choices())
