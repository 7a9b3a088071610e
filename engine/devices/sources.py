"""Opens every kind of pen that is asked for, as one source."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from heapq import merge
from operator import attrgetter
from pathlib import Path
from typing import Literal, NamedTuple

from plumbago.devices.samples import PenSample, PenSource
from plumbago.errors import PlumbagoError

Wake = Callable[[], None]
Say = Callable[[str], None]


class NativeWindow(NamedTuple):
    system: str  # x11, win32, cocoa or wayland
    handle: int


@dataclass(frozen=True)
class PenOptions:
    """What to read besides the pens that the desktop reports."""

    tuio_port: int | None = None
    tuio_host: str = "127.0.0.1"  # the address to listen on
    evdev: tuple[Path, ...] | Literal["auto"] = ()

    def __post_init__(self) -> None:
        port = self.tuio_port
        if port is not None and (type(port) is not int or not 1 <= port <= 65535):
            raise PlumbagoError(f"the TUIO port must be a whole number from 1 to 65535, not {port!r}")
        if not self.tuio_host.strip():
            raise PlumbagoError("the TUIO host is empty; give this machine's address, or 0.0.0.0 for all of them")
        if isinstance(self.evdev, str) and self.evdev != "auto":
            raise PlumbagoError(f"evdev takes 'auto' or a list of devices, not {self.evdev!r}")


class MergedPens:
    def __init__(self) -> None:
        self._sources: list[PenSource] = []

    @property
    def name(self) -> str:
        """A line for each source that has something to offer."""
        return "\n".join(source.name for source in self._sources if source.name)

    def add(self, source: PenSource) -> None:
        self._sources.append(source)

    def take(self) -> list[PenSample]:
        return list(merge(*(source.take() for source in self._sources), key=attrgetter("t_s")))

    def close(self) -> None:
        while self._sources:
            self._sources.pop().close()


def open_pens(options: PenOptions, windows: Sequence[NativeWindow], wake: Wake, say: Say) -> MergedPens:
    """`wake` is called from any thread when there is something to take; `say` only from the one that takes."""
    pens = MergedPens()
    with ExitStack() as undo:
        undo.callback(pens.close)
        undo.pop_all()
    return pens
