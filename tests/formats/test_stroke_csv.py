import numpy as np
import pytest

import plumbago as pb
from plumbago.formats.stroke import PLAIN, Style, stroke_of
from plumbago.formats.stroke_csv.writing import write_stroke_csv
from plumbago.media.classic import tilted_3d
from plumbago.media.tip import leaning
from support.needs import sample

HEADER = "stroke,t_s,x_mm,y_mm,pressure"
TEXT = f"{HEADER},tilt_x_deg,tilt_y_deg,tool\n0,0,1.5,2,0.25,10,-20,HB\n0,0.5,3,4,1,0,0,HB\n1,1,5,6,0.5,,,\n"
EXPECTED = [([[0, 1.5, 2, 0.25, 10, -20], [0.5, 3, 4, 1, 0, 0]], "HB"), ([[1, 5, 6, 0.5, 0, 0]], None)]


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "a.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return [(stroke.samples.tolist(), stroke.tool) for stroke in pb.read_strokes(tmp_path / "a.csv")]

    return read


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.rstrip(),
        *(TEXT.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n")),
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(TEXT.replace(",", delimiter) for delimiter in (";", "\t", ", ")),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace("tool\n", "tool\n-,s,(mm),[mm],,deg,\N{DEGREE SIGN},\n"),
        TEXT.replace("\n1,", f"\n{TEXT.split()[0]}\n1,"),
        "\n" * 80 + f"```csv\n{TEXT}```\n",
        TEXT.replace("1.5", "\uff11\uff0e\uff15"),
        *(f"\u042d\u0441\u043a\u0438\u0437\n{TEXT}".encode(name) for name in ("utf-16-le", "utf-32-be", "cp1251")),
        TEXT.replace("HB", '"hb"').replace("x_mm", "X (mm)"),
        f"Café sketch\n# a note\n{TEXT}# the end\n".encode("cp1252"),
        "\n".join(",".join(line.split(",")[::-1]) for line in TEXT.split()),
    ],
)
def test_it_reads_the_same_however_it_was_saved(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("0,0,1,2,0.5\n", "line 1: there is no header"),
        ("stroke,t_s,x_mm,y_mm\n", "line 1: the header lacks pressure"),
        (f"{HEADER},x_mm\n", "x_mm twice"),
        (f"{HEADER}\n0,0,1,2,0.5\n\n0,0,one,2,0.5\n", "line 4: x_mm is 'one'"),
        (f"{HEADER}\n0,0,1,2\n", "line 2: has 4 values"),
        (f"{HEADER}\n0,0,1,5,2,0.5\n", "line 2: has 6 values.*decimal commas, part them by semicolons"),
        (f"{HEADER}\n0,0,1,,0.5\n", "line 2: y_mm is empty"),
        (f"{HEADER}\n0,0,1_0,2,0.5\n", "line 2: x_mm is '1_0'"),
        (f"{HEADER}\n0,0,10\u00b2,2,0.5\n", "line 2: x_mm is '10\u00b2'"),
        (f"{HEADER}\n0,0,inf,2,0.5\n", "line 2: x_mm is inf"),
        (f"{HEADER}\n0,0,1,2,1024\n", "line 2: pressure is 1024; it must be from 0 to 1"),
        (f'{HEADER}\n0,0,"1,200",2,1\n', "decimals or thousands"),
        (f'{HEADER}\n0,0.5,1,2,1\n0,1,"1,25",2,1\n', "line 2: t_s is '0.5', but '1,25' on line 3 has a comma; use one"),
        (f'{HEADER}\n0,0,"10,60.25",2,1\n', "line 2: x_mm is '10,60.25', which is not a number"),
        (f'{HEADER},note\n0,0,1,2,1,"6 in\n0,1,3,4,1,\n', "line 2: a quote opens here and takes in the next rows"),
        (f"{HEADER}\n,s,cm,cm,\n0,0,1,2,1\n", "line 2: t_s is 's'"),
        (f"{HEADER}\n,0,1,2,1\n", "line 2: stroke is empty"),
        (f"{HEADER},tool\n0,0,1,2,1,biro\n", "line 2: unknown tool 'biro'"),
        (f"{HEADER},tool\n0,0,1,2,1,HB\n0,0,1,2,1,2B\n", "line 3: the tool changes"),
        (f"{HEADER},colour\n0,0,1,2,1,red\n1,0,1,2,1,bleu\n", "line 3: unknown colour 'bleu'"),
        (f"{HEADER},width_mm\n0,0,1,2,1,2\n1,0,1,2,1,900\n", "line 3: width_mm must be a number from"),
        (f'{HEADER},worn_mm\n0,0,1,2,1,2\n1,0,1,2,1,"1,250"\n', "line 3: the comma in worn_mm"),
        (f"{HEADER},tip\n0,0,1,2,1,2d\n1,0,1,2,1,2d\n1,0,1,2,1,3d\n", "line 4: the tip changes from 2d to 3d"),
        (f"{HEADER}_1024\n0,0,1,2,1025\n", "line 2: pressure_1024 is 1025; it must be from 0 to 1024"),
        (f"{HEADER}_1024,tool\n0,0,1,2,,HB\n", "line 2: pressure_1024 is empty"),
        (f"{HEADER},alpha,beta\n0,0,1,2,1,nan,0\n", "line 2: alpha_deg is nan"),
        (f"{HEADER},alpha,beta\n0,0,1,2,1.02,0,0\n", "line 2: pressure is 1.02"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_line(read, content, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message", "count"),
    [
        (f"{HEADER}\n", "holds no strokes", 0),
        (f"{HEADER},tiltx\n0,0,1,2,1,5\n", "ignored the columns tiltx", 1),
        (f'{HEADER},note\n0,0,1,2,1,"jug,\nthen egg, pear, apple, cloth, wall"\n', "ignored the columns note", 1),
        (f"{HEADER}\n0,0,1,2,1\n1,0,1,2,1\n0,0,1,2,1\n", "comes back", 3),
    ],
)
def test_an_assumption_is_announced(read, content, message, count):
    with pytest.warns(pb.PlumbagoWarning, match=message):
        assert len(read(content)) == count


@pytest.mark.parametrize(
    "cells", ["1,060.5;2,000", "1.060,5;2.000", "1\u00a0060,5;2 000", "1'060.5;2000", "1060,5;2000"]
)
def test_marks_for_thousands_are_read_where_they_cannot_be_anything_else(read, cells):
    assert read(f"{HEADER.replace(',', ';')}\n0;0;{cells};1\n") == [([[0, 1060.5, 2000, 1, 0, 0]], None)]


def test_a_recorded_drawing_is_read_whole():
    path = sample("strokes/painting30sec.csv")
    assert sum(map(len, pb.read_strokes(path))) == len(path.read_text().split()) - 1


@pytest.fixture
def styles(tmp_path):
    def styles(text):
        (tmp_path / "a.csv").write_text(text)
        return [stroke.style for stroke in pb.read_strokes(tmp_path / "a.csv")]

    return styles


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER},tool,colour,width_mm,point,tip,worn_mm\n0,0,1,2,1,Charcoal,#A00,1.5,Chisel,3D,0\n0,0,1,2,1\n1,0,1,2,1",
        f"Color;Width (mm);tool;point;tip;worn_mm;{HEADER.replace(',', ';')}\n# a note\n"
        "#aa0000;1,5;charcoal;chisel;3d;0;0;0;1;2;1\n;;;;;;1;0;1;2;1",
    ],
)
def test_a_stroke_states_its_style(styles, text):
    assert styles(text) == [Style("charcoal", "#aa0000", 1.5, "chisel", "3d", 0.0), PLAIN]


@pytest.mark.parametrize("name", ["point", "tip", "colour", "width_mm", "alpha", "P"])
def test_another_programs_column_of_the_same_name_is_still_ignored(read, styles, name):
    text = f"{HEADER},{name}\n0,0,1,2,1,1\n0,0,3,2,1,2\n"
    with pytest.warns(pb.PlumbagoWarning, match=f"ignored the columns? {name.lower()}"):
        assert (read(text), styles(text)) == ([([[0, 1, 2, 1, 0, 0], [0, 3, 2, 1, 0, 0]], None)], [PLAIN])


@pytest.mark.parametrize("names", ["pressure_1024,alpha_deg,beta_deg", "P,alpha,beta", "P,\u03b1,\u03b2"])
def test_a_stylus_gives_pressure_and_tilt(read, names):
    [(samples, _)] = read(f"stroke,t_s,x_mm,y_mm,{names}\n0,0,1,2,1024,30,0\n0,0,1,2,256,60,90\n0,0,1,2,1,-45,-180\n")
    np.testing.assert_allclose(np.array(samples)[:, 3:], [[1, 30, 0], [0.25, 0, 60], [1 / 1024, 45, 0]], atol=1e-9)


@pytest.mark.parametrize(("alpha", "beta"), [(50, 30), (-20, 125), (35, -100)])
def test_the_pen_leans_as_the_thesis_turns_it(read, alpha, beta):
    [([sample], _)] = read(f"{HEADER},alpha,beta\n0,0,1,2,0.5,{alpha},{beta}\n")
    angle, x, y, _ = leaning(*sample[4:])
    axis = tilted_3d(np.array([0, 0, 1.0]), *np.radians([alpha, beta]))
    np.testing.assert_allclose([x * np.sin(angle), y * np.sin(angle), np.cos(angle)], axis)


def test_whole_pressures_beside_the_angles_are_the_styluss(read):
    with pytest.warns(pb.PlumbagoWarning, match="1024 is taken as full"):
        assert read(f"{HEADER},alpha,beta\n0,0,1,2,512,0,0\n") == [([[0, 1, 2, 0.5, 0, 0]], None)]


def test_tilt_outranks_the_styluss_angles(read):
    with pytest.warns(pb.PlumbagoWarning, match="ignored the columns alpha, beta"):
        assert read(f"{HEADER},tilt_x_deg,alpha,beta\n0,0,1,2,1,5,40,90\n") == [([[0, 1, 2, 1, 5, 0]], None)]


def test_what_is_written_reads_back_exactly(tmp_path):
    samples = np.random.default_rng(0).random((9, 6)) * [1.7e9, -1e-7, 300, 1, 90, -90]
    strokes = [stroke_of(samples), stroke_of(samples[:1], Style("felt-pen", "#010203", 1 / 3, "blunt", "3d", 0.0))]
    with (tmp_path / "a.csv").open("w") as file:
        write_stroke_csv(file, strokes)
    for back, stroke in zip(pb.read_strokes(tmp_path / "a.csv"), strokes, strict=True):
        assert (back.samples.tobytes(), back.style) == (stroke.samples.tobytes(), stroke.style)
