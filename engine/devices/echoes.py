"""Tells the mouse's own events from those that the system makes up for a pen."""

import math
import time
from collections.abc import Hashable

from plumbago.devices.samples import PenSample
from plumbago.devices.sources import MergedPens

ECHO_S = 0.25
"""How long after a pen's event its echo is still expected."""


class Echoes:
    """Passes on the samples of `pens`, and counts the presses among them that the mouse will repeat."""

    def __init__(self, pens: MergedPens) -> None:
        self.pens = pens
        self._samples: list[PenSample] = []
        self._held: dict[Hashable, int] = {}
        self._presses_due, self._due_until_s, self._heard_s = 0, math.inf, -math.inf

    def _gather(self) -> None:
        samples = self.pens.take()
        self._samples += samples
        for sample in samples:
            if sample.echoed:
                held = (sample.buttons << 1 | sample.touching) * sample.in_reach
                if presses := (held & ~self._held.pop(sample.pen, 0)).bit_count():
                    self._presses_due, self._due_until_s = self._presses_due + presses, math.inf
                if held:
                    self._held[sample.pen] = held
                self._heard_s = time.perf_counter()

    def _forget_overdue(self) -> None:
        if time.perf_counter() > self._due_until_s:
            self._presses_due = 0

    def take(self) -> list[PenSample]:
        """Once a frame. The wait for an echo starts a frame after its press, however slow that frame was."""
        self._forget_overdue()
        self._due_until_s = min(self._due_until_s, time.perf_counter() + ECHO_S)
        self._gather()
        samples, self._samples = self._samples, []
        return samples

    def claims_press(self) -> bool:
        """Whether the mouse press that has just come is a pen's, or that of a hand beside a pen that is down."""
        self._forget_overdue()
        self._gather()
        claimed, self._presses_due = bool(self._presses_due or self._held), max(self._presses_due - 1, 0)
        return claimed

    def moves_pointer(self) -> bool:
        return bool(self._held) or time.perf_counter() - self._heard_s < ECHO_S
