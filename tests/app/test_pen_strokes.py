"""From live pens' samples to marks, with the input that trips other drawing programs."""

import numpy as np
import pytest
from scipy import ndimage

import plumbago as pb
from plumbago.app import pen_stroke
from plumbago.app.canvas import Drag
from plumbago.app.jobs import Job
from plumbago.app.pen_lines import footprint_mm
from plumbago.devices.feel import Feel
from plumbago.devices.prediction import AHEAD_S, predicted
from plumbago.devices.samples import PenSample
from plumbago.devices.senses import Senses
from plumbago.formats.stroke import DEFAULT_PRESSURE, PRESSURE, TILT_X
from plumbago.media.tip import leaning
from support.marks import drawn, line, plane
from support.pens import Desk, Windowless


def new_desk():
    return Desk(None, Windowless())


@pytest.fixture
def desk():
    return new_desk()


def marked_px(desk):
    rows, columns = np.nonzero(desk.graphite() > 0.01)
    return desk.canvas.camera.to_px((np.column_stack([columns, rows]) + 0.5) * 25.4 / 200).T


def draw(desk, places, pressures=0.7, per_frame=4):
    for index, (place, pressure) in enumerate(
        zip(places, np.broadcast_to(pressures, len(places)).tolist(), strict=True)
    ):
        desk.pens.put(place, touching=True, pressure=pressure)
        if index % per_frame == 0:
            desk.frame()
            desk.studio.pens.lines()
    desk.pens.lift()
    desk.frame()
    return desk


def test_four_pens_draw_at_once_and_one_uses_its_eraser_end(desk):
    for step in range(40):
        for pen in range(4):
            desk.pens.put((400 + 5 * step, 250 + 50 * pen), pen, touching=True, pressure=0.5, eraser=pen == 3)
        if step % 10 == 0:
            desk.frame()
    for pen in range(4):
        desk.pens.lift(pen)
    desk.frame()
    assert [(len(stroke), tool.name) for stroke, tool in desk.marks] == [(40, "2B")] * 3 + [(40, "eraser")]
    assert [desk.path_px(pen)[:, 1].mean() for pen in range(4)] == pytest.approx([250, 300, 350, 400])


@pytest.mark.parametrize("turn_deg", [0, 70])
@pytest.mark.parametrize("mapping", [[[1, 0], [0, 1]], [[-1, 0], [0, 1]], [[0, 1], [-1, 0]]])
@pytest.mark.pitfall("direction of tilt")
def test_the_flank_lies_where_the_pen_leans_in_a_turned_or_mirrored_view(desk, monkeypatch, mapping, turn_deg):
    def locate(sample):
        return tuple((np.subtract(sample.surface, 0.5) * (400, 200)) @ mapping + (600, 350))

    monkeypatch.setattr(desk.studio, "locate", locate)
    desk.canvas.turn_to(turn_deg)
    desk.tap((), window=None, surface=(0.6, 0.4), tilt_deg=(50, 20))
    angle, *lean, _ = leaning(*desk.marks[0][0].samples[0, TILT_X:])
    held_angle, *held_lean, _ = leaning(50.0, 20.0)
    on_screen = np.diff(desk.canvas.camera.to_px([(0, 0), lean]), axis=0)[0] / desk.canvas.camera.px_per_mm
    assert [angle, *on_screen] == pytest.approx([held_angle, *np.dot(held_lean, mapping)])


def test_a_device_with_neither_pressure_nor_tilt_takes_the_panels(desk):
    desk.workspace.mouse.pressure, desk.workspace.mouse.tilt_deg, desk.workspace.mouse.lean_deg = 0.8, 40, 0
    desk.pens.slide((400, 300), (500, 300), pressure=None)
    desk.pens.lift()
    desk.frame()
    assert desk.marks[0][0].samples[:, PRESSURE:] == pytest.approx(np.tile([0.8, 40, 0], (20, 1)))


def test_barrel_buttons_pan_turn_and_move_the_lamp_but_spare_a_stroke(desk):
    def drag(buttons):
        for place in [(700, 350), (588, 450)]:
            desk.pens.put(place, buttons=buttons)
        desk.pens.put((588, 450))
        desk.frame()

    camera, lamp = desk.canvas.camera, desk.workspace.easel.lamp
    drag(0b01)
    assert desk.canvas.camera == camera.panned(-112, 100)
    drag(0b10)
    assert desk.canvas.camera.turn_deg == pytest.approx(90)
    drag(0b11)
    assert desk.workspace.easel.lamp != lamp and not desk.marks
    desk.canvas.fit()
    desk.pens.slide((400, 300), (500, 300))
    desk.pens.slide((500, 300), (600, 300), buttons=1)
    desk.pens.lift()
    desk.frame()
    assert len(desk.marks[0][0]) == 40 and desk.canvas.camera == camera


def test_releasing_the_canvas_lifts_every_pen_until_it_lands_again(desk):
    desk.canvas.press(Drag.DRAW, (400, 450))
    for pen in "ab":
        desk.pens.slide((400, 300), (500, 300), pen=pen)
    desk.frame()
    desk.canvas.release()
    assert len(desk.marks) == 3
    desk.pens.slide((500, 300), (600, 300), pen="a")
    desk.pens.lift("a", in_reach=True)
    desk.tap((700, 300), "a")
    assert [len(stroke) for stroke, _ in desk.marks[1:]] == [20, 20, 1]


@pytest.mark.parametrize("busy", ["job", "replay"])
def test_no_stroke_starts_or_goes_on_during_a_job_or_a_replay(desk, monkeypatch, busy):
    workspace = desk.workspace
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    monkeypatch.setattr(workspace, "advance", lambda _: None)
    if busy == "job":
        workspace.job = Job("Waiting", lambda _: None, lambda _: None)
    else:
        workspace.player.add([(line(0, 0, 9, 9), workspace.tool)])
    desk.pens.slide((500, 300), (600, 300))
    desk.pens.slide((800, 400), (850, 400), pen="late")
    desk.frame()
    workspace.job = workspace.player.replay = None
    for pen in ("pen", "late"):
        desk.pens.slide((600, 300), (700, 300), pen=pen)
        desk.pens.lift(pen)
    desk.frame()
    assert [len(stroke) for stroke, _ in desk.marks] == [20]


def test_no_last_sample_is_added_under_a_job_that_has_started(desk):
    desk.studio.pens.feel = Feel(smoothing_mm=5.0)
    desk.canvas.press(Drag.DRAW, (400, 450))
    desk.pens.slide((400, 300), (500, 300))
    desk.frame()
    desk.workspace.job = Job("Waiting", lambda _: None, lambda _: None)
    desk.canvas.move((500, 450))
    desk.frame()
    assert sorted(len(stroke) for stroke, _ in desk.marks) == [1, 20]


def test_the_pressure_curve_and_smoothing_shape_the_stroke(desk):
    desk.studio.pens.feel = Feel(softness=1.0, full_at=0.5, smoothing_mm=8.0)
    for step in range(200):
        desk.pens.put((400 + 2 * step, 300 + 2 * (-1) ** step), touching=True, pressure=0.5 / 8)
    desk.pens.lift()
    desk.frame()
    assert desk.pressures() == pytest.approx(0.5)
    assert np.ptp(desk.path_px()[30:-1, 1]) < 1
    assert desk.path_px()[-1] == pytest.approx((798, 298))


@pytest.mark.parametrize("smoothing_mm", [0.0, 3.0])
def test_a_fast_stroke_whose_first_samples_jitter_has_no_hook(desk, smoothing_mm):
    desk.studio.pens.feel = Feel(smoothing_mm=smoothing_mm)
    x, y = marked_px(
        draw(desk, [(400, 300), (401, 301), (399.5, 299), (400.5, 300.5), (470, 300), (550, 300), (630, 300)])
    )
    assert np.abs(y - 300).max() < 5.5 and x.min() > 395 and x.max() > 630


@pytest.mark.parametrize("first", [0.0, 0.01, 1.0])
def test_a_tap_with_a_wild_first_pressure_is_a_small_dot(first):
    wild, even = (draw(new_desk(), [(500, 300)] * 4, [pressure, 0.4, 0.4, 0.4]) for pressure in (first, 0.4))
    assert np.hypot(*(marked_px(wild).T - (500, 300)).T).max() < 5.5
    assert wild.graphite().sum() == pytest.approx(even.graphite().sum(), rel=0.35) and not wild.studio.said


@pytest.mark.pitfall("zero in mid-stroke")
def test_zero_pressure_leaves_no_mark_at_the_start_or_in_mid_stroke(desk):
    desk.studio.pens.feel = Feel(softness=1.0)
    x = np.arange(350, 850, 10)
    across, _ = marked_px(draw(desk, [(at, 300) for at in x], np.where((abs(x - 600) <= 100) | (x <= 400), 0, 0.7)))
    assert 395 < across.min() < 420 and across.max() > 835 and np.abs(across - 600).min() > 95
    assert not desk.studio.said


@pytest.mark.pitfall("no pressure at all")
def test_a_device_that_always_reports_zero_draws_at_the_default_and_says_so_once(desk):
    for count in (3, 30):
        draw(desk, np.linspace((400, 300), (600, 300), count), 0)
        assert desk.pressures().tolist() == [DEFAULT_PRESSURE] * count
    assert desk.studio.said == ["the pen reports no pressure but 0; drawing at 0.5"]
    draw(desk, [(400, 400), (500, 400), (600, 400)], [0.3, 0, 0.3])
    assert desk.pressures().tolist() == [0.3, 0, 0.3]


@pytest.mark.pitfall("hovering")
def test_a_hovering_pen_that_reports_pressure_leaves_no_mark(desk):
    for x in range(400, 600, 10):
        desk.pens.put((x, 300), pressure=0.3)
    desk.pens.lift()
    desk.frame()
    assert not desk.marks and not desk.graphite().any()


@pytest.mark.pitfall("joints")
def test_neither_frames_nor_the_tail_show_in_a_zigzag_across_tiles(monkeypatch):
    monkeypatch.setattr(pen_stroke, "TAIL_S", 600)
    places = [(350 + 5 * step, 250 + 12 * abs(step % 30 - 15)) for step in range(95)]
    live = draw(new_desk(), places, per_frame=1)
    assert live.path_px() == pytest.approx(np.array(places))
    assert np.array_equal(live.graphite(), plane(drawn(live.marks[0][0], size=(60, 40), dpi=200)))


def test_one_path_drawn_slowly_and_quickly_has_the_same_tone():
    paths = (np.linspace(350, 850, count) for count in (30, 2000))
    quick, slow = (draw(new_desk(), np.column_stack([x, 350 + 15 * np.sin(x / 60)]), per_frame=20) for x in paths)
    assert quick.graphite().sum() == pytest.approx(slow.graphite().sum(), rel=0.03)


def test_a_stroke_of_200000_samples_is_drawn_whole(desk):
    angle = np.sqrt(np.linspace(1, 90**2, 200_000))
    places = np.column_stack([590 + 2 * angle * np.cos(angle), 350 + 2 * angle * np.sin(angle)])
    sample = PenSample("pen", 0.0, pressure=0.7, touching=True)
    stroke = pen_stroke.PenStroke(
        desk.workspace, pb.tool(), sample, Feel(), Senses("", pytest.fail, pressure=True), 2.0
    )
    desk.canvas.adopt(stroke)
    for frame in np.split(places, 40):
        for place in frame.tolist():
            stroke.add(sample, place, (0.0, 0.0), desk.canvas.camera)
        desk.frame()
    stroke.lift()
    columns, rows = (desk.canvas.camera.to_mm(places) * 200 / 25.4).astype(int).T
    assert len(desk.marks[0][0]) == 200_000 and ndimage.maximum_filter(desk.graphite(), 3)[rows, columns].min() > 0.1


@pytest.mark.pitfall("palm")
def test_a_palm_that_lands_during_a_stroke_neither_marks_nor_breaks_it(desk):
    desk.pens.slide((400, 300), (500, 300))
    desk.pens.slide((600, 450), (650, 450), pen="palm", finger=True)
    desk.pens.slide((500, 300), (550, 300))
    desk.pens.lift()
    desk.tap((600, 480), "heel", finger=True)
    desk.pens.t_s += 1
    desk.pens.slide((650, 450), (700, 450), pen="palm", finger=True)
    desk.pens.lift("palm")
    desk.frame()
    assert [len(stroke) for stroke, _ in desk.marks] == [40] and marked_px(desk)[1].max() < 310
    desk.tap((600, 480), "finger", finger=True)
    assert len(desk.marks) == 2


@pytest.mark.parametrize("betrayed_by", ["pen", "device"])
def test_a_palm_that_lands_first_is_taken_back_without_a_trace(desk, betrayed_by):
    desk.pens.slide((600, 450), (610, 455), pen="palm", finger=True)
    desk.frame()
    assert desk.graphite().any()
    if betrayed_by == "pen":
        desk.pens.put((500, 350))
        desk.pens.lift("palm")
    else:
        desk.pens.put((610, 455), "palm", finger=True, palm=True, in_reach=False)
    desk.frame()
    assert not desk.marks and not desk.graphite().any()


@pytest.mark.parametrize("spared", ["far away", "already drawing", "turned off"])
def test_somebody_elses_finger_draws_beside_a_pen(desk, spared):
    desk.studio.pens.feel = Feel(palm_rejection=spared != "turned off")
    desk.pens.slide((750, 450), (850, 450), pen="finger", finger=True)
    desk.pens.t_s += spared == "already drawing"
    desk.pens.put((350, 200) if spared == "far away" else (800, 400))
    desk.pens.lift("finger")
    desk.frame()
    assert len(desk.marks) == 1


@pytest.mark.parametrize("tip", ["2d", "3d"])
@pytest.mark.parametrize("tilt_deg", [(0.0, 0.0), (55.0, -35.0)])
def test_the_outline_is_where_a_touch_would_mark(tip, tilt_deg):
    pencil, boxes = pb.tool("6B", width_mm=2, tip=tip), []
    for seed in range(4):
        dot = pb.Stroke(10, 10, 0.6, tilt_x_deg=tilt_deg[0], tilt_y_deg=tilt_deg[1])
        marked = np.argwhere(plane(drawn(dot, pencil, (20, 20), paper="bristol", seed=seed)) > 0.005)[:, ::-1]
        boxes.append(np.array([marked.min(axis=0), marked.max(axis=0) + 1]) * 25.4 / 300 - 10)
    corners = footprint_mm(pencil, tilt_deg)
    assert np.array([corners.min(axis=0), corners.max(axis=0)]) == pytest.approx(np.mean(boxes, axis=0), abs=0.35)


def test_prediction_follows_a_curve_and_gives_up_on_a_pen_that_rests_or_turns_back():
    times_s = np.arange(30) / 240

    def circle(t_s):
        return 100 * np.cos(8 * t_s), 100 * np.sin(8 * t_s)

    assert predicted([(t_s, *circle(t_s)) for t_s in times_s])[-1] == pytest.approx(
        circle(times_s[-1] + AHEAD_S), abs=1
    )
    assert predicted([(t_s, 5, 5) for t_s in times_s]) == []
    assert predicted([(t_s, -1e4 * (t_s - times_s[-1]) ** 2, 0) for t_s in times_s]) == []
    assert predicted([(0.0, x, 0) for x in range(9)]) == []


@pytest.mark.parametrize(
    ("text", "fault"),
    [("version = 2", "version 2"), ("version = 1\nsoftness = 9", "line 2: softness"), ("softness", "not valid TOML")],
)
def test_settings_that_cannot_be_read_are_reported_and_left_alone(own_pen_settings, text, fault):
    own_pen_settings.parent.mkdir()
    own_pen_settings.write_text(text)
    studio = Windowless()
    assert studio.pens.feel == Feel() and fault in studio.said[0]
    studio.pens.feel = Feel(softness=0.5)
    studio.pens.keep_feel()
    assert own_pen_settings.read_text() == text


def test_settings_of_version_1_are_read(own_pen_settings):
    own_pen_settings.parent.mkdir()
    own_pen_settings.write_text("version = 1\nsoftness = -1\nfull_at = 0.8\npalm_rejection = false")
    feel = Windowless().pens.feel
    assert [feel.pressure(reading) for reading in (0, 0.4, 0.9)] == [0, 0.125, 1] and not feel.palm_rejection
