"""Packets that python-osc writes, whole and damaged."""

from hypothesis import given
from hypothesis import strategies as st
from pythonosc.osc_message_builder import OscMessageBuilder

from plumbago.devices import osc
from plumbago.devices.tuio_frames import read_packet
from support.tuio import bundle, cursors, nested, pointers

shares = st.floats(0, 1, width=32)
places = st.dictionaries(st.integers(0, 30_000), st.tuples(shares, shares), max_size=5)
names = st.text("az@:. é紙", min_size=1, max_size=9)
versions = st.sampled_from([cursors, pointers])
tagged = st.one_of(
    st.tuples(st.integers(-(2**31), 2**31 - 1), st.just("i")),
    st.tuples(st.integers(-(2**63), 2**63 - 1), st.just("h")),
    st.tuples(st.floats(width=32, allow_nan=False), st.just("f")),
    st.tuples(st.floats(allow_nan=False), st.just("d")),
    st.tuples(names, st.just("s")),
    st.sampled_from([(True, "T"), (False, "F"), (None, "N")]),
)


@given(names, st.lists(tagged, max_size=9))
def test_arguments_are_read_as_they_were_written(name, arguments):
    builder = OscMessageBuilder(f"/{name}")
    for argument in arguments:
        builder.add_arg(*argument)
    [message] = osc.messages_in(bundle(builder.build()))
    assert osc.arguments_of(message) == [value for value, _ in arguments]


@given(versions, st.integers(1, 2**31 - 1), places, names, st.integers(0, osc.MAX_NESTING - 1))
def test_a_frame_is_read_as_it_was_written(frame, number, places, source, depth):
    packet = read_packet(nested(frame(number, places, source=source), depth))
    [read] = packet.frames
    assert (read.number, read.source, read.alive, packet.fault) == (number, source, set(places), "")
    assert {pointer.pen: pointer.surface for pointer in read.pointers} == places


@given(versions, places, st.lists(st.tuples(shares, st.integers(0, 8), st.binary(max_size=8)), min_size=1, max_size=4))
def test_a_damaged_packet_gives_only_sound_pointers(frame, places, splices):
    data = bytearray(frame(1, places | {1: (0.5, 0.5)}))
    for share, cut, put in splices:
        start = int(share * len(data))
        data[start : start + (cut if cut % 2 else len(put))] = put
    packet = read_packet(bytes(data))
    assert all(pointer.is_sound for read in packet.frames for pointer in read.pointers)
