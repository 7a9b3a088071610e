"""Starts a calibration. OpenGL is imported only once a window is known to open."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from plumbago.checks import number_between
from plumbago.devices.sources import PenOptions, open_pens
from plumbago.devices.table.screens import screens_named
from plumbago.devices.table.survey import Survey
from plumbago.devices.table.table import MAX_GAMMA, MIN_GAMMA, check_replaceable, lights_in, table_size_mm
from plumbago.view.context import open_window


def calibrate(
    output: Path, size: str, names: Sequence[str], gamma: float | None, pens: PenOptions, say: Callable[[str], None]
) -> bool:
    """`names` are those of the projectors' screens. Says whether the file was written."""
    size_mm = table_size_mm(size)
    given = {} if gamma is None else {"gamma": number_between("gamma", gamma, MIN_GAMMA, MAX_GAMMA)}
    check_replaceable(output)
    earlier = lights_in(output)
    with open_window((64, 64)) as window:
        from plumbago.app.native import native_window
        from plumbago.app.table.calibrator import Calibrator
        from plumbago.view.events import wake
        from plumbago.view.projectors import Projectors, find_monitors

        projectors = Projectors(window, screens_named(names, find_monitors()))
        natives = [native_window(handle) for handle in projectors.handles]
        with closing(open_pens(pens, natives, wake, lambda text: say(f"warning: {text}"))) as source:
            shown = ", ".join(outlet.screen.name for outlet in projectors.outlets)
            say(f"Measuring a table of {size_mm[0]:g}x{size_mm[1]:g}mm under {shown}. Escape gives up.")
            if not source.name:
                say("warning: no pen has been found yet, and a mouse will not do; see --tuio and --evdev")
            screens = [(outlet.screen.name, outlet.image.size) for outlet in projectors.outlets]
            survey = Survey(size_mm, screens, {name: earlier.get(name, {}) | given for name, _ in screens})
            return Calibrator(projectors, survey, output, say).run(source)
