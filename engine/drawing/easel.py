"""A drawing in progress: its sheet, its lamp and its history. `Drawing` is the public face of this."""

import copy
import itertools
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from plumbago.checks import checked_seed
from plumbago.drawing.arrangement import MAX_LAYERS, Arrangement
from plumbago.drawing.exchanging import STROKE_EXPORT_SUFFIXES, export_strokes, on_show
from plumbago.drawing.exporting import Progress, export_sheet
from plumbago.drawing.ground import Ground, Region
from plumbago.drawing.history import Arranged, Drawn, History, Mark, Step, steps_for
from plumbago.drawing.lighting import Lamp
from plumbago.drawing.planes import stacked
from plumbago.drawing.points import Points
from plumbago.drawing.retracing import checkpointing, in_batches, retraced
from plumbago.drawing.sheet import Sheet
from plumbago.drawing.sizes import Size, checked_dpi, size_in_mm, size_in_texels
from plumbago.drawing.stamping import Stamping
from plumbago.drawing.storage.shelf import Shelf
from plumbago.drawing.sweeping import Claim, Runs, sweep, whole
from plumbago.drawing.tiles import in_runs
from plumbago.drawing.undoing import patch_before, swap, take_off
from plumbago.errors import PlumbagoError, PlumbagoWarning, unknown_name
from plumbago.formats.stroke import Stroke, stroke_of
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Backend
from plumbago.media.recipes import BLENDER, built_in
from plumbago.media.tools import ERASER, Tool
from plumbago.paper.sources import PaperSource, load_paper
from plumbago.profiling import span

if TYPE_CHECKING:
    from plumbago.drawing.live import LiveStroke

__all__ = ["Easel", "Mark", "Progress"]

MODELS = ("swept", "classic")

Result = TypeVar("Result")


class Easel:
    """Its history is the truth, and the tiles follow from it. One thread changes it; others read under `lock`."""

    def __init__(
        self,
        paper: PaperSource = "cartridge",
        size: Size = "A4",
        dpi: float = 300,
        seed: int = 0,
        backend: str = "auto",
        model: str = "swept",
    ) -> None:
        size_mm, dpi, seed = size_in_mm(size), checked_dpi(dpi), checked_seed(seed)
        if model not in MODELS:
            raise unknown_name("model", model, MODELS)
        if model == "classic" and backend not in ("auto", "numpy"):
            raise PlumbagoError(f"the classic model runs on the numpy backend alone, not on {backend}")
        kernels = open_backend("numpy" if model == "classic" else backend)
        self.model, self.timeline, self.lock = model, History(), threading.RLock()
        self.shelf = Shelf(self.timeline)
        ground = Ground(load_paper(paper, dpi, *size_in_texels(size_mm, dpi)), size_mm, seed, kernels)
        self.sheet = Sheet(ground, self.shelf)
        self.on_change: Callable[[], None] = lambda: None
        self.in_hand: list[LiveStroke] = []
        self._lamp, self._layer = Lamp(), 0
        self._torn = self.is_undoing = self.lost_gpu = False
        self._stampings: dict[int, Stamping] = {}
        self.points = Points(self.timeline)

    @property
    def history(self) -> list[Mark]:
        """The strokes that make the drawing."""
        return [(step.stroke, step.tool) for step in self.timeline.drawn()]

    def strokes(self) -> list[Stroke]:
        """Those on show, from the lowest layer up, each with a style that says all about its tool."""
        steps = on_show(self.timeline.drawn(), self.sheet.arrangement)
        return [stroke_of(step.stroke.samples, step.tool.style(step.worn_mm)) for step in steps]

    def sharpen(self, tool: Tool | None = None) -> None:
        """Without a tool, every pencil."""
        with self.lock:
            self.points.sharpen(tool)
        self.on_change()

    def check_tool(self, tool: Tool) -> None:
        if self.model == "classic" and (tool.wears or not (tool.grade or tool.recipe == built_in()[ERASER])):
            lacking = "wear" if tool.wears else tool.name
            raise PlumbagoError(f"the classic model has no {lacking}; it draws with the graphite grades and the eraser")

    @property
    def lamp(self) -> Lamp:
        return self._lamp

    @lamp.setter
    def lamp(self, lamp: Lamp) -> None:
        if lamp != self._lamp:
            self._lamp = lamp
            self.on_change()

    @property
    def layer(self) -> int:
        """The key of the layer that new strokes go on."""
        keys = self.sheet.arrangement.keys
        return self._layer if self._layer in keys else keys[-1]

    @layer.setter
    def layer(self, key: int) -> None:
        self._layer = key
        self.on_change()

    @property
    def next_number(self) -> int:
        return max([self.timeline.next_number, *(stroke.number + 1 for stroke in self.in_hand)])

    def surviving(self, action: Callable[[], Result]) -> Result:
        """If a GPU fails during `action`, the drawing moves to the processor and the action is done again."""
        sheet = self.sheet
        try:
            return action()
        except (PlumbagoError, PlumbagoWarning, OSError):
            raise
        except Exception as error:  # CuPy and the driver have many kinds; a fault of ours will only come again
            if sheet.backend.name != "cuda":
                raise
            reason = str(error).strip().partition("\n")[0] or type(error).__name__
        with self.lock:
            if self.sheet.backend.name == "cuda":
                self.start_over(open_backend("cpu"))
                self.lost_gpu = True
                warnings.warn(f"the GPU failed ({reason}), so drawing goes on with the cpu backend", PlumbagoWarning, 1)
        return action()

    def exclusively(self, action: Callable[[], Result]) -> Result:
        """For whatever needs the tiles to agree with the history. An action must change the history last."""

        def attempt() -> Result:
            if self._torn:
                self.start_over(self.sheet.backend)
            self._torn = True  # and so it stays if Ctrl-C or an error cuts the action short
            result = action()
            self._torn = False
            return result

        with self.lock:
            return self.surviving(attempt)

    def _change(self, action: Callable[[], None]) -> None:
        self.exclusively(action)
        self.on_change()

    def start_over(self, backend: Backend) -> None:
        """Make the sheet anew, from what the document holds and from the strokes."""
        old, store, self._torn, self._stampings = self.sheet, self.shelf.store, True, {}
        sheet = Sheet(Ground(old.paper, old.size_mm, old.seed, backend), self.shelf)
        sheet.arrangement = self.timeline.arrangement
        for key, tiles in old.layers.items() if self.model == "swept" else ():
            new = sheet.tiles(key)
            new.editions = tiles.editions.copy()
            for lost in in_runs(np.flatnonzero(new.editions != (store.editions_of(key) if store else 0))):
                new.write(lost, retraced(sheet.ground, self.timeline, key, lost))
        self.sheet = sheet
        if self.model == "classic":
            self._deposit(self.timeline.drawn())
        for stroke in self.in_hand:
            stroke.lay_again()
        self._torn = False

    def apply(self, layer: int, runs: Runs, claim: Claim, only: Region | None = None) -> None:
        tiles = self.sheet.tiles(layer)
        if self.model == "swept":
            sweep(tiles, runs, claim, only)
        else:
            self._stampings.setdefault(layer, Stamping(tiles)).apply(runs, claim)

    def _deposit(self, steps: Sequence[Drawn]) -> None:
        for layer, run in itertools.groupby(steps, lambda step: step.layer):
            self.apply(layer, whole(list(run)), self.sheet.tiles(layer).count_change)

    def entangled(self, layer: int, tiles: set[int]) -> set[int]:
        """With all tiles of the blenders in hand that have crossed them, and so may have carried something off."""
        blenders = [each.tiles for each in self.in_hand if each.layer == layer and each.tool.medium == BLENDER]
        while joined := [under for under in blenders if not (under.isdisjoint(tiles) or under <= tiles)]:
            tiles = tiles.union(*joined)
        return tiles

    @contextmanager
    def beneath_hands(self, layer: int, tiles: set[int] | None = None) -> Iterator[None]:
        """Takes the strokes in hand off some tiles, and then lays them on again, since they will end up on top."""
        onto = self.sheet.tiles(layer)
        chosen = np.array(sorted(onto.settled if tiles is None else self.entangled(layer, tiles)), np.int64)
        if len(chosen):
            onto.write(chosen, stacked([onto.settled.pop(tile) for tile in chosen.tolist()]))
        yield
        if len(chosen) and self.model == "classic":  # its state is not in the tiles
            self.start_over(self.sheet.backend)
        elif len(chosen):
            for stroke in self.in_hand:
                if stroke.layer == layer and not stroke.tiles.isdisjoint(chosen.tolist()):
                    stroke.lay_again(Region(self.sheet.ground, chosen))

    def _draw(self, steps: Sequence[Drawn], present: int | None) -> None:
        """`present` is how many steps there will be in the end, if undoing is to be quick then."""
        if self.timeline.steps[-1:] == steps[-1:]:  # the GPU failed at the very end
            return
        with self.beneath_hands(steps[0].layer):
            done, checkpoints = self.timeline.done, self.timeline.checkpoints
            checkpoints.forget_from(done)
            onto, places = self.sheet.tiles(steps[0].layer), range(done, done + len(steps))
            for some in [steps] if present is None else checkpointing(onto, checkpoints, steps, places, present):
                self._deposit(some)
            self.sheet.backend.wait()
            self.record(steps)

    def record(self, steps: Sequence[Drawn]) -> None:
        """Add strokes that are on the tiles already to the history."""
        self.timeline.add(steps)
        self.points.use(steps)

    def draw(self, marks: Sequence[Mark], progress: Progress | None = None, for_undoing: bool = True) -> None:
        """Unless `for_undoing`, no time or memory goes on making undo quick."""
        present = self.timeline.done + len(marks) if for_undoing else None
        for _, tool in marks if self.model == "classic" else ():
            self.check_tool(tool)
        total, done = sum(len(stroke) for stroke, _ in marks), 0
        for steps in in_batches(steps_for(marks, self.layer, self.next_number, self.points.wear_before(marks))):
            with span("draw", strokes=len(steps)):
                self._change(partial(self._draw, steps, present))
            done += sum(len(step.stroke) for step in steps)
            if progress:
                progress(done / total)

    def retrace(self, other: "Easel", progress: Progress | None = None) -> None:
        """On a blank easel: take over another's history, and draw it."""
        self.lamp, self.layer, timeline = other.lamp, other.layer, self.timeline
        for step in other.timeline.drawn(range(len(other.timeline.steps))):
            self.check_tool(step.tool)
        timeline.add(other.timeline.steps)
        self.points.sharpened = set(other.points.sharpened)
        timeline.done, places = 0, {id(step): place for place, step in enumerate(timeline.steps)}

        def draw(steps: Sequence[Drawn]) -> None:
            self._deposit(steps)
            self.sheet.backend.wait()
            timeline.done = places[id(steps[-1])] + 1

        for steps in in_batches(other.timeline.drawn()):
            self.exclusively(partial(draw, steps))
            if progress:
                progress(timeline.done / other.timeline.done)
        timeline.done, self.sheet.arrangement = other.timeline.done, other.sheet.arrangement

    def arrange(self, arrangement: Arrangement, amend: Step | None = None) -> Step | None:
        """Returns the step, which a slider that is still held gives as `amend`, so that one undo takes it all back."""
        if arrangement == self.sheet.arrangement:
            return amend
        step, timeline = Arranged(arrangement), self.timeline

        def change() -> None:
            timeline.done -= bool(timeline.done) and timeline.steps[timeline.done - 1] is amend
            timeline.add([step])
            self.sheet.arrangement = arrangement

        self._change(change)
        return step

    @property
    def _next_layer(self) -> int:
        return max(*self.sheet.layers, *self.sheet.arrangement.keys, 0) + 1

    @property
    def can_add_layer(self) -> bool:
        return self._next_layer < MAX_LAYERS

    def add_layer(self) -> None:
        key = self._next_layer
        self.arrange(self.sheet.arrangement.added(key, above=self.layer))
        self.layer = key

    def _cross(self, place: int, done: int) -> None:
        """Undo or redo the step there, which leaves `done` steps."""
        timeline, step = self.timeline, self.timeline.steps[place]
        if timeline.done == done:  # the GPU failed at the very end
            return
        if isinstance(step, Arranged) or self.model == "classic":
            timeline.done = done
            self.sheet.arrangement = timeline.arrangement
            if isinstance(step, Drawn):
                self.start_over(self.sheet.backend)
            return
        with self.beneath_hands(step.layer):
            onto, patch = self.sheet.tiles(step.layer), timeline.patches.pop(place, None)
            back = patch and swap(onto, patch)
            if not back and done == place:
                back = take_off(onto, timeline, step)
            elif not back:
                self._deposit([step])
            timeline.done = done
            timeline.keep_patch(place, back)
            self.points.cross(step, undone=done == place)

    def undo(self) -> bool:
        """Says whether there was anything to undo."""
        if done := self.timeline.done:
            self.exclusively(partial(self._cross, done - 1, done - 1))
            self.is_undoing = True
            self.on_change()
        return bool(done)

    def prepare_undo(self) -> None:
        """After an undo, work out ahead what the next will need. From another thread, it holds nobody up."""
        with self.lock:
            self.is_undoing, timeline, sheet = False, self.timeline, self.sheet
            place, then = timeline.done - 1, copy.copy(timeline)
            if self._torn or self.model == "classic" or place < 0 or place in timeline.patches:
                return
            then.steps = timeline.steps[: timeline.done]
            if not isinstance(step := then.steps[place], Drawn):
                return
            editions = (onto := sheet.tiles(step.layer)).editions.copy()
        with suppress(Exception):  # the undo itself will meet the fault again, and deal with it
            patch = patch_before(onto, then, step, self.lock)
            with self.lock:
                is_current = self.sheet is sheet and not self._torn and np.array_equal(onto.editions, editions)
                if is_current and timeline.steps[place : timeline.done] == [step]:
                    timeline.keep_patch(place, patch)

    def redo(self) -> bool:
        if possible := self.timeline.can_redo:
            self._change(partial(self._cross, self.timeline.done, self.timeline.done + 1))
        return possible

    def look(self, action: Callable[[Sheet], Result]) -> Result:
        self.exclusively(lambda: None)
        return self.surviving(lambda: action(self.sheet))

    def export(self, path: Path, progress: Progress | None = None) -> None:
        if path.suffix.lower() in STROKE_EXPORT_SUFFIXES:
            export_strokes(self.timeline.drawn(), self.sheet, path)
        else:
            self.look(lambda sheet: export_sheet(sheet, self.lamp, path, progress))
