"""Coloured pencils, charcoal, and what erasers make of them."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.drawing.lighting import Lamp
from plumbago.formats.colours import PALETTE, channels_of
from support.marks import colour, correlation, darkness, drawn, grey, heights, line, part, patch, state, wave


def pencil(name):
    return pb.tool("coloured-pencil", colour=name)


def in_layers(*layers, **options):
    drawing = drawn([], **options)
    for tool, pressure in layers:
        drawing.draw(patch(pressure), tool)
    return drawing


@pytest.mark.parametrize("pressure", [0.25, 0.5, 0.75, 1.0])
@pytest.mark.parametrize("pair", [("blue", "yellow"), ("#0000ff", "#ffff00")])
def test_yellow_and_blue_make_green_and_the_last_one_tells(pair, pressure):
    yellow_last, blue_last = (
        colour(in_layers(*((pencil(c), pressure) for c in order))) for order in (pair, pair[::-1])
    )
    for red, green, blue in (yellow_last, blue_last):
        assert green > max(red, blue) + 20
    assert (yellow_last[0] - yellow_last[2]) - (blue_last[0] - blue_last[2]) > 15


@pytest.mark.parametrize("name", PALETTE)
def test_a_firm_layer_has_the_colour_asked_for(name):
    found = colour(in_layers((pencil(name), 0.8), paper="bristol"))
    assert np.abs(found - np.multiply(channels_of(PALETTE[name]), 255)).max() < 22


@pytest.mark.parametrize("later", ["4B", "charcoal", pencil("indigo")])
def test_wax_resists_what_comes_after(later):
    def darkening(*wax):
        return colour(in_layers(*wax)).mean() - colour(in_layers(*wax, (later, 0.3))).mean()

    assert 0 < darkening(*[(pencil("white"), 1.0)] * 3) < 0.5 * darkening()


def test_a_light_layer_of_wax_leaves_tooth_for_more():
    alone, over = (colour(in_layers(*wax, ("4B", 0.5))).mean() for wax in ([], [(pencil("white"), 0.15)]))
    assert abs(over - alone) < 25


def test_white_shows_on_toned_paper_and_hardly_on_white():
    gains = [
        colour(in_layers((pencil("white"), 0.7), paper=paper)) - colour(in_layers(paper=paper))
        for paper in ("pastel", "bristol")
    ]
    assert gains[0].min() > 30 and np.abs(gains[1]).max() < 6


@pytest.mark.parametrize("tool", ["charcoal", pencil("red")])
def test_a_light_touch_catches_the_peaks(tool):
    drawing = drawn(
        line(0, 10, 40, 10, 0.3),
        pb.tool(tool, width_mm=12) if tool == "charcoal" else tool.changed(width_mm=12),
        paper="pastel",
    )
    assert correlation(*(part(each, 8, 7, 32, 13) for each in (darkness(drawing), heights(drawing)))) > 0.5


@pytest.mark.parametrize("pressure", [0.5, 1.0])
def test_charcoal_is_darker_than_the_softest_graphite(pressure):
    charcoal, graphite = (
        colour(drawn(patch(pressure), pb.tool(name, width_mm=2))).mean() for name in ("charcoal", "8B")
    )
    assert charcoal < 0.7 * graphite


def test_charcoal_is_matte_even_over_graphite():
    def shine(*names):
        drawing, tones = in_layers(*((name, 1.0) for name in names * 2)), []
        for elevation_deg in (88, 40):
            drawing._easel.lamp = Lamp(235, elevation_deg)
            tones.append(colour(drawing).mean())
        return tones[0] - tones[1]

    assert shine("8B") > 30 and max(shine("charcoal"), shine("8B", "charcoal")) < 2


def lifted(tool, eraser, pressure=0.8):
    drawing = drawn(patch(0.4), tool)
    before = part(darkness(drawing), 10, 9, 30, 11).mean()
    drawing.draw(line(0, 10, 40, 10, pressure), eraser)
    return 1 - part(darkness(drawing), 10, 9, 30, 11).mean() / before


def test_wax_is_harder_to_erase_than_graphite():
    assert 0.1 < lifted(pencil("indigo"), "eraser") < 0.7 * lifted("2B", "eraser")


@pytest.mark.parametrize("tool", ["4B", pb.tool("charcoal", width_mm=0.5)])
def test_a_kneaded_eraser_lifts_gently(tool):
    assert 0.1 < lifted(tool, "kneaded-eraser") < 0.6 * lifted(tool, "eraser")


def test_a_kneaded_eraser_leaves_no_edge():
    def edge_mm(name):
        drawing = drawn(patch(0.6), "4B")
        before = grey(drawing)
        drawing.draw(line(0, 10, 40, 10, 0.8), pb.tool(name, width_mm=9))
        gain = part(grey(drawing) - before, 10, 0, 30, 20).mean(axis=1)
        return np.count_nonzero((gain > 0.1 * gain.max()) & (gain < 0.7 * gain.max())) / 2 * 25.4 / 300

    assert edge_mm("kneaded-eraser") > max(1.7 * edge_mm("eraser"), 1.5)


def test_a_colour_may_be_a_pixel_of_a_picture():
    picture = np.full((3, 3, 3), (255, 128, 0), np.uint8)
    assert pencil(picture[1, 1]).colour == "#ff8000"
    for wrong in (picture[1], picture[1, 1] / 255, np.array(3)):
        with pytest.raises(pb.PlumbagoError, match="three whole numbers"):
            pencil(wrong)


def test_only_the_tiles_that_colour_touches_pay_for_it():
    drawing = drawn([wave(2, 38, y) for y in (3, 10, 17)])
    drawing.draw(wave(2, 38, 10), "stump")
    drawing.draw(wave(2, 38, 17), "kneaded-eraser")
    tiles, before = drawing._easel.sheet.tiles(0), state(drawing)
    assert (tiles.pigment.pool.count, tiles.ink.pool.count) == (0, 0)
    drawing.draw([pb.Stroke(3, 3, tool="coloured-pencil"), pb.Stroke(8, 3, tool="felt-pen"), wave(2, 38, 4)])
    assert (tiles.pigment.pool.count, tiles.ink.pool.count) == (1, 1)
    assert all(drawing.undo() for _ in range(3)) and state(drawing) == before
