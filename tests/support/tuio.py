"""The packets that a TUIO tracker sends."""

import socket

from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message_builder import build_msg

STYLUS, INDEX_FINGER = 11, 1


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def message(address, *values):
    return build_msg(address, list(values))


def bundle(*messages):
    builder = OscBundleBuilder(IMMEDIATELY)
    for content in messages:
        builder.add_content(content)
    return builder.build().dgram


def cursors(number, places, source=None, alive=None):
    """A frame of TUIO 1.1. `places` holds x and y for each session."""
    rows = [("source", source)] * bool(source) + [("alive", *(places if alive is None else alive))]
    rows += [("set", session, *map(float, place), 0.0, 0.0, 0.0) for session, place in places.items()]
    return bundle(*(message("/tuio/2Dcur", *row) for row in [*rows, ("fseq", number)]))


def pointers(number, places, source="table", press=0.5, kind=STYLUS, angle=0.0, shear=0.0, radius=0.0):
    """A frame of TUIO 2.0."""
    rows = [
        message("/tuio2/ptr", session, session << 16 | kind, 0, *map(float, place), angle, shear, radius, press)
        for session, place in places.items()
    ]
    return bundle(message("/tuio2/frm", number, 0, 0, source or ""), *rows, message("/tuio2/alv", *places))


def nested(packet, depth):
    """In that many more bundles."""
    for _ in range(depth):
        packet = bundle() + len(packet).to_bytes(4) + packet
    return packet
