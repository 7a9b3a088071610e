"""Reads the frames of TUIO 1.1 and 2.0 out of an OSC packet."""

import math
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from pythonosc.osc_bundle import OscBundle
from pythonosc.osc_message import OscMessage, ParseError

from plumbago.devices.samples import PenSample, Point

VERSIONS = {"/tuio/2Dcur": "1.1", "/tuio2/frm": "2.0", "/tuio2/ptr": "2.0", "/tuio2/alv": "2.0"}
BUNDLE_HEADER_BYTES, MAX_NESTING = 16, 8
LAST_FINGER_TYPE = 10
PALM_RADIUS = 0.05
"""As a share of the surface's height."""
OVERSHOOT = 0.5
"""Trackers report a little beyond their surface. Much further, and the numbers are not shares of it."""
_TYPE_TAGS = re.compile(rb"[^\0]+\0{1,4},[ihfdstTFN]*\0")


class Malformed(ValueError):
    pass


@dataclass
class Frame:
    """Any part may be missing, since some senders do not bundle their messages."""

    version: str
    number: int = 0  # from 1; lower ones mark frames that are outside the sequence
    source: str | None = None
    alive: frozenset[int] | None = None
    pointers: list[PenSample] = field(default_factory=list)  # `pen` is the session's id, and `t_s` is 0


def _messages(packet: bytes, depth: int = 0) -> Iterator[OscMessage]:
    """Bundles are cut up here because python-osc never returns from one with a negative size in it."""
    if OscBundle.dgram_is_bundle(packet) and depth < MAX_NESTING and len(packet) >= BUNDLE_HEADER_BYTES:
        start = BUNDLE_HEADER_BYTES
        while start < len(packet):
            (size,) = struct.unpack_from(">I", packet, start)
            if (start := start + 4 + size) > len(packet):
                raise Malformed("a bundle is cut short")
            yield from _messages(packet[start - size : start], depth + 1)
    elif not OscMessage.dgram_is_message(packet) or len(packet) % 4:
        raise Malformed("it is not OSC")
    elif (address := packet.partition(b"\0")[0].decode("latin-1")) in VERSIONS:
        if len(packet) > len(address) + 4 and not _TYPE_TAGS.match(packet):
            raise Malformed(f"{address} has arguments of a type that TUIO does not use")
        yield OscMessage(packet)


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


def frames_in(packet: bytes) -> tuple[list[Frame], str]:
    """Also what was wrong with it, if anything. One bad pointer does not spoil those of other people."""
    try:
        messages = list(_messages(packet))
    except Malformed as error:
        return [], str(error)
    except (ParseError, struct.error, ValueError, OverflowError):
        return [], "it is not valid OSC"
    frames: list[Frame] = []
    unfinished: dict[str, Frame] = {}
    fault = ""
    for message in messages:
        if (version := VERSIONS[message.address]) not in unfinished:
            frames.append(unfinished.setdefault(version, Frame(version)))
        try:
            if _fill(unfinished[version], message.address, message.params):
                del unfinished[version]
        except Malformed as error:
            fault = str(error)
    return frames, fault
