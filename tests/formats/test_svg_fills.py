import numpy as np
import pytest
from scipy.spatial import KDTree

import plumbago as pb
from plumbago.formats.hatching import MAX_FLICKS
from plumbago.formats.stroke import X_MM, Y_MM
from support.stroke_files import marked_points, marked_stretches, svg_text

SQUARE = '<rect x="10" y="10" width="60" height="60" {}/>'


@pytest.fixture
def read(tmp_path):
    def read(body, **root):
        (tmp_path / "a.svg").write_text(svg_text(body, **root))
        return pb.read_strokes(tmp_path / "a.svg")

    return read


def clearance_mm(strokes, *places):
    return KDTree(marked_points(strokes)).query(places)[0]


def test_hatching_fills_its_shape_and_keeps_to_it(read):
    strokes = read('<circle cx="50" cy="50" r="30"/>')
    assert np.hypot(*(marked_points(strokes) - 50).T).max() < 30.6
    assert clearance_mm(strokes, *np.random.default_rng(1).uniform(30, 70, (500, 2))).max() < 0.8


def test_hatching_is_short_uneven_and_bowed(read):
    _, *flicks = (stroke.samples[:, X_MM : Y_MM + 1] for stroke in read(SQUARE.format('fill="#bbb"')))
    chords = np.array([complex(*(points[-1] - points[0])) for points in flicks])
    halves = np.array([complex(*(points[len(points) // 2] - points[0])) for points in flicks])
    assert 10 < np.median(abs(chords)) < abs(chords).max() < 45
    assert 0.2 < np.angle(chords, deg=True).std() < 3
    assert 1 < np.median(abs(np.angle(halves / chords, deg=True))) < 5


@pytest.mark.parametrize(
    ("inner", "rule", "is_hole"),
    [("H50V50H30", "nonzero", False), ("H50V50H30", "evenodd", True), ("V50H50V30", "nonzero", True)],
)
def test_fill_rules(read, inner, rule, is_hole):
    hole, ring = clearance_mm(
        read(f'<path fill-rule="{rule}" d="M10 10H70V70H10zM30 30{inner}z"/>'), (40, 40), (20, 20)
    )
    assert ring < 0.8 and (hole > 9.4 if is_hole else hole < 0.8)


def test_tone_follows_the_grey_and_its_opacity(read):
    def darkness(attributes):
        drawing = pb.Drawing(size=(80, 80), dpi=100)
        bare = drawing.image()[60:250, 60:250].mean()
        drawing.draw(read(SQUARE.format(attributes)))
        return 1 - drawing.image()[60:250, 60:250].mean() / bare

    tones = [darkness(f'fill="#{digit * 3}"') for digit in "da730"]
    assert tones[0] > 0.01 and (np.diff(tones) > 0.03).all() and tones[-1] > 0.5
    assert darkness('fill-opacity="0.333"') == pytest.approx(tones[1], abs=0.01)


def test_a_hue_is_hatched_in_its_colour_under_its_outline(read):
    *flicks, outline = read(SQUARE.format('fill="#2060c0" stroke="red"'))
    assert {flick.colour for flick in flicks} == {"#2060c0"} and outline.colour == "#ff0000"


def test_a_white_background_is_bare_paper(read):
    assert len(read('<rect width="100%" height="100%" fill="#fff"/><path d="M0 0H9" stroke="red"/>')) == 1
    with pytest.warns(pb.PlumbagoWarning) as caught:
        assert read(SQUARE.format('fill="white"')) == []
    assert "all its shapes are white" in str(caught[0].message)


@pytest.mark.parametrize(("opacity", "hides"), [(1, True), (0.5, False)])
def test_an_opaque_fill_hides_what_is_under_it(read, opacity, hides):
    under = SQUARE.format("") + '<path d="M0 40H90" stroke="red"/>'
    *hatching, line = read(f'{under}<circle cx="40" cy="40" r="10" fill="white" opacity="{opacity}"/>')
    centre, outside = clearance_mm(hatching, (40, 40), (40, 52))
    assert outside < 0.8 and (centre > 9.4 if hides else centre < 0.8)
    np.testing.assert_allclose(marked_stretches(line), [[0, 30], [50, 90]] if hides else [[0, 90]], atol=0.15)


def test_hatching_leaves_bare_paper_for_the_lines_over_it(read):
    lines = '<path d="M0 20H90" stroke="red" stroke-width="3"/>', '<path d="M10 40H70" stroke-dasharray="20 40"/>'
    strokes = read(f'{lines[0]}{SQUARE.format("")}<g stroke="white" stroke-width="3">{lines[1]}</g>')
    hatching = [stroke for stroke in strokes if not stroke.colour]
    under, dash, gap = (
        clearance_mm(hatching, *np.linspace(start, np.add(start, (10, 0)))) for start in [(20, 20), (15, 40), (45, 40)]
    )
    assert dash.min() > 1.3 and under.max() < 0.8 and gap.max() < 0.8


def test_a_line_along_the_edge_of_a_later_fill_is_whole(read):
    (line,) = read('<path d="M3 7L90 61" stroke="red"/><path d="M3 7L90 61H3z" fill="white"/>')
    np.testing.assert_allclose(marked_stretches(line), [[3, 90]])


def test_a_clipped_fill_shades_and_hides_only_within_its_clip(read):
    clip = '<clipPath id="c"><rect width="40" height="100"/></clipPath>'
    line, *hatching = read(clip + '<path d="M0 40H90" stroke="red"/>' + SQUARE.format('clip-path="url(#c)"'))
    assert marked_points(hatching)[:, 0].max() == pytest.approx(40, abs=0.6)
    np.testing.assert_allclose(marked_stretches(line), [[0, 10], [40, 90]], atol=0.15)


def test_a_gradient_gives_its_mean_colour(read):
    stops = '<linearGradient id="a"><stop stop-color="red"/><stop style="stop-color:blue"/></linearGradient>'
    with pytest.warns(pb.PlumbagoWarning, match="gradients are drawn in their mean colours"):
        strokes = read(stops + '<radialGradient id="b" href="#a"/>' + SQUARE.format('fill="url(#b)"'))
    assert {stroke.colour for stroke in strokes} == {"#800080"}


def test_a_thin_shape_gets_a_finer_point(read):
    widths = [read(f'<rect width="50" height="{height}"/>')[-1].width_mm for height in (0.6, 50)]
    assert widths[0] < widths[1] / 2


def test_the_cost_of_hatching_is_bounded(read):
    with pytest.warns(pb.PlumbagoWarning, match="times as coarse"):
        strokes = read('<rect width="100" height="100" opacity=".85"/>' * 200)
    assert MAX_FLICKS / 2 < len(strokes) < 1.3 * MAX_FLICKS
    with pytest.warns(pb.PlumbagoWarning, match="times as coarse"):
        assert len(read('<rect width="4e5" height="4e5"/>')) < 1.3 * MAX_FLICKS
