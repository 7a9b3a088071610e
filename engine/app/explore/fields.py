"""What kind of control suits a field of a settings model, read from its declaration. Nothing here needs a window."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import ValidationError, create_model
from pydantic.fields import FieldInfo

from plumbago.app.explore.form import default_of
from plumbago.formats.tables import Table
from plumbago.texture.base import Settings

SLIDER_REACH = 32
"""Bounds are often far beyond what is useful, so a slider goes at most this many times its default."""
UNGUIDED_REACH = 4096
"""Or, if there is no default, this many times its least."""
_UNITS = ("px", "deg", "mm")
_COMMON = {
    "size": "Width by height of the saved picture, in pixels.",
    "seed": "Picks one of the textures that these settings allow.",
    "tileable": "Opposite edges join.",
}


class Kind(Enum):
    CHOICE = auto()
    SWITCH = auto()
    WHOLE = auto()
    NUMBER = auto()
    TEXT = auto()
    PICTURE = auto()
    PICTURE_LIST = auto()
    PICTURE_TABLE = auto()


class Span(NamedTuple):
    """A slider's range. Its knob's place is a share of the way along."""

    low: float
    high: float

    @property
    def _is_logarithmic(self) -> bool:
        return self.low > 0 and self.high > 50 * self.low

    def share_of(self, value: float) -> float:
        low, high, value = *self, min(max(value, self.low), self.high)
        return math.log(value / low, high / low) if self._is_logarithmic else (value - low) / (high - low)

    def value_at(self, share: float) -> float:
        """With no more digits than a hand can mean."""
        low, high = self
        value = low * (high / low) ** share if self._is_logarithmic else low + (high - low) * share
        digits = 2 - math.floor(math.log10(value if self._is_logarithmic else (high - low) / 2))
        return float(min(max(round(value, digits), low), high))


@dataclass(frozen=True)
class Control:
    name: str
    kind: Kind
    tooltip: str
    default: Any
    optional: bool
    choices: tuple[Any, ...]
    span: Span | None
    alone: type[Table]  # a model with just this field, as `value`
    implied: Any = None  # what it stands for while it is empty

    @property
    def label(self) -> str:
        return " ".join(f"({word})" if word in _UNITS else word for word in self.name.split("_")).capitalize()

    def text_of(self, value: Any) -> str:
        if isinstance(value, list | tuple):
            return ("x" if self.name == "size" else ", ").join(map(self.text_of, value))
        return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)

    def value_of(self, text: str) -> Any:
        """The first reading that the field accepts; or else the likeliest, so that the error is about that."""
        if not (text := text.strip()):
            return None if self.optional else self.default
        readings: list[Any] = [text]
        with suppress(ValueError):
            parts = re.split(r"\s*[,x\s]\s*", text)
            numbers = [int(part) if re.fullmatch(r"[-+]?\d+", part) else float(part) for part in parts]
            readings = [*numbers[: len(numbers) == 1], text, tuple(numbers), numbers]
        return next(filter(self.accepts, readings), readings[0])

    def accepts(self, value: Any) -> bool:
        try:
            self.alone.model_validate({"value": value})
        except ValidationError:
            return False
        return True

    def entry_for(self, key: str, path: str) -> Any:
        """Of a table of pictures, which may hold one under each name or a list."""
        with suppress(ValidationError):
            return next(iter(dict(self.alone.model_validate({"value": {key: path}}))["value"].values()))
        return [path]


def _bare(annotation: Any) -> tuple[list[Any], list[Any]]:
    """The types that it allows, and the constraints on them."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        types, constraints = _bare(parts[0])
        nested = [item for part in parts[1:] for item in (part.metadata if isinstance(part, FieldInfo) else [part])]
        return types, constraints + nested
    if origin in (Union, UnionType):
        found = [_bare(part) for part in parts]
        return [kind for types, _ in found for kind in types], [item for _, items in found for item in items]
    return [annotation], []


def _span(constraints: list[Any], default: Any, whole: bool) -> Span | None:
    bounds = {key: getattr(item, key) for item in constraints for key in ("ge", "gt", "le", "lt") if hasattr(item, key)}
    low, high = bounds.get("ge", bounds.get("gt", -math.inf)), bounds.get("le", bounds.get("lt", math.inf))
    if isinstance(default, int | float) and default > 0 and low >= 0:
        high = min(high, default * (SLIDER_REACH if low > 0 or high > 50 * default else math.inf))
        high = min(high, 10 * default) if low == 0 and high > 20 * default else high
    elif default is None and low > 0 and high < math.inf:
        high = min(high, low * UNGUIDED_REACH)
    if not 0 < high - low < 2**31:
        return None
    inset = 1 if whole else (high - low) / 200
    low, high = low + inset * (low == bounds.get("gt")), high - inset * (high == bounds.get("lt"))
    return Span(low, high) if low < high else None


def _editor_of(field: FieldInfo) -> object:
    return field.json_schema_extra.get("editor") if isinstance(field.json_schema_extra, dict) else None


def _control(name: str, field: FieldInfo, holds_pictures: bool) -> Control:
    declared: Any = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    allowed, constraints = _bare(declared)
    types = [kind for kind in allowed if kind is not NoneType]
    origins, default = [get_origin(kind) for kind in types], default_of(field)
    choices: tuple[Any, ...] = ()
    if holds_pictures:
        kind = Kind.PICTURE_TABLE if dict in origins else Kind.PICTURE_LIST if list in origins else Kind.PICTURE
    elif set(origins) == {Literal} or (types == [bool] and NoneType in allowed):
        kind, choices = Kind.CHOICE, tuple(value for part in types for value in get_args(part) or (True, False))
    else:
        plain = {bool: Kind.SWITCH, int: Kind.WHOLE, float: Kind.NUMBER}
        kind = Kind.NUMBER if set(types) == {int, float} else plain.get(types[0], Kind.TEXT)
        kind = kind if set(types) <= plain.keys() else Kind.TEXT
    span = _span(constraints, default, kind is Kind.WHOLE) if kind in (Kind.WHOLE, Kind.NUMBER) else None
    span = span or (Span(0, 360) if kind is Kind.NUMBER and name.endswith("_deg") else None)
    alone = create_model("Alone", __base__=Table, value=(declared, ...))
    tooltip = field.description or _COMMON.get(name, "")
    return Control(name, kind, tooltip, default, NoneType in allowed, choices, span, alone)


@cache
def controls_of(model: Any) -> tuple[Control, ...]:
    """The method's own first, and then those that all methods have."""
    common = Settings.model_fields if issubclass(model, Settings) else {}
    fields = sorted(model.model_fields.items(), key=lambda entry: entry[0] in common)
    return tuple(
        _control(name, field, name in getattr(model, "PICTURES", ()))
        for name, field in fields
        if name != "method" and _editor_of(field) not in ("view", "mouse")
    )
