"""A tool as it is taken in hand: its recipe, with the user's choice of width, point and colour."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from plumbago.checks import chosen_name
from plumbago.errors import PlumbagoError
from plumbago.formats.colours import PALEST_GRAPHITE, checked_colour, is_grey
from plumbago.formats.stroke import TIP_MODELS, Stroke, Style, checked_width
from plumbago.media.recipes import GRAPHITE, SUFFIX, Grade, Recipe, built_in, grades, own_tools, read_recipe

ERASER, COLOURED_PENCIL, FINGER = "eraser", "coloured-pencil", "finger"
DARK = 0.3


@dataclass(frozen=True)
class PointShape:
    rim: tuple[float, float]  # the range of pressure at the polygon's corners; the centre has 1
    thickness: float = 1.0  # as a share of the width


POINTS = {
    "sharp": PointShape(rim=(0.5, 0.75)),
    "blunt": PointShape(rim=(0.8, 0.95)),
    "chisel": PointShape(rim=(0.8, 0.95), thickness=0.3),
}


def tool_names() -> list[str]:
    return [*built_in(), *own_tools()]


def names_a_tool_file(name: object) -> bool:
    return isinstance(name, os.PathLike) or (isinstance(name, str) and name.lower().endswith(SUFFIX))


@dataclass(frozen=True)
class Tool:
    """An immutable choice of tool and tip; make one with `tool`. A width or colour of None is the recipe's."""

    name: str
    width_mm: float | None
    point: str
    tip: str
    colour: str | None
    wears: bool
    recipe: Recipe = field(repr=False, hash=False)

    @property
    def medium(self) -> str:
        return self.recipe.medium

    @property
    def grade(self) -> Grade | None:
        return grades().get(self.name) if self.recipe == built_in().get(self.name) else None

    @property
    def mark_width_mm(self) -> float:
        """While the point is fresh."""
        return self.width_mm or self.recipe.width_mm

    @property
    def mark_colour(self) -> str | None:
        return (self.colour or self.recipe.colour) if self.recipe.has_colour else None

    @property
    def lead_diameter_mm(self) -> float:
        return 2 + 2 * self.recipe.softness if self.recipe.has_lead else 0.0

    def options(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("name", "width_mm", "point", "tip", "colour", "wears")}

    def changed(self, **changes: Any) -> "Tool":
        """With other values for the keyword arguments of `tool`."""
        return tool_of(recipe=self.recipe, **self.options() | changes)

    def style(self, worn_mm: float) -> Style:
        """A stroke with this is drawn with this very tool."""
        return Style(self.name, self.mark_colour, self.width_mm, self.point, self.tip, worn_mm if self.wears else None)

    def _named_by(self, style: Style) -> "Tool":
        """A graphite pencil lends its settings to other grades, and to the coloured one that stands in for it."""
        stands_in = (
            not style.tool and style.colour and self.medium == GRAPHITE and not is_grey(style.colour, PALEST_GRAPHITE)
        )
        name = COLOURED_PENCIL if stands_in else style.tool
        if name is None or name.strip().lower() == self.name.lower():
            return self
        named = tool(chosen_name("tool", name, tool_names()))
        is_kin = named.medium == self.medium == GRAPHITE
        return replace(self, name=named.name, recipe=named.recipe) if stands_in or is_kin else named

    def styled(self, style: Style) -> "Tool":
        """What a stroke is drawn with. A width or colour that the user chose outranks the stroke's."""
        used = self._named_by(style)
        is_plain = not style.tool and style.colour and is_grey(style.colour, DARK)  # black asks for nothing
        return used.changed(
            width_mm=used.width_mm or style.width_mm,
            colour=used.colour or (style.colour if used.recipe.has_colour and not is_plain else None),
            point=style.point or used.point,
            tip=style.tip or used.tip,
            wears=used.recipe.has_lead and (used.wears or style.worn_mm is not None),
        )

    def paired_with(self, strokes: Sequence[Stroke]) -> list[tuple[Stroke, "Tool"]]:
        tools = {style: self.styled(style) for style in dict.fromkeys(stroke.style for stroke in strokes)}
        return [(stroke, tools[stroke.style]) for stroke in strokes]


def tool_of(
    name: str,
    recipe: Recipe,
    width_mm: object,
    point: object,
    tip: object,
    colour: object = None,
    wears: object = False,
) -> Tool:
    if colour is not None and not recipe.has_colour:
        raise PlumbagoError(f"{name} takes no colour; pencils of pigment and pens do, such as {COLOURED_PENCIL}")
    if not isinstance(wears, bool):
        raise PlumbagoError(f"wears must be True or False, not {wears!r}")
    if wears and not recipe.has_lead:
        raise PlumbagoError(f"{name} has no point to wear; pencils and charcoal have")
    return Tool(
        name,
        None if width_mm is None else checked_width(width_mm),
        recipe.point if point is None else chosen_name("point", point, POINTS),
        chosen_name("tip", tip, TIP_MODELS),
        None if colour is None else checked_colour(colour),
        wears,
        recipe,
    )


def tool(
    name: str | os.PathLike[str] = "2B",
    *,
    width_mm: float | None = None,
    point: str | None = None,
    tip: str = "2d",
    colour: str | tuple[int, int, int] | None = None,
    wears: bool = False,
) -> Tool:
    """A tool from the pencil case, or from a .toml file. What is left as None is as the tool comes.

    width_mm: of an upright mark at middling pressure. point: "sharp", "blunt" or "chisel".
    tip: "2d" stretches a polygon under tilt; "3d" turns a polyhedron.
    colour: a name, "#rrggbb" or three numbers up to 255. wears: the point blunts until `Drawing.sharpen`.
    """
    if names_a_tool_file(name):
        name, recipe = Path(name).stem, read_recipe(Path(name))
    else:
        name = name if isinstance(name, str) and name in built_in() else chosen_name("tool", name, tool_names())
        recipe = built_in().get(name) or read_recipe(own_tools()[name])
    return tool_of(name, recipe, width_mm, point, tip, colour, wears)


def as_tool(choice: Tool | str | os.PathLike[str]) -> Tool:
    if isinstance(choice, Tool):
        return choice
    if not isinstance(choice, str | os.PathLike):
        raise PlumbagoError(f"tool must be a name or come from plumbago.tool(), not {choice!r}")
    return tool(choice)
