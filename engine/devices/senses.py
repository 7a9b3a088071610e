"""Learns what a device can sense, since many declare axes that they never move."""

from collections.abc import Callable
from dataclasses import dataclass

from plumbago.devices.samples import PenSample
from plumbago.formats.stroke import DEFAULT_PRESSURE


@dataclass
class Senses:
    name: str
    say: Callable[[str], None]
    pressure: bool | None = None  # None until it has shown either way
    tilt: bool = False

    def follow(self, sample: PenSample) -> None:
        self.tilt = self.tilt or any(sample.tilt_deg)
        if sample.touching and sample.pressure:
            self.pressure = True

    def give_up_on_pressure(self) -> None:
        if self.pressure is None:
            self.pressure = False
            self.say(f"{self.name or 'the pen'} reports no pressure but 0; drawing at {DEFAULT_PRESSURE}")
