"""Recordings of a Linux input device, as evemu-record writes them."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats import input_codes as linux
from plumbago.formats.axes import Axis
from plumbago.formats.contents import Contents, Floats, blaming
from plumbago.formats.files import read_text
from plumbago.formats.hand import Hand
from plumbago.formats.input_codes import Event
from plumbago.formats.rows import checked_rows
from plumbago.formats.stroke import PLACE, PLAIN, PRESSURE, TILT_X, Style

ASSUMED_WIDTH_MM = 200.0
AXES = (linux.ABS_X, linux.ABS_Y, linux.ABS_PRESSURE, linux.ABS_TILT_X, linux.ABS_TILT_Y)
_WHOLE, _CODE = r"\s+([-+]?\d{1,10})", r"\s+([0-9a-fA-F]{1,4})"
_EVENT = re.compile(rf"E:\s*(\d{{1,12}}(?:[.,]\d+)?){_CODE}{_CODE}{_WHOLE}", re.I)
_AXIS = re.compile(rf"A:{_CODE}{_WHOLE * 4}(?:{_WHOLE})?", re.I)
_FIRST_READING = re.compile(rf"Event code (\d{{1,4}}) \(ABS_\w+\)\s*#\s*Value{_WHOLE}", re.I)


def _parsed(text: str, contents: Contents) -> tuple[dict[int, Axis], list[Event]]:
    axes, events, lines = {}, [], checked_rows(text).split("\n")
    for number, whole in enumerate(lines, 1):
        line = whole.partition("#")[0].strip()
        if match := _EVENT.fullmatch(line):
            events.append((float(match[1].replace(",", ".")), int(match[2], 16), int(match[3], 16), int(match[4])))
        elif match := _AXIS.fullmatch(line):
            if int(match[3]) > int(match[2]):
                axes[int(match[1], 16)] = Axis(int(match[2]), int(match[3]), max(int(match[6] or 0), 0))
        elif line and events and number == len(lines):
            contents.note(f"is cut short in line {number}; what comes before is read")
        elif line.startswith(("E:", "A:", "e:", "a:")):
            form = "E: seconds type code value" if line[0] in "Ee" else "A: code min max fuzz flat resolution"
            raise PlumbagoError(f"line {number}: {line[:60]!r} is not of the form {form!r}")
        elif line and events:
            contents.skipped["stray line"] += 1
    if not events and not axes:
        raise PlumbagoError("is not an evemu recording: no line starts with 'E:'" if text.strip() else "is empty")
    return axes, events


def _touches(events: list[Event], readings: dict[int, int], contents: Contents) -> Iterator[tuple[Floats, bool]]:
    """Rows of the time and each of AXES, and whether the eraser made them. Only changes are recorded."""
    firsts = {code: value for _, kind, code, value in reversed(events) if kind == linux.EV_KEY}
    down = {code for code, value in firsts.items() if not value}  # held since before the recording
    tip = {linux.BTN_TOUCH} & firsts.keys() or linux.TIP_KEYS & firsts.keys()
    tools = linux.PEN_TOOLS & firsts.keys()
    rows: list[list[float]] = []
    erasing = lost = False
    for time_s, kind, code, value in events:
        if kind == linux.EV_ABS:
            readings[code] = value
        elif kind == linux.EV_KEY:
            (down.add if value else down.discard)(code)
        elif (kind, code) == (linux.EV_SYN, linux.SYN_DROPPED):
            contents.note("the recorder fell behind and lost events; strokes are broken there")
            lost = True
        elif (kind, code) == (linux.EV_SYN, linux.SYN_REPORT):
            touching = bool(down & tip) if tip else readings.get(linux.ABS_PRESSURE, 0) > 0
            touching &= not lost and linux.ABS_X in readings and linux.ABS_Y in readings
            touching &= not tools or bool(down & {*tools, linux.BTN_TOOL_FINGER})
            if rows and (not touching or erasing != (linux.BTN_TOOL_RUBBER in down)):
                yield np.array(rows), erasing
                rows = []
            if touching:
                rows.append([time_s - events[0][0], *(readings.get(axis, np.nan) for axis in AXES)])
            erasing, lost = linux.BTN_TOOL_RUBBER in down, False
    if rows:
        yield np.array(rows), erasing


def _seen_axes(events: list[Event]) -> dict[int, Axis]:
    """For want of a description: from 0 to the greatest reading, and tilt in degrees."""
    highest: dict[int, int] = {}
    for _, kind, code, value in events:
        if kind == linux.EV_ABS:
            highest[code] = max(highest.get(code, 1), value)
    return {code: Axis(-90, 90) if code in AXES[3:] else Axis(0, high) for code, high in highest.items()}


def read_evemu(path: Path) -> Contents:
    """In millimetres from the tablet's top left corner, and seconds from the first event."""
    text, contents, hand = read_text(path), Contents(), Hand()
    with blaming(path):
        axes, events = _parsed(text, contents)
        if not axes:
            axes = _seen_axes(events)
            contents.note("does not describe its device, so the greatest pressure in it is taken as full")
        if linux.ABS_X not in axes or linux.ABS_Y not in axes:
            raise PlumbagoError("records a device that reports no position, such as a mouse or a keyboard")
        x, y = axes[linux.ABS_X], axes[linux.ABS_Y]
        per_mm = (x.resolution, y.resolution)
        if not all(per_mm):
            per_mm = (max(x.high - x.low, y.high - y.low) / ASSUMED_WIDTH_MM,) * 2
            contents.note(f"gives no resolution, so the tablet's longer side is taken to be {ASSUMED_WIDTH_MM:g} mm")
        if any(event[1:3] == (linux.EV_ABS, linux.ABS_MT_SLOT) and event[3] for event in events):
            contents.note("records several fingers at once; only the first to land is followed")

        readings = {int(code): int(value) for code, value in _FIRST_READING.findall(text)}
        for number, (samples, erasing) in enumerate(_touches(events, readings, contents), 1):
            points = samples[:, PLACE] = (samples[:, PLACE] - (x.low, y.low)) / per_mm
            if force := axes.get(linux.ABS_PRESSURE):
                samples[:, PRESSURE] = [force.share(reading) for reading in np.nan_to_num(samples[:, PRESSURE])]
            else:
                samples[:, PRESSURE] = hand.envelope(points)
            for column, code in enumerate(AXES[3:], TILT_X):
                tilts = [axes[code].tilt_deg(reading) for reading in samples[:, column]] if code in axes else 0.0
                samples[:, column] = np.nan_to_num(tilts)
            with blaming(f"stroke {number}"):
                contents.add(samples, Style("eraser") if erasing else PLAIN)
    return contents
