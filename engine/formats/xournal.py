"""Notebooks of Xournal++ and Xournal."""

import math
import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.colours import channels_of
from plumbago.formats.contents import MAX_SAMPLES, Contents, Floats, blaming, chosen_pages, drawable_width
from plumbago.formats.hand import LINE_PRESSURE, Hand, arcs_mm
from plumbago.formats.hatching import hatching, line_pressure, shading_of, widening
from plumbago.formats.lifting import dashes, joined, pressed_along
from plumbago.formats.markup import read_markup, tag_of, word_in
from plumbago.formats.regions import Region
from plumbago.formats.stroke import HIGHEST, X_MM, Style
from plumbago.units import MM_PER_INCH, POINTS_PER_INCH

MM_PER_POINT = MM_PER_INCH / POINTS_PER_INCH
PAGE_GAP_MM, ERASER_PRESSURE, FILL_PITCH_MM = 20.0, 0.9, 0.45
MAX_FLICKS_IN_A_FILL = 5000
COLOURS = {
    "black": "#000000",
    "blue": "#3333cc",
    "red": "#ff0000",
    "green": "#008000",
    "gray": "#808080",
    "lightblue": "#00c0ff",
    "lightgreen": "#00ff00",
    "magenta": "#ff00ff",
    "orange": "#ff8000",
    "yellow": "#ffff00",
    "white": "#ffffff",
}
DASHES_IN_WIDTHS = {"dash": "6 3", "dashdot": "6 3 0.5 3", "dot": "0.5 3"}
SKIPPED = {"text": "text", "image": "image", "teximage": "LaTeX formula", "timestamp": "", "audio": ""}
BACKGROUNDS = {"pdf": "PDF background", "pixmap": "background image"}
_WINDOWS_NAN = re.compile(r"nan\(\w*\)|1\.#\w+")
"""The C library there prints what is not a number as nan(ind), 1.#QNAN or 1.#INF."""


def _check_count(numbers: str) -> None:
    """Without taking them apart."""
    if len(numbers) > 4 * MAX_SAMPLES and re.match(rf"(?:\s*+\S++){{{2 * MAX_SAMPLES + 1}}}+", numbers):
        raise PlumbagoError(f"holds more than the limit of {MAX_SAMPLES:,} points")


def _numbers(text: str, name: str) -> Floats:
    _check_count(text)
    text = text.replace(",", ".")  # old versions wrote the locale's commas
    try:
        return np.array(_WINDOWS_NAN.sub("nan", text).split(), np.float64)
    except ValueError as error:
        raise PlumbagoError(f"{name} must be numbers: {error}") from None


def _amount(element: Element, name: str, default: float) -> float:
    """An attribute's first number."""
    value = float([*_numbers(element.get(name, ""), name)[:1], default][0])
    if not 0 <= value <= HIGHEST[X_MM]:
        raise PlumbagoError(f"{name} is {value:g}; it must be from 0 to {HIGHEST[X_MM]:g}")
    return value


def _colour(element: Element) -> tuple[str, float]:
    """With its opacity."""
    text = word_in(element, "color", "black")
    if not (match := re.fullmatch(r"(#[0-9a-f]{6})([0-9a-f]{2})?", COLOURS.get(text, text))):
        raise PlumbagoError(f"color is {text!r}; it must be #rrggbbaa or one of {', '.join(COLOURS)}")
    return match[1], int(match[2] or "ff", 16) / 255


def _pressures(element: Element, width: float, count: int) -> tuple[Floats | None, float]:
    """Also the usual width, in points. After the pen's own width come those of each leg, scaled by pressure."""
    is_own = "pressures" in element.attrib
    values = (
        _numbers(element.get("pressures", ""), "pressures")
        if is_own
        else _numbers(element.get("width", ""), "width")[1:]
    )
    values = np.where(np.isfinite(values) & (values > 0), values, 0.0)[:count]
    if not values.any():
        return None, width
    pressures = np.pad(values, (0, count - len(values)), "edge") / max(1.0 if is_own else width, values.max())
    return pressures, width if is_own else float(np.median(values[values > 0]))


class _Reader:
    def __init__(self) -> None:
        self.contents, self._hand = Contents(counts={"points": 0}), Hand()

    def _stroke(self, element: Element, corner_mm: Floats) -> None:
        numbers = _numbers(element.text or "", "its points")
        if len(numbers) % 2:
            raise PlumbagoError(f"has {len(numbers)} coordinates, which do not make pairs")
        points = numbers.reshape(-1, 2) * MM_PER_POINT + corner_mm
        nominal = _amount(element, "width", 1.0)
        pressures, width = _pressures(element, nominal, len(points))
        sound = (np.abs(points) <= HIGHEST[X_MM]).all(axis=1)
        if not sound.all():
            self.contents.skipped["damaged point"] += int((~sound).sum())
        if not sound.any():
            self.contents.skipped["empty stroke"] += 1
            return
        points, width_mm = points[sound], drawable_width(width * MM_PER_POINT)
        self.contents.counts["points"] += len(points)

        (colour, opacity), tool = _colour(element), word_in(element, "tool", "pen")
        fill = min(_amount(element, "fill", 0) / 255, 1.0) if element.get("fill") != "-1" else 0.0
        if tool == "eraser":
            samples, style = self._hand.paced(points, ERASER_PRESSURE), Style(tool, None, width_mm)
        elif tool == "highlighter":  # its colour is meant to be seen at half strength
            ink = bytes(round(255 * (1 + part) / 2) for part in channels_of(colour))
            samples, style = self._hand.paced(points, LINE_PRESSURE), Style(tool, f"#{ink.hex()}", width_mm)
        elif pressures is None:
            samples, style = self._hand.traced(points, line_pressure(colour, opacity)), Style(None, colour, width_mm)
        else:
            samples, style = self._hand.paced(points, pressures[sound]), Style(None, colour, width_mm)

        line = word_in(element, "style", "plain")
        if pattern := DASHES_IN_WIDTHS.get(line, line[5:] if line.startswith("cust:") else ""):
            pattern_mm = np.nan_to_num(_numbers(pattern, "style")).clip(0, 1e6) * nominal * MM_PER_POINT
            butt = word_in(element, "capStyle") == "butt"
            if len(stretches := dashes(arcs_mm(points)[-1], pattern_mm.tolist(), 0, width_mm, butt)):
                samples = pressed_along(samples, stretches)
        if fill and (region := Region([points])):
            samples = joined([samples, *self._filling(region, style, fill)])
        self.contents.add(samples, style)

    def _filling(self, region: Region, style: Style, opacity: float) -> list[Floats]:
        """With the stroke's own tool, which is why it can be part of that stroke."""
        shading, width_mm = shading_of(style.colour or "#000000", opacity), style.width_mm or 0.0
        if not shading:
            return []
        pitch_mm = max(width_mm / shading.width, FILL_PITCH_MM)
        if style.tool:  # a highlighter or an eraser leaves no gaps
            shading, pitch_mm = shading._replace(pressures=(LINE_PRESSURE,), angles_deg=(-20,), spacing=0.6), width_mm
        pitch_mm *= widening([(region, shading, pitch_mm)], MAX_FLICKS_IN_A_FILL)
        self.contents.counts["fills"] = self.contents.counts.get("fills", 0) + 1
        return list(hatching(region, shading._replace(width=width_mm / pitch_mm), pitch_mm, self._hand))

    def page(self, page: Element, corner_mm: Floats) -> None:
        for background in page.findall("background"):
            if kind := BACKGROUNDS.get(word_in(background, "type")):
                self.contents.skipped[kind] += 1
        for layer_number, layer in enumerate(page.findall("layer"), 1):
            for number, element in enumerate(layer, 1):
                if element.tag == "stroke":
                    with blaming(f"layer {layer_number}, item {number}"):
                        self._stroke(element, corner_mm)
                elif kind := SKIPPED.get(element.tag, f"<{element.tag}> element"):
                    self.contents.skipped[kind] += 1


def read_xournal(path: Path, page: int | None) -> Contents:
    """Without a `page`, all of them in rows, the first where it would be alone."""
    root, reader = read_markup(path, ("MrWriter", "capStyle"), zip_member="content.xml"), _Reader()
    with blaming(path), np.errstate(all="ignore"):
        if root.tag not in ("xournal", "MrWriter"):
            raise PlumbagoError(f"is not a Xournal++ notebook: its root is <{tag_of(root)}>, not <xournal>")
        pages = root.findall("page")
        chosen = chosen_pages(len(pages), page)
        _check_count(" ".join(each.text or "" for index in chosen for each in pages[index].iter("stroke")))
        sizes = [(_amount(each, "width", 595), _amount(each, "height", 842)) for each in pages]
        cell_mm = np.max([(0, 0), *sizes], axis=0) * MM_PER_POINT + PAGE_GAP_MM
        columns = math.ceil(math.sqrt(len(chosen)))
        for place, index in enumerate(chosen):
            with blaming(f"page {index + 1}"):
                reader.page(pages[index], cell_mm * (place % columns, place // columns))
    reader.contents.counts["pages"] = len(pages)
    if len(chosen) > 1:
        reader.contents.note(f"its {len(pages)} pages are laid side by side; choose one with --page, or use --fit")
    return reader.contents
