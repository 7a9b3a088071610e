"""Events as libXi lays them out, and any sequence of them from a stand-in for the server."""

import ctypes
import socket
from contextlib import closing, contextmanager, nullcontext
from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from plumbago.devices import xinput, xlib
from plumbago.formats.axes import Axis

PEN, GLASS, WINDOW = 7, 8, 99
fixed_point = st.integers(-(2**31), 2**31 - 1).map(lambda count: count / 2**16)
points = st.tuples(fixed_point, fixed_point)
readings = st.dictionaries(st.integers(0, 40), st.floats(-(2**31), 2**31) | st.floats(0, 999), max_size=6)
events = st.one_of(
    st.builds(
        xlib.Event,
        st.sampled_from(kinds),
        st.just(device),
        st.integers(0, 5),
        st.integers(0, 2**32 - 1),
        points,
        points,
        st.sets(st.integers(1, 5)),
        readings,
    )
    for device, kinds in ((PEN, xlib.POINTER_EVENTS), (GLASS, xlib.TOUCH_EVENTS))
)


class Server:
    root, forgiving = 1, nullcontext

    def __init__(self, descriptor):
        self.descriptor, self.waiting, self.size = descriptor, [], (1000, 1000)
        labels = "Abs X", "Abs Y", "Abs Pressure", "Abs Tilt X"
        axes = {label: (number, Axis(0, 999)) for number, label in enumerate(labels)}
        self.devices = {
            PEN: xlib.Device("stylus", axes, dict.fromkeys(range(4), 0), False),
            GLASS: xlib.Device("glass", {}, {}, True),
        }

    def events(self):
        while self.waiting:
            yield self.waiting.pop(0)

    def pointers(self):
        return dict(self.devices)

    def desktop_size(self):
        return self.size

    def select(self, *_):
        pass

    def close(self):
        pass


@contextmanager
def served():
    near, far = socket.socketpair()
    server, said = Server(near.fileno()), []
    with (
        near,
        far,
        patch.object(xinput, "Connection", lambda: server),
        closing(xinput.XInputPens([WINDOW], lambda: None, said.append)) as pens,
    ):
        yield server, pens, said


def mask(bits):
    return (ctypes.c_ubyte * 8)(*sum(1 << bit for bit in bits).to_bytes(8, "little"))


@given(readings, st.sets(st.integers(1, 63)))
def test_the_nth_value_belongs_to_the_nth_bit_that_is_set(readings, held):
    values = (ctypes.c_double * len(readings))(*(readings[number] for number in sorted(readings)))
    valuators = xlib.XIValuatorState(8, mask(readings), values) if readings else xlib.XIValuatorState()
    event = xlib._copied(xlib.XIDeviceEvent(buttons=xlib.XIButtonState(8, mask(held)), valuators=valuators))
    assert (event.readings, event.held) == (readings, held)


@given(st.lists(events | st.none(), max_size=30))
def test_any_events_give_sound_samples_and_leave_no_pen_behind(events):
    with served() as (server, pens, said):
        server.waiting += events
        samples = pens.take()
        server.devices, server.waiting = {}, [None]
        samples += pens.take()
    assert all(sample.is_sound for sample in samples) and all("impossible numbers" in line for line in said)
    assert not any({sample.pen: sample.in_reach for sample in samples}.values())


def test_a_finger_lifts_when_its_devices_id_goes_to_another():
    with served() as (server, pens, _):
        server.waiting.append(xlib.Event(xlib.XI_TouchBegin, GLASS, 1, 0, (5, 5), (5, 5), set(), {}))
        assert [sample.touching for sample in pens.take()] == [True]
        server.devices[GLASS], server.waiting = xlib.Device("other glass", {}, {}, True), [None]
        assert [sample.in_reach for sample in pens.take()] == [False]


def test_a_pen_display_that_is_plugged_in_is_placed_on_the_desktop_that_it_widens():
    with served() as (server, pens, _):
        pen, server.devices, server.waiting = server.devices[PEN], {}, [None]
        pens.take()
        motion = xlib.Event(xlib.XI_Motion, PEN, 0, 0, (0, 0), (0, 0), set(), {0: 500, 1: 500})
        server.devices, server.size, server.waiting = {PEN: pen}, (3000, 1000), [None]
        server.select = lambda *_: server.waiting.append(motion)
        assert [sample.window for sample in pens.take()] == [(1500, 500)]
