"""Scenes that were typed on another system, and what is said where they have two readings."""

import unicodedata

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.app.explore.state import read_state
from plumbago.scene.opening import Choices, open_work
from plumbago.scene.scene import read_variants
from plumbago.texture.methods import read_recipe

STROKES = "stroke,t_s,x_mm,y_mm,pressure,tool\n0,0,2,10,0.5,{}\n0,0,8,10,0.5,\n"
CHALK = 'version = 1\nmedium = "pigment"\nwidth_mm = 3.5\n'
CASCADE = 'version = 1\n[texture]\nmethod = "cascade"\n'
CAFE, RUSSIAN, JAPANESE = "caf\u00e9 noir", "\u044d\u0441\u043a\u0438\u0437", "\u8868\u30bd\u3001"
DECOMPOSED = unicodedata.normalize("NFD", CAFE)


def put(path, text="", encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("on_disk", "typed", "encoding"),
    [
        (f"{CAFE}/a", f'"{DECOMPOSED}/a.csv"', "utf-8"),
        (f"{DECOMPOSED}/a", f'"{CAFE}/a.csv"', "cp1252"),
        ("Lines/Jug", '"lines/JUG.CSV"', "utf-8"),
        *(("lines/jug", typed, "utf-8") for typed in (r'"lines\jug.csv"', r'"lines\\jug.csv"', r"'.\lines\jug.csv'")),
        ("lines/trees/new", r'"lines\trees\new.csv"', "utf-8"),
        ("lines/Users/new", r'"lines\Users\new.csv"', "utf-8"),
        *((CAFE, f'"{CAFE}.csv"', encoding) for encoding in ("mac-roman", "cp850")),
        (f"lines/{RUSSIAN}", f'"lines\\{RUSSIAN}.csv"', "cp1251"),
        (JAPANESE, f'"{JAPANESE}.csv"', "cp932"),
    ],
)
def test_a_path_finds_its_file(tmp_path, on_disk, typed, encoding):
    put(tmp_path / f"{on_disk}.csv", STROKES.format(""))
    scene = put(tmp_path / "a.toml", f"version = 1\n[[strokes]]\nfile = {typed}\n", encoding)
    [(_, found)] = read_variants(scene)
    assert found.inputs(tmp_path)[0].samefile(tmp_path / f"{on_disk}.csv")


def test_tools_papers_and_sweeps_are_found_likewise(tmp_path):
    put(tmp_path / "kit/a.csv", STROKES.format("")), put(tmp_path / "kit/chalk.toml", CHALK)
    Image.fromarray(np.random.default_rng(0).integers(200, 256, (80, 80), np.uint8)).save(tmp_path / "kit/scan.png")
    text = "version = 1\n[sheet]\nsize = 10x20mm\npaper = Kit\\Scan.PNG\n"
    text += "[[strokes]]\nfile = kit\\a.csv\ntool = kit\\chalk.toml"
    easel, [(_, tool)] = open_work(put(tmp_path / "a.toml", text), Choices())
    assert (easel.sheet.paper.name, tool.mark_width_mm) == ("scan.png", 3.5)
    text = "version = 1\n[texture]\nmethod = quilt\nexample = kit\\scan.png\n[sweep]\nexample = ['kit\\Scan.png']"
    assert read_recipe(scene := put(tmp_path / "a.toml", text)).example[0].size == (80, 80)
    assert read_variants(scene)[0][0] == "-example=Scan"
    assert read_state(scene)[0].sweep == {"example": [tmp_path / "kit/scan.png"]}


def test_an_exact_name_wins_and_two_near_ones_are_refused(tmp_path):
    if put(tmp_path / "jug.csv").samefile(put(tmp_path / "Jug.csv")):
        pytest.skip("this disk ignores letter case")
    scene = "version = 1\n[[strokes]]\nfile = '{}'"
    assert read_variants(put(tmp_path / "a.toml", scene.format("jug.csv")))[0][1].strokes[0].file == "jug.csv"
    with pytest.raises(pb.PlumbagoError, match=r"a\.toml.*may be 'Jug\.csv' or 'jug\.csv'"):
        read_variants(put(tmp_path / "a.toml", scene.format("JUG.csv")))


@pytest.mark.parametrize(
    ("file", "name", "encoding"),
    [(f"{DECOMPOSED}.TOML", CAFE.upper(), "utf-8"), (f"{RUSSIAN}.toml", RUSSIAN, "cp1251")],
)
def test_a_stroke_finds_a_tool_of_the_users(tmp_path, own_tool_folder, file, name, encoding):
    tool = put(own_tool_folder / file, CHALK)
    assert pb.read_strokes(put(tmp_path / "a.csv", STROKES.format(name), encoding))[0].tool == tool.stem


def test_a_scene_finds_a_paper_of_the_users_however_its_accents_are_encoded(tmp_path, own_papers):
    put(own_papers / f"{DECOMPOSED}.paper", "damaged")
    with pytest.raises(pb.PlumbagoError, match=rf"{DECOMPOSED}\.paper"):
        open_work(put(tmp_path / "a.toml", f"version = 1\n[sheet]\npaper = '{CAFE}'"), Choices())


def test_a_tool_named_like_a_formula_is_exported_as_text(tmp_path, own_tool_folder):
    put(own_tool_folder / "=1+1.toml", CHALK)
    drawing = pb.Drawing(size="10x10mm", dpi=50, backend="numpy")
    drawing.draw(pb.Stroke([2, 8], 5), "=1+1")
    drawing.export(tmp_path / "a.csv")
    assert ",'=1+1," in (tmp_path / "a.csv").read_text() and pb.read_strokes(tmp_path / "a.csv")[0].tool == "=1+1"


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        *(
            (f'pattern = "kernel"\ntable = "{text}"', "table", "1,0.8,0")
            for text in ("1; 0,8; 0", "1 0,8 0", "1,0.8,0")
        ),
        ('levels = "0,5; 2,5"', "levels", (0.5, 2.5)),
        ('levels = "1,5"', "levels", (1, 5)),
        ('centre_px = "10,5; 20"', "centre_px", "10.5,20"),
        ("density = .5;", "density", 0.5),
        ("density = 0,125", "density", 0.125),
        *(
            (f'pattern = "polygon"\npoints = "{text}"', "points", "0,-0.5 0.4,0.25 -0.4,0")
            for text in ("0;-0,5 0,4;0,25 -0,4;0", "0 -0,5; 0,4 0,25; -0,4 0", "0,-0.5; 0.4,0.25; \u20130.4,0")
        ),
    ],
)
def test_numbers_with_one_reading(tmp_path, line, key, expected):
    assert getattr(read_variants(put(tmp_path / "a.toml", CASCADE + line))[0][1].texture, key) == expected


def test_an_inline_table_is_read_like_any_other(tmp_path):
    line = "zones = [{Outline = [0,0; 4,0; 2,3], Density = 0,5}]"
    [zone] = read_variants(put(tmp_path / "a.toml", CASCADE + line))[0][1].texture.zones
    assert (zone.outline, zone.density) == ("0,0 4,0 2,3", 0.5)


def test_a_markov_table_may_be_a_table_of_decimal_commas(tmp_path):
    text = 'version = 1\n[texture]\nmethod = "markov"\n[texture.table]\n"01/10" = 2,5\n10/01 = 1'
    assert read_variants(put(tmp_path / "a.toml", text))[0][1].texture.table == "01/10=2.5 10/01=1"


@pytest.mark.parametrize("value", ["[0,0, 4,0, 2,3]", "[0,0; 4,0; 2,3]", '"0,0; 4,0; 2,3"'])
def test_in_a_list_of_points_a_comma_joins_x_to_y(tmp_path, value):
    [(_, scene)] = read_variants(put(tmp_path / "a.toml", f"{CASCADE}[[texture.zones]]\noutline = {value}"))
    assert scene.texture.zones[0].outline == "0,0 4,0 2,3"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("[sweep]\ndensity = [1,5, 2,7]", r"line 5: each comma in \[1,5, 2,7\] parts two numbers; write decimals with"),
        ('pattern = "kernel"\ntable = "1, 0,1, 0"', "each comma in '1, 0,1, 0' parts two numbers"),
    ],
)
def test_a_list_that_may_hold_decimal_commas_is_reported(tmp_path, line, message):
    with pytest.warns(pb.PlumbagoWarning, match=message):
        read_variants(put(tmp_path / "a.toml", CASCADE + line))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            f"Title\n\n{CASCADE}scale_px = 1,200",
            "line 6: the comma in 1,200 may mark decimals or thousands; use a point",
        ),
        (f"{CASCADE}scale_px = 1.200,5", "line 4: .* not '1.200,5'; write plain digits, with a point"),
        (f"{CASCADE}scale_px = 12 px", "line 4: .* not '12 px'; write plain digits.* no quotes or unit"),
        (f"{CASCADE}Scale px = 12", "line 4: unknown key 'scale px'; did you mean 'scale_px'"),
        (f"Title\n{CASCADE}DENSITY = 900", "line 5: texture.density should be less"),
        (f"{CASCADE}density = 1\nDensity = 2\n", "line 5, 'Density = 2'; give each key and table once"),
        (f"{CASCADE}density: 2", "line 4, 'density: 2'; write key = 1.5"),
        (f"{CASCADE}[sweep]\ndensity = [0,05, 1]", "line 5.*write decimals with a point"),
        (f"{CASCADE}[sweep]\ndensity = [1, 2\n", "a quote or a bracket may be left open"),
        (f"seed = 3\nTitle\n{CASCADE}", "line 1: unknown key 'seed'"),
        ('version = 1\n[texture]\nmethod = "markov"\ntable = "01/10=1,000"', "line 4.*comma in 1,000 may mark"),
        ("version = 1\n[[strokes]]\nfile = '\\\\nowhere\\share\\a.csv'", "is on another machine"),
        ('version = "1"', "as in: version = 1, not '1'"),
        ("", "is empty"),
        ("{\\rtf1\\ansi version = 1}", "is rich text; save it as plain text"),
        ("PK\3\4\0", "a Word document .*save it as"),
    ],
)
def test_what_has_no_one_reading_is_refused_with_its_line_and_cure(tmp_path, text, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.toml.*{message}"):
        read_variants(put(tmp_path / "a.toml", text))
