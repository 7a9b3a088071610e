"""Ctrl-C reaches the main thread only. This lets a slow window on another thread end early too."""

import threading
from concurrent.futures import CancelledError

_own = threading.local()


def abandon_windows_on(event: threading.Event) -> None:
    """For the calling thread, from now on."""
    _own.event = event


def check_not_abandoned() -> None:
    """For a slow texture to call between the pieces of a window."""
    if hasattr(_own, "event") and _own.event.is_set():
        raise CancelledError
