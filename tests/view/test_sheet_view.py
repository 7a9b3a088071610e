"""What the shaders show."""

import numpy as np
import pytest

import plumbago as pb
from plumbago.drawing.lighting import Lamp
from plumbago.view.camera import Area, Camera, fitted
from plumbago.view.context import open_window
from plumbago.view.pages import SPARE_PAGES
from plumbago.view.sheet_view import DESK_SRGB, SheetView
from support.display import on_display
from support.marks import coloured, correlation, drawn, layered, line, wave

PER_MM = 300 / 25.4
AREA = Area(0, 0, 700, 600)


@pytest.fixture(scope="module")
def gl(display):
    with on_display(display), open_window((64, 64)) as window:
        yield window.gl


class Viewer:
    def __init__(self, gl, drawing):
        self.easel, self.view = drawing._easel, SheetView(gl, drawing._easel.sheet)
        self.target = gl.simple_framebuffer(AREA[2:])

    def shot(self, camera):
        self.changed = self.view.paint(self.target, AREA, camera, self.easel.lamp)
        return np.frombuffer(self.target.read(), np.uint8).reshape(AREA.height, AREA.width, 3)[::-1].astype(int)


def sketch(size=(55, 48), **options):
    strokes = [wave(0, size[0], y, y / size[1], tool=("6H", "8B")[y % 2]) for y in range(3, size[1], 3)]
    drawing = drawn(strokes, size=size, **options)
    drawing.draw([line(45, 0, 40, 50, 1)] * 5, pb.tool("6B", width_mm=7))
    return drawing


@pytest.mark.parametrize(
    ("paper", "lamp"), [("cartridge", Lamp()), ("pastel", Lamp(20, 12)), ("canvas", Lamp(100, 85))]
)
def test_render_equals_what_the_shaders_show(gl, paper, lamp):
    drawing = sketch(paper=paper)
    drawing._easel.lamp = lamp
    image, shown = drawing.image(), Viewer(gl, drawing).shot(Camera((10, 20), PER_MM))
    assert np.abs(shown[20 : 20 + len(image), 10 : 10 + image.shape[1]] - image).max() <= 1
    assert np.abs(shown[:20] - np.multiply(DESK_SRGB, 255)).max() <= 1


def test_colour_shows_as_it_renders_while_it_comes_and_goes(gl):
    drawing, camera = coloured(paper="pastel"), Camera((0, 0), PER_MM)
    steps = sum(iter(drawing.undo, False))
    viewer = Viewer(gl, drawing)
    for move in [drawing.redo] * steps + [drawing.undo] * steps:
        assert move()
        image = drawing.image()
        assert np.abs(viewer.shot(camera)[: len(image), : image.shape[1]] - image).max() <= 1


def test_layers_and_underlay_show_as_they_render_and_follow_every_change(gl, tmp_path):
    drawing, camera = layered(tmp_path), Camera((0, 0), PER_MM)
    viewer = Viewer(gl, drawing)
    viewer.shot(camera)
    drawing._easel.arrange(drawing._easel.sheet.arrangement.changed(0, name="Ground floor"))
    viewer.shot(camera)
    assert not viewer.changed
    for _ in range(drawing._easel.timeline.done + 1):
        image = drawing.image()
        assert np.abs(viewer.shot(camera)[: len(image), : image.shape[1]] - image).max() <= 3
        drawing.undo()


def test_pens_far_apart_repaint_only_their_own_parts(gl, monkeypatch):
    drawing, camera, painted = drawn([], size=(55, 48)), Camera((0, 0), PER_MM), []
    viewer, repaint = Viewer(gl, drawing), SheetView._repaint
    viewer.shot(camera)
    drawing.draw([pb.Stroke(x, y) for x in (3, 50) for y in (3, 45)])
    monkeypatch.setattr(SheetView, "_repaint", lambda *given: painted.append(given[2]) or repaint(*given))
    shown = viewer.shot(camera)
    assert (len(painted), max(area.width * area.height for area in painted)) == (4, 72**2)
    assert np.array_equal(shown, Viewer(gl, drawing).shot(camera))


def test_a_quarter_turn_shows_the_same_picture_turned(gl):
    drawing = sketch((48, 48))
    image = drawing.image()
    shown = Viewer(gl, drawing).shot(Camera((len(image), 0), PER_MM, 90))
    assert np.abs(shown[: len(image), : len(image)] - np.rot90(image, -1)).max() <= 1


@pytest.mark.parametrize("span", [2, 3, 4, 12])
def test_zoomed_out_it_shows_the_picture_averaged_down(gl, span):
    drawing = sketch((100, 100))
    side = 1176 // span
    expected = drawing.image()[:1176, :1176].reshape(side, span, side, span, 3).mean(axis=(1, 3))
    shown = Viewer(gl, drawing).shot(Camera((0, 0), PER_MM / span))[:side, :side]
    assert shown.mean() == pytest.approx(expected.mean(), abs=1)
    assert correlation(shown, expected) > 0.97


@pytest.mark.parametrize("zoom", [0.9, 0.52, 0.27, 0.07])
def test_a_fine_line_does_not_shimmer_as_the_view_slides(gl, zoom):
    blank, marked = (
        Viewer(gl, drawn(strokes, pb.tool("6B", width_mm=0.2), (40, 50))) for strokes in ([], line(20, 0, 20, 50, 1))
    )
    cameras = [Camera((shift, 0), PER_MM * zoom) for shift in np.linspace(0, 1, 9)]
    weights = [(blank.shot(camera) - marked.shot(camera)).sum() for camera in cameras]
    assert np.ptp(weights) < 0.08 * np.mean(weights)


@pytest.mark.parametrize(
    "camera", [Camera((0, 0), PER_MM), Camera((300, -90), 9, 33), Camera((5, 5), 2.2), Camera((-1500, -1500), 41)]
)
def test_only_changed_tiles_are_uploaded_and_shaded_and_nothing_is_missed(gl, camera):
    drawing = sketch((120, 120))
    viewer = Viewer(gl, drawing)
    before, pages = viewer.shot(camera), viewer.view.pages
    viewer.shot(camera)
    assert not viewer.changed
    pages.texels_shaded = pages.texels_uploaded = 0
    drawing.draw(line(40, 42, 47, 44, 1), "9H")  # over the corner of four pages
    after = viewer.shot(camera)
    assert 0 < pages.texels_uploaded < pages.texels_shaded < 8 * 64**2
    assert (after != before).any()
    assert np.array_equal(after, Viewer(gl, drawing).shot(camera))


def test_a_stroke_drawn_at_one_zoom_shows_at_another(gl):
    drawing, near, far = sketch(), Camera((0, 0), PER_MM), Camera((0, 0), 2)
    viewer = Viewer(gl, drawing)
    viewer.shot(far)
    viewer.shot(near)
    drawing.draw(line(0, 0, 50, 45, 1))
    viewer.shot(near)
    assert np.array_equal(viewer.shot(far), Viewer(gl, drawing).shot(far))


def test_looking_over_an_a0_sheet_stores_no_tiles_and_few_pages(gl):
    viewer = Viewer(gl, drawn([], size="A0"))
    assert viewer.shot(fitted((841, 1189), AREA))[300, 350] == pytest.approx((248, 246, 241), abs=2)
    for step in range(14):
        viewer.shot(Camera((-650 * step, -900 * step), PER_MM))
    assert viewer.easel.sheet.pool.count == 0
    assert len(viewer.view.pages._pages) <= SPARE_PAGES + 9
