"""A Markov texture: its table, its cells and their grains. Each is made again only if what it needs has changed."""

from collections.abc import Collection
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from plumbago.errors import PlumbagoError, warn
from plumbago.formats.images import Picture
from plumbago.kernels.interface import Array
from plumbago.texture.base import DEFAULT_SIZE, MAIN, Texture
from plumbago.texture.markov.bank import BANK
from plumbago.texture.markov.cells import MAX_ACROSS, MAX_CELLS, kept_cells
from plumbago.texture.markov.chains import Chains
from plumbago.texture.markov.composition import kept_composition
from plumbago.texture.markov.grains import Axis, Grains, Shape
from plumbago.texture.markov.joint import Joint
from plumbago.texture.markov.learning import learned
from plumbago.texture.reduction import middle_of
from plumbago.texture.tones import MAX_LEARNED_SIDE, Palette, lightness_of, nearest_tones, palette_of
from plumbago.texture.whole import sample_of
from plumbago.texture.window import Window

if TYPE_CHECKING:
    from plumbago.texture.markov.settings import MarkovSettings

USUAL_GRAIN_PX, MIN_BLOB_PX = 8, 3
MIN_EXAMPLE_SIDE = 8
NOTICED_CHANGE = 0.005
SPLINE_REACH = 3
MEASURED_CELLS = 2**20


@lru_cache(maxsize=2)
def _learned(example: Picture, count: int, width: int, height: int) -> tuple[Chains, Palette]:
    sample = sample_of(middle_of(example, MAX_LEARNED_SIDE), MIN_EXAMPLE_SIDE)
    tones = nearest_tones(lightness_of(sample), count)
    count = max(int(tones.max()) + 1, 2)
    shape = count, width, height
    return Chains(learned(tones, *shape), for_joins=Joint.counted(tones, *shape)), palette_of(sample, tones, count)


@lru_cache(maxsize=2)
def _given(table: str) -> tuple[Chains, float]:
    written = Joint.read(table)
    try:
        joint = written.balanced()
    except PlumbagoError as error:
        raise PlumbagoError(f"table: {error}") from None
    return Chains(joint), joint.deviation_from(written)


@lru_cache(maxsize=4)
def _banked(name: str) -> Chains:
    return Chains(BANK[name]())


def _chains_of(settings: "MarkovSettings") -> tuple[Chains, Palette]:
    if settings.example is not None:
        return _learned(settings.example, *settings.learned_shape)
    chains, change = _given(settings.table) if settings.table else (_banked(settings.preset), 0.0)
    if change > NOTICED_CHANGE:
        warn(f"the table disagrees with itself where windows overlap, so {change:.1%} of its weight was moved")
    return chains, Palette.grey(chains.joint.tones)


def _joining(side_px: int, grain_px: int, cells: int | None) -> Axis:
    """Whole cells fit the side; if their number is given, they fit a whole number of times."""
    unit = cells or 1
    if unit > side_px:
        raise PlumbagoError(f"{cells} cells do not fit a tile's side of {side_px} pixels")
    return Axis(side_px, unit * min(max(round(side_px / (unit * grain_px)), 1), side_px // unit))


class Markov(Texture):
    def __init__(self, settings: "MarkovSettings", backend: str) -> None:
        chains, self._palette = _chains_of(settings)
        width_px = settings.grain_px or (USUAL_GRAIN_PX if settings.example is None else 1)
        grain, given = (width_px, settings.grain_height_px or width_px), settings.cells
        self.size = settings.size or ((given[0] * grain[0], given[1] * grain[1]) if given else DEFAULT_SIZE)
        axes = Axis(grain[0], 1), Axis(grain[1], 1)
        if settings.tileable:
            across, down = map(_joining, self.size, grain, given or (None, None))
            axes = across, down
        repeats = settings.tileable or bool(given and settings.size)
        if given or repeats:
            columns, rows = shown = given or (axes[0].cells, axes[1].cells)
        else:  # the rows suit the finest grain, so that every grain is drawn on the same cells
            shown = -(-self.size[0] // grain[0]), -(-self.size[1] // grain[1])
            columns, rows = self.size[0] + SPLINE_REACH, shown[1] + SPLINE_REACH
        if columns * rows > MAX_CELLS or columns > MAX_ACROSS + SPLINE_REACH:
            raise PlumbagoError(
                f"{columns}x{rows} cells are too many: the limit is {MAX_CELLS:,}, and {MAX_ACROSS:,} in a row; "
                "set cells to fewer, and they will repeat"
            )
        self.joint = chains.joint
        self.cells = kept_cells(chains, settings.seed, columns, rows if repeats else None).rows(rows)
        shape: Shape = settings.grain_shape or ("blob" if min(grain) >= MIN_BLOB_PX else "square")
        self._grains = Grains(self.cells, repeats, self.joint.tones, axes, shape, settings.grain_density)
        self._composition, self.dpi = None, self._palette.sample.dpi
        if settings.dark or settings.light:
            self._composition = kept_composition(
                settings.dark, settings.light, self.size, settings.tileable, settings.seed, backend
            )
        self.layers = {MAIN: self._composition.layer if self._composition else self._palette.sample.layer}
        self.notes = self._notes(*shown)

    def _notes(self, columns: int, rows: int) -> tuple[str, ...]:
        """Of a large field, a strip is measured from top to bottom."""
        joint = self.joint
        cells = self.cells[:rows, : min(columns, max(MEASURED_CELLS // rows, joint.width))]
        count = max(cells.shape[0] - joint.height + 1, 0) * max(cells.shape[1] - joint.width + 1, 0)
        if count < 2:
            return ()
        deviation = Joint.counted(cells, joint.tones, joint.width, joint.height).deviation_from(joint)
        return (
            f"Window frequencies deviate from the table by {deviation:.1%}; "
            f"{count:,} independent windows would by about {joint.deviation_by_chance(count):.1%}",
        )

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        tones = self._grains.tones(window)
        if self._composition:
            return {MAIN: self._composition.pixels(window, tones / np.float32(self.joint.tones - 1))}
        return {MAIN: self._palette.pixels(tones)}
