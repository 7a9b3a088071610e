"""Devices that send too much, or nonsense."""

import math
import socket
import sys
import tracemalloc
from contextlib import closing
from dataclasses import replace

import pytest

from plumbago.devices import allowance, reporting, tuio
from plumbago.devices.reporting import DeviceClock, Reporting
from plumbago.devices.samples import PenSample
from plumbago.devices.table import touches
from support.tuio import cursors, free_port

DOWN = PenSample("pen", 0.0, (0.5, 0.5), (10, 10), 0.5, touching=True, device="Slate")


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e30])
@pytest.mark.parametrize("name", ["surface", "window", "pressure", "tilt_deg"])
def test_impossible_numbers_are_dropped_with_one_word_and_the_pen_still_leaves(name, bad):
    source = Reporting((said := []).append)
    wrong = replace(DOWN, **{name: bad if name == "pressure" else (0.5, bad)})
    for sample in (DOWN, wrong, DOWN, replace(wrong, in_reach=False)):
        source._report(sample)
    *kept, last = source.take()
    assert kept == [DOWN, DOWN] and last.is_sound and not last.in_reach
    assert said == ["Slate sends impossible numbers, which are ignored"]


def test_one_impossible_time_does_not_spoil_the_clock():
    clock = DeviceClock()
    first, _, last = map(clock.ours, (5.0, math.inf, 5.25))
    assert last - first == pytest.approx(0.25)


def test_a_full_queue_breaks_the_stroke_rather_than_grow():
    source = Reporting((said := []).append)
    for _ in range(reporting.MAX_WAITING + 500):
        source._report(DOWN)
    samples = source.take()
    assert [sample.in_reach for sample in samples] == [True] * reporting.MAX_WAITING + [False]
    source._report(DOWN)
    assert source.take() == [DOWN] and said == ["32768 samples of pens wait to be drawn; later ones are dropped"]


@pytest.mark.parametrize(("size", "per_s"), [(100, allowance.MAX_PACKETS_PER_S), (2**15, 32)])
def test_packets_are_let_in_at_the_stated_rates(size, per_s):
    allowed = allowance.Allowance()
    admitted = [allowed.admits(size, count / 40_000) for count in range(80_000)]
    assert sum(admitted[40_000:]) == pytest.approx(per_s, abs=2)
    assert sum(admitted) == pytest.approx((2 + allowance.SAVED_S) * per_s, abs=2)


def test_a_flood_of_senders_and_pointers_takes_bounded_memory_and_is_reported(monkeypatch):
    monkeypatch.setattr(tuio, "SILENCE_S", 600)
    monkeypatch.setattr(allowance, "MAX_PACKETS_PER_S", 0.001)
    monkeypatch.setattr(allowance, "SAVED_S", 250_000)  # so 250 packets are let in, however slow the machine
    monkeypatch.setattr(reporting, "MAX_WAITING", 100)
    crowd = dict.fromkeys(range(20), (0.5, 0.5))
    packet = cursors(-1, crowd, source="0000")
    pens = tuio.TuioPens("127.0.0.1", port := free_port(), lambda: None, (said := []).append)
    tracemalloc.start()
    try:
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            for count in range(600):
                sender.sendto(packet.replace(b"0000", b"%04d" % (count % 100)), ("127.0.0.1", port))
                with pens._lock:  # or the system might drop them first
                    pens._read()
        peak_bytes = tracemalloc.get_traced_memory()[1]
        assert len(pens.take()) <= 100 + reporting.MAX_IN_REACH and len(pens._senders) == tuio.MAX_SENDERS
    finally:
        tracemalloc.stop()
        pens.close()
    assert peak_bytes < 2**20
    for line, words in zip(said, ("64 pens", "64 senders", "wait to be drawn", "excess is dropped"), strict=True):
        assert words in line


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts them")
def test_packets_that_the_system_drops_are_reported(monkeypatch):
    monkeypatch.setattr(tuio, "BUFFER_BYTES", 4096)
    pens = tuio.TuioPens("127.0.0.1", port := free_port(), lambda: None, (said := []).append)
    with closing(pens), socket.socket(type=socket.SOCK_DGRAM) as sender:
        with pens._lock:
            for _ in range(100):
                sender.sendto(cursors(-1, {}), ("127.0.0.1", port))
        pens.take()
    assert said == ["TUIO comes faster than this machine reads it; packets are being dropped"]


def test_a_touch_that_never_ends_keeps_its_ends_and_no_more():
    follower = touches.Touches()
    follower.ended_by([DOWN] * 2 * touches.MAX_SAMPLES + [replace(DOWN, surface=(1.0, 1.0))])
    assert len(follower._paths["pen"]) == touches.MAX_SAMPLES
    assert follower.ended_by([replace(DOWN, touching=False)]) == [touches.Touch((0.5, 0.5), (1, 1), (0.5, 0.5))]
