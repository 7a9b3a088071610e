"""What the user chose at the command line or in the window, and the tools that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from plumbago.drawing.history import Mark
from plumbago.errors import warn
from plumbago.formats.inkml.brushes import HIGHLIGHTER
from plumbago.formats.stroke import Stroke, stroke_of
from plumbago.media.recipes import BLENDER, GRAPHITE, RUBBER
from plumbago.media.tools import Tool, tool


@dataclass(frozen=True)
class Choices:
    """It overrides the file. `sheet` and `tool` are arguments of `Easel` and `tool`."""

    sheet: dict[str, Any] = field(default_factory=dict)
    tool: dict[str, Any] = field(default_factory=dict)
    backend: str = "auto"
    page: int | None = None
    fit: bool = False
    is_tool_implied: bool = False  # by a colour, so it replaces only graphite


def _has(used: Tool, option: str) -> bool:
    return {"colour": used.recipe.has_colour, "wears": used.recipe.has_lead}.get(option, True)


def takes(used: Tool, option: str) -> bool:
    """Whether an option that is meant for a whole scene suits one of its tools."""
    return used.medium not in (RUBBER, BLENDER) and _has(used, option)


def overridden(options: dict[str, Any], choices: Choices) -> Tool:
    """The tool of one of a scene's passes, less whatever does not suit the tool that it has become."""
    own = tool(**options)
    if not takes(own, "name"):
        return own
    stays = "name" not in choices.tool or (choices.is_tool_implied and own.medium != GRAPHITE)
    used = tool(name := options["name"] if stays else choices.tool["name"])
    suited = {key: value for key, value in (options | choices.tool).items() if _has(used, key)}
    return tool(**suited | {"name": name})


def paired(strokes: Sequence[Stroke], in_hand: Tool) -> list[Mark]:
    """If the tool in hand wears, so does every pencil that a stroke names."""
    marks = in_hand.paired_with(strokes)
    if not in_hand.wears:
        return marks
    wearing = {used: used.changed(wears=used.recipe.has_lead) for used in {used for _, used in marks}}
    return [(stroke, wearing[used]) for stroke, used in marks]


def for_model(strokes: list[Stroke], model: str, path: object) -> list[Stroke]:
    """The classic model has only graphite, which will do for the colours and highlighters of other programs."""
    if model != "classic":
        return strokes
    if any(stroke.tool == HIGHLIGHTER for stroke in strokes):
        warn(f"{path}: the classic model has no highlighter, so those strokes are drawn as plain lines")
        strokes = [stroke_of(stroke.samples) if stroke.tool == HIGHLIGHTER else stroke for stroke in strokes]
    if not any(stroke.colour and not stroke.tool for stroke in strokes):
        return strokes
    warn(f"{path}: the classic model has no colours, so they are ignored")
    return [stroke_of(stroke.samples, stroke.style._replace(colour=None)) for stroke in strokes]
