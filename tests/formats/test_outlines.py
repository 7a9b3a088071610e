"""Outlines from text, SVG and silhouettes."""

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.formats.outlines import read_outline
from support.curves import gear

POINTS = [[1.5, 2], [30, -4.25], [5, 60]]


def outline_of(tmp_path, text, name="leaf.csv", encoding="utf-8", **options):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_outline(tmp_path / name, **options)


@pytest.mark.parametrize(
    "text",
    [
        "1.5,2\n30,-4.25\n5,60",
        "x,y\r\n1.5, 2\r\n\r\n30, -4.25\r\n5, 60\r\n,\r\n",
        "  1.5   2\n3e1\t-4.25\n# a note\n+5 60\n",
        "Leaf 7 of 12\n\nX (mm);Y (mm)\n1,5;2\n30;\u22124,25\n5;60\n",
        "1,5 2\n30 -4,25\n5 60\n",
        "1,5\t2,0\n30,0\t-4,25\n5,0\t60,0\n",
        '"y","x"\n"2","1.5"\n"-4.25","30"\n"60","5"\n',
        ",x,y\n0,1.5,2\n1,30,-4.25\n2,5,60\n",
        '"x" "y"\n"1" 1.5 2\n"2" 30 -4.25\n"3" 5 60\n',
        "# y x\n2 1.5\n-4.25 30\n60 5\n",
        "y (mm)  x (mm)\n2 1.5\n-4.25 30\n60 5\n",
        "(x, y)\n(1.5, 2)\n(30, -4.25)\n(5, 60)\n",
        "Leaf (left)\n(1,5; 2)\n(30; -4,25)\n( 5; 60 )\n",
        "[\n  [1.5, 2],\n  [30, -4.25],\n  [5, 60]\n]\n",
        "[(1.5,2), (30,-4.25),\n (5,60)]",
        'point\n"{1.5, 2}"\n"{30, -4.25}"\n"{5, 60}"\n',
        "```\nx,y\nmm,mm\n1.5,2\n30,-4.25\n5,60\n```\n",
        "east,north\n1.5,2,\n30,-4.25,\n5,60,\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_rows_as_people_save_them(tmp_path, text, encoding):
    outline = outline_of(tmp_path, text, encoding=encoding)
    assert (outline.points.tolist(), outline.is_closed) == (POINTS, False)


def test_a_third_column_is_z_unless_it_counts_or_is_named_otherwise(tmp_path):
    assert outline_of(tmp_path, "1 2 3\n4 5 6").points.tolist() == [[1, 2, 3], [4, 5, 6]]
    with pytest.warns(pb.PlumbagoWarning, match="ignored the columns width"):
        assert outline_of(tmp_path, "x,y,width\n1,2,3\n4,5,6").points.tolist() == [[1, 2], [4, 5]]
    with pytest.warns(pb.PlumbagoWarning, match="counts the rows"):
        assert outline_of(tmp_path, "1 7 7\n2 8 7\n3 9 9\n4 9 20").points[-1].tolist() == [9, 20]


@pytest.mark.parametrize("text", ["n/a,7\n1,2\n3,4", "8,7\nx,y\n1,2\n3,4"])
def test_a_title_that_may_be_a_point_is_reported(tmp_path, text):
    with pytest.warns(pb.PlumbagoWarning, match="line 1 is taken for a title"):
        assert outline_of(tmp_path, text).points.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("x,y\n", "has no points"),
        ("1\n2\n3\n", "has no points"),
        ("x,y\n1,2\n", "only one point"),
        ("1,2\n1,2\n1,2\n", "all its 3 points are in one place"),
        ("1,2\n3,4\n1,2\n", "a closed outline needs three"),
        ("x,y\n1,2\n3,nan\n", "line 3: y is nan"),
        ("x,y\n1,2\n1e300,4\n", "line 3: x is 1e.300"),
        ("x,y\n1,2\n3,four\n", "line 3: y is 'four'"),
        ("x,y\n1,2\n#REF!,4\n5,6\n", "line 3: x is '#REF!'"),
        ("x;y\n1.707;2,5\n3;4\n", "line 2: x is '1.707', but '2,5' on line 2 has a comma; use one mark"),
        ("x,y\n1,\n3,\n", "line 2: y is empty"),
        ("x;y\n1,5;\n3,5;\n", "line 2: y is empty"),
        ("x,y\n1,2\n3,\n", "line 3: y is empty"),
        ("1.5,\n3,\n", "line 1, '1.5,', has one number, so its x or y is empty"),
        ("(1, 2)\n(3, )\n(5, 6)\n", "line 2: has 1 value"),
        ("x,y\n1,2\n,4\n", "line 3: x is empty"),
        ("1,2\n3\n5,6\n", "line 2: has 1 value, not 2"),
        ("1,2\n3,4,5\n", "line 2: has 3 values, not 2"),
        ("1,5,2,5\n3,5,4,5\n", "line 1: has 4 values"),
        ("1,500\t2\n3,250\t4\n", "decimals or thousands"),
    ],
)
def test_degenerate_rows_are_refused(tmp_path, text, message):
    with pytest.raises(pb.PlumbagoError, match=f"leaf.csv.*{message}"):
        outline_of(tmp_path, text)


def test_an_outline_is_closed_if_its_ends_meet(tmp_path):
    def text(points):
        return "\n".join(f"{x} {y}" for x, y in points)

    square = outline_of(tmp_path, "0 0\n1 0\n1 1\n0 1\n0 0")
    assert (len(square.points), square.is_closed) == (4, True)
    assert outline_of(tmp_path, text(gear())).is_closed
    assert not outline_of(tmp_path, text(gear()[:-12])).is_closed
    assert not outline_of(tmp_path, text(gear()), is_closed=False).is_closed
    assert outline_of(tmp_path, "0 0\n1 0\n1 1", is_closed=True).is_closed


def svg(body):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="80mm" viewBox="0 0 50 40">{body}</svg>'


def test_an_svg_gives_its_longest_outline_in_millimetres(tmp_path):
    body = '<rect width="50" height="40" fill="#eee"/><circle r="2"/><circle r="10" transform="translate(20 15)"/>'
    with pytest.warns(pb.PlumbagoWarning, match="longest of its 3"):
        circle = outline_of(tmp_path, svg(body), "leaf.svg")
    np.testing.assert_allclose(np.hypot(*(circle.points - [40, 30]).T), 20, atol=0.02)
    assert circle.is_closed
    line = outline_of(tmp_path, svg('<path d="M1 1L9 1L9 9" fill="none" stroke="red"/>'), "leaf.svg")
    np.testing.assert_allclose(line.path, [[2, 2], [18, 2], [18, 18]], atol=1e-4)
    with pytest.raises(pb.PlumbagoError, match="no path or shape"):
        outline_of(tmp_path, svg(""), "leaf.svg")


@pytest.mark.parametrize("kind", ["dark", "light", "deep", "cutout"])
def test_a_silhouette_gives_its_edge_within_a_pixel(tmp_path, kind):
    y, x = np.mgrid[:90, :120] + 0.5
    distances = np.hypot(x - 70, y - 40)
    shape = (distances < 30) & (distances > 5)  # with a hole
    shape[80:82, 5:7] = True  # and dust
    pixels = {
        "dark": np.where(shape[..., None], [40, 90, 30], 240).astype(np.uint8),
        "light": shape,
        "deep": np.where(shape, 300, 400).astype(np.uint16),
        "cutout": np.dstack([np.full((90, 120, 3), 255), 255 * shape]).astype(np.uint8),
    }[kind]
    Image.fromarray(pixels).save(tmp_path / "leaf.png")
    outline = read_outline(tmp_path / "leaf.png")
    np.testing.assert_allclose(np.hypot(*(outline.points - [70, 40]).T), 30, atol=0.35)
    assert outline.is_closed


def test_doubtful_silhouettes_are_reported(tmp_path):
    pixels, path = np.full((40, 40), 255, np.uint8), tmp_path / "leaf.png"
    for place, message in ((np.s_[:0], "all one shade"), (np.s_[9, 9], "only specks")):
        pixels[place] = 0
        Image.fromarray(pixels).save(path)
        with pytest.raises(pb.PlumbagoError, match=message):
            read_outline(path)
    for place, message in ((np.s_[:12, 5:25], "runs off the picture"), (np.s_[15:37, 5:30], "largest of its 2")):
        pixels[place] = 0
        Image.fromarray(pixels).save(path)
        with pytest.warns(pb.PlumbagoWarning, match=message):
            assert read_outline(path).is_closed
