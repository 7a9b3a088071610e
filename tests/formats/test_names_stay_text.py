"""Whatever a user calls a layer, a tool or a scene, it is only text in the files that we write."""

import io
import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import pypdfium2
from hypothesis import example, given
from hypothesis import strategies as st

from plumbago.formats import export
from plumbago.formats.export.header import Header
from plumbago.formats.inkml.writing import Brush, write_inkml
from plumbago.formats.openraster import Layer, write_openraster
from plumbago.formats.stroke import Style
from plumbago.formats.stroke_svg import Overlay, write_svg
from plumbago.scene.records import record_of

MARKUP = [
    '"/><script>',
    "'",
    "&amp;",
    "]]>",
    "-->",
    "../",
    "\0",
    "\x1b",
    "\x04",
    "\f",
    "\r",
    "\n",
    "\t",
    "\udc80",
    "\uffff",
]
MARKUP += ["\nendstream\nendobj\n", "\n%%EOF\n", ") quit ("]
NAMES = st.lists(st.sampled_from(MARKUP) | st.text(max_size=3), max_size=6).map("".join)
PIXELS = np.zeros((2, 2, 3), np.uint8)


def tags_and_name(text, tag, attribute):
    elements = list(ElementTree.fromstring(text).iter())
    named = [element for element in elements if element.tag.endswith(tag)][-1]
    return [(each.tag, each.keys()) for each in elements], next(v for k, v in named.items() if k.endswith(attribute))


def in_xml_files(name, folder):
    write_svg(svg := io.StringIO(), (9, 9), "#ffffff", [Overlay(name, 1, 0, [])])
    write_inkml(inkml := io.StringIO(), [], {Style(name): Brush("#000000", 1.0)})
    write_openraster(folder / "a.ora", (2, 2), 300, [Layer(name, 2, 2, [PIXELS])], [PIXELS])
    with zipfile.ZipFile(folder / "a.ora") as archive:
        assert archive.namelist()[2] == "data/layer-0.png"
        stack = archive.read("stack.xml")
    return [
        tags_and_name(svg.getvalue().encode(), "}g", "label"),
        tags_and_name(inkml.getvalue().encode(), "brushProperty", "value"),
        tags_and_name(stack, "layer", "name"),
    ]


@given(name=NAMES)
@example(name="".join(MARKUP))
def test_in_svg_inkml_and_openraster(tmp_path, name):
    for (tags, found), (usual, _) in zip(in_xml_files(name, tmp_path), in_xml_files("a", tmp_path), strict=True):
        assert tags == usual and len(found) == len(name)
        assert all(new == old for new, old in zip(found, name, strict=True) if old.isprintable())


@given(name=NAMES)
@example(name="".join(MARKUP))
def test_in_eps_and_pdf(tmp_path, name):
    header = Header(2, 2, 3, record=record_of({"output": {"name": name}, name: [name]}, "0", []))
    for path in (tmp_path / "a.eps", tmp_path / "a.pdf"):
        export.write_picture(path, header, export.encoded(export.format_of(path), PIXELS))
    *lines, last = re.split(rb"[\n\r\f\x04]", (tmp_path / "a.eps").read_bytes().split(b"%%Trailer\n", 1)[1][:-1])
    assert last == b"%%EOF" and all(line.startswith(b"%") and not line.startswith(b"%%") for line in lines)
    [page] = pypdfium2.PdfDocument((tmp_path / "a.pdf").read_bytes())
    assert len(list(page.get_objects())) == 1
