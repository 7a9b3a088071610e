"""TUIO packets, each kept as a file."""

from pathlib import Path

from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message_builder import build_msg

from plumbago.devices.tuio_frames import read_packet
from plumbago.errors import PlumbagoError

_CURSORS = [["source", "table@host"], ["alive", 1, 2], ["set", 1, 0.25, 0.5, 0.0, 0.0, 0.0], ["fseq", 7]]
_POINTERS = {"frm": [7, 0, 2**40, "table"], "ptr": [1, 11, 0, 0.25, 0.5, 1.0, 0.5, 0.01, 0.7], "alv": [1]}


def tuio_seeds() -> list[bytes]:
    one, two, both = (OscBundleBuilder(IMMEDIATELY) for _ in range(3))
    lone = [build_msg("/tuio/2Dcur", row) for row in _CURSORS]  # type: ignore[arg-type]
    lone += [build_msg(f"/tuio2/{name}", row) for name, row in _POINTERS.items()]  # type: ignore[arg-type]
    for message in lone:
        (two if message.address.startswith("/tuio2") else one).add_content(message)
    for inner in (one, two):
        both.add_content(inner.build())
    return [each.build().dgram for each in (one, two, both)] + [message.dgram for message in lone]


def read_tuio(path: Path) -> None:
    packet = read_packet(path.read_bytes())
    assert all(pointer.is_sound for frame in packet.frames for pointer in frame.pointers)
    if packet.fault:
        raise PlumbagoError(packet.fault)
