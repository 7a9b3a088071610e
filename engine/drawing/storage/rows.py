"""The sheet and the steps of a history as rows of a document, and back. docs/formats.md describes them."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from plumbago.checks import number_between
from plumbago.drawing.arrangement import Arrangement, checked_layer_key
from plumbago.drawing.ground import Ground
from plumbago.drawing.history import Arranged, Drawn, Step
from plumbago.drawing.lighting import MIN_ELEVATION_DEG, Lamp
from plumbago.drawing.packing import checksum, inflated, is_intact, packed, sealed, unpacked, unsealed
from plumbago.drawing.underlay import Backdrop
from plumbago.media.recipes import recipe_from
from plumbago.media.tools import Tool, names_a_tool_file, tool, tool_of
from plumbago.paper.builtin import builtin_paper
from plumbago.paper.catalogue import recipes
from plumbago.paper.paper import Paper
from plumbago.paper.traits import checked_traits

_PAPER_FACTS = ("name", "dpi", "grammage_gsm", "tint", "tooth", "relief_um", "mottle")
MAX_FACTS_BYTES = 2**24
MAX_STEP_NUMBER = 1e15
"""Of a stroke's own number, its wear and the edges of its box."""
MAX_LATTICE_TEXELS = 1e6

StepRow = tuple[int, str, bytes, int]


def packed_json(facts: Any) -> bytes:
    return sealed(json.dumps(facts).encode())


def unpacked_json(blob: bytes) -> Any:
    return json.loads(unsealed(blob, most_bytes=MAX_FACTS_BYTES))


def sheet_row(ground: Ground, model: str) -> tuple[bytes, bytes]:
    paper = ground.paper
    settings = {"size_mm": ground.size_mm, "seed": ground.seed, "model": model}
    settings |= {"paper": {fact: getattr(paper, fact) for fact in _PAPER_FACTS}}
    settings |= {"swatch_shape": paper.swatch.shape, "lattice": paper.lattice.tolist()}
    return packed_json(settings), packed(paper.swatch)


def sheet_from(row: tuple[bytes, bytes], version: int) -> tuple[Paper, dict[str, Any], list[str]]:
    """With its settings, and what has come of any damage."""
    expand: Callable[..., bytes] = inflated if version == 1 else unsealed
    settings: dict[str, Any] = json.loads(expand(row[0], most_bytes=MAX_FACTS_BYTES))
    facts: dict[str, Any] = checked_traits(settings["paper"]) | {"name": str(settings["paper"]["name"])}
    if version > 1 and not is_intact(row[1]):
        name = facts["name"] if facts["name"] in recipes() else next(iter(recipes()))
        return builtin_paper(name, facts["dpi"]), settings, [f"its paper is replaced by new {name}"]
    (height, width), lattice = settings["swatch_shape"], np.array(settings["lattice"], float).reshape(-1, 4)
    if min(height, width) < 1 or len(lattice) > 2 or not (np.abs(lattice) <= MAX_LATTICE_TEXELS).all():
        raise ValueError("its paper has an impossible size or weave")
    return Paper(swatch=unpacked(row[1], "<u4", (height, width), expand), lattice=lattice, **facts), settings, []


def lamp_from(facts: Mapping[str, Any]) -> Lamp:
    return Lamp(
        number_between("the lamp's azimuth", facts["azimuth_deg"], -1e6, 1e6),
        number_between("the lamp's elevation", facts["elevation_deg"], MIN_ELEVATION_DEG, 90),
    )


def _tool_facts(used: Tool) -> dict[str, Any]:
    """A tool brings its recipe, so that the drawing needs no file of the user's and outlasts any tuning of ours."""
    facts: dict[str, Any] = {key: getattr(used, key) for key in ("name", "width_mm", "point", "tip")}
    facts |= {key: value for key in ("colour", "wears") if (value := getattr(used, key))}
    return facts if used.grade else facts | {f"recipe.{key}": value for key, value in used.recipe.table().items()}


def step_row(place: int, step: Step) -> StepRow:
    if isinstance(step, Arranged):
        facts, samples = json.dumps({"arrangement": step.arrangement.as_json()}), b""
    else:
        stroke = {"tool": _tool_facts(step.tool), "layer": step.layer, "number": step.number, "box_mm": step.box_mm}
        facts, samples = json.dumps(stroke | ({"worn_mm": step.worn_mm} if step.worn_mm else {})), step.packed()
    return place, facts, samples, checksum(place, facts.encode(), samples)


def named_tool(name: str, **options: Any) -> Tool:
    """A document is whole in itself, and never has another file read."""
    if names_a_tool_file(name):
        raise ValueError(f"its tool {name!r} has no recipe")
    return tool(name, **options)


def _check_numbers(strokes: Sequence[Drawn]) -> None:
    for key in {(type(step.layer), step.layer) for step in strokes}:
        checked_layer_key(key[1])
    numbers = np.array([(step.number, step.worn_mm, *step.box_mm) for step in strokes]).reshape(len(strokes), 6)
    are_whole = all(type(step.number) is int for step in strokes)
    if not (are_whole and (np.abs(numbers) <= MAX_STEP_NUMBER).all() and (numbers[:, :2] >= 0).all()):
        raise ValueError("a stroke has an impossible number, wear or place")


@lru_cache(maxsize=256)
def _tool_from(facts: tuple[tuple[str, Any], ...]) -> Tool:
    options = {key: value for key, value in facts if not key.startswith("recipe.")}
    table = {key.removeprefix("recipe."): value for key, value in facts if key not in options}
    return tool_of(recipe=recipe_from(table), **options) if table else named_tool(**options)


def steps_from(
    rows: Sequence[tuple[Any, ...]], backdrops: Mapping[str, Backdrop], document: str
) -> tuple[dict[int, Step], list[str]]:
    """Those that are intact, by place, and what else is lost. Here a row's facts are bytes."""
    rows = [
        row for row in rows if type(row[1]) is type(row[2]) is bytes and row[0] >= 0 and checksum(*row[:3]) == row[3]
    ]
    steps, losses = dict[int, Step](), set[str]()
    for row, facts in zip(rows, json.loads(b"[%b]" % b",".join(row[1] for row in rows)), strict=True):
        if arrangement := facts.get("arrangement"):
            if arrangement["underlay"] and arrangement["underlay"]["backdrop"] not in backdrops:
                losses.add(f"its underlay {arrangement['underlay']['name']} is left out")
                arrangement["underlay"] = None
            steps[row[0]] = Arranged(Arrangement.from_json(arrangement, backdrops))
        else:
            used = _tool_from((*facts["tool"].items(),))
            steps[row[0]] = Drawn(
                row[2], used, facts["layer"], facts["number"], (*facts["box_mm"],), facts.get("worn_mm", 0.0), document
            )
    _check_numbers([step for step in steps.values() if isinstance(step, Drawn)])
    return steps, sorted(losses)
