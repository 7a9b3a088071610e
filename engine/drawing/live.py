"""A stroke in hand, whose samples arrive over time."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from plumbago.drawing.easel import Easel
from plumbago.drawing.ground import Region
from plumbago.drawing.history import steps_for
from plumbago.drawing.sweeping import Claim, Runs
from plumbago.drawing.undoing import MAX_PATCH_TILES, patch_of
from plumbago.formats.stroke import COLUMNS, stroke_of
from plumbago.kernels.interface import Array
from plumbago.media.path import TRACK
from plumbago.media.tools import Tool


class LiveStroke:
    """Any number may be in hand at once. They leave the same bytes as drawing each whole, in the order of lifting."""

    def __init__(self, easel: Easel, tool: Tool) -> None:
        self._easel, self._tool, self._track = easel, tool, np.zeros(1, TRACK)
        self._runs: list[Array] = []
        self.layer = self.number = 0
        self._is_dropped = False
        self.tiles: set[int] = set()

    def _claim(self, tiles: Array) -> None:
        self._easel.sheet.tiles(self.layer).settle(tiles)
        self.tiles.update(tiles.tolist())

    def _apply(self, runs: Sequence[Array], lift: bool, claim: Claim, only: Region | None = None) -> None:
        samples = np.concatenate([np.empty((0, len(COLUMNS))), *runs])
        self._easel.apply(
            self.layer, Runs([samples], [self._tool], np.array([self.number]), self._track, lift), claim, only
        )

    def lay_again(self, only: Region | None = None) -> None:
        self._track, self.tiles = np.zeros(1, TRACK), self.tiles if only else set()
        self._apply(self._runs, False, self._claim, only)

    def _go_with_its_layer(self) -> None:
        """Somebody else may remove that, or undo its adding, in mid-stroke."""
        if self._runs and self.layer not in self._easel.sheet.arrangement.keys:
            self.cancel()
            self._is_dropped = True

    def extend(self, samples: Array) -> None:
        """Add rows like those of `Stroke.samples`."""
        easel = self._easel
        self._go_with_its_layer()
        if self._is_dropped or not len(samples):
            return
        if self not in easel.in_hand:
            self.layer, self.number = easel.layer, easel.next_number
            easel.arrange(easel.sheet.arrangement.changed(self.layer, visible=True))

        def extend() -> None:
            self._apply([samples], False, self._claim)
            self._runs.append(samples)
            easel.in_hand += [self] * (self not in easel.in_hand)

        easel.exclusively(extend)

    def _finish(self, forget_miss: bool) -> None:
        easel = self._easel
        if self not in easel.in_hand:  # the GPU failed at the very end
            return
        stroke = stroke_of(np.concatenate(self._runs))
        self._apply([], True, self._claim)
        onto, tiles = easel.sheet.tiles(self.layer), np.array(sorted(self.tiles), np.int64)
        before = [onto.settled[tile] for tile in tiles.tolist()]
        others = [other.tiles for other in easel.in_hand if other is not self and other.layer == self.layer]
        shared, patch = self.tiles & set().union(*others), None
        with easel.beneath_hands(self.layer, shared):
            if shared and easel.model == "swept":
                self._track = np.zeros(1, TRACK)
                self._apply(self._runs, True, lambda _: None, Region(onto.ground, np.array(sorted(shared))))
            if 0 < len(tiles) <= MAX_PATCH_TILES and easel.model == "swept":
                patch = patch_of(tiles, before, onto.read(tiles))
            easel.sheet.backend.wait()
            onto.count_change(tiles)
            for tile in self.tiles - shared:
                del onto.settled[tile]
            easel.in_hand.remove(self)
            if self.tiles or not forget_miss:
                easel.timeline.add(steps_for([(stroke, self._tool)], self.layer, self.number))
                easel.timeline.keep_patch(easel.timeline.done - 1, patch)

    def lift(self, forget_miss: bool = False) -> None:
        """With `forget_miss`, a stroke that never touched the sheet is no change to the drawing."""
        self._go_with_its_layer()
        self._easel.exclusively(partial(self._finish, forget_miss))
        self._runs, self._track, self.tiles = [], np.zeros(1, TRACK), set()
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
        self._runs, self._track, self.tiles = [], np.zeros(1, TRACK), set()
