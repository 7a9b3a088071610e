import pytest

import plumbago as pb
from plumbago.formats.stroke import PLAIN, Style
from support.needs import sample

RED, BLUE = Style(colour="#ff0000"), Style(colour="#0000ff")


def brush(attributes='xml:id="b"', **properties):
    """A value may be followed by its units."""
    listed = []
    for name, text in properties.items():
        value, _, units = str(text).partition(" ")
        listed.append(f'<brushProperty name="{name}" value="{value}" units="{units}"/>'.replace(' units=""', ""))
    return f"<brush {attributes}>{''.join(listed)}</brush>"


def trace(attributes=""):
    return f"<trace {attributes}>1 2, 3 4</trace>"


@pytest.fixture
def styles(tmp_path):
    def styles(definitions, body='<trace brushRef="#b">1 2</trace>'):
        text = f'<ink xmlns="http://www.w3.org/2003/InkML"><definitions>{definitions}</definitions>{body}</ink>'
        (tmp_path / "a.inkml").write_text(text)
        return [stroke.style for stroke in pb.read_strokes(tmp_path / "a.inkml")]

    return styles


@pytest.mark.parametrize(
    ("properties", "style"),
    [
        ({}, PLAIN),
        ({"color": "#FF0000", "width": "0.2 cm", "transparency": 0}, Style(None, "#ff0000", 2)),
        ({"width": "50 himetric"}, Style(width_mm=0.5)),
        ({"width": "72 pt", "height": "1 mm"}, Style(width_mm=25.4)),
        ({"width": "3"}, Style(width_mm=3)),
        ({"width": "1 m"}, Style(width_mm=50)),
        ({"rasterOp": "maskPen", "width": "2 mm", "height": "4 mm"}, Style("highlighter", None, 4)),
        ({"color": "#00FF00", "transparency": 127}, Style("highlighter", "#00ff00")),
        ({"color": "#000000", "transparency": 128}, Style("highlighter", "#808080")),
        ({"color": "#FFFF00", "tip": "rectangle"}, Style("highlighter", "#ffff00")),
        ({"color": "#000000", "tip": "rectangle"}, Style(colour="#000000", point="chisel")),
        ({"color": "#FF0000", "transparency": 127, "inkEffects": "pencil"}, RED),
    ],
)
def test_a_brush_chooses_tool_colour_and_width(styles, properties, style):
    assert styles(brush(**properties)) == [style]


def test_a_width_without_units_has_those_of_the_trace(styles):
    units = '<traceFormat><channel name="X" units="cm"/><channel name="Y" units="cm"/></traceFormat>'
    assert styles(brush(width=0.3), units + trace('brushRef="#b"')) == [Style(width_mm=3)]


def test_the_nearest_brush_counts(styles):
    definitions = brush('xml:id="r"', color="#F00") + brush(color="#00F") + brush('xml:id="w" brushRef="#r"', width=2)
    definitions += (
        '<context xml:id="blue" brushRef="#b"/><context xml:id="bare"/><context xml:id="heir" contextRef="#blue"/>'
    )
    steps = [
        (trace(), PLAIN),
        (trace('contextRef="#heir"'), BLUE),
        (trace('contextRef="#blue" brushRef="#w"'), RED._replace(width_mm=2)),
        ('<traceGroup brushRef="#r"><traceGroup>' + trace('contextRef="#bare"') + "</traceGroup></traceGroup>", RED),
        ('<traceGroup brushRef="#r">' + trace('contextRef="#blue"') + "</traceGroup>", BLUE),
        ('<context brushRef="#r"/>' + trace(), RED),
        (trace('brushRef="#DefaultBrush"'), PLAIN),
        (f"<context>{brush('', color='#00F')}</context><context/>{trace()}", BLUE),
        (brush("", color="#F00") + trace(), RED),
    ]
    assert styles(definitions, "".join(body for body, _ in steps)) == [style for _, style in steps]


@pytest.mark.parametrize(
    ("definitions", "message", "found"),
    [
        ("", "'#b' names no <brush>", [PLAIN]),
        (brush(color="#F00", width="2 cubits"), "ignored the width of the brush #b: 'cubits'", [RED]),
        (brush(color="#F00", width="-2"), "ignored the width", [RED]),
        (brush(color="#F00", transparency="half"), "ignored the transparency", [RED]),
        (brush(color="#12"), "ignored the color", [PLAIN]),
        (brush('xml:id="b" brushRef="#b"', color="#F00", rasterOp="xOrPen"), "raster operations", [RED]),
        (brush(color="#F00", **{"plumbago.tool": "quill"}), "unknown tool 'quill'", [RED]),
        (brush(transparency=255), "skipped 1 invisible trace", []),
    ],
)
def test_a_fault_in_a_brush_is_reported_and_the_rest_is_used(styles, definitions, message, found):
    with pytest.warns(pb.PlumbagoWarning, match=message):
        assert styles(definitions, trace('brushRef="#b"') + trace()) == [*found, PLAIN]


def test_a_brush_from_a_later_version_is_refused(styles):
    with pytest.raises(pb.PlumbagoError, match=r"a\.inkml: trace 1, .*version 2.*upgrade"):
        styles(brush(**{"plumbago.version": 2}))


def test_recorded_brushes_are_drawn_in_colour_or_with_the_pencil_in_hand():
    coloured, black = (pb.tool("4B").paired_with(pb.read_strokes(sample(f"strokes/ink{n}.inkml"))) for n in (1, 2))
    red, blue = (pb.tool("coloured-pencil", colour=c, width_mm=w) for c, w in (("#ed1c24", 0.667), ("#3165bb", 4.667)))
    assert [tool for _, tool in coloured] == [red] * 8 + [blue] * 5
    assert {tool for _, tool in black} == {pb.tool("4B", width_mm=0.467)}
