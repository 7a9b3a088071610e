"""Reads the frames of TUIO 1.1 and 2.0 out of an OSC packet."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Any

from plumbago.devices.osc import Malformed, address_of, arguments_of, messages_in
from plumbago.devices.samples import PenSample, Point

VERSIONS = {"/tuio/2Dcur": "1.1", "/tuio2/frm": "2.0", "/tuio2/ptr": "2.0", "/tuio2/alv": "2.0"}
_UNREAD = re.compile(rb"(/tuio/(?:2D|25D|3D)(?:obj|cur|blb))\0+,s[^\0]*\0+set\0|(/tuio2/(?:tok|bnd|[tpb]3d))\0")
"""Things with a place, which a user may expect to draw. Trackers send empty frames of every profile."""
LAST_FINGER_TYPE = 10
PALM_RADIUS = 0.05
"""As a share of the surface's height."""
OVERSHOOT = 0.5
"""Trackers report a little beyond their surface. Much further, and the numbers are not shares of it."""


@dataclass
class Frame:
    """Any part may be missing, since some senders do not bundle their messages."""

    version: str
    number: int = 0  # from 1; lower ones mark frames that are outside the sequence
    source: str | None = None
    alive: frozenset[int] | None = None
    pointers: list[PenSample] = field(default_factory=list)  # `pen` is the session's id, and `t_s` is 0


@dataclass
class Packet:
    frames: list[Frame] = field(default_factory=list)
    fault: str = ""
    unread: str = ""  # the address of something in it that is no pointer


def _numbers(name: str, values: list[Any], least: int) -> list[float]:
    if len(values) < least or not all(type(value) in (int, float) and math.isfinite(value) for value in values[:least]):
        raise Malformed(f"{name} needs {least} finite number{'s' * (least != 1)}")
    return values[:least]


def _ids(name: str, values: list[Any]) -> frozenset[int]:
    return frozenset(map(int, _numbers(name, values, len(values))))


def _surface(x: float, y: float) -> Point:
    if max(abs(x - 0.5), abs(y - 0.5)) > 0.5 + OVERSHOOT:
        raise Malformed(f"positions run from 0 to 1, but one is {x:g}, {y:g}")
    return float(x), float(y)


def _tilt_deg(angle: float, shear: float) -> Point:
    """The shear is measured from the surface, but 0 is what trackers send that cannot sense it."""
    if not 0 < shear < math.pi:
        return 0.0, 0.0
    x, y = (math.atan2(math.cos(shear) * way, math.sin(shear)) for way in (math.cos(angle), math.sin(angle)))
    return round(math.degrees(x), 3), round(math.degrees(y), 3)


def _pointer(values: list[Any]) -> PenSample:
    session, user_and_type, component, x, y, angle, shear, radius, press = _numbers("/tuio2/ptr", values, 9)
    sample = PenSample(int(session), 0.0, _surface(x, y), pressure=min(max(press, 0.0), 1.0), touching=press >= 0)
    if int(user_and_type) & 0xFFFF <= LAST_FINGER_TYPE:
        sample = replace(sample, finger=True, palm=radius > PALM_RADIUS)
    return replace(sample, tilt_deg=_tilt_deg(angle, shear), serial=(user_and_type, component))


def _fill(frame: Frame, address: str, values: list[Any]) -> bool:
    """Says whether the message ends its frame."""
    match address, values:
        case "/tuio2/frm", _:
            frame.number = int(_numbers(address, values, 1)[0])
            frame.source = next((value for value in values[2:] if isinstance(value, str)), None)
        case "/tuio2/ptr", _:
            frame.pointers.append(_pointer(values))
        case "/tuio2/alv", _:
            frame.alive = _ids(address, values)
            return True
        case _, ["source", str(source), *_]:
            frame.source = source
        case _, ["alive", *ids]:
            frame.alive = _ids("alive", ids)
        case _, ["set", *rest]:
            session, x, y = _numbers("set", rest, 3)
            frame.pointers.append(PenSample(int(session), 0.0, _surface(x, y), touching=True, finger=True))
        case _, ["fseq", *rest]:
            frame.number = int(_numbers("fseq", rest, 1)[0])
            return True
    return False


def read_packet(data: bytes) -> Packet:
    """One bad pointer does not spoil those of other people."""
    try:
        messages = list(messages_in(data))
    except Malformed as error:
        return Packet(fault=str(error))
    packet, unfinished = Packet(), dict[str, Frame]()
    for message in messages:
        try:
            if version := VERSIONS.get(address := address_of(message)):
                arguments = arguments_of(message)
                if version not in unfinished:
                    packet.frames.append(unfinished.setdefault(version, Frame(version)))
                if _fill(unfinished[version], address, arguments):
                    del unfinished[version]
            elif _UNREAD.match(message):
                packet.unread = address
        except Malformed as error:
            packet.fault = str(error)
    return packet
