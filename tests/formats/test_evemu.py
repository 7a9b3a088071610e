import numpy as np
import pytest

import plumbago as pb
from plumbago.formats import input_codes as linux
from plumbago.formats.stroke import PRESSURE, TILT_X, X_MM, Y_MM

POSITION = "# EVEMU 1.3\nN: Slate\nA: 00 100 20100 0 0 100\nA: 01 0 5000 0 0 50\n"
SLATE = POSITION + "A: 18 0 1000 0 0 0\nA: 1a -9000 9000 0 0 5730\nA: 1b 0 127 0 0 0\n"
KEYS = {"pen": linux.BTN_TOOL_PEN, "rubber": linux.BTN_TOOL_RUBBER, "touch": linux.BTN_TOUCH}
AXES = {"x": 0, "y": 1, "force": 0x18, "lean_x": 0x1A, "lean_y": 0x1B, "slot": 0x2F}
CODES = {"dropped": (0, 3)} | {name: (1, code) for name, code in KEYS.items()} | {n: (3, c) for n, c in AXES.items()}
LANDING = {"pen": 1, "touch": 1, "x": 1100, "y": 1000, "force": 250}


def frames(*changes):
    lines = []
    for number, frame in enumerate(changes):
        for (kind, code), value in [*((CODES[name], value) for name, value in frame.items()), ((0, 0), 0)]:
            lines.append(f"E: {1700000000 + number / 8:.6f} {kind:04x} {code:04x} {value:04d}\t# a remark\n")
    return "".join(lines)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "a.evemu").write_text(text)
        return pb.read_strokes(tmp_path / "a.evemu")

    return read


def test_axes_are_scaled_and_keep_their_readings(read):
    hover = {"pen": 1, "x": 500, "y": 1000, "force": 30}
    moves = {"touch": 1, "x": 1100, "force": 250}, {"y": 1500, "lean_x": -3000, "lean_y": 96}, {"force": 2000}
    (stroke,) = read(SLATE + frames(hover, *moves, {"touch": 0}, {"x": 9}))
    expected = [[0.125, 10, 20, 0.25, 0, 0], [0.25, 10, 30, 0.25, -30, 32], [0.375, 10, 30, 1, -30, 32]]
    np.testing.assert_allclose(stroke.samples, expected, atol=0.003)


def test_the_other_end_erases_and_leaving_ends_a_stroke(read):
    strokes = read(SLATE + frames(LANDING, {"pen": 0, "x": 0}, {"rubber": 1, "x": 300}, {"x": 400}))
    assert [(stroke.tool, len(stroke)) for stroke in strokes] == [(None, 1), ("eraser", 2)]


def test_a_recording_may_begin_in_mid_stroke(read):
    state = "#  Event code 1 (ABS_Y)\n#    Value  500\n#  Event code 26 (ABS_TILT_X)\n#    Value  1000\n"
    (stroke,) = read(state + SLATE + frames({"x": 200, "force": 9}, {"x": 300}, {"touch": 0}, {"pen": 0}))
    np.testing.assert_allclose(stroke.samples[:, [X_MM, Y_MM, TILT_X]], [[1, 10, 10], [2, 10, 10]], atol=0.001)


def test_pressure_stands_in_for_a_tip_switch_and_an_envelope_for_pressure(read):
    strokes = read(SLATE + frames({"x": 200, "y": 0, "force": 9}, {"force": 0}, {"force": 9}, {"x": 300}))
    assert list(map(len, strokes)) == [1, 2]
    (stroke,) = read(POSITION + frames({"touch": 1, "x": 100, "y": 0}, {"x": 2000}, {"x": 4000}))
    assert stroke.samples[1, PRESSURE] > stroke.samples[0, PRESSURE] > 0


@pytest.mark.parametrize(
    ("text", "message", "lengths"),
    [
        (SLATE + frames(LANDING, {"dropped": 0, "x": 0}, {"x": 900}, {"x": 800}), "lost events", [1, 2]),
        (SLATE + frames(LANDING, {"x": 900}) + "E: 1700000001.0 00", "cut short in line 16", [2]),
        (SLATE + frames(LANDING) + "^C\n", "skipped 1 stray line", [1]),
        (SLATE + frames(LANDING, {"slot": 1}), "several fingers", [2]),
    ],
    ids=range(4),
)
def test_what_is_lost_is_reported(read, text, message, lengths):
    with pytest.warns(pb.PlumbagoWarning, match=message):
        assert list(map(len, read(text))) == lengths


@pytest.mark.parametrize(
    ("device", "place"),
    [("A: 00 0 4000 0 0\nA: 01 0 2000 0 0\nA: 18 0 500 0 0\n", [55, 50, 0.5]), ("", [200, 181.8, 1])],
)
def test_a_tablet_of_unknown_size(read, device, place):
    with pytest.warns(pb.PlumbagoWarning) as caught:
        (stroke,) = read(device + frames(LANDING))
    assert "taken to be 200 mm" in str(caught[-1].message)
    assert stroke.samples[0, X_MM : PRESSURE + 1] == pytest.approx(place, abs=0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("a list of\nevents\n", "is not an evemu recording"),
        (SLATE + "E: 0.1 0003 zero 5\n" + frames(LANDING), "line 8: 'E: 0.1 0003 zero 5' is not of the form"),
        ("A: 00 0\n" + frames(LANDING), "line 1: .*min max"),
        ("N: A mouse\nE: 0.1 0002 0000 5\n", "reports no position"),
        (SLATE + frames(LANDING | {"x": 2**31}), "stroke 1: .*x_mm is"),
    ],
    ids=range(6),
)
def test_a_bad_file_is_refused(read, text, message):
    with pytest.raises(pb.PlumbagoError, match=rf"a\.evemu: .*{message}"):
        read(text)
