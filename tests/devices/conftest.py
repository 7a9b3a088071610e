import threading

import pytest

from plumbago.devices.sources import PenOptions, open_pens
from support.display import until


class Reader:
    """Opens pens, and keeps what they report and say."""

    def __init__(self):
        self.samples, self.said, self.woken, self.pens = [], [], threading.Event(), None

    def open(self, *windows, **options):
        self.pens = open_pens(PenOptions(**options), windows, self.woken.set, self.said.append)

    def take(self):
        self.samples += self.pens.take()
        return self.samples

    def until(self, condition, what):
        until(lambda: condition(self.take()), what)

    def strokes(self):
        """The finished ones, in the order that they ended."""
        live, finished = {}, []
        for sample in self.take():
            if sample.touching:
                live.setdefault(sample.pen, []).append(sample)
            elif sample.pen in live:
                finished.append(live.pop(sample.pen))
        return finished


@pytest.fixture
def reader():
    yield (reader := Reader())
    if reader.pens:
        reader.pens.close()
