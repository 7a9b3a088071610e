"""Linux's event devices. A named pipe carries the events, and a stand-in answers for the kernel."""

import errno
import os
import sys

import numpy as np
import pytest

from plumbago.devices import evdev, pens
from plumbago.devices import evdev_node as linux
from plumbago.errors import PlumbagoError
from plumbago.formats.axes import Axis
from plumbago.formats.input_codes import (
    ABS_PRESSURE,
    ABS_TILT_X,
    ABS_X,
    ABS_Y,
    BTN_TOOL_PEN,
    BTN_TOUCH,
    EV_ABS,
    EV_KEY,
    SYN_DROPPED,
)
from support import needs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="evdev is Linux's")
REPORT, DROPPED = (0, 0, 0), (0, 0, SYN_DROPPED)


class Kernel:
    def __init__(self, path):
        self.path, self.name, self.keys, self.down = path, "Slate", {BTN_TOOL_PEN, BTN_TOUCH}, set()
        self.axes = {code: [0, 0, 1000, 0, 0, 0] for code in (ABS_X, ABS_Y, ABS_PRESSURE)}
        self.grabbed, self.refusal, self._writer = False, None, None

    def plug(self):
        os.mkfifo(self.path)
        self._writer = os.open(self.path, os.O_RDWR)

    def unplug(self):
        self.path.unlink()
        os.close(self._writer)

    def ioctl(self, _, request, answer):
        if self.refusal:
            raise OSError(self.refusal, os.strerror(self.refusal))
        sets = {linux.GET_KEY_BITS: self.keys, linux.GET_ABS_BITS: self.axes, linux.GET_KEYS: self.down}
        if request == linux.GRAB:
            self.grabbed = bool(answer)
        elif request == linux.GET_NAME:
            answer[: len(self.name)] = self.name.encode()
        elif request in sets:
            answer[:] = sum(1 << bit for bit in sets[request]).to_bytes(len(answer), "little")
        else:
            answer[:] = linux.ABSINFO.pack(*self.axes[request - linux.GET_ABS])

    def write(self, events):
        data = b"".join(linux.EVENT.pack(*divmod(round(t_s * 1e6), 10**6), *rest) for t_s, *rest in events)
        whole = 100 * linux.EVENT.size  # a pipe keeps short writes in one piece
        for start in range(0, len(data), whole):
            os.write(self._writer, data[start : start + whole])

    def send(self, *events):
        self.write([(0, 0, event[2], 0) if event[0] == 0 else (0, *event) for event in events])

    def adopt_recording(self, text):
        """Become the device in one of evemu's files, and return its events."""
        rows = [line.partition("#")[0].split() for line in text.splitlines() if line[1:2] == ":"]
        self.name = next(" ".join(row[1:]) for row in rows if row[0] == "N:")
        bits = bytes.fromhex("".join("".join(row[2:]) for row in rows if row[:2] == ["B:", "01"]))
        self.keys = {bit for bit in range(8 * len(bits)) if bits[bit // 8] >> bit % 8 & 1}
        self.axes = {int(row[1], 16): [0, *map(int, row[2:])] for row in rows if row[0] == "A:"}
        return [(float(row[1]), int(row[2], 16), int(row[3], 16), int(row[4])) for row in rows if row[0] == "E:"]


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    kernel = Kernel(tmp_path / "event7")
    monkeypatch.setattr(linux, "_ioctl", kernel.ioctl)
    monkeypatch.setattr(evdev, "SEARCH_S", 0.02)
    monkeypatch.setattr(pens, "LINUX_DEVICES", tmp_path / "devices")
    monkeypatch.setattr(pens, "LINUX_NODES", tmp_path)
    kernel.plug()
    yield kernel
    kernel.unplug()


def land(x):
    return (EV_KEY, BTN_TOOL_PEN, 1), (EV_KEY, BTN_TOUCH, 1), (EV_ABS, ABS_X, x), (EV_ABS, ABS_PRESSURE, 500), REPORT


def list_devices():
    pen_keys = " ".join(["1c03", *["0"] * (BTN_TOOL_PEN // pens.WORD_BITS)])
    devices = [("A mouse", "mouse0 event2", "70000 0 0 0 0"), ("Slate", "mouse1 event7", pen_keys)]
    blocks = [f'N: Name="{name}"\nH: Handlers={nodes} \nB: KEY={keys}\n' for name, nodes, keys in devices]
    pens.LINUX_DEVICES.write_text("\n".join([*blocks, 'N: Name="A lid"\n']))


@pytest.mark.parametrize(
    ("name", "frames", "touching", "erasers", "hardest", "deg_per_unit", "hz", "buttons"),
    [
        ("Wacom_Cintiq_12WX.events", 362, 241, [False, True], 765 / 1023, 1.005, 133, {0}),
        ("dell_canvas_pen.evemu", 978, 236, [False], 4068 / 4095, 0.01, 200, {0, 1, 2}),
    ],
)
def test_a_real_recording_is_read_whole(
    reader, kernel, name, frames, touching, erasers, hardest, deg_per_unit, hz, buttons
):
    events = kernel.adopt_recording(needs.sample(f"strokes/{name}").read_text())
    reader.open(evdev=(kernel.path,))
    kernel.write(events)
    reader.until(lambda samples: len(samples) >= frames, "every frame")
    strokes, samples = reader.strokes(), reader.samples
    assert (len(samples), sum(map(len, strokes)), [stroke[0].eraser for stroke in strokes]) == (
        frames,
        touching,
        erasers,
    )
    assert max(sample.pressure for sample in samples) == pytest.approx(hardest)
    assert len(strokes[0]) / (strokes[0][-1].t_s - strokes[0][0].t_s) == pytest.approx(hz, rel=0.03)
    assert {sample.buttons for sample in samples} == buttons
    firsts = [next(value for _, *what, value in events if what == [EV_ABS, code]) for code in (ABS_X, ABS_Y)]
    assert samples[0].surface == pytest.approx(np.divide(firsts, [kernel.axes[0][2], kernel.axes[1][2]]))
    for axis in range(2):
        units = [value for _, *what, value in events if what == [EV_ABS, ABS_TILT_X + axis]]
        tilts = [sample.tilt_deg[axis] for sample in samples]
        assert [min(tilts), max(tilts)] == pytest.approx(
            np.multiply([min(*units, 0), max(*units, 0)], deg_per_unit), 1e-3
        )
    assert kernel.grabbed and not samples[-1].in_reach and samples[0].device == kernel.name


@pytest.mark.parametrize(
    ("axis", "reading", "tilt_deg"),
    [
        (Axis(-64, 63), -32, -32),
        (Axis(0, 127), 96, 32),
        (Axis(-9000, 9000), 4500, 45),
        (Axis(-127, 127, 115), 60, 29.9),
    ],
)
@pytest.mark.pitfall("direction of tilt")
def test_tilt_is_in_degrees_whatever_the_axis(axis, reading, tilt_deg):
    assert axis.tilt_deg(reading) == pytest.approx(tilt_deg, abs=0.01)


def test_after_an_overflow_the_state_is_asked_for_and_the_gap_is_not_bridged(reader, kernel):
    reader.open(evdev=(kernel.path,))
    kernel.down, kernel.axes[ABS_X][0], kernel.axes[ABS_Y][0] = {BTN_TOOL_PEN, BTN_TOUCH}, 800, 300
    kernel.send(*land(100), DROPPED, (EV_ABS, ABS_X, 700), REPORT)
    reader.until(lambda _: reader.strokes(), "the gap")
    kernel.send((EV_ABS, ABS_X, 900), REPORT, (EV_KEY, BTN_TOUCH, 0), REPORT)
    reader.until(lambda _: len(reader.strokes()) == 2, "the lift")
    assert [[sample.surface for sample in stroke] for stroke in reader.strokes()] == [
        [(0.1, 0)],
        [(0.8, 0.3), (0.9, 0.3)],
    ]


@pytest.mark.pitfall("hovering")
def test_pressure_without_touch_is_hovering(reader, kernel):
    reader.open(evdev=(kernel.path,))
    kernel.send((EV_KEY, BTN_TOOL_PEN, 1), (EV_ABS, ABS_PRESSURE, 40), REPORT)
    assert reader.woken.wait(30)
    assert [(sample.in_reach, sample.touching) for sample in reader.take()] == [(True, False)]


def test_unplugging_lifts_the_pen_and_it_works_again_when_it_is_back(reader, kernel):
    reader.open(evdev=(kernel.path,))
    kernel.send(*land(100))
    kernel.unplug()
    reader.until(lambda _: reader.strokes(), "the lift")
    assert reader.said == ["Slate was unplugged; it will be used again when it is back"] and not reader.pens.name
    kernel.plug()
    kernel.send(*land(200))
    reader.until(lambda samples: samples[-1].touching, "the pen's return")
    assert reader.pens.name == "Slate (event7)"


def test_auto_finds_the_pen_that_is_plugged_in_later(reader, kernel):
    reader.open(evdev="auto")
    assert not reader.take() and "no evdev pen" in reader.said[0]
    list_devices()
    kernel.send(*land(200))
    reader.until(len, "the pen")
    assert reader.pens.name == "Slate (event7)"


def test_doctor_lists_pens_and_no_other_devices(kernel, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert pens.describe_pens() == "none found"
    list_devices()
    assert pens.describe_pens() == f"Slate (evdev, {kernel.path})"


@pytest.mark.parametrize(
    ("refusal", "cause"), [(errno.EACCES, "no permission.*'input'"), (errno.EBUSY, "another program")]
)
def test_a_refusal_names_the_device_and_the_remedy(reader, kernel, refusal, cause):
    kernel.refusal = refusal
    with pytest.raises(PlumbagoError, match=f"event7: .*{cause}"):
        reader.open(evdev=(kernel.path,))


def test_a_keyboard_is_refused_and_not_grabbed(reader, kernel):
    kernel.name, kernel.axes = "Keys", {}
    with pytest.raises(PlumbagoError, match="'Keys', which reports no position"):
        reader.open(evdev=(kernel.path,))
    assert not kernel.grabbed


def test_the_real_kernel_refuses_a_plain_file(reader, tmp_path):
    (tmp_path / "notes").touch()
    with pytest.raises(PlumbagoError, match=r"notes: .*not an input device"):
        reader.open(evdev=(tmp_path / "notes",))
