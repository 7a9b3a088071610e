"""The command that measures a table, and the options of tables and pens that 'draw' takes."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from plumbago.cli.terminal import say
from plumbago.errors import PlumbagoError

if TYPE_CHECKING:
    from plumbago.devices.sources import PenOptions
    from plumbago.devices.table.table import Table

TableFile = Annotated[
    Path | None, Option(metavar="TABLE.toml", help="Draw at true scale on a table that 'calibrate' has measured.")
]
Tuio = Annotated[int | None, Option(metavar="PORT", help="Take pens and fingers by TUIO; 3333 is usual.")]
TuioHost = Annotated[
    str | None, Option(metavar="ADDRESS", help="This machine's address to listen on.  [default: 127.0.0.1]")
]
Evdev = Annotated[
    list[Path] | None, Option(metavar="DEVICE|auto", help="Read a pen in /dev/input directly. Repeat it for more.")
]


def pen_options(tuio: int | None, tuio_host: str | None, evdev: list[Path] | None) -> "PenOptions":
    from plumbago.devices.sources import PenOptions

    if tuio_host is not None and tuio is None:
        raise PlumbagoError("--tuio-host needs a port too, as in --tuio 3333")
    devices, host = tuple(evdev or ()), PenOptions.tuio_host if tuio_host is None else tuio_host
    if Path("auto") in devices and len(devices) > 1:
        raise PlumbagoError("--evdev auto takes every pen, so it cannot be given with other devices")
    return PenOptions(tuio, host, "auto" if Path("auto") in devices else devices)


def table_in(path: Path | None) -> "Table | None":
    if path is None:
        return None
    from plumbago.devices.table.table import read_table  # pydantic is slow to import

    return read_table(path)


def calibrate(
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="For 'draw --table'.")] = Path("table.toml"),
    size: Annotated[
        str, Option(metavar="A0|WxHmm", help="The rectangle marked on the table. A sizes lie landscape.")
    ] = "A0",
    projector: Annotated[
        list[str] | None,
        Option(
            metavar="MONITOR|WxH+X+Y",
            help="A monitor's name, or a window on the desktop. Repeat it for each.  [default: every monitor]",
        ),
    ] = None,
    gamma: Annotated[
        float | None, Option(metavar="N", help="Of the projectors, for blending.  [default: as in FILE, or 2.2]")
    ] = None,
    tuio: Tuio = None,
    tuio_host: TuioHost = None,
    evdev: Evdev = None,
) -> None:
    """Measure a table's pen and projectors, by touching targets."""
    from plumbago.app.table import calibration

    if not calibration.calibrate(output, size, projector or [], gamma, pen_options(tuio, tuio_host, evdev), say):
        say("Given up; nothing was written.")
        raise Exit(1)
    say(f"Wrote {output}. Draw with: plumbago draw --table {output}, and the same options for pens")
