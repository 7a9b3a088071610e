"""Canvas transforms, which lead from a trace's channels to those of the surface that all traces share."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from plumbago.errors import PlumbagoError
from plumbago.formats.inkml.channels import Channel, Values
from plumbago.formats.inkml.contexts import MAX_CHANNELS, MAX_DEPTH, Context, Definitions
from plumbago.formats.markup import word_in

Rows = dict[str, Values]
"""For a channel of the canvas, the weight of each of the trace's, and then a constant."""


class Canvases:
    def __init__(self, definitions: Definitions, note: Callable[[str], None]) -> None:
        self._definitions, self._note, self._children = definitions, note, definitions.children
        self._rows, self._check = cache(self._rows_of), cache(self._check_channels)

    def _followed(self, mapping: Element) -> Element:
        for _ in range(MAX_DEPTH):
            if not (reference := mapping.get("mappingRef")):
                return mapping
            mapping = self._definitions.find(reference, "mapping")
        raise PlumbagoError("a mapping refers back to itself")

    def _does_nothing(self, mapping: Element) -> bool:
        return word_in(self._followed(mapping), "type", "unknown") in ("identity", "unknown")

    def _bound(self, mapping: Element, end: str) -> list[str]:
        return [word_in(bind, end).upper() for bind in self._children(mapping, "bind") if end in bind.attrib]

    def _affine(self, mapping: Element, sources: Sequence[str], targets: Sequence[str]) -> Rows:
        """Raises ValueError for a mapping of another kind."""
        given, made = self._bound(mapping, "source"), self._bound(mapping, "target")
        if word_in(mapping, "type") == "identity":
            matrix = np.eye(count := min(len(given), len(made), MAX_CHANNELS), count + 1)
        else:
            (affine,) = self._children(mapping, "affine")
            matrix = np.array([row.split() for row in (affine.text or "").split(",") if row.strip()], float, ndmin=2)
        columns = [sources.index(name) for name in given or sources[: matrix.shape[1] - 1]]
        weights = np.zeros((len(matrix), len(sources) + 1))
        if len(matrix):
            weights[:, [*columns, -1]] = matrix.reshape(len(matrix), len(columns) + 1)
        return dict(zip(made or targets, weights, strict=False))

    def _rows_of(self, transform: Element, sources: tuple[str, ...], targets: tuple[str, ...]) -> Rows:
        """Its first mapping leads to the canvas, and any second one back."""
        mappings = self._children(transform, "mapping")[:2]
        try:
            if all(map(self._does_nothing, mappings)):
                return {}
            forward = self._followed(mappings[0])
            parts = self._children(forward, "mapping") if word_in(forward, "type") == "product" else [forward]
            rows = [self._affine(self._followed(part), sources, targets) for part in parts[:MAX_CHANNELS]]
        except ValueError:
            self._note("its canvas transforms that are damaged or not affine are not applied")
            return {}
        return {name: row for part in rows for name, row in part.items()}

    def _check_channels(self, trace_format: Element) -> None:
        channels = self._definitions.channel_elements(trace_format)
        with suppress(PlumbagoError):
            if all(self._does_nothing(each) for channel in channels for each in self._children(channel, "mapping")):
                return
        self._note("its channel mappings are not applied")

    def placed(
        self, points: Values, channels: tuple[Channel, ...], context: Context
    ) -> tuple[Values, tuple[Channel, ...]]:
        """With X and Y as on the canvas, in its units if it states any."""
        if context.trace_format is not None:
            self._check(context.trace_format)
        if context.transform is None:
            return points, channels
        canvas_format = None if context.canvas is None else self._definitions.part(context.canvas, "traceFormat")
        on_canvas = {channel.name: channel for channel in self._definitions.channels(canvas_format, None)[0]}
        rows = self._rows(context.transform, tuple(channel.name for channel in channels), tuple(on_canvas))
        found = {channel.name: (channel, column) for channel, column in zip(channels, points.T, strict=True)}
        for name in rows.keys() & {"X", "Y"}:
            stated = on_canvas.get(name, Channel(name))
            channel = stated if stated.units or name not in found else found[name][0]
            found[name] = channel, points @ rows[name][:-1] + rows[name][-1]
        return np.column_stack([column for _, column in found.values()]), tuple(each for each, _ in found.values())
