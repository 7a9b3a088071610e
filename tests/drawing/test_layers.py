"""Tracing sheets, the underlay, and the exports that keep layers or scale."""

import io
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest
from PIL import Image

import plumbago as pb
from plumbago.drawing.underlay import read_underlay
from plumbago.scene.opening import Choices, open_work
from support.marks import coloured, darkness, drawn, layered, line, live, part, state

ACROSS, DOWN = line(2, 10, 38, 10, 0.8), line(20, 2, 20, 18, 0.8)
BROAD = pb.tool("6B", width_mm=4)


@pytest.fixture
def crossed():
    """One line on each of two sheets."""
    drawing = drawn(ACROSS, BROAD)
    drawing._easel.add_layer()
    drawing.draw(DOWN, BROAD)
    return drawing


def change(drawing, key, **changes):
    drawing._easel.arrange(drawing._easel.sheet.arrangement.changed(key, **changes))


def tones(drawing):
    """Of the first line and of the second, away from where they cross."""
    dark = darkness(drawing)
    return np.array([part(dark, 5, 9, 15, 11).mean(), part(dark, 19, 3, 21, 7).mean()])


def test_a_tracing_sheet_pales_what_lies_beneath_it(crossed):
    veiled = tones(crossed)
    crossed._easel.arrange(crossed._easel.sheet.arrangement.moved(1, -1))
    assert veiled / tones(crossed) == pytest.approx([0.7, 1], abs=0.05)


def test_opacity_fades_a_layer_and_hiding_takes_it_away(crossed):
    change(crossed, 1, veil=0)
    full = tones(crossed)
    change(crossed, 1, opacity=0.5)
    assert tones(crossed) / full == pytest.approx([1, 0.5], abs=0.05)
    change(crossed, 1, visible=False)
    assert np.array_equal(crossed.image(), drawn(ACROSS, BROAD).image())
    change(crossed, 0, visible=False)
    assert np.array_equal(crossed.image(), drawn([]).image())


def test_an_eraser_reaches_only_its_own_sheet(crossed):
    _, (lower, upper) = state(crossed)
    crossed.draw(ACROSS, "eraser")
    assert [layer == before for layer, before in zip(state(crossed)[1], (lower, upper), strict=True)] == [True, False]


def test_drawing_on_a_hidden_sheet_shows_it(crossed):
    change(crossed, 1, visible=False)
    live(crossed, line(1, 1, 5, 5))
    assert crossed._easel.sheet.arrangement.layer(1).visible


def test_a_removed_sheet_comes_back_by_undo_after_reopening(crossed, tmp_path):
    expected = crossed.image()
    crossed._easel.arrange(crossed._easel.sheet.arrangement.without(1))
    crossed.save(tmp_path / "a.plumbago")
    opened = pb.Drawing.open(tmp_path / "a.plumbago")
    assert (opened._easel.layer, opened._easel.sheet.arrangement.without(0).keys) == (0, [0])
    opened._easel.add_layer()
    assert np.array_equal(opened.undo() and opened.image(), drawn(ACROSS, BROAD).image())
    assert np.array_equal(opened.undo() and opened.image(), expected)


def test_one_hold_of_a_slider_is_one_step(crossed):
    easel, before, step = crossed._easel, state(crossed), None
    for opacity in (0.9, 0.8, 0.7):
        step = easel.arrange(easel.sheet.arrangement.changed(1, opacity=opacity), step)
    assert crossed.undo() and state(crossed) == before


@pytest.mark.parametrize(
    ("mode", "dpi", "box_mm"),
    [("RGB", 254, (10, 5, 30, 15)), ("RGBA", 72, (0, 0, 40, 20)), ("I;16", 100, (0, 0, 40, 20))],
)
def test_an_underlay_lies_at_its_true_size_if_that_fits_and_else_is_fitted(tmp_path, mode, dpi, box_mm):
    Image.new(mode, (200, 100), "black").save(tmp_path / "plan.png", dpi=(dpi, dpi))
    easel = (drawing := drawn([]))._easel
    easel.arrange(replace(easel.sheet.arrangement, underlay=read_underlay(tmp_path / "plan.png", (40, 20))))
    rows, columns = np.nonzero((dark := darkness(drawing)) > 0.3)
    assert np.array([columns.min(), rows.min(), columns.max(), rows.max()]) * 25.4 / 300 == pytest.approx(
        box_mm, abs=0.2
    )
    assert dark[rows, columns].mean() == pytest.approx(0.6, abs=0.01)


def test_a_transparent_underlay_shows_the_paper(tmp_path):
    Image.new("RGBA", (20, 10), (0, 0, 0, 0)).save(tmp_path / "clear.png")
    easel = (drawing := drawn([]))._easel
    easel.arrange(replace(easel.sheet.arrangement, underlay=read_underlay(tmp_path / "clear.png", (40, 20))))
    assert np.array_equal(drawing.image(), drawn([]).image())


def test_layers_and_underlay_need_no_other_file_and_carry_over_to_another_dpi(tmp_path):
    (drawing := layered(tmp_path)).save(tmp_path / "a.plumbago")
    (tmp_path / "plan.png").unlink()
    assert np.array_equal(pb.Drawing.open(tmp_path / "a.plumbago").image(), drawing.image())
    finer = drawn([])
    finer._easel, _ = open_work(tmp_path / "a.plumbago", Choices({"dpi": 600}))
    coarse, fine = (
        np.asarray(Image.fromarray(each.image()).resize((20, 10), Image.BOX), int) for each in (drawing, finer)
    )
    assert finer.image().shape == (472, 945, 3)
    assert np.abs(coarse - fine).max() <= 8


def layers_in(path, drawing):
    with zipfile.ZipFile(path) as archive:
        layers = list(ElementTree.fromstring(archive.read("stack.xml")).iter("layer"))[::-1]
        assert np.array_equal(Image.open(io.BytesIO(archive.read("mergedimage.png"))), drawing.image())
        return layers, [Image.open(io.BytesIO(archive.read(layer.get("src")))).convert("RGBA") for layer in layers]


def composited(layers, pictures):
    total = np.zeros((pictures[0].height, pictures[0].width, 3))
    for layer, picture in zip(layers, pictures, strict=False):
        colour, alpha = np.split(np.asarray(picture) / 255, [3], axis=2)
        under = total[int(layer.get("y")) :, int(layer.get("x")) :][: picture.height, : picture.width]
        blends = {"svg:multiply": colour * under, "svg:screen": colour + under - colour * under}
        under += (blends.get(layer.get("composite-op"), colour) - under) * alpha * float(layer.get("opacity"))
    return total


def test_openraster_keeps_colour_clear(tmp_path):
    easel = (drawing := coloured(paper="pastel"))._easel
    easel.arrange(easel.sheet.arrangement.changed(1, veil=0.0))
    drawing.export(tmp_path / "a.ora")
    layers, pictures = layers_in(tmp_path / "a.ora", drawing)
    assert [layer.get("name") for layer in layers[4:]] == ["Sheet 2", "Sheet 2: colour", "Sheet 2: body"]
    errors = np.abs(composited(layers, pictures) * 255 - drawing.image())
    assert errors.mean() < 0.3 and errors.max() < 12  # where wax lies on wax, both shine


def test_colour_on_another_sheet_looks_as_it_would_on_the_same():
    def picture(apart):
        drawing = drawn(line(2, 10, 38, 10, 0.8), pb.tool("coloured-pencil", colour="blue", width_mm=4))
        if apart:
            drawing._easel.add_layer()
            drawing._easel.arrange(drawing._easel.sheet.arrangement.changed(1, veil=0.0))
        drawing.draw(line(20, 2, 20, 18), "highlighter")
        return drawing.image().astype(int)

    assert np.abs(picture(True) - picture(False)).max() <= 14
    assert part(picture(True), 19, 9.5, 21, 10.5).mean(axis=(0, 1)).argmax() == 1


@pytest.mark.parametrize("opacity", [0, 0.6])
def test_openraster_layers_composite_to_the_picture(tmp_path, opacity):
    arrangement = (drawing := layered(tmp_path))._easel.sheet.arrangement
    drawing._easel.arrange(replace(arrangement, underlay=replace(arrangement.underlay, opacity=opacity)))
    drawing.export(tmp_path / "a.ora")
    layers, pictures = layers_in(tmp_path / "a.ora", drawing)
    assert [(layer.get("name"), layer.get("visibility")) for layer in layers] == [
        *((name, "visible") for name in ("Paper: cartridge", "plan.png", "Sheet 1", "Sheet 2")),
        ("Sheet 3", "hidden"),
    ]
    total = composited(layers[:-1], pictures)
    # Plumbago fades the underlay and the graphite each by itself, so the two differ a little where they overlap.
    overlap = (drawing._easel.sheet.marks(range(4), range(8))[:236, :472, 0] > 0) & (opacity > 0)
    errors = np.abs(total * 255 - drawing.image()).max(axis=2)
    assert errors[~overlap].max() < 3
    assert errors.max() < 25


def test_a_pdf_is_the_size_of_the_sheet(tmp_path):
    drawn(ACROSS, size=(41.3, 20.2), dpi=50).export(tmp_path / "a.pdf")
    assert np.multiply(pypdfium2.PdfDocument(tmp_path / "a.pdf")[0].get_size(), 25.4 / 72) == pytest.approx(
        (41.3, 20.2), abs=0.001
    )
