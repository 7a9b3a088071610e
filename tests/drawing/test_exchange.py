"""A drawing as CSV, InkML and SVG."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.drawing import exchanging
from plumbago.formats.stroke_svg import MAX_MASKS
from plumbago.media.tools import tool_names
from support.commands import pixels, plumbago, refused
from support.marks import drawn, layered, line, state, wave
from support.needs import programs

EXACT = pytest.mark.parametrize("name", ["a.csv", "a.inkml"])
SCENE = 'version = 1\n[sheet]\nsize = "40x20mm"\n[[strokes]]\nfile = "in.csv"\ntool = "4B"\nwears = true\n'
pytestmark = pytest.mark.usefixtures("here")


def facts(strokes):
    return [(stroke.samples.tolist(), stroke.style) for stroke in strokes]


@EXACT
def test_every_tool_is_drawn_again_to_the_byte(name):
    drawing, random = drawn([]), np.random.default_rng(0)
    for number, tool in enumerate(map(pb.tool, tool_names())):
        other = tool.changed(width_mm=random.uniform(0.3, 3), point="chisel", tip="3d", wears=tool.recipe.has_lead)
        for used in (tool, other, other, other.changed(colour="blue" if tool.recipe.has_colour else None)):
            x, y, pressure, tilt = random.random((4, 9)) * [[40], [20], [1], [-60]]
            times = 1.7e9 + number + np.arange(9) / 97
            drawing.draw(pb.Stroke(x, y, pressure, t_s=times, tilt_x_deg=tilt, tilt_y_deg=1e-9), used)
        drawing.sharpen(other)
        drawing.draw(pb.Stroke(9, 9, t_s=times[-1]), other)
    drawing.draw(line(0, 0, 40, 20))
    drawing.undo()
    drawing.export(name)
    again = drawn(pb.read_strokes(name))
    assert any(stroke.style.worn_mm for stroke in again._easel.strokes())
    assert facts(again._easel.strokes()) == facts(drawing._easel.strokes())
    assert state(again) == state(drawing)
    assert np.array_equal(again.image(), drawing.image())


@EXACT
def test_an_empty_drawing_is_an_empty_file(name):
    drawn([]).export(name)
    with pytest.warns(pb.PlumbagoWarning, match="holds no strokes"):
        assert pb.read_strokes(name) == []


@EXACT
def test_what_layers_cannot_carry_is_reported(name, here):
    drawing = layered(here)
    with pytest.warns(pb.PlumbagoWarning) as caught:
        drawing.export(name)
    for warning, part in zip(caught, ["layers become one", "1 stroke on hidden layers", "underlay"], strict=True):
        assert part in str(warning.message)
    assert [stroke.tool for stroke in pb.read_strokes(name)] == ["4B", "HB"]


@EXACT
def test_a_tool_file_keeps_its_name_only_where_that_finds_it(name, here, monkeypatch):
    Path("a,b & c.toml").write_text('version = 1\nmedium = "pigment"\nwidth_mm = 3\nsoftness = 1\ncolour = "sienna"')
    drawing = drawn(line(2, 5, 38, 5), pb.tool("a,b & c.toml"))
    with pytest.warns(pb.PlumbagoWarning, match="a,b & c is written as charcoal"):
        drawing.export(name)
    assert pb.read_strokes(name)[0].style[:4] == ("charcoal", "#a04c28", 3, "sharp")
    monkeypatch.setenv("PLUMBAGO_TOOLS", str(here))
    drawing.export(name)
    assert drawn(pb.read_strokes(name))._easel.history[0][1].recipe == drawing._easel.history[0][1].recipe


def test_inkml_means_the_same_without_our_own_properties():
    drawn(
        [line(2, 5, 38, 5, tool="highlighter", colour="pink", width_mm=4), line(2, 9, 38, 9, colour="blue", width_mm=1)]
    ).export("a.inkml")
    Path("a.inkml").write_text(Path("a.inkml").read_text().replace("plumbago.", "other."))
    assert [one.style[:3] for one in pb.read_strokes("a.inkml")] == [
        ("highlighter", "#f478a8", 4),
        (None, "#1c68c4", 1),
    ]


def test_a_failed_export_leaves_the_earlier_file(here, monkeypatch):
    def fail(file, _):
        file.write("half")
        raise OSError(28, "No space left on device")

    Path("a.csv").write_text("earlier")
    monkeypatch.setattr(exchanging, "write_stroke_csv", fail)
    with pytest.raises(pb.PlumbagoError, match=r"a\.csv: cannot be written: No space"):
        drawn(line(1, 1, 5, 5)).export("a.csv")
    assert [(path.name, path.read_text()) for path in here.iterdir()] == [("a.csv", "earlier")]


@pytest.fixture
def scene():
    drawn([wave(2, 38, 6), wave(2, 38, 12)]).export("plain.csv")
    Path("in.csv").write_text(Path("plain.csv").read_text().replace(",2B,", ",,"))
    Path("s.toml").write_text(SCENE)


@EXACT
def test_render_converts_scenes_and_documents(name, scene):
    plumbago(f"render s.toml -o {name}")
    for source, picture in (("s.toml", "a.png"), (name, "b.png")):
        plumbago(f"render {source} --size 40x20mm -o {picture}")
    assert np.array_equal(pixels("a.png"), pixels("b.png"))
    drawn(pb.read_strokes(name)).save("a.plumbago")
    plumbago(f"render a.plumbago -o again-{name}")
    assert Path(f"again-{name}").read_text() == Path(name).read_text()


def test_an_input_is_never_written_over(scene, capsys):
    before = Path("in.csv").read_text()
    refused("render in.csv -o in.csv", "is also an input")
    refused("render s.toml -o in.csv", "is also an input")
    for name, message in (("in", "is also an input"), ("plain", "would be lost")):
        Path("s.toml").write_text(f'{SCENE}[output]\nformat = "csv"\nname = "{name}"')
        assert plumbago("batch s.toml -o .") == 2
        assert message in capsys.readouterr().err
    assert Path("in.csv").read_text() == before


def test_a_batch_writes_strokes_and_keeps_them_up_to_date(scene, capsys):
    for grade, said in (("4B", "2 strokes"), ("4B", "up to date"), ("HB", "2 strokes")):
        Path("s.toml").write_text(SCENE.replace("4B", grade) + '[sweep]\nformat = ["csv", "inkml", "svg"]')
        assert plumbago("batch s.toml -o out") == 0
        assert capsys.readouterr().err.count(said) == 3
    csv, inkml, svg = map(pb.read_strokes, sorted(Path("out").iterdir()))
    assert facts(csv) == facts(inkml)
    assert ([stroke.tool for stroke in csv], len(svg)) == (["HB", "HB"], 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f'{SCENE}[output]\nformat = "svg"\nmaps = ["height"]', "maps is for pictures"),
        ('version = 1\n[texture]\nmethod = "noise"\n[output]\nformat = "svg"', "line 5: a texture has no strokes"),
    ],
)
def test_strokes_have_no_maps_and_textures_no_strokes(text, message, capsys):
    Path("s.toml").write_text(text)
    assert plumbago("batch s.toml -o out") == 2
    assert message in capsys.readouterr().err


def shown(drawing):
    """Its SVG as another program draws it, at the drawing's size."""
    programs("rsvg-convert")
    drawing.export("a.svg")
    height, width, _ = drawing.image().shape
    subprocess.run(["rsvg-convert", "-w", str(width), "-h", str(height), "a.svg", "-o", "svg.png"], check=True)
    return np.asarray(Image.open("svg.png").convert("RGB"), float)


def at(picture, x_mm, y_mm):
    return picture[round(y_mm * 300 / 25.4), round(x_mm * 300 / 25.4)]


@pytest.mark.parametrize("grade", ["2H", "6B"])
@pytest.mark.parametrize("tilt_deg", [0, 58])
def test_svg_has_the_tone_and_place_of_a_line_as_its_pressure_rises(grade, tilt_deg):
    drawing, blank = drawn(line(0, 8, 40, 8, [0.1, 1], tilt_y_deg=tilt_deg), grade), drawn([])
    real, vector = ((look(blank) - look(drawing))[:, :468, 1] for look in (lambda one: one.image() * 1.0, shown))
    thirds = [darkness.reshape(-1, 3, 156).sum(axis=(0, 2)) for darkness in (vector, real)]
    np.testing.assert_allclose(*thirds, rtol=0.2)
    rows = [np.average(np.arange(len(real)), weights=darkness.sum(axis=1)) for darkness in (vector, real)]
    assert rows[0] == pytest.approx(rows[1], abs=3)


def test_svg_shows_ink_erasing_dots_and_gaps():
    strokes = [
        line(0, 4, 40, 4, 1, tool="6B", width_mm=2),
        line(0, 10, 40, 10, tool="felt-pen", colour="#0000ff", width_mm=2),
        line(10, 0, 10, 20, 1, tool="eraser"),
        line(30, 0, 30, 20, tool="highlighter"),
        pb.Stroke(10, 16, 1, colour="#ff0000", width_mm=2),
        pb.Stroke([14, 18, 18, 22, 22, 26], 16, [1, 1, 0, 0, 1, 1], tool="6B"),
    ]
    picture = shown(drawn(strokes))
    assert at(picture, 20, 4).max() < 90 > at(picture, 30, 4).max()
    real = drawn(strokes[:1] + strokes[2:3]).image()[41:53, 100:136].mean(axis=(0, 1))
    assert at(picture, 10, 4) == pytest.approx(real, abs=20)
    assert at(picture, 10, 10).tolist() == at(picture, 20, 10).tolist() == [0, 0, 241]
    assert at(picture, 30, 16)[0] > 230 > 130 > at(picture, 30, 16)[2]
    assert at(picture, 10, 16)[0] > 230 > 100 > at(picture, 10, 16)[1]
    assert at(picture, 16, 16).max() < 90 and at(picture, 20, 16).min() > 230


def test_svg_takes_any_amount_of_erasing():
    picture = shown(drawn([line(0, 4, 40, 4, 1, width_mm=2), line(10, 0, 10, 20, 1, tool="eraser")] * 300))
    assert Path("a.svg").read_text().count("<mask") == MAX_MASKS
    assert at(picture, 10, 4).min() > 2 * at(picture, 20, 4).max()


def test_svg_keeps_layers_and_reports_blending(here):
    easel = (drawing := layered(here))._easel
    easel.arrange(easel.sheet.arrangement.changed(1, name='<"é"\0>'))
    drawing.draw(line(1, 1, 9, 9), "stump")
    with pytest.warns(pb.PlumbagoWarning) as caught:
        drawing.export("a.svg")
    assert "left out 1 blending stroke" in str(caught[0].message)
    layers = ElementTree.parse("a.svg").findall("{*}g")
    label = "{http://www.inkscape.org/namespaces/inkscape}label"
    assert [(one.get(label), one.get("opacity")) for one in layers] == [("Sheet 1", None), ('<"é" >', "0.8")]
