"""Pens and fingers that a tracker sends over UDP, in TUIO 1.1 or 2.0."""

import errno
import math
import socket
import struct
import sys
import time
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from plumbago.devices.allowance import MAX_BYTES_PER_S, MAX_PACKETS_PER_S, Allowance
from plumbago.devices.reporting import Listening, Say, Wake
from plumbago.devices.samples import PenSample
from plumbago.devices.tuio_frames import PALM_RADIUS, Frame, read_packet
from plumbago.devices.tuio_order import FrameOrder, Turn
from plumbago.errors import PlumbagoError

SILENCE_S = 1.5
"""A tracker repeats what is alive about once a second, even if nothing moves."""
BUFFER_BYTES, PACKET_BYTES = 4 << 20, 1 << 16
PACKETS_AT_ONCE, BYTES_AT_ONCE = 1024, 1 << 16
"""The window waits while these are read."""
MAX_SENDERS, MAX_NAME = 64, 40
SO_MEMINFO, _DROPS_IN_MEMINFO = 55, struct.Struct("32xI")

Address = tuple[str, int]


class Origin(NamedTuple):
    address: Address
    version: str
    source: str | None


@dataclass(eq=False)
class Sender:
    name: str
    heard_s: float
    order: FrameOrder = field(default_factory=FrameOrder)
    alive_s: dict[Hashable, float] = field(default_factory=dict)  # when each session was last mentioned
    has_sent_finger: bool = False


def _bound(host: str, port: int) -> socket.socket:
    listener = None
    try:
        family, kind, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)[0]
        listener = socket.socket(family, kind)
        listener.bind(address)
    except (OSError, ValueError) as error:
        if listener:
            listener.close()
        causes: dict[object, str] = {
            errno.EADDRINUSE: "another program is using that port",
            errno.EADDRNOTAVAIL: "that is not an address of this machine",
            errno.EACCES: "that port needs privileges; trackers usually send to 3333",
        }
        cause = causes.get(getattr(error, "errno", None)) or getattr(error, "strerror", None) or "that is no address"
        raise PlumbagoError(f"cannot listen for TUIO on {host} port {port}: {cause}") from None
    with suppress(OSError):
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BUFFER_BYTES)
    listener.setblocking(False)
    return listener


def _has_overflowed(listener: socket.socket) -> bool:
    """Only Linux says."""
    if sys.platform == "linux":
        with suppress(OSError, struct.error):
            return any(
                _DROPS_IN_MEMINFO.unpack(listener.getsockopt(socket.SOL_SOCKET, SO_MEMINFO, _DROPS_IN_MEMINFO.size))
            )
    return False


class TuioPens(Listening):
    def __init__(self, host: str, port: int, wake: Wake, say: Say) -> None:
        super().__init__(wake, say)
        self._socket, self.name = _bound(host, port), f"TUIO on {host} port {port}"
        self._senders: dict[Origin, Sender] = {}
        self._sources: dict[tuple[Address, str], str] = {}  # the latest, for messages that are not bundled with it
        self._allowance, self._has_drawn = Allowance(), False
        self._start()

    def _descriptors(self) -> list[int]:
        return [self._socket.fileno()]

    def _due_s(self) -> float:
        times_s = (t_s for sender in self._senders.values() for t_s in sender.alive_s.values())
        return min(times_s, default=math.inf) + SILENCE_S

    def _explain_first_palm(self, finger: PenSample, sender: Sender) -> None:
        """A tracker with its own idea of a radius would else draw nothing, without a word."""
        if finger.palm and not sender.has_sent_finger:
            self._tell_once("palm", f"{sender.name} sends a finger whose radius is over {PALM_RADIUS}, which is a palm")
        sender.has_sent_finger = True

    def _newcomer(self, origin: Origin, number: int, now_s: float) -> Sender | None:
        """A known name from another port is that sender if it counts on, and else its next run or its twin."""
        (host, port), version, source = origin
        for other, sender in list(self._senders.items()):
            if source and (other.address[0], other.version, other.source) == (host, version, source):
                if sender.order.continues_with(number):
                    return self._senders.pop(other)
                self._end(sender, list(sender.alive_s))
        if len(self._senders) >= MAX_SENDERS:
            self._tell_once("senders", f"TUIO comes from more than {MAX_SENDERS} senders; the rest are ignored")
            return None
        called = "".join(filter(str.isprintable, source or ""))[:MAX_NAME] or f"{host} port {port}"
        return Sender(f"TUIO {version} from {called}", now_s)

    def _sender_of(self, frame: Frame, address: Address, now_s: float) -> Sender | None:
        origin = Origin(address, frame.version, frame.source or self._sources.get((address, frame.version)))
        if sender := self._senders.get(origin) or self._newcomer(origin, frame.number, now_s):
            self._senders[origin], sender.heard_s = sender, now_s
            if frame.source:
                self._sources[address, frame.version] = frame.source
        return sender

    def _end(self, sender: Sender, sessions: list[Hashable]) -> None:
        for session in sessions:
            del sender.alive_s[session]
            self._leave((sender, session))

    def _follow(self, frame: Frame, address: Address, now_s: float) -> None:
        if not (sender := self._sender_of(frame, address, now_s)):
            return
        turn = sender.order.admit(frame.number, hash((frame.alive, *frame.pointers)), now_s)
        if turn is Turn.STALE:
            return
        if turn is Turn.RESTARTED:
            self._end(sender, list(sender.alive_s))
        for pointer in frame.pointers:
            if pointer.pen not in sender.alive_s:
                if frame.alive is not None and pointer.pen not in frame.alive:
                    continue
                if not self._has_room_for((sender, pointer.pen)):
                    continue
            if pointer.finger:
                self._explain_first_palm(pointer, sender)
            self._report(replace(pointer, pen=(sender, pointer.pen), t_s=now_s, device=sender.name))
            if (sender, pointer.pen) in self._in_reach:
                sender.alive_s[pointer.pen], self._has_drawn = now_s, True
            else:
                sender.alive_s.pop(pointer.pen, None)
        if frame.alive is not None:
            self._end(sender, [session for session in sender.alive_s if session not in frame.alive])
            sender.alive_s = dict.fromkeys(sender.alive_s, now_s)

    def _forget_the_silent(self, now_s: float) -> None:
        for origin, sender in list(self._senders.items()):
            self._end(sender, [session for session, t_s in sender.alive_s.items() if now_s >= t_s + SILENCE_S])
            if now_s >= sender.heard_s + SILENCE_S:
                del self._senders[origin]
        heard = {origin[:2] for origin in self._senders}
        self._sources = {port: source for port, source in self._sources.items() if port in heard}

    def _receive(self, data: bytes, address: Address, now_s: float) -> None:
        packet, host = read_packet(data), address[0]
        for frame in packet.frames:
            self._follow(frame, address, now_s)
        if packet.fault:
            self._tell_once("bad", f"ignoring bad TUIO from {host}: {packet.fault}; any more is ignored without a word")
        if packet.unread and not self._has_drawn:
            self._tell_once("unread", f"{host} sends {packet.unread}, but only /tuio/2Dcur and /tuio2/ptr draw")

    def _read(self) -> None:
        read_bytes = 0
        for _ in range(PACKETS_AT_ONCE):
            try:
                data, (host, port, *_) = self._socket.recvfrom(PACKET_BYTES)
            except BlockingIOError:
                break
            if not self._allowance.admits(len(data), now_s := time.perf_counter()):
                rate = f"{MAX_PACKETS_PER_S} packets or {MAX_BYTES_PER_S >> 20} MiB a second"
                self._tell_once("flood", f"TUIO comes at over {rate}, lately from {host}; the excess is dropped")
                continue
            self._receive(data, (host, port), now_s)
            if (read_bytes := read_bytes + len(data)) >= BYTES_AT_ONCE:
                break
        if _has_overflowed(self._socket):
            self._tell_once("overflow", "TUIO comes faster than this machine reads it; packets are being dropped")
        self._forget_the_silent(time.perf_counter())

    def _release(self) -> None:
        self._socket.close()
