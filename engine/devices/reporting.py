"""What every source shares: samples wait until they are taken, and no pen is left hanging."""

import math
import selectors
import socket
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from plumbago.devices.samples import PenSample

Wake = Callable[[], None]
Say = Callable[[str], None]

PAUSE_S = 0.5
MAX_IN_REACH, MAX_WAITING = 64, 1 << 15
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


class DeviceClock:
    """Puts a device's times on ours. It keeps their intervals, and sets itself again at every pause."""

    def __init__(self) -> None:
        self._offset_s, self._device_s = -math.inf, -math.inf

    def ours(self, device_s: float) -> float:
        if not math.isfinite(device_s):
            return math.nan
        if not 0 <= device_s - self._device_s <= PAUSE_S:
            self._offset_s = max(time.perf_counter(), self._device_s + self._offset_s) - device_s
        self._device_s = device_s
        return device_s + self._offset_s


class Reporting:
    name: str

    def __init__(self, say: Say) -> None:
        self._say, self._failed = say, False
        self._samples: list[PenSample] = []
        self._messages: list[str] = []
        self._told: set[str] = set()
        self._in_reach: dict[Hashable, PenSample] = {}

    def _tell_once(self, topic: str, message: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._messages.append(message)

    def _has_room_for(self, pen: Hashable) -> bool:
        if not (has_room := pen in self._in_reach or len(self._in_reach) < MAX_IN_REACH):
            self._tell_once("crowd", f"more than {MAX_IN_REACH} pens and fingers are in reach; the rest are ignored")
        return has_room

    def _report(self, sample: PenSample) -> None:
        if not sample.is_sound:
            self._tell_once("unsound", f"{sample.device or 'a pen'} sends impossible numbers, which are ignored")
            if not sample.in_reach:
                self._leave(sample.pen)
        elif not sample.in_reach:
            if self._in_reach.pop(sample.pen, None):
                self._samples.append(sample)
        elif len(self._samples) >= MAX_WAITING:
            self._tell_once("backlog", f"{MAX_WAITING} samples of pens wait to be drawn; later ones are dropped")
            self._leave(sample.pen)  # or its stroke would bridge the gap
        elif self._has_room_for(sample.pen):
            self._samples.append(sample)
            self._in_reach[sample.pen] = sample

    def _leave(self, pen: Hashable) -> None:
        if last := self._in_reach.get(pen):
            t_s = max(last.t_s, time.perf_counter())
            self._report(replace(last, t_s=t_s, touching=False, in_reach=False, buttons=0))

    @contextmanager
    def _falling_back(self) -> Iterator[None]:
        """Whatever goes wrong with a pen, the drawing must go on."""
        try:
            yield
        except Exception as error:
            self._messages.append(f"pens can no longer be read ({error or type(error).__name__}); use the mouse")
            self._failed, self.name = True, ""
            for pen in list(self._in_reach):
                self._leave(pen)

    def take(self) -> list[PenSample]:
        while self._messages:
            self._say(self._messages.pop(0))
        samples, self._samples = self._samples, []
        return samples


class Listening(Reporting, ABC):
    """A source that a thread reads, so that no buffer of the system's overflows during a slow frame."""

    def __init__(self, wake: Wake, say: Say) -> None:
        super().__init__(say)
        self._wake, self._lock, self._closed = wake, threading.Lock(), False
        self._thread = threading.Thread(target=self._listen, name="plumbago-pens", daemon=True)
        self._awaited: tuple[list[int], float] = [], math.inf

    @abstractmethod
    def _descriptors(self) -> list[int]: ...

    @abstractmethod
    def _read(self) -> None:
        """Report all that has come, without waiting."""

    @abstractmethod
    def _due_s(self) -> float:
        """When to read even if nothing comes; infinity is never."""

    @abstractmethod
    def _release(self) -> None: ...

    def _catch_up(self) -> None:
        """Like `_read`, on the thread that takes."""
        self._read()

    def _start(self) -> None:
        self._bell, self._rope = socket.socketpair()
        self._rope.setblocking(False)
        self._thread.start()

    def _ring(self) -> None:
        with suppress(BlockingIOError):
            self._rope.send(b"!")

    def _wait(self) -> None:
        with self._lock:
            self._awaited = descriptors, due_s = self._descriptors(), self._due_s()
        with _Selector() as selector:
            for descriptor in [*descriptors, self._bell.fileno()]:
                selector.register(descriptor, selectors.EVENT_READ)
            ready = selector.select(None if due_s == math.inf else due_s - time.perf_counter())
        if any(key.fd == self._bell.fileno() for key, _ in ready):
            self._bell.recv(4096)

    def _news(self) -> object:
        return bool(self._samples), bool(self._messages), self.name

    def _listen(self) -> None:
        while not (self._closed or self._failed):
            self._wait()
            with self._lock:
                before = self._news()
                with self._falling_back():
                    self._read()
                if self._news() != before:
                    self._wake()

    def take(self) -> list[PenSample]:
        with self._lock:
            if not (self._closed or self._failed):
                with self._falling_back():
                    self._catch_up()
                if self._descriptors() != self._awaited[0] or self._due_s() < self._awaited[1]:
                    self._ring()
            return super().take()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._ring()
            self._thread.join()
            self._bell.close()
            self._rope.close()
            self._release()
