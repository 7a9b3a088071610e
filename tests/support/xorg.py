"""A real Xorg with no screen, whose pens and touchscreen a test moves through the inputtest driver."""

import socket
import struct
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from support import needs
from support.display import environment

SERVER, MODULES = Path("/usr/lib/xorg/Xorg"), Path("/usr/lib/xorg/modules")
SIZE = (1600, 900)
DEVICES = {"stylus": "PointerAbsoluteProximity", "eraser": "PointerAbsoluteProximity", "glass": "Touch"}
VERSION, SYNC, MOTION, PROXIMITY, BUTTON, _, TOUCH = range(7)
TOUCH_BEGIN, TOUCH_UPDATE, TOUCH_END = 18, 19, 20
PRESSURE_AXIS = 4


def _section(kind, *lines):
    return "\n".join([f'Section "{kind}"', *lines, "EndSection\n"])


def _configuration(folder):
    width, height = SIZE
    timing = f"100 {width} {width + 8} {width + 16} {width + 24} {height} {height + 1} {height + 2} {height + 3}"
    inputs = [
        _section(
            "InputDevice",
            f'Identifier "Test {name}"',
            'Driver "inputtest"',
            f'Option "SocketPath" "{folder / name}"',
            f'Option "DeviceType" "{kind}"',
            'Option "PointerHasPressure" "on"',
        )
        for name, kind in DEVICES.items()
    ]
    display = ['SubSection "Display"', 'Modes "desk"', f"Virtual {width} {height}", "EndSubSection"]
    return "".join(
        [
            *inputs,
            _section("ServerFlags", 'Option "AutoAddDevices" "off"', 'Option "AutoAddGPU" "off"'),
            _section("Device", 'Identifier "card"', 'Driver "dummy"', "VideoRam 32768"),
            _section(
                "Monitor", 'Identifier "panel"', "HorizSync 1-300", "VertRefresh 1-300", f'Modeline "desk" {timing}'
            ),
            _section("Screen", 'Identifier "all"', 'Device "card"', 'Monitor "panel"', "DefaultDepth 24", *display),
            _section("ServerLayout", 'Identifier "rig"', 'Screen "all"', *(f'InputDevice "Test {n}"' for n in DEVICES)),
        ]
    )


class Instrument:
    """Places are the desktop's pixels. Whatever is None is left out of the event."""

    def __init__(self, connection):
        self._connection = connection
        self._send(VERSION, struct.pack("HH", 1, 1), answer_bytes=12)

    def _send(self, kind, body, answer_bytes=0):
        self._connection.sendall(struct.pack("II", len(body) + 8, kind) + body)
        if answer_bytes:
            self._connection.recv(answer_bytes, socket.MSG_WAITALL)

    def _event(self, kind, head, place, pressure):
        readings = {axis: place[axis] / SIZE[axis] * 2**16 for axis in range(2)} if place is not None else {}
        readings |= {} if pressure is None else {PRESSURE_AXIS: 1000 * pressure}
        mask = sum(1 << axis for axis in readings).to_bytes(8, "little")
        values = [readings.get(axis, 0) for axis in range(128)]
        self._send(kind, head + struct.pack("I8s128d", 0, mask, *values))

    def move(self, place=None, pressure=None):
        self._event(MOTION, struct.pack("I4x", 1), place, pressure)

    def press(self, place, pressure, button=1, down=True):
        self._event(BUTTON, struct.pack("3i4x", 1, button, down), place, pressure)

    def lift(self, place, button=1):
        self.press(place, 0, button, down=False)

    def touch(self, phase, place, finger=1):
        self._event(TOUCH, struct.pack("II", finger, phase), place, None)

    def stroke(self, places, pressures):
        self.move(places[0], 0)
        self.press(places[0], pressures[0])
        for place, pressure in zip(places[1:], pressures[1:], strict=True):
            self.move(place, pressure)
        self.lift(places[-1])


class Rig:
    def __init__(self, display, folder, stack):
        self.display, self._folder, self._stack = display, folder, stack
        self.stylus, self.eraser, self.glass = map(self.connect, DEVICES)

    def connect(self, name):
        """Disabling a device ends its connection."""
        connection = self._stack.enter_context(socket.socket(socket.AF_UNIX))
        connection.settimeout(30)
        connection.connect(str(self._folder / name))
        return Instrument(connection)

    def xinput(self, *arguments):
        subprocess.run(["xinput", *arguments], env=environment(self.display), check=True, timeout=30)


@contextmanager
def xorg_rig():
    if not all(
        path.exists() for path in (SERVER, MODULES / "input/inputtest_drv.so", MODULES / "drivers/dummy_drv.so")
    ):
        needs.lacking("xserver-xorg-core and xserver-xorg-video-dummy are not installed")
    needs.programs("xinput")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))  # short enough for a socket's name
        (folder / "rig.conf").write_text(_configuration(folder))
        command = [SERVER, "-displayfd", "1", "-config", "rig.conf", "-configdir", ".", "-logfile", "log"]
        command += ["-nolisten", "tcp", "-noreset", "-novtswitch", "-sharevts"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        server = stack.enter_context(subprocess.Popen(command, cwd=folder, text=True, **pipes))
        stack.callback(server.terminate)
        if not (number := server.stdout.readline().strip()):
            needs.lacking("Xorg does not start with a configuration of the tests' own, which may need root")
        yield Rig(f":{number}", folder, stack)
