"""The stump and the finger."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.kernels.coats import MASS
from plumbago.kernels.interface import GRAPHITE, PLANES
from support.marks import correlation, darkness, drawn, heights, line, part, patch, plane, state, wave

BLENDERS = ["stump", "finger"]
AMOUNTS = {"4B": GRAPHITE, "charcoal": PLANES + MASS, "coloured-pencil": PLANES + MASS}
RUBS = {
    "across": line(4, 10, 30, 10, 0.9),
    "scrubbing": pb.Stroke(8 + 9 * (np.arange(60) % 2), np.linspace(3, 17, 60), 1.0),
    "circling": pb.Stroke(10 + 3 * np.cos(np.arange(300) / 5), 10 + 3 * np.sin(np.arange(300) / 5), 0.6),
    "a dab": pb.Stroke(10, 10, 1.0),
    "along the edge": line(2, 0.2, 39.9, 0.2, 0.8),
    "off and on again": pb.Stroke([10, 10, 30, 30], [10, -30, -30, 10], 0.8),
    "to the very edge": line(4, 4, 10, 20, 0.8),
    "just over the edge": line(11, 10, -1, 10, 0.8),
    "far off a corner": line(10, 10, -90, -90, 0.8),
    "then hovering away": pb.Stroke([5, 20, 20, 90], [10] * 4, [0.8, 0.8, 0, 0]),
}


def block(tool, **options):
    return drawn(patch(0.6, right_mm=12), tool, **options)


@pytest.mark.parametrize("rub", RUBS)
@pytest.mark.parametrize("medium", AMOUNTS)
@pytest.mark.parametrize("name", BLENDERS)
def test_mass_is_conserved(name, medium, rub):
    drawing = block(medium, paper="pastel")
    before = plane(drawing, AMOUNTS[medium]).astype(float)
    drawing.draw([RUBS[rub]] * 3, name)
    after = plane(drawing, AMOUNTS[medium])
    assert np.abs(after - before).sum() > 0.005 * before.sum() and after.min() >= 0
    assert after.sum(dtype=float) == pytest.approx(before.sum(), rel=1e-3)


@pytest.mark.parametrize(("dpi", "width_mm"), [(50, 0.05), (50, 4), (600, 0.3), (150, 50)])
def test_and_at_every_size(dpi, width_mm):
    drawing = block("4B", dpi=dpi)
    before = plane(drawing).astype(float)
    drawing.draw(wave(3, 30, 10, 1.0), pb.tool("stump", width_mm=width_mm))
    assert not np.array_equal(plane(drawing), before)
    assert plane(drawing).sum(dtype=float) == pytest.approx(before.sum(), rel=1e-3)


@pytest.mark.parametrize("name", BLENDERS)
def test_it_moves_graphite_from_peaks_into_valleys(name):
    drawing = drawn(patch(0.3), pb.tool("4B", width_mm=3), paper="pastel")
    relief, before = part(heights(drawing), 12, 9, 28, 11), part(plane(drawing), 12, 9, 28, 11)
    drawing.draw(line(0, 10, 40, 10, 0.8), name)
    after = part(plane(drawing), 12, 9, 28, 11)
    assert correlation(after - before, relief) < -0.7 and after.std() < 0.8 * before.std()


@pytest.mark.parametrize("name", BLENDERS)
def test_it_carries_some_on_and_less_with_distance(name):
    drawing = block("6B", size=(80, 20))
    drawing.draw(line(4, 10, 78, 10, 0.8), name)
    start_mm = 13 + pb.tool(name).mark_width_mm
    near, far = (part(plane(drawing), x, 9, x + 2, 11).mean() for x in (start_mm, start_mm + 12))
    assert near > 0.015 and near > 2 * far > 0


def test_it_carries_only_the_way_that_it_goes():
    drawing = block("6B")
    drawing.draw(line(38, 10, 4, 10, 0.8), "stump")
    assert not part(plane(drawing), 20, 0, 40, 20).any()


def test_charcoal_smudges_most_and_wax_least():
    def moved(medium):
        drawing = block(medium)
        before = plane(drawing, AMOUNTS[medium]).sum()
        drawing.draw(line(4, 10, 36, 10, 0.5), "finger")
        return part(plane(drawing, AMOUNTS[medium]), 16, 0, 40, 20).sum() / before

    assert moved("charcoal") > 1.3 * moved("4B") > 1.3 * 2 * moved("coloured-pencil") > 0


@pytest.mark.parametrize("name", BLENDERS)
def test_the_sampling_rate_does_not_show(name):
    pictures = []
    for hz in (30, 1000):
        (drawing := block("6B")).draw(wave(4, 36, 10, 0.8, hz=hz, amplitude_mm=0), name)
        pictures.append(darkness(drawing))
    assert np.abs(pictures[0] - pictures[1]).max() < 0.04


@pytest.mark.parametrize("name", BLENDERS)
def test_it_leaves_nothing_on_clean_paper_and_does_nothing_without_pressure(name):
    assert state(drawn(wave(2, 38, 10, 1.0), name)) == state(drawn([]))
    before = state(drawing := block("4B"))
    drawing.draw(wave(2, 38, 10, 0.0), name)
    assert state(drawing) == before
