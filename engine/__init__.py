"""Graphite on real paper, simulated grain by grain. `__all__` and docs/api.md are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from plumbago.errors import PlumbagoError, PlumbagoWarning

if TYPE_CHECKING:
    from plumbago.drawing.drawing import Drawing
    from plumbago.formats.stroke import Stroke
    from plumbago.media.reading import read_strokes
    from plumbago.media.tools import tool
    from plumbago.texture.synthesis import synthesize

__all__ = ["Drawing", "PlumbagoError", "PlumbagoWarning", "Stroke", "read_strokes", "synthesize", "tool"]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Drawing": "drawing.drawing",
    "Stroke": "formats.stroke",
    "read_strokes": "media.reading",
    "synthesize": "texture.synthesis",
    "tool": "media.tools",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'plumbago' has no attribute {name!r}")
    return getattr(import_module(f"plumbago.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
