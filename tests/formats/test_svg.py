"""SVG's geometry, styles and faults. Fills are in test_svg_fills.py."""

import gzip

import numpy as np
import pytest

import plumbago as pb
from plumbago.formats.stroke import PRESSURE, X_MM, Y_MM, bounds_mm
from plumbago.formats.svg import budget
from support.stroke_files import marked_points, marked_stretches, svg_text, times_of

LINE = '<path d="M10 10H30"/>'


@pytest.fixture
def read(tmp_path):
    def read(body, whole=False, **root):
        text = body if whole else svg_text(body, **{"fill": "none", "stroke": "black"} | root)
        (tmp_path / "a.svg").write_bytes(text.encode() if isinstance(text, str) else text)
        return pb.read_strokes(tmp_path / "a.svg")

    return read


@pytest.mark.parametrize(
    ("body", "bounds", "length_mm"),
    [
        ('<line x1="1" y1="2" x2="4" y2="6"/>', [1, 2, 4, 6], 5),
        ('<rect x="10" y="20" width="30" height="40"/>', [10, 20, 40, 60], 140),
        ('<rect width="30" height="40" ry="5"/>', [0, 0, 30, 40], 100 + 10 * np.pi),
        ('<rect width="20" height="20" rx="99"/>', [0, 0, 20, 20], 20 * np.pi),
        ('<rect x="10%" width="50%" height="1cm" transform="scale(1 .254)"/>', [10, 0, 60, 9.6], 119.2),
        ('<circle cx="50" cy="40" r="20"/>', [30, 20, 70, 60], 40 * np.pi),
        ('<ellipse rx="20" ry="10" transform="translate(50 50) rotate(90)"/>', [40, 30, 60, 70], 96.88),
        ('<circle r="10" transform="skewX(45)"/>', [-14.14, -10, 14.14, 10], 73.93),
        ('<polyline points="0,0 3,4, 3,10"/>', [0, 0, 3, 10], 11),
        ('<polygon points="0 0 3 0 3 4"/>', [0, 0, 3, 4], 12),
        ('<path d="m10 10 5 0v5h-5z"/>', [10, 10, 15, 15], 20),
        ('<path d="M0 0Q10 20 20 0T40 0"/>', [0, -10, 40, 10], 59.16),
        ('<path d="M0 0C0 8 10 8 10 0s10-8 10 0"/>', [0, -6, 20, 6], 34.95),
        ('<path d="M0 0a1 1 0 0120 0"/>', [0, -10, 20, 0], 10 * np.pi),
        ('<path d="M0 0A-10 10 0 0 1 20 0"/>', [0, -10, 20, 0], 10 * np.pi),
        ('<path d="M0 0A0 5 0 0 1 3 4"/>', [0, 0, 3, 4], 5),
        (f'<g transform="translate(5)"><g transform="scale(2),rotate(90 10 10)">{LINE}</g></g>', [25, 20, 25, 60], 40),
        (f'<g style="transform: rotate(.5turn); transform-origin: center">{LINE}</g>', [70, 90, 90, 90], 20),
        (f'<svg x="50" width="20" height="20" viewBox="0 0 40 40">{LINE}</svg>', [55, 5, 65, 5], 10),
        ('<use href="#a" x="5" transform="scale(2)"/><defs><path id="a" d="M0 1H9"/></defs>', [10, 2, 28, 2], 18),
        (
            f'<symbol id="s" viewBox="0 0 40 40">{LINE}</symbol><use xlink:href="#s" y="1" width="80" height="80"/>',
            [20, 21, 60, 21],
            40,
        ),
        (f'<switch><path systemLanguage="fr" d="M0 0H1"/>{LINE}<path d="M0 0H2"/></switch>', [10, 10, 30, 10], 20),
    ],
)
def test_a_shape_is_one_stroke_where_it_belongs(read, body, bounds, length_mm):
    (stroke,) = read(body)
    assert bounds_mm([stroke]) == pytest.approx(bounds, abs=0.03)
    assert np.hypot(*np.diff(stroke.samples[:, X_MM : Y_MM + 1], axis=0).T).sum() == pytest.approx(length_mm, 0.003)


@pytest.mark.parametrize(
    ("root", "mm_per_unit", "left_mm"),
    [
        ({"width": "4in", "height": "4in", "viewBox": None}, 25.4 / 96, 0),
        ({"width": None, "height": None, "viewBox": None}, 25.4 / 96, 0),
        ({"width": "100%", "height": "100%"}, 25.4 / 96, 0),
        ({"width": "100pt", "height": "100pt"}, 25.4 / 72, 0),
        ({"width": "20cm", "height": None}, 2, 0),
        ({"viewBox": "-5,0,100,100"}, 1, 5),
        ({"width": "300mm"}, 1, 100),
        ({"width": "300mm", "preserveAspectRatio": "xMaxYMin meet"}, 1, 200),
        ({"width": "300mm", "preserveAspectRatio": "none"}, 3, 0),
    ],
)
def test_units_and_the_view_box(read, root, mm_per_unit, left_mm):
    assert bounds_mm(read(LINE, **root))[::2] == pytest.approx(left_mm + np.array([10, 30]) * mm_per_unit)


def test_each_subpath_is_a_stroke(read):
    strokes = read('<path d="M0 0H5M9 9M10 10h5v5zl-5 0M20 20z"/>')
    assert [stroke.samples[0, X_MM] for stroke in strokes] == pytest.approx([0, 10, 10, 20])


@pytest.mark.parametrize(
    ("sheet", "attributes", "colour"),
    [
        ("", "", "#0000ff"),
        ("", 'stroke="inherit"', "#0000ff"),
        ("", 'stroke="currentColor"', "#008080"),
        ("", 'stroke="RGB(100%, 0%, 20%)"', "#ff0033"),
        ("", 'stroke="hsl(120 100% 25%)"', "#008000"),
        ("", 'stroke="hsl(0 1e999% 0%)"', "#000000"),
        ("", 'stroke="red" style="/* a */ stroke : #ABC;"', "#aabbcc"),
        (".b{stroke:lime}", 'stroke="red"', "#00ff00"),
        ("#p{stroke:red} .a.b{stroke:lime} path{stroke:tan}", "", "#ff0000"),
        (".b{stroke:red} .a{stroke:lime}", "", "#00ff00"),
        ("svg g > path{stroke:red} defs path{stroke:lime}", "", "#ff0000"),
        ("path{stroke:red !important}", 'style="stroke:lime"', "#ff0000"),
    ],
)
def test_the_cascade_chooses_the_colour(read, sheet, attributes, colour):
    path = f'<path id="p" class="a b" d="M0 0H9" {attributes}/>'
    (stroke,) = read(f'<g stroke="blue" color="teal">{path}</g><style><![CDATA[{sheet}]]></style>')
    assert (stroke.colour, stroke.tool) == (colour, None)


@pytest.mark.parametrize(
    ("attributes", "width_mm"),
    [
        ("", 1),
        ('stroke-width="0.5" transform="scale(4)"', 2),
        ('stroke-width="2mm" transform="scale(4)" vector-effect="non-scaling-stroke"', 2),
        ('stroke-width="1e-4"', 0.1),
        ('stroke-width="900"', 50),
        ('stroke-width="1e308" transform="scale(9)"', 50),
    ],
)
def test_widths(read, attributes, width_mm):
    assert read(f'<path d="M0 0H9" {attributes}/>')[0].width_mm == width_mm


@pytest.mark.parametrize(
    "hidden",
    [
        '<g display="none"><g display="inline">{}<text>a</text></g></g>',
        '<g style="visibility:hidden">{}</g>',
        '<g opacity="0">{}</g>',
        '<g stroke="transparent">{}</g>',
        '<g stroke-width="0">{}</g>',
        '<g stroke="none">{}</g>',
        '<x:g xmlns:x="urn:x">{}</x:g>',
        '<rect width="0" height="9"/><circle r="0"/><path/><polygon/>',
        *(f"<{tag}>{{}}</{tag}>" for tag in ("defs", "symbol", "marker", "mask", "pattern", "clipPath", "metadata")),
    ],
)
def test_what_is_hidden_is_not_drawn(read, hidden):
    (stroke,) = read(hidden.format(LINE) + '<g visibility="hidden"><path visibility="visible" d="M1 1H2"/></g>')
    assert stroke.samples[0, X_MM] == pytest.approx(1)


def test_a_line_swells_and_tails_off_in_a_hands_time(read):
    strokes = read('<path d="M0 0H100M0 9H100"/>')
    pressures, times_s = strokes[0].samples[:, PRESSURE], times_of(strokes)
    assert 0.2 < pressures[-1] < pressures[0] < 0.8 * pressures[3:-3].min() and pressures.max() < 0.8
    assert (np.diff(times_s) > 0).all() and 1 < times_s[-1] < 4
    assert not np.array_equal(pressures, strokes[1].samples[:, PRESSURE])
    assert np.array_equal(pressures, read('<path d="M0 0H100M0 9H100"/>')[0].samples[:, PRESSURE])


def test_grey_and_faint_lines_are_pressed_lightly(read):
    paints = ["", 'stroke="#ccc"', 'opacity=".5" stroke-opacity="50%"']
    black, grey, faint = (read(f"<g {paint}>{LINE}</g>")[0].samples[:, PRESSURE].mean() for paint in paints)
    assert black > 2 * grey and black > 1.8 * faint


@pytest.mark.parametrize(
    ("attributes", "stretches"),
    [
        ('stroke-dasharray="6,2" stroke-linecap="round"', [[0, 6], [8, 14], [16, 20]]),
        ('stroke-dasharray="6 2"', [[0.5, 5.5], [8.5, 13.5], [16.5, 20]]),
        ('stroke-dasharray="7" stroke-dashoffset="3" stroke-linecap="round"', [[0, 4], [11, 18]]),
        ('stroke-dasharray="0 8" stroke-linecap="round"', [[0, 0.3], [7.7, 8.3], [15.7, 16.3]]),
        ('stroke-dasharray=".5 1" pathLength="1" stroke-linecap="round"', [[0, 10]]),
        ('stroke-dasharray="1e-9"', [[0, 20]]),
        ('stroke-dasharray="1" pathLength="1e-320"', [[0, 20]]),
        ('stroke-dasharray="none"', [[0, 20]]),
        ('stroke-dasharray="1, 0"', [[0, 20]]),
        ('stroke-dasharray="null" stroke-width="null" stroke-linecap="null" fill="undefined"', [[0, 20]]),
    ],
)
def test_dashes_are_lifts_within_one_stroke(read, attributes, stretches):
    (stroke,) = read(f'<path d="M0 0H20" {attributes}/>')
    np.testing.assert_allclose(marked_stretches(stroke), stretches, atol=1e-6)


@pytest.mark.parametrize(
    ("attributes", "name"),
    [
        ('stroke-width="calc(1px + 1px)"', "stroke-width"),
        ('stroke-width="2" style="stroke-width:-1"', "stroke-width"),
        ('stroke-dasharray="dotted"', "stroke-dasharray"),
        ('style="stroke:#00f;stroke:color(display-p3 0 0 1)"', "stroke"),
        ('stroke="#00f" style="stroke:var(--accent)"', "stroke"),
    ],
)
def test_a_value_that_cannot_be_read_gives_way_to_the_one_before(read, attributes, name):
    with pytest.warns(pb.PlumbagoWarning, match=f"skipped 1 unreadable {name} value"):
        (stroke,) = read(f'<g stroke="blue" stroke-width="2"><path d="M0 0H20" {attributes}/></g>')
    assert (stroke.colour, stroke.width_mm, len(marked_stretches(stroke))) == ("#0000ff", 2, 1)


def test_of_colours_for_light_and_dark_screens_the_first_is_drawn(read):
    style = "fill: light-dark(#ffffff, var(--dark, #121212)); stroke: light-dark(rgb(0, 0, 255), rgb(255, 255, 255))"
    assert [stroke.colour for stroke in read(f'<rect width="20" height="20" style="{style}"/>')] == ["#0000ff"]


@pytest.mark.parametrize(
    ("element", "style", "bounds"),
    [
        ('<path d="M10 10H30" {}/>', "fill-box;transform:scale(2)", [10, 10, 50, 10]),
        ('<path d="M10 10H30" {}/>', "fill-box;transform:rotate(90deg);transform-origin:center", [20, 0, 20, 20]),
        ('<path d="M10 10H30" {}/>', "fill-box;transform:translate(-50%, 3px)", [0, 13, 20, 13]),
        ('<path d="M10 10H30" {}/>', "view-box;transform:translateY(10%)", [10, 20, 30, 20]),
        ('<path d="M10 10H30" stroke-width="4" {}/>', "stroke-box;transform:scale(2)", [12, 12, 52, 12]),
        ('<path d="M0 0Q10 20 20 0" {}/>', "fill-box;transform:scale(2);transform-origin:bottom", [-10, -10, 30, 10]),
        ('<g {}><circle r="5" transform="translate(9 7)"/></g>', "fill-box;transform:scale(2)", [4, 2, 24, 22]),
        (
            '<defs><path id="a" d="M1 1H9"/></defs><use href="#a" x="4" {}/>',
            "fill-box;transform:scale(2)",
            [5, 1, 21, 1],
        ),
    ],
)
def test_a_transform_about_an_elements_own_box(read, element, style, bounds):
    assert bounds_mm(read(element.format(f'style="transform-box:{style}"'))) == pytest.approx(bounds, abs=0.03)


def test_a_box_that_cannot_be_measured_is_reported(read):
    with pytest.warns(pb.PlumbagoWarning, match="transform-box leaves out <svg>"):
        read(f'<g style="transform:scale(2);transform-box:fill-box"><svg>{LINE}</svg></g>')


def test_a_plotters_unpainted_lines_are_drawn(read):
    strokes = read('<path d="M0 0H9M0 5H9"/>', fill=None, stroke=None)
    assert [(stroke.colour, stroke.width_mm) for stroke in strokes] == [(None, None)] * 2


def test_a_clip_cuts_lines(read):
    clip = '<clipPath id="c"><rect x="5" width="10" height="50"/><circle cx="25" cy="10" r="3"/></clipPath>'
    (stroke,) = read(f'{clip}<g clip-path="url(#c)" transform="translate(1)">{LINE}<path d="M0 70H50"/></g>')
    np.testing.assert_allclose(marked_stretches(stroke), [[11, 16], [23, 29]], atol=0.1)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<text>a<tspan>b</tspan></text><image href="b.png"/><text>c</text>', "skipped 2 texts, 1 image$"),
        ("<foreignObject/>", "skipped 1 foreign object"),
        ('<g mask="url(#m)" filter="blur(1px)"/>', "skipped 1 mask, 1 filter"),
        ('<g clip-path="circle(5px)"/>', "skipped 1 clip"),
        ('<path marker-end="url(#m)"/>', "skipped 1 marker"),
        ('<use href="other.svg#a"/><g id="a"><use href="#a"/></g>', "skipped 2 missing, external or circular"),
        ('<style>@import "other.css"; p::{}</style>', "skipped 2 CSS rules"),
        ('<path stroke="url(#none)"/>', "paints that it does not define"),
        ('<path stroke="blurple"/>', "colours that are unknown"),
        ('<path stroke="color()"/>', "colours that are unknown"),
        pytest.param(f'<path stroke="rgb({"9" * 5000} 0 0)"/>', "colours that are unknown", id="digits"),
    ],
)
def test_what_is_skipped_is_reported(read, body, message):
    with pytest.warns(pb.PlumbagoWarning, match=message):
        assert len(read(body + LINE)) == 1


@pytest.mark.parametrize(
    ("element", "cause", "right_mm"),
    [
        *((f'path d="M0 0H40{rest}"', "mistake in its path", 40) for rest in ("L5", "X9 9H70", "h", "C1 2 3 4", "A1")),
        ('polyline points="0 0 40 0 7"', "mistake in its path", 40),
        ('path d="L50 50"', "mistake in its path", 30),
        ('circle r="big"', "'big' is not a length", 30),
        ('path d="M0 0H1e999"', "reaches more than 500 m", 30),
        ('circle r="50" transform="scale(1e300)"', "reaches more than 500 m", 30),
        ('circle r="50" transform="matrix(1 2"', "is not a transform", 30),
        ('circle r="50" transform="rotate()"', "is not a transform", 30),
    ],
)
def test_a_damaged_element_is_named_and_the_rest_drawn(read, element, cause, right_mm):
    with pytest.warns(pb.PlumbagoWarning) as caught:
        strokes = read(f'<{element} id="bad"/>{LINE}')
    assert "id='bad'" in str(caught[1].message) and cause in str(caught[1].message)
    assert marked_points(strokes)[:, 0].max() == pytest.approx(right_mm)


def test_illustrators_entities_and_other_encodings_open(read):
    text = (
        '<?xml version="1.0" encoding="utf-16"?><!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "absent.dtd" ['
        '<!ENTITY ns_svg "http://www.w3.org/2000/svg"><!ENTITY st0 "fill:none;stroke:red">]>'
        '<svg xmlns="&ns_svg;"><title>é</title><path style="&st0;" d="M0 0H9"/></svg>'
    )
    for data in (text.encode("utf-16"), text.encode("latin-1"), gzip.compress(text.encode())):
        assert [stroke.colour for stroke in read(data, whole=True)] == ["#ff0000"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("<svg>\n<path d='M0", "not well-formed XML: .*line 2"),
        ("<html/>", "its root is <html>"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
        (gzip.compress(svg_text(LINE).encode(), mtime=0)[:-12], "damaged or cut short"),
        (f'<svg style="opacity:{"9" * 5000}"/>', "more digits"),
        (f"<svg><style>{'9' * 5000}</style></svg>", "more digits"),
        ('<svg viewBox="0 0 0 9"/>', "its viewBox"),
        ('<svg width="wide"/>', "'wide' is not a length"),
        ('<!DOCTYPE svg [<!ENTITY a SYSTEM "other.txt">]><svg>&a;</svg>', "entity 'a' is external"),
        ('<!DOCTYPE svg [<!ENTITY a "fill:red;"><!ENTITY b "&a;&a;">]><svg>&b;</svg>', "entity 'b'"),
        (f'<!DOCTYPE svg [<!ENTITY a "a:{"x" * 2000}">]><svg id="{"&a;" * 40_000}"/>', "entity 'a' passes"),
        (f"<svg>{'<g>' * 3000}{'</g>' * 3000}</svg>", "levels of nesting"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_bad_file_is_refused(read, text, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.svg: .*{message}"):
        read(text, whole=True)


def test_copies_of_copies_are_bounded(read, monkeypatch):
    monkeypatch.setattr(budget, "MAX_COPIES", 1000)
    doublings = "".join(f'<g id="g{n + 1}"><use href="#g{n}"/><use href="#g{n}"/></g>' for n in range(40))
    with pytest.raises(pb.PlumbagoError, match="1,000 copies"):
        read(f'<g id="g0"/>{doublings}')


def test_our_own_export_comes_back_as_the_strokes_that_made_it(tmp_path):
    x_mm, rising = np.linspace(10, 70, 31), np.linspace(0.2, 0.8, 31)
    styles = [
        (None, None),
        ("eraser", None),
        ("coloured-pencil", "#1c68c4"),
        ("felt-pen", "#121218"),
        ("highlighter", "#faf850"),
    ]
    drawing = pb.Drawing(paper="pastel", size=(80, 80), dpi=50)
    drawing.draw([pb.Stroke(x_mm, 10 + 9 * n, rising, tool=tool, colour=c) for n, (tool, c) in enumerate(styles)])
    drawing.export(tmp_path / "a.svg")
    strokes = pb.read_strokes(tmp_path / "a.svg")
    assert [used.name for _, used in pb.tool().paired_with(strokes)] == [tool or "2B" for tool, _ in styles]
    assert [stroke.colour for stroke in strokes[1:]] == [colour for _, colour in styles[1:]]
    assert bounds_mm(strokes) == pytest.approx([10, 10, 70, 46])
    pencil = strokes[0].samples
    np.testing.assert_allclose(pencil[:, PRESSURE], np.interp(pencil[:, X_MM], x_mm, rising), atol=0.08)
    assert (np.diff(pencil[:, PRESSURE]) >= 0).all()
