"""The sheet as textures. A page is a square of it at one level of detail, and exists only while it is looked at.

Level n has the sheet's resolution halved n times, and areas here are in that level's texels.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from PIL import Image, ImageOps

from plumbago import profiling
from plumbago.drawing.arrangement import Arrangement
from plumbago.drawing.lighting import Lamp, lighting_of
from plumbago.drawing.marks import with_colours, word_planes
from plumbago.drawing.sheet import Sheet
from plumbago.kernels.interface import TILE, Array
from plumbago.paper.paper import Paper, Surface
from plumbago.texture.window import Window
from plumbago.units import texels_per_mm
from plumbago.view.camera import Area
from plumbago.view.passes import Pass

PAGE = 512
MARGIN = 4
"""Texels that a page shares with its neighbours, for slopes and filtering."""
SPARE_PAGES = 32
EXACT_LEVELS = 2
"""Coarser levels quilt a shrunken swatch: like paper, at a cost that does not grow with the sheet."""

Key = tuple[int, int, int]  # level, column, row


def _halved(words: Array) -> Array:
    channels = words.view(np.uint8).reshape(len(words), -1, 2, 4).astype(np.uint16)
    rows = channels[::2] + channels[1::2]
    return np.asarray((rows[:, :, 0] + rows[:, :, 1] + 2) >> 2, np.uint8)


class Page:
    def __init__(self, gl: Any, level: int, area: Area, paper: Array, marks: Array) -> None:
        self.level, self.area, self.stored = level, area, area.grown(MARGIN)
        size = self.stored.width, self.stored.height
        self.paper, *self.marks = (
            gl.texture(size, 4, np.ascontiguousarray(data)) for data in (paper, *word_planes(marks))
        )
        """It has a texture for each word of its marks, so three once colour has come onto it."""
        self.lit = gl.texture(size, 4)
        self.lit.repeat_x = self.lit.repeat_y = False
        self.target = gl.framebuffer(self.lit)
        self.lamp: Lamp | None = None
        """What `lit` was shaded with."""
        self.is_stale = False
        """The layers have changed since its marks were uploaded."""

    def write(self, tile: Area, marks: Array) -> Area | None:
        """Upload the part of a tile that lies on the page, and return that part."""
        if part := tile.within(self.stored):
            rows, columns = part.top - tile.top, part.left - tile.left
            marks = marks[rows : rows + part.height, columns : columns + part.width]
            words = word_planes(with_colours(marks) if len(self.marks) > 1 else marks)
            while len(self.marks) < len(words):
                self.marks.append(
                    self.paper.ctx.texture(self.paper.size, 4, bytes(4 * self.paper.width * self.paper.height))
                )
            place = part.left - self.stored.left, part.top - self.stored.top, part.width, part.height
            for texture, data in zip(self.marks, words, strict=True):
                texture.write(np.ascontiguousarray(data), place)
        return part

    def release(self) -> None:
        for owned in (self.target, self.lit, *self.marks, self.paper):
            owned.release()


class Pages:
    def __init__(self, gl: Any, sheet: Sheet) -> None:
        self._gl, self._sheet, self._shading = gl, sheet, Pass(gl, "sheet")
        self._pages: dict[Key, Page] = {}  # the most recently seen last
        self._levels: dict[int, tuple[Paper, Surface]] = {}
        self.texels_uploaded = self.texels_shaded = 0
        self._arrangement = Arrangement()
        self._underlay = gl.texture((1, 1), 3)

    def bounds(self, level: int) -> Area:
        return Area(0, 0, -(-self._sheet.width >> level), -(-self._sheet.height >> level))

    def _level(self, level: int) -> tuple[Paper, Surface]:
        sheet = self._sheet
        if level not in self._levels:
            paper, surface = sheet.paper.reduced(level) if level else sheet.paper, sheet.surface
            if level >= EXACT_LEVELS:
                surface = Surface(paper, sheet.width >> level, sheet.height >> level, sheet.seed, sheet.backend)
            self._levels[level] = paper, surface
        return self._levels[level]

    def _load(self, level: int, column: int, row: int) -> Page:
        bounds = self.bounds(level)
        left, top = column * PAGE, row * PAGE
        area = Area(left, top, min(left + PAGE, bounds.right), min(top + PAGE, bounds.bottom))
        stored, span = area.grown(MARGIN), 2 if 0 < level < EXACT_LEVELS else 1
        paper = self._level(level)[1].windows(np.array([stored[:2]]) * span, stored.width * span, stored.height * span)
        marks = self._marks(level, stored)
        with profiling.span("upload"):
            return Page(self._gl, level, area, _halved(paper[0]) if span > 1 else paper[0], marks)

    def _marks(self, level: int, area: Area) -> Array:
        self.texels_uploaded += area.width * area.height
        return self._sheet.marks_in(Window(area.left, area.top, area.width, area.height), level)

    def _upload_underlay(self, image: Image.Image) -> None:
        side_px = self._gl.info["GL_MAX_TEXTURE_SIZE"]
        image = ImageOps.contain(image, (side_px, side_px)) if max(image.size) > side_px else image
        self._underlay.release()
        self._underlay = self._gl.texture(image.size, 3, image.tobytes())
        self._underlay.repeat_x = self._underlay.repeat_y = False
        self._underlay.build_mipmaps()

    def follow_arrangement(self) -> bool:
        """Says whether the sheet now looks different."""
        old, new = self._arrangement, self._sheet.arrangement
        if old is new or (old.looks, old.underlay) == (new.looks, new.underlay):
            return False
        if new.underlay and not (old.underlay and old.underlay.backdrop is new.underlay.backdrop):
            self._upload_underlay(new.underlay.backdrop.image)
        for page in self._pages.values():
            page.lamp, page.is_stale = None, page.is_stale or old.looks != new.looks
        self._arrangement = new
        return True

    def _place_underlay(self, page: Page) -> None:
        self._shading.set(underlay_strength=self._arrangement.underlay_strength)
        if underlay := self._arrangement.underlay:
            x, y, width, height = np.divide(underlay.window(texels_per_mm(self._sheet.paper.dpi)), 2**page.level)
            left, top = page.stored[:2]
            self._shading.set(to_underlay=(1 / width, 1 / height, (left - x) / width, (top - y) / height))

    def _shade(self, page: Page, areas: Iterable[Area], lamp: Lamp) -> None:
        quads = np.array([area.corners for area in areas]) - page.stored[:2]
        self._shading.set(**lighting_of(self._level(page.level)[0], lamp)._asdict(), is_coloured=len(page.marks) > 1)
        self._place_underlay(page)
        with profiling.span("shade"):
            marks = dict(zip(("marks", "absorbed", "added"), page.marks, strict=False))
            self._shading.run(page.target, quads, paper=page.paper, underlay=self._underlay, **marks)
        self.texels_shaded += int((quads[:, 3] - quads[:, 0]).prod(axis=1).sum())
        page.lamp = lamp

    def lit(self, level: int, area: Area, lamp: Lamp) -> list[Page]:
        """The pages under an area, ready to show."""
        if not (seen := area.within(self.bounds(level))):
            return []
        pages = []
        for row in range(seen.top // PAGE, -(-seen.bottom // PAGE)):
            for column in range(seen.left // PAGE, -(-seen.right // PAGE)):
                key = level, column, row
                page = self._pages[key] = self._pages.pop(key) if key in self._pages else self._load(*key)
                if page.is_stale:
                    page.write(page.stored, self._marks(level, page.stored))
                    page.is_stale = False
                if page.lamp != lamp:
                    self._shade(page, [page.stored], lamp)
                pages.append(page)
        return pages

    def keep_only(self, count: int) -> None:
        """Free all but the pages seen last and a few spare ones."""
        for key in list(self._pages)[: -count - SPARE_PAGES]:
            self._pages.pop(key).release()

    def refresh(self, tiles: Array, level: int) -> None:
        """Upload and shade changed tiles. Their pages at other levels are dropped, to be loaded again if wanted."""
        origins = self._sheet.ground.origins(tiles)
        for key, page in list(self._pages.items()):
            side, corners = TILE >> page.level, origins >> page.level
            touching = ((corners + side > page.stored[:2]) & (corners < page.stored[2:])).all(axis=1)
            if not touching.any():
                continue
            if page.level != level or page.lamp is None:
                self._pages.pop(key).release()
                continue
            marks = self._sheet.tile_marks(tiles[touching], level)
            places = (Area(x, y, x + side, y + side) for x, y in corners[touching].tolist())
            with profiling.span("upload", tiles=len(marks)):
                parts = [part for part in map(page.write, places, marks) if part]
            self.texels_uploaded += sum(part.width * part.height for part in parts)
            self._shade(page, [part.grown(1) for part in parts], page.lamp)  # a dent tilts its neighbours too

    def release(self) -> None:
        while self._pages:
            self._pages.popitem()[1].release()
        self._underlay.release()
        self._shading.release()
