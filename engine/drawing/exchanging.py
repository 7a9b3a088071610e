"""A drawing as its strokes: CSV and InkML, from which it can be drawn again, and SVG, to look at."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from plumbago.drawing.arrangement import Arrangement
from plumbago.drawing.history import Drawn
from plumbago.drawing.likeness import brush_of, line_of
from plumbago.drawing.sheet import Sheet
from plumbago.errors import PlumbagoError, warn
from plumbago.formats.colours import checked_colour
from plumbago.formats.files import replacing
from plumbago.formats.inkml.writing import write_inkml
from plumbago.formats.stroke import stroke_of
from plumbago.formats.stroke_csv.writing import write_stroke_csv
from plumbago.formats.stroke_svg import Overlay, write_svg
from plumbago.media.recipes import BLENDER, Recipe, built_in, folder
from plumbago.media.tools import Tool, tool

CSV, INKML, SVG = STROKE_EXPORT_SUFFIXES = (".csv", ".inkml", ".svg")


def on_show(steps: Sequence[Drawn], arrangement: Arrangement) -> list[Drawn]:
    """From the lowest layer up."""
    order = {layer.key: place for place, layer in enumerate(arrangement.shown)}
    return sorted((step for step in steps if step.layer in order), key=lambda step: order[step.layer])


def _unlikeness(one: Recipe, other: Recipe) -> float:
    pairs = ((value, getattr(other, key)) for key, value in one.table().items() if not isinstance(value, str))
    return float(sum(abs(ours - theirs) / (ours + theirs or 1) for ours, theirs in pairs))


def _nameable(used: Tool) -> Tool:
    """A file can only name a tool. One that its name would not bring back gives way to the nearest built-in one."""
    with suppress(PlumbagoError):
        if tool(used.name).recipe == used.recipe:
            return used
    kin = {name: recipe for name, recipe in built_in().items() if recipe.medium == used.medium}
    name = min(kin, key=lambda name: _unlikeness(used.recipe, kin[name]))
    return replace(used, name=name, recipe=kin[name], width_mm=used.mark_width_mm, colour=used.mark_colour)


def _write_strokes(file: TextIO, suffix: str, steps: Sequence[Drawn], arrangement: Arrangement) -> list[str]:
    """Returns what it could not carry."""
    tools = {used: _nameable(used) for used in dict.fromkeys(step.tool for step in steps)}
    strokes = [stroke_of(step.stroke.samples, tools[step.tool].style(step.worn_mm)) for step in steps]
    if suffix == CSV:
        write_stroke_csv(file, strokes)
    else:
        examples = {stroke.style: step for stroke, step in zip(strokes, steps, strict=True)}
        write_inkml(file, strokes, {style: brush_of(step.tool, step.worn_mm) for style, step in examples.items()})
    losses = [
        f"the tool {used.name} is written as {named.name}; to keep it, give its file a free name in {folder()}"
        for used, named in tools.items()
        if named is not used
    ]
    layers = [arrangement.layer(key) for key in {step.layer for step in steps}]
    if len(layers) > 1 or any(layer.opacity < 1 for layer in layers):
        losses.append("its layers become one at full opacity, so erasers and blenders will reach what lay beneath")
    return list(dict.fromkeys(losses))


def _write_picture(file: TextIO, steps: Sequence[Drawn], sheet: Sheet) -> list[str]:
    """Returns what it could not carry."""
    kept = [step for step in steps if step.tool.medium != BLENDER]
    overlays = [
        Overlay(layer.name, layer.opacity, layer.veil, [line_of(step) for step in kept if step.layer == layer.key])
        for layer in sheet.arrangement.shown
    ]
    write_svg(file, sheet.size_mm, checked_colour([round(part) for part in sheet.paper.tint]), overlays)
    count = len(steps) - len(kept)
    return [f"left out {count} blending stroke{'s' * (count > 1)}, which SVG cannot show"] * bool(count)


def export_strokes(steps: Sequence[Drawn], sheet: Sheet, path: Path, record: str = "") -> None:
    """`record` is lines that start with "#", to end the file as a comment."""
    suffix, arrangement = path.suffix.lower(), sheet.arrangement
    shown = on_show(steps, arrangement)
    with replacing(path) as pending, pending.open("w", encoding="utf-8", errors="replace", newline="") as file:
        losses = (
            _write_picture(file, shown, sheet) if suffix == SVG else _write_strokes(file, suffix, shown, arrangement)
        )
        file.write(record if suffix == CSV or not record else f"<!--\n{record}-->\n")
    if hidden := sum(step.layer in arrangement.keys for step in steps) - len(shown):
        losses.append(f"left out {hidden} stroke{'s' * (hidden > 1)} on hidden layers")
    if arrangement.underlay_strength:
        losses.append("left out the underlay")
    for loss in losses:
        warn(f"{path}: {loss}")
