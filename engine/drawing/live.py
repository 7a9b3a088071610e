"""A stroke in hand, whose samples arrive over time."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from plumbago.drawing.easel import Easel
from plumbago.drawing.ground import Region
from plumbago.drawing.history import steps_for
from plumbago.drawing.sweeping import Claim, Runs, new_tracks
from plumbago.drawing.undoing import MAX_PATCH_TILES, patch_of
from plumbago.formats.stroke import COLUMNS, stroke_of
from plumbago.kernels.interface import Array
from plumbago.media.recipes import BLENDER
from plumbago.media.tools import Tool

NO_SAMPLES = np.empty((0, len(COLUMNS)))


class LiveStroke:
    """Any number may be in hand at once. They leave the same bytes as drawing each whole, in the order of lifting."""

    def __init__(self, easel: Easel, tool: Tool, worn_mm: float | None = None) -> None:
        """By default, the point is as worn as the drawing has left it."""
        easel.check_tool(tool)
        self._easel, self.tool, self._stated_mm, self._worn_mm = easel, tool, worn_mm, 0.0
        self._rewind()
        self._runs: list[Array] = []
        self.layer = self.number = 0
        self._is_dropped = False
        self.tiles: set[int] = set()

    def _rewind(self) -> None:
        self._track, self._load = new_tracks([self._worn_mm]), list[Array]()

    @staticmethod
    def _apply(
        strokes: Sequence["LiveStroke"],
        samples: Sequence[Array],
        lift: bool,
        only: Region | None = None,
        claim: Claim | None = None,
    ) -> None:
        """To strokes of one layer, as one batch."""
        easel, layer = strokes[0]._easel, strokes[0].layer
        tools, numbers = [each.tool for each in strokes], np.array([each.number for each in strokes])
        tracks = np.concatenate([each._track for each in strokes])
        runs = Runs(
            samples, tools, numbers, tracks, lift, [each.tiles for each in strokes], [each._load for each in strokes]
        )
        easel.apply(layer, runs, claim or easel.sheet.tiles(layer).settle, only)
        for index, each in enumerate(strokes):
            each._track = tracks[index : index + 1]

    def lay_again(self, only: Region | None = None) -> None:
        self._rewind()
        self.tiles = self.tiles if only else set()
        self._apply([self], [np.concatenate([NO_SAMPLES, *self._runs])], False, only)

    def _go_with_its_layer(self) -> None:
        """Somebody else may remove that, or undo its adding, in mid-stroke."""
        if self._runs and self.layer not in self._easel.sheet.arrangement.keys:
            self.cancel()
            self._is_dropped = True

    def _land(self) -> None:
        easel = self._easel
        self.layer, self.number = easel.layer, easel.next_number
        self._worn_mm = easel.points.worn_mm(self.tool) if self._stated_mm is None else self._stated_mm
        self._rewind()
        easel.arrange(easel.sheet.arrangement.changed(self.layer, visible=True))
        with easel.lock:
            easel.in_hand.append(self)

    def extend(self, samples: Array) -> None:
        """Add rows like those of `Stroke.samples`."""
        self.extend_together({self: samples})

    @staticmethod
    def extend_together(news: Mapping["LiveStroke", Array]) -> None:
        """For strokes on one easel. A batch costs little more for four pens than for one."""
        by_layer: dict[int, list[LiveStroke]] = {}
        for stroke, samples in news.items():
            stroke._go_with_its_layer()
            if len(samples) and not stroke._is_dropped:
                if stroke not in stroke._easel.in_hand:
                    stroke._land()
                by_layer.setdefault(stroke.layer, []).append(stroke)

        def extend(strokes: list[LiveStroke]) -> None:
            LiveStroke._apply(strokes, [news[stroke] for stroke in strokes], False)
            for stroke in strokes:
                stroke._runs.append(news[stroke])

        for strokes in by_layer.values():
            strokes[0]._easel.exclusively(partial(extend, strokes))

    def _finish(self, forget_miss: bool) -> None:
        easel = self._easel
        if self not in easel.in_hand:  # the GPU failed at the very end
            return
        if not self._runs:  # its first samples were interrupted
            easel.in_hand.remove(self)
            return
        stroke = stroke_of(samples := np.concatenate(self._runs))
        self._apply([self], [NO_SAMPLES], True)
        onto, tiles = easel.sheet.tiles(self.layer), np.array(sorted(self.tiles), np.int64)
        before = [onto.settled[tile] for tile in tiles.tolist()]
        others = [other.tiles for other in easel.in_hand if other is not self and other.layer == self.layer]
        shared, patch = easel.entangled(self.layer, self.tiles & set().union(*others)), None
        with easel.beneath_hands(self.layer, shared):
            if shared and easel.model == "swept":
                self._rewind()
                self._apply([self], [samples], True, Region(onto.ground, np.array(sorted(shared))), lambda _: None)
            if 0 < len(tiles) <= MAX_PATCH_TILES and easel.model == "swept":
                patch = patch_of(tiles, before, onto.read(tiles))
            easel.sheet.backend.wait()
            onto.count_change(tiles)
            for tile in self.tiles - shared:
                del onto.settled[tile]
            easel.in_hand.remove(self)
            if self.tiles or not forget_miss:
                easel.record(steps_for([(stroke, self.tool)], self.layer, self.number, [self._worn_mm]))
                easel.timeline.keep_patch(easel.timeline.done - 1, patch)
                self._keep_checkpoint(dict(zip(tiles.tolist(), before, strict=True)))

    def _keep_checkpoint(self, before: dict[int, Array]) -> None:
        timeline = self._easel.timeline
        (step,), checkpoints = timeline.drawn([place := timeline.done - 1]), timeline.checkpoints
        checkpoints.forget_from(place)
        if self.tool.medium == BLENDER:
            lacking = list(before.keys() - checkpoints.held(self.layer, place, timeline.done))
            checkpoints.keep(step, place, lacking, map(before.__getitem__, lacking))
            checkpoints.thin(timeline.done)

    def lift(self, forget_miss: bool = False) -> None:
        """With `forget_miss`, a stroke that never touched the sheet is no change to the drawing."""
        self._go_with_its_layer()
        self._easel.exclusively(partial(self._finish, forget_miss))
        self._runs, self.tiles = [], set()
        self._easel.on_change()

    def cancel(self) -> None:
        """Take it off again, leaving no trace."""

        def take_off() -> None:
            if self in self._easel.in_hand:
                self._easel.in_hand.remove(self)
                with self._easel.beneath_hands(self.layer, self.tiles):
                    pass

        self._easel.exclusively(take_off)
        self._easel.on_change()
        self._runs, self.tiles = [], set()
