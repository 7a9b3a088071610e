"""The settings that a cascade and each of its zones have: a law, a pattern and a density."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from plumbago.formats.tables import Table
from plumbago.texture.base import Parameters
from plumbago.texture.cascade.laws import LAWS
from plumbago.texture.cascade.patterns import PATTERNS, shape_of
from plumbago.texture.cascade.theory import Theory

MAX_SCALE_PX = 2**31


def _choice(name: str, kinds: Mapping[str, type[Table]], description: str) -> dict[str, Any]:
    """A field that picks one of the kinds, and after it the fields of them all."""
    names: Any = Literal[tuple(kinds)]
    fields = {key: (item.annotation, item) for kind in kinds.values() for key, item in kind.model_fields.items()}
    return {name: (names, Field(default=next(iter(kinds)), description=description))} | fields


if TYPE_CHECKING:

    class _Choices(Parameters):
        law: str = ""
        pattern: str = ""
else:
    _Choices = create_model(
        "_Choices",
        __base__=Parameters,
        **_choice("law", LAWS, "Of a multiplier, W."),
        **_choice("pattern", PATTERNS, "What a multiplier covers; the last three are smooth."),
    )


def _none_if_random(value: Any) -> Any:
    return None if isinstance(value, str) and value.strip().lower() == "random" else value


class Multipliers(_Choices):
    angle_deg: Annotated[float | None, BeforeValidator(_none_if_random)] = Field(
        default=None, description="Of the pattern, clockwise; by default each is turned at random."
    )
    density: float = Field(default=1.25, ge=0.01, le=100, description="C: the multipliers are C dx dy dr / r^3.")
    scale_px: float | None = Field(
        default=None, ge=1, le=MAX_SCALE_PX, description="The largest multiplier's diameter; by default 256."
    )

    @classmethod
    def unused(cls, values: Mapping[str, Any]) -> dict[str, str]:
        choices: dict[str, Mapping[str, type[Table]]] = {"law": LAWS, "pattern": PATTERNS}
        return {
            key: f"has no effect when the {name} is {values[name]}"
            for name, kinds in choices.items()
            for kind in kinds.values()
            for key in kind.model_fields
            if key not in kinds[values[name]].model_fields
        }

    @property
    def theory(self) -> Theory:
        law = LAWS[self.law]
        return Theory(law(**{name: getattr(self, name) for name in law.model_fields}), shape_of(self), self.density)

    @model_validator(mode="after")
    def _not_degenerate(self) -> Self:
        self.theory.check()
        return self
