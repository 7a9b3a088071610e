"""TUIO over real sockets on this machine."""

import math
import socket
import struct
import threading
import time

import numpy as np
import pytest

from plumbago.devices import tuio, tuio_order
from plumbago.devices.sources import PenOptions
from plumbago.devices.tuio_frames import read_packet
from plumbago.errors import PlumbagoError
from support.tuio import INDEX_FINGER, bundle, cursors, free_port, message, nested, pointers

both_versions = pytest.mark.parametrize("frame", [cursors, pointers])


@pytest.fixture
def tracker(reader, monkeypatch):
    """Makes senders. However slow the machine, no pause counts as silence unless a test says so."""
    monkeypatch.setattr(tuio, "SILENCE_S", 600)
    monkeypatch.setattr(tuio_order, "LATEST_S", 600)
    reader.open(tuio_port=(port := free_port()))
    sockets = []

    def tracker():
        sockets.append(own := socket.socket(type=socket.SOCK_DGRAM))
        return lambda *packets: [own.sendto(packet, ("127.0.0.1", port)) for packet in packets]

    yield tracker
    for own in sockets:
        own.close()


def paths(reader, count):
    """Each stroke's x, in hundredths."""
    reader.until(lambda _: len(reader.strokes()) >= count, "the strokes")
    return [[round(100 * sample.surface[0]) for sample in stroke] for stroke in reader.strokes()]


def step(frame, number, x=None, session=1, **options):
    return frame(number, {session: ((x or number) / 100, 0.5)}, **options)


@both_versions
def test_four_people_at_240_hz_lose_no_sample_while_no_frame_is_drawn(reader, tracker, frame):
    def draw(send, person):
        for number in range(1, 121):
            send(frame(number, {7: (number / 200, person / 4)}, source=None))
            time.sleep(1 / 240)
        send(frame(121, {}, source=None))

    people = [threading.Thread(target=draw, args=(tracker(), person)) for person in range(4)]
    for action in (threading.Thread.start, threading.Thread.join):
        for person in people:
            action(person)
    assert reader.woken.wait(30)
    paths(reader, 4)
    drawn = sorted([sample.surface for sample in stroke] for stroke in reader.strokes())
    assert np.allclose(drawn, [[(number / 200, person / 4) for number in range(1, 121)] for person in range(4)])
    assert len({sample.device for sample in reader.samples}) == 4  # or one's pressure would silence another's 0
    assert not reader.said


def test_a_pointer_has_pressure_tilt_and_hover(reader, tracker):
    place = {5: (0.25, 0.75)}
    tracker()(
        pointers(1, place, press=-1.0),
        pointers(2, place, press=0.75, angle=math.pi / 2, shear=math.radians(30)),
        pointers(3, {6: (0, 0)}, kind=INDEX_FINGER, radius=0.1),
    )
    reader.until(lambda samples: len(samples) == 4, "the samples")
    hover, touch, palm, gone = reader.samples
    assert (hover.touching, hover.in_reach, hover.tilt_deg, hover.finger) == (False, True, (0, 0), False)
    assert (touch.touching, touch.pressure, touch.tilt_deg, touch.surface) == (True, 0.75, (0, 60), (0.25, 0.75))
    assert (palm.finger, palm.palm, palm.device) == (True, True, "TUIO 2.0 from table")
    assert (gone.pen, gone.in_reach) == (touch.pen, False)


def test_a_tracker_whose_first_finger_is_a_palm_is_told_so(reader, tracker):
    for source, radii in [("usual", (0.01, 0.1)), ("wide", (0.1, 0.1))]:
        tracker()(*(step(pointers, n, source=source, kind=INDEX_FINGER, radius=r) for n, r in enumerate(radii, 1)))
    reader.until(lambda samples: len(samples) == 4, "the samples")
    assert reader.said == ["TUIO 2.0 from wide sends a finger whose radius is over 0.05, which is a palm"]


@both_versions
def test_lost_late_and_repeated_packets_leave_one_forward_stroke(reader, tracker, frame):
    tracker()(*(step(frame, number) for number in (1, 2, 2, 9, 3, 4, 5, 1, 10)), frame(12, {}), step(frame, 11))
    assert paths(reader, 1) == [[1, 2, 9, 10]]
    assert not reader.samples[-1].in_reach


@both_versions
def test_when_the_lift_is_lost_the_next_frame_ends_the_stroke(reader, tracker, frame):
    tracker()(step(frame, 1), step(frame, 3, session=2))
    assert paths(reader, 1) == [[1]]


@both_versions
def test_a_sender_that_falls_silent_leaves_no_stroke_hanging(reader, tracker, frame, monkeypatch):
    monkeypatch.setattr(tuio, "SILENCE_S", 0.2)
    tracker()(step(frame, 1))
    assert reader.woken.wait(30)
    reader.woken.clear()
    if reader.take()[-1].in_reach:
        assert reader.woken.wait(30)
    assert [sample.in_reach for sample in reader.take()] == [True, False]


@both_versions
@pytest.mark.parametrize("first", [1, 90_000])
def test_a_sender_that_restarts_draws_again_at_once(reader, tracker, frame, first):
    tracker()(*(step(frame, first + count, count + 1, source="t") for count in range(8)))
    tracker()(step(frame, 1, 50, source="t"), step(frame, 2, 51, source="t"), frame(3, {}, source="t"))
    assert paths(reader, 2) == [[1, 2, 3, 4, 5, 6, 7, 8], [50, 51]]


@both_versions
def test_two_senders_of_one_name_do_not_share_a_stroke(reader, tracker, frame):
    one, twin = tracker(), tracker()
    for number in range(1, 4):
        one(step(frame, number, source="t"))
        twin(step(frame, number, 50 + number, source="t"))
    one(frame(4, {}, source="t"))
    twin(frame(4, {}, source="t"))
    assert paths(reader, 3) == [[1], [2, 3], [51, 52, 53]]


def test_a_named_sender_may_use_a_new_port_for_each_frame(reader, tracker):
    for packet in (step(cursors, 1, source="t"), step(cursors, 3, source="t"), cursors(4, {}, source="t")):
        tracker()(packet)
    assert paths(reader, 1) == [[1, 3]]


def test_after_a_pause_even_the_same_frames_are_a_new_run():
    order = tuio_order.FrameOrder()
    turns = [order.admit(number, number, now_s).name for number, now_s in [(1, 0), (2, 0), (1, 0.1), (1, 1), (2, 1)]]
    assert turns == ["NEXT", "NEXT", "STALE", "RESTARTED", "NEXT"]


def test_a_frame_of_tuio_2_may_be_split_with_what_is_alive_only_in_its_last_part(reader, tracker):
    """The frame's time is an OSC time tag, which python-osc does not write."""

    def part(number, session, *ending):
        head = b"/tuio2/frm\0\0,itis\0\0\0" + struct.pack(">iQi", number, 2**63 + number, 640 << 16 | 480) + b"top\0"
        pointer = message("/tuio2/ptr", session, 11, 0, (10 * session + number) / 100, 0.5, 0.0, 0.0, 0.0, 0.5)
        return bundle() + len(head).to_bytes(4) + head + bundle(pointer, *ending)[len(bundle()) :]

    send, alive = tracker(), message("/tuio2/alv", 1, 2)
    send(part(1, 1), part(1, 2, alive), part(2, 1), part(2, 2, alive), pointers(3, {}, source="top"))
    assert sorted(paths(reader, 2)) == [[11, 12], [21, 22]]


def test_split_redundant_and_unbundled_frames_are_all_read(reader, tracker):
    send = tracker()
    send(step(cursors, 1, alive=[1, 2]), step(cursors, 1, 2, session=2, alive=[1, 2]), step(cursors, -1, 3, alive=[1]))
    send(*(message("/tuio/2Dcur", *row).dgram for row in [("set", 1, 0.04, 0.5, 0, 0, 0), ("alive",), ("fseq", 2)]))
    assert paths(reader, 2) == [[2], [1, 3, 4]]


@pytest.mark.parametrize(
    ("packet", "fault"),
    [
        (b"", "not OSC"),
        (b"hello", "not OSC"),
        (cursors(2, {1: (0.5, 0.5)})[:-6], "cut short"),
        (bundle() + struct.pack(">i", -4), "cut short"),
        (message("/tuio/2Dcur", "set", 1, "left", 0.5).dgram, "set needs 3 finite numbers"),
        (message("/tuio/2Dcur", "alive", b"blob").dgram, "a type that TUIO does not use"),
        (message("/tuio2/ptr", 1, 0, 0, 0.5, 0.5).dgram, "needs 9"),
        (cursors(2, {1: (math.nan, 0.5)}), "finite"),
        (cursors(2, {1: (640, 480)}), "from 0 to 1, but one is 640, 480"),
        (message("/tuio/2Dcur", "set", 1, 0.5, 0.5).dgram[:-4], "cut short"),
        (nested(cursors(2, {}), 8), "nested more than 8 deep"),
    ],
    ids=range(11),
)
def test_a_malformed_packet_is_reported_once_and_the_stroke_goes_on(reader, tracker, packet, fault):
    tracker()(step(cursors, 1), packet, packet, step(cursors, 3), cursors(4, {}))
    assert paths(reader, 1) == [[1, 3]]
    assert len(reader.said) == 1 and fault in reader.said[0]


@both_versions
def test_a_source_may_be_named_in_any_encoding(reader, tracker, frame):
    tracker()(*(each.replace(b"cafe", b"caf\xe9") for each in (step(frame, 1, source="cafe"), frame(2, {}, "cafe"))))
    assert paths(reader, 1) == [[1]] and not reader.said


@pytest.mark.parametrize("row", [("/tuio/2Dblb", "set", 1, 0.5, 0.5), ("/tuio2/bnd", 1, 0.5, 0.5)])
def test_a_tracker_that_sends_nothing_that_draws_is_told_so(reader, tracker, row):
    tracker()(bundle(message("/tuio/2Dobj", "alive")), bundle(message(*row)), step(cursors, 1), cursors(2, {}))
    paths(reader, 1)
    assert reader.said == [f"127.0.0.1 sends {row[0]}, but only /tuio/2Dcur and /tuio2/ptr draw"]


@both_versions
def test_damaged_packets_give_only_usable_samples(frame, caplog):
    random, whole, read = np.random.default_rng(0), frame(1, {1: (0.1, 0.2), 2: (0.3, 0.4)}), 0
    for _ in range(1500):
        packet = np.frombuffer(whole, np.uint8).copy()
        packet[random.integers(len(packet), size=3)] = random.integers(256, size=3)
        for sample in (sample for part in read_packet(packet.tobytes()).frames for sample in part.pointers):
            assert max(map(abs, sample.surface)) <= 1.5 and 0 <= (sample.pressure or 0) <= 1
            assert max(map(abs, sample.tilt_deg)) <= 90
            read += 1
    assert read > 500 and not caplog.records


def test_it_listens_on_loopback_and_frees_its_port(reader):
    reader.open(tuio_port=(port := free_port()))
    assert reader.pens.name == f"TUIO on 127.0.0.1 port {port}"
    with pytest.raises(PlumbagoError, match=f"port {port}: another program is using"):
        reader.open(tuio_port=port)
    reader.pens.close()
    with pytest.raises(PlumbagoError, match="nothing"):
        reader.open(tuio_port=port, evdev=("nothing",))
    reader.open(tuio_port=port)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"tuio_port": 0}, "1 to 65535"),
        ({"tuio_port": "3333"}, "whole"),
        ({"tuio_host": ""}, "empty"),
        ({"evdev": "all"}, "auto"),
    ],
)
def test_bad_options_are_refused(options, fault):
    with pytest.raises(PlumbagoError, match=fault):
        PenOptions(**options)
