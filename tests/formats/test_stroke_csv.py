import pytest

import plumbago as pb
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
        (f"{HEADER}\n0,0,1,5,2,0.5\n", "line 2: has 6 values"),
        (f"{HEADER}\n0,0,1,,0.5\n", "line 2: y_mm is ''"),
        (f"{HEADER}\n0,0,1_0,2,0.5\n", "line 2: x_mm is '1_0'"),
        (f"{HEADER}\n0,0,inf,2,0.5\n", "line 2: x_mm is inf"),
        (f"{HEADER}\n0,0,1,2,1024\n", "line 2: pressure is 1024; it must be from 0 to 1"),
        (f'{HEADER}\n0,0,"1,200",2,1\n', "decimals or thousands"),
        (f'{HEADER}\n0,0.5,1,2,1\n0,1,"1,060.25",2,1\n', "'1,060.25' on line 3 has a comma"),
        (f"{HEADER}\n,0,1,2,1\n", "line 2: stroke is empty"),
        (f"{HEADER},tool\n0,0,1,2,1,biro\n", "line 2: unknown tool 'biro'"),
        (f"{HEADER},tool\n0,0,1,2,1,HB\n0,0,1,2,1,2B\n", "line 3: the tool changes"),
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
        (f"{HEADER}\n0,0,1,2,1\n1,0,1,2,1\n0,0,1,2,1\n", "comes back", 3),
    ],
)
def test_an_assumption_is_announced(read, content, message, count):
    with pytest.warns(pb.PlumbagoWarning, match=message):
        assert len(read(content)) == count


def test_a_recorded_drawing_is_read_whole():
    path = sample("strokes/painting30sec.csv")
    assert sum(map(len, pb.read_strokes(path))) == len(path.read_text().split()) - 1
