"""Lets Ctrl-C and other signals reach a window that is asleep."""

import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from plumbago.stopping import unwind_on_signals


@contextmanager
def on_interrupt(handle: Callable[[], None], wake: Callable[[], None]) -> Iterator[None]:
    """Python handles a signal only once the main thread leaves its wait, so another thread calls `wake`."""
    unwind_on_signals()
    listening, ringing = socket.socketpair()
    ringing.setblocking(False)

    def listen() -> None:
        while listening.recv(1):
            wake()

    listener = threading.Thread(target=listen, name="plumbago-interrupts", daemon=True)
    listener.start()
    previous_handler = signal.signal(signal.SIGINT, lambda *_: handle())
    previous_descriptor = signal.set_wakeup_fd(ringing.fileno())
    try:
        yield
    finally:
        signal.set_wakeup_fd(previous_descriptor)
        signal.signal(signal.SIGINT, previous_handler)
        ringing.close()
        listener.join()
        listening.close()
