"""What programs rely on."""

import pickle

import numpy as np
import pytest
from PIL import Image

import plumbago as pb
from plumbago.drawing import picture
from plumbago.drawing.lighting import Lamp
from support.marks import correlation, drawn, grey, line, part, plane


def test_the_public_names():
    assert dir(pb) == ["Drawing", "PlumbagoError", "PlumbagoWarning", "Stroke", "read_strokes", "synthesize", "tool"]
    assert all(getattr(pb, name) for name in pb.__all__)


@pytest.mark.parametrize(
    ("size", "dpi", "shape"),
    [("A4", 300, (3508, 2480)), ("a6", 100, (583, 413)), ("50.8x25.4mm", 600, (600, 1200)), ((1, 1), 50, (2, 2))],
)
def test_sizes_are_width_by_height_and_a_sizes_are_portrait(size, dpi, shape):
    image = pb.Drawing(size=size, dpi=dpi).image()
    assert (image.shape, image.dtype) == ((*shape, 3), np.uint8)


def test_the_origin_is_top_left_and_y_runs_down():
    graphite = plane(drawn(pb.Stroke(30, 5, 1)))
    assert part(graphite, 29, 4, 31, 6).sum() == pytest.approx(graphite.sum())
    assert graphite.any()


def test_memory_follows_the_area_drawn_on():
    sheet = (drawing := pb.Drawing(size="A0"))._easel.sheet
    assert sheet.pool.count == 0
    drawing.draw(line(800, 1150, 830, 1150))
    assert 6 <= sheet.pool.count <= 14


def test_a_stroke_names_its_own_tool_and_borrows_the_tip():
    named = drawn(line(2, 10, 38, 10, tool="6b"), pb.tool("2H", width_mm=3))
    assert np.array_equal(plane(named), plane(drawn(line(2, 10, 38, 10), pb.tool("6B", width_mm=3))))


@pytest.mark.parametrize("bad", [line(2, 5, 38, 5, tool="crayon"), [(1, 2), (3, 4)]])
def test_if_one_stroke_is_refused_none_is_drawn(bad):
    drawing = drawn([])
    with pytest.raises(pb.PlumbagoError):
        drawing.draw([line(2, 10, 38, 10), bad])
    assert not plane(drawing).any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paper": "cartrige"}, "did you mean 'cartridge'"),
        ({"paper": "missing.png"}, "missing.png: cannot be read"),
        ({"paper": np.zeros((64, 64))}, "flat"),
        ({"paper": np.zeros((64, 64, 3))}, "2-D"),
        ({"paper": [[1, 2], [3]]}, "2-D"),
        ({"paper": np.full((64, 64), np.nan)}, "NaN"),
        ({"paper": np.eye(8)}, "too small"),
        ({"size": "B4"}, "size must be"),
        ({"size": "0x10mm"}, "from 1 to 3000"),
        ({"dpi": 0}, "dpi must be"),
        ({"dpi": "300"}, "dpi must be"),
        ({"seed": -1}, "seed must be"),
        ({"seed": 1.5}, "seed must be"),
        ({"backend": "gpu"}, "unknown backend"),
        ({"model": "new"}, "unknown model"),
    ],
)
def test_a_bad_sheet_is_refused(options, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.Drawing(**options)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], []), "at least one sample"),
        (([1, 2], [1, 2, 3]), "one length"),
        (([1, np.nan], 0), "sample 1 of the stroke: x_mm is nan"),
        ((1, 1, 512), "pressure is 512; it must be from 0 to 1"),
    ],
)
def test_a_bad_stroke_is_refused(arguments, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        pb.Stroke(*arguments)


@pytest.mark.parametrize(("name", "error"), [("a.png", 0), ("a.TIF", 0), ("a.tiff", 0), ("a.bmp", 0), ("a.jpg", 2.5)])
def test_an_export_holds_the_image_and_its_dpi(tmp_path, name, error):
    drawing = drawn(line(2, 10, 38, 10), dpi=200, paper="pastel")
    drawing.export(tmp_path / name)
    with Image.open(tmp_path / name) as image:
        assert [float(dpi) for dpi in image.info["dpi"]] == pytest.approx([200, 200], abs=0.02)
        assert np.abs(np.asarray(image, int) - drawing.image()).mean() <= error
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(("name", "message"), [("a.gif", "must end in"), ("none/a.png", "there is no folder")])
def test_a_hopeless_export_is_refused(tmp_path, name, message):
    with pytest.raises(pb.PlumbagoError, match=message):
        drawn([]).export(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_bands_of_a_picture_do_not_show(monkeypatch):
    drawing = drawn(line(5, 0, 35, 120, 1), "6H", size=(40, 120))
    whole = drawing.image()
    monkeypatch.setattr(picture, "BAND_TEXELS", 1)
    assert np.array_equal(drawing.image(), whole)


def test_the_lamp_lights_the_slopes_that_face_it():
    hills = np.sin(np.arange(600) / 4) * np.ones((300, 1))
    drawing, rising = drawn([], paper=hills), np.cos(np.arange(472) / 4)
    for azimuth_deg, sign in ((180, 1), (0, -1)):
        drawing._easel.lamp = Lamp(azimuth_deg, 25)
        assert sign * correlation(grey(drawing)[50], rising) > 0.9


def test_dense_graphite_shines_under_a_high_lamp_and_thin_graphite_does_not():
    drawing = drawn([line(0, 5, 40, 5, 1)] * 10 + [line(0, 15, 40, 15, 0.15)], pb.tool("6B", width_mm=6))
    low = grey(drawing)
    drawing._easel.lamp = Lamp(0, 90)
    gain = grey(drawing) - low
    assert part(gain, 5, 4, 35, 6).mean() > 30
    assert abs(part(gain, 5, 14, 35, 16).mean()) < 3


def test_a_stroke_pickled_with_or_without_a_style_comes_back():
    stroke, older = pb.Stroke([1, 2], 3, tool="4B", width_mm=2), pb.Stroke.__new__(pb.Stroke)
    older.__setstate__((None, {"_samples": stroke.samples, "_tool": "4B"}))
    for back, width_mm in ((pickle.loads(pickle.dumps(stroke)), 2), (older, None)):
        assert (back.tool, back.width_mm, back.samples.flags.writeable) == ("4B", width_mm, False)
        assert np.array_equal(back.samples, stroke.samples)
