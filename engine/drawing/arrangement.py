"""Which tracing sheets lie on the paper, in what order, and how much shows through them."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from plumbago.checks import number_between
from plumbago.drawing.underlay import Backdrop, Underlay
from plumbago.errors import PlumbagoError

TRACING_VEIL = 0.3
MAX_LAYERS = 1000
"""With those that were taken away, which are kept for undoing."""


def checked_layer_key(key: object) -> int:
    if type(key) is not int or not 0 <= key < MAX_LAYERS:
        raise PlumbagoError(f"a drawing's layers are numbered from 0, up to the limit of {MAX_LAYERS:,}; not {key!r}")
    return key


@dataclass(frozen=True)
class Layer:
    key: int
    name: str
    opacity: float = 1.0
    veil: float = 0.0  # how much it pales what lies beneath
    visible: bool = True

    @classmethod
    def from_json(cls, facts: dict[str, Any]) -> Self:
        opacity, veil = (number_between(f"a layer's {name}", facts[name], 0, 1) for name in ("opacity", "veil"))
        return cls(checked_layer_key(facts["key"]), str(facts["name"]), opacity, veil, bool(facts["visible"]))


@dataclass(frozen=True)
class Arrangement:
    layers: tuple[Layer, ...] = (Layer(0, "Sheet 1"),)  # from the bottom
    underlay: Underlay | None = None

    @property
    def keys(self) -> list[int]:
        return [layer.key for layer in self.layers]

    @property
    def shown(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.visible and layer.opacity]

    @property
    def looks(self) -> list[tuple[int, float, float]]:
        """All that the marks on show depend on."""
        return [(layer.key, layer.opacity, layer.veil) for layer in self.shown]

    @property
    def underlay_strength(self) -> float:
        if not (self.underlay and self.underlay.visible):
            return 0.0
        return self.underlay.opacity * math.prod(1 - layer.opacity * layer.veil for layer in self.shown)

    def layer(self, key: int) -> Layer:
        return self.layers[self.keys.index(key)]

    def added(self, key: int, above: int) -> Self:
        if key >= MAX_LAYERS:
            raise PlumbagoError(f"the drawing has reached the limit of {MAX_LAYERS:,} layers, counting those removed")
        place = self.keys.index(above) + 1
        layer = Layer(key, f"Sheet {key + 1}", veil=TRACING_VEIL)
        return replace(self, layers=(*self.layers[:place], layer, *self.layers[place:]))

    def without(self, key: int) -> Self:
        """The last layer stays."""
        return replace(self, layers=tuple(layer for layer in self.layers if layer.key != key) or self.layers)

    def moved(self, key: int, upward: int) -> Self:
        layers, place = list(self.layers), self.keys.index(key)
        layers.insert(max(place + upward, 0), layers.pop(place))
        return replace(self, layers=tuple(layers))

    def changed(self, key: int, **changes: Any) -> Self:
        return replace(self, layers=tuple(replace(one, **changes) if one.key == key else one for one in self.layers))

    def as_json(self) -> dict[str, Any]:
        underlay = self.underlay and vars(self.underlay) | {"backdrop": self.underlay.backdrop.digest}
        return {"layers": [asdict(layer) for layer in self.layers], "underlay": underlay}

    @classmethod
    def from_json(cls, facts: dict[str, Any], backdrops: Mapping[str, Backdrop]) -> Self:
        layers, under = tuple(map(Layer.from_json, facts["layers"])), facts["underlay"]
        if not 0 < len(layers) == len({layer.key for layer in layers}):
            raise ValueError("it has no layer, or one twice")
        return cls(layers, Underlay.from_json(under, backdrops[under["backdrop"]]) if under else None)
