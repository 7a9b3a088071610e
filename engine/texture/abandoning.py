"""Lets slow work on another thread end early, once nobody wants it."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError

_own = threading.local()


def abandon_windows_when(is_unwanted: Callable[[], bool]) -> None:
    """For the calling thread, from now on."""
    _own.is_unwanted = is_unwanted


def abandonment() -> Callable[[], bool]:
    """What the calling thread was given, for the threads that work for it."""
    return getattr(_own, "is_unwanted", lambda: False)


def check_not_abandoned() -> None:
    """For a slow texture to call between the pieces of its work."""
    if abandonment()():
        raise CancelledError
