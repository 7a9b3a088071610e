"""Opens every kind of pen that is asked for, as one source."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from heapq import merge
from operator import attrgetter
from pathlib import Path
from typing import Literal, NamedTuple

from plumbago.devices.evdev import EvdevPens
from plumbago.devices.macos import MacPens
from plumbago.devices.reporting import Say, Wake
from plumbago.devices.samples import PenSample, PenSource
from plumbago.devices.tuio import TuioPens
from plumbago.devices.windows import WindowsPens
from plumbago.devices.xinput import XInputPens
from plumbago.errors import PlumbagoError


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


def _desktop_pens(windows: Sequence[NativeWindow], wake: Wake, say: Say) -> PenSource:
    handles = [window.handle for window in windows]
    match windows[0].system:
        case "x11":
            return XInputPens(handles, wake, say)
        case "win32":
            return WindowsPens(handles, say)
        case "cocoa":
            return MacPens(handles, say)
    raise OSError("a Wayland window gets none; it needs XWayland")


def open_pens(options: PenOptions, windows: Sequence[NativeWindow], wake: Wake, say: Say) -> MergedPens:
    """`wake` is called from any thread when there is something to take; `say` only from the one that takes."""
    pens = MergedPens()
    with ExitStack() as undo:
        undo.callback(pens.close)
        if options.tuio_port:
            pens.add(TuioPens(options.tuio_host, options.tuio_port, wake, say))
        if options.evdev:
            pens.add(EvdevPens(None if options.evdev == "auto" else options.evdev, wake, say))
        try:
            if windows:
                pens.add(_desktop_pens(windows, wake, say))
        except Exception as error:  # nobody asked for these, so no fault of theirs may keep the window shut
            say(f"the desktop's pens cannot be read ({error}); a pen works as a mouse, without pressure")
        undo.pop_all()
    return pens
