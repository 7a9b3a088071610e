"""Quilting as a texture. It lays out indices into the examples, which every layer then follows."""

import warnings
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.images import MIN_TRUE_DPI
from plumbago.kernels import open_backend
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import in_parallel
from plumbago.texture.base import DEFAULT_SIZE, MAIN, Texture
from plumbago.texture.evenness import evenly_lit
from plumbago.texture.quilt import Quilt, blocks
from plumbago.texture.quilt.atlas import guides_of
from plumbago.texture.quilt.examples import atlas_of, check_example, check_values, marked, usable_of, warn_of_faults
from plumbago.texture.quilt.filling import filled
from plumbago.texture.quilt.grid import Grid
from plumbago.texture.quilt.lattice import NO_LATTICE, find_lattice
from plumbago.texture.quilt.matcher import Matcher, Search, Term, allowed_corners
from plumbago.texture.quilt.transfer import Transfer
from plumbago.texture.window import Window

if TYPE_CHECKING:
    from plumbago.texture.quilt.settings import QuiltSettings

MIN_TILEABLE_SIDE = 8
MIN_CHOICE = 0.1
"""A rule's block shrinks until this share of the usable pixels are corners that it fits at."""
TRANSFER_BLOCK_PX = 24
MAX_FILLING_BLOCK_PX = 96
PIXELS_AT_ONCE = 2**16
"""numpy first widens their indices, which should stay in the cache."""


def _copied(atlas: Array, indices: Array) -> Array:
    pixels = np.empty((*indices.shape, atlas.shape[1]), atlas.dtype)
    rows = max(PIXELS_AT_ONCE // indices.shape[1], 1)

    def copy(first: int, end: int) -> None:
        for top in range(first * rows, end * rows, rows):
            atlas.take(indices[top : top + rows], 0, pixels[top : top + rows], "clip")  # the usual mode buffers

    in_parallel(copy, -(-len(indices) // rows), grain=2, runs=1)
    return pixels


class Quilted(Texture):
    def __init__(self, settings: "QuiltSettings", backend: str) -> None:
        self._settings, examples = settings, settings.example
        for example in examples:
            check_example(example)
            if not (settings.mask or settings.hole or settings.target):
                warn_of_faults(example, settings.flatten)
        if settings.flatten:
            examples = [replace(example, pixels=evenly_lit(example.pixels)) for example in examples]
        self.dpi = round(examples[0].dpi[0], 1) if min(examples[0].dpi) >= MIN_TRUE_DPI else None
        hole, self.backend = self._hole(), open_backend(backend).name
        self._usable = usable_of(examples, settings.mask, hole)
        made = {
            name: atlas_of(name, pictures, examples) for name, pictures in {MAIN: examples, **settings.layers}.items()
        }
        self._atlases = {name: atlas.reshape(-1, atlas.shape[2]) for name, (atlas, _) in made.items()}
        self.layers = {name: layer for name, (_, layer) in made.items()}
        self.size = (
            examples[0].size
            if hole is not None
            else settings.size or (settings.target.size if settings.target else DEFAULT_SIZE)
        )
        self._guides = guides_of(made[MAIN][0], self._usable)
        self._channels = len(self._guides)
        self._transfer: Transfer | None = None
        self._first_grey = self._guides[0][: examples[0].size[1], : examples[0].size[0]]
        self._lattice = find_lattice(self._first_grey) if len(examples) == 1 else NO_LATTICE
        kind = "random" if settings.variant == "random" else settings.search
        evens = settings.keep_contrast and not settings.target and hole is None
        search = Search(kind, settings.tolerance, int(settings.norm[1]), settings.stride_px, evens)
        if hole is not None:
            matcher = Matcher(self._guides, self._usable, self._block(), search, NO_LATTICE, open_backend(backend))
            self._filled = filled(matcher, hole, settings.seed, settings.variant == "cut")
        else:
            self.quilt = self._quilt(search, backend)

    def _hole(self) -> Array | None:
        settings, example = self._settings, self._settings.example[0]
        if settings.hole is None:
            return None
        if settings.size not in (None, example.size):
            raise PlumbagoError("filling a hole keeps the example's size, {}x{}; give no other".format(*example.size))
        hole = marked(settings.hole, example)
        if not hole.any():
            raise PlumbagoError(f"{settings.hole.name} has nothing to fill: a hole is white on black")
        return hole

    def _block(self) -> tuple[int, int]:
        settings, grey = self._settings, self._first_grey
        if not isinstance(settings.block_px, str):
            return settings.block_px
        largest = min(max(min(example.size) for example in settings.example) // 2, blocks.MAX_BLOCK)
        if settings.block_px == "stationarity":
            found = blocks.block_by_stationarity(grey)
            width, height = min(found[0], largest), min(found[1], largest)
            if (width, height) != found:
                message = "the stationarity rule gives a block of {}x{}, which would repeat; using {}x{}"
                warnings.warn(message.format(*found, width, height), PlumbagoWarning, stacklevel=2)
        else:
            limit = TRANSFER_BLOCK_PX if settings.target else MAX_FILLING_BLOCK_PX if settings.hole else largest
            if self._usable is not None:  # what is masked must not count
                known = self._usable[: grey.shape[0], : grey.shape[1]]
                grey = np.where(known, grey, np.uint8(grey[known].mean())) if known.any() else grey
            found = blocks.block_by_autocorrelation(grey, self._lattice, min(limit, largest))
            width, height = (max(side, 3 * (settings.overlap_px or 0)) for side in found)
        while self._usable is not None and max(width, height) > blocks.MIN_BLOCK:
            if (
                allowed_corners(self._usable.shape, self._usable, (width, height)).sum()
                >= MIN_CHOICE * self._usable.sum()
            ):
                break
            width, height = (max(side * 3 // 4, blocks.MIN_BLOCK) for side in (width, height))
        return width, height

    def _grid(self) -> Grid:
        settings, block = self._settings, self._block()
        overlap = settings.overlap_px or min(block) // 4
        if 3 * overlap > min(block):
            raise PlumbagoError(f"an overlap of {overlap} is more than a third of the {block[0]}x{block[1]} block")
        step = block[0] - overlap, block[1] - overlap
        if not settings.tileable:
            return Grid(step, overlap)
        if min(self.size) < MIN_TILEABLE_SIDE:
            raise PlumbagoError(f"a tileable quilt needs {MIN_TILEABLE_SIDE} pixels a side")
        axes = Grid(step, overlap, self.size).axes
        return Grid(step, min(overlap, max(int((axes[:, 0] // axes[:, 1]).min()) // 2, 1)), self.size)

    def _terms(self, strips: Array | None, places: Array) -> list[Term]:
        weight = self._transfer.overlap_weight if self._transfer else 1
        terms = [] if strips is None else [Term(guide, strips, None, weight) for guide in range(self._channels)]
        return terms + (
            [self._transfer.term(self._channels, places, self._settings.tileable)] if self._transfer else []
        )

    def _quilt(self, search: Search, backend: str) -> Quilt:
        settings, grid, guides = self._settings, self._grid(), self._guides
        if settings.target:
            check_values(settings.target)
            if not np.ptp(grey := settings.target.grey):
                raise PlumbagoError(f"{settings.target.name} is flat, so there is nothing in it to follow")
            self._transfer = Transfer(grey, guides[0], self._usable, self.size, grid.block, settings.target_weight)
            guides = [*guides, self._transfer.guide]
        lattice = NO_LATTICE if search.kind == "random" else self._lattice
        self.matcher, self.grid = (
            Matcher(guides, self._usable, grid.block, search, lattice, open_backend(backend)),
            grid,
        )
        indices = np.arange(guides[0].size, dtype=np.uint32).reshape(guides[0].shape)
        cut, reach = (
            settings.variant == "cut",
            settings.reach or (1 if len(lattice) else 2),
        )  # a patch drifts out of phase
        return Quilt(self.matcher, grid, indices, settings.seed, cut=cut, reach=reach, terms=self._terms)

    def indices(self, window: Window) -> Array:
        """Of each pixel's source in the atlas, counted row by row."""
        if self._settings.hole is None:
            return np.asarray(self.quilt.windows(np.array([window[:2]]), window.width, window.height)[0])
        rows = np.clip(window.y + np.arange(window.height), 0, self.size[1] - 1)
        return np.asarray(self._filled[rows[:, None], np.clip(window.x + np.arange(window.width), 0, self.size[0] - 1)])

    def window(self, window: Window, names: Collection[str]) -> dict[str, Array]:
        indices = self.indices(window)
        return {name: _copied(self._atlases[name], indices) for name in names}
