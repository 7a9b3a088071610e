import gzip
import io
import zipfile

import numpy as np
import pytest

import plumbago as pb
from plumbago.formats.stroke import PRESSURE, X_MM, Y_MM
from support.stroke_files import marked_points, marked_stretches, times_of


def stroke(points="72 72 144 72", **attributes):
    attributes = {"tool": "pen", "color": "#000000ff", "width": "1.44"} | attributes
    return "<stroke" + "".join(f' {name}="{value}"' for name, value in attributes.items()) + f">{points}</stroke>"


def notebook(*pages, background='type="solid" style="lined"'):
    opening = f'<page width="720" height="360"><background {background}/><layer>'
    body = "".join(f"{opening}{page}</layer></page>" for page in pages)
    return f'<?xml version="1.0" standalone="no"?>\n<xournal><title>Notes</title>{body}</xournal>'.encode()


def zipped(data, name="content.xml", method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        archive.writestr(name, data)
    return buffer.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(data, page=None, name="a.xopp"):
        (tmp_path / name).write_bytes(notebook(data) if isinstance(data, str) else data)
        return pb.read_strokes(tmp_path / name, page)

    return read


@pytest.mark.parametrize(
    ("pack", "name"), [(gzip.compress, "a.xopp"), (zipped, "a.xopp"), (gzip.compress, "A.XOJ"), (bytes, "a.xml")]
)
def test_every_container_and_layer(read, pack, name):
    strokes = read(pack(notebook(stroke() + "</layer><layer>" + stroke("0,0 7,2 0 14,4", color="blue"))), name=name)
    assert [each.style[:3] for each in strokes] == [(None, "#000000", 0.508), (None, "#3333cc", 0.508)]
    ends = [each.samples[[0, -1], X_MM : Y_MM + 1] for each in strokes]
    np.testing.assert_allclose(ends, [[[25.4, 25.4], [50.8, 25.4]], [[0, 2.54], [0, 5.08]]])
    assert (np.diff(times_of(strokes)) > 0).all()


@pytest.mark.parametrize(
    ("attributes", "pressures", "width_mm"),
    [
        ({"width": "2.88 0.72 1.44 2.16"}, [0.25, 0.5, 0.75, 0.75], 0.508),
        ({"width": "1 0.72 1.44 2.88 2.88"}, [0.25, 0.5, 1, 1], 0.762),
        ({"width": "2.88 1.44 nan -1"}, [0.5, 0, 0, 0], 0.508),
        ({"width": "2.88 1.44 -nan(ind) 1.#INF00"}, [0.5, 0, 0, 0], 0.508),
        ({"width": "2.88", "pressures": "0.1 0.2 0.9 0.4"}, [0.1, 0.2, 0.9, 0.4], 1.016),
    ],
)
def test_widths_along_a_stroke_are_its_pressure(read, attributes, pressures, width_mm):
    (found,) = read(stroke("0 0 9 0 18 0 27 0", **attributes))
    assert found.samples[:, PRESSURE] == pytest.approx(pressures) and found.width_mm == width_mm


def test_tools(read):
    strokes = read(stroke(tool="highlighter", color="#ffff007f", width="14.4") + stroke(tool="eraser", color="white"))
    assert [each.style[:3] for each in strokes] == [("highlighter", "#ffff80", 5.08), ("eraser", None, 0.508)]


@pytest.mark.parametrize("style", ["dash", "cust: 6 3"])
def test_dashes_are_measured_in_widths(read, style):
    (found,) = read(stroke("0 0 24 0", style=style))
    np.testing.assert_allclose(marked_stretches(found), np.array([[0, 6], [9, 15]]) * 0.508, atol=1e-9)


@pytest.mark.parametrize("tool", ["pen", "highlighter"])
def test_a_fill_is_hatched_within_its_stroke(read, tool):
    x, y = marked_points(read(stroke("0 0 72 0 0 72 0 0", fill="128", tool=tool))).T
    assert len(read(stroke("0 0 72 0 0 72 0 0", fill="128", tool=tool))) == 1
    assert (x + y).max() < 26.2 and np.hypot(x - 7, y - 7).min() < 0.5


def test_pages_are_laid_in_rows_unless_one_is_chosen(read):
    data = notebook(stroke(), stroke() * 2, stroke())
    with pytest.warns(pb.PlumbagoWarning, match="its 3 pages are laid side by side"):
        starts = [each.samples[0, X_MM : Y_MM + 1] - 25.4 for each in read(data)]
    np.testing.assert_allclose(starts, [[0, 0], [274, 0], [274, 0], [0, 147]], atol=1e-9)
    assert [each.samples[0, X_MM] for each in read(data, page=2)] == pytest.approx([25.4, 25.4])
    with pytest.raises(pb.PlumbagoError, match=r"a\.xopp: has no page 4: it holds 3 pages"):
        read(data, page=4)


def test_what_is_skipped_is_reported(read):
    items = "<text>a</text><text>b</text><image/><teximage/><timestamp/><link/>" + stroke("") + stroke("1 1 nan 2 3 3")
    listed = "1 PDF background, 2 texts, 1 image, 1 LaTeX formula, 1 <link> element, 1 empty stroke, 1 damaged point"
    with pytest.warns(pb.PlumbagoWarning, match=f"skipped {listed}$"):
        assert len(read(notebook(items, background='type="pdf" filename="a.pdf"'))) == 1


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (gzip.compress(notebook(stroke()))[:60], "damaged or cut short"),
        (zipped(notebook(stroke()))[:90], "damaged or cut short"),
        (zipped(notebook(stroke()), method=zipfile.ZIP_BZIP2), "not deflated"),
        (zipped(b"", "other.xml"), "without content.xml"),
        (notebook(stroke())[:-30], "not well-formed XML"),
        (b"<svg/>", "its root is <svg>"),
        (stroke() + stroke("1 2 3"), "page 1: layer 1, item 2: has 3 coordinates"),
        (stroke("1 two"), "its points must be numbers.*'two'"),
        (stroke(width="nan"), "width is nan"),
        (stroke(color="#12"), "color is '#12'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused(read, data, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.xopp: .*{message}"):
        read(data)


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_unpacking_is_bounded(read, monkeypatch, pack):
    for module in ("files", "markup"):
        monkeypatch.setattr(f"plumbago.formats.{module}.MAX_TEXT_BYTES", 2**20)
    with pytest.raises(pb.PlumbagoError, match="larger than the limit of 1 MiB"):
        read(pack(b" " * 2**22))
