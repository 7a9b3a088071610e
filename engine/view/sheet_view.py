"""Shows a sheet through a camera, repainting only what has changed."""

import math
from typing import Any

import numpy as np

from plumbago.drawing.lighting import Lamp
from plumbago.drawing.sheet import Sheet
from plumbago.kernels.interface import MAX_LEVEL, TILE, Array
from plumbago.units import texels_per_mm
from plumbago.view.camera import Area, Camera, area_around
from plumbago.view.pages import MARGIN, Pages
from plumbago.view.passes import Pass

DESK_SRGB = (0.36, 0.355, 0.35)
CLUSTER_GAP_TEXELS = 128
"""Changes further apart than this, such as those of two pens, are repainted apart."""


def _clusters(origins: Array, gap: int) -> list[Array]:
    if len(origins) < 2:
        return [origins] * len(origins)
    for axis in (0, 1):
        ordered = origins[origins[:, axis].argsort()]
        if len(cuts := np.flatnonzero(np.diff(ordered[:, axis]) > gap)):
            return [cluster for part in np.split(ordered, cuts + 1) for cluster in _clusters(part, gap)]
    return [origins]


class SheetView:
    def __init__(self, gl: Any, sheet: Sheet) -> None:
        self.sheet, self.pages, self._laying = sheet, Pages(gl, sheet), Pass(gl, "page")
        self._per_mm = texels_per_mm(sheet.paper.dpi)
        self._shown: tuple[Any, Area, Camera, Lamp] | None = None

    def _level_for(self, camera: Camera) -> int:
        """The coarsest that still has a texel for every pixel."""
        return min(max(math.floor(math.log2(self._per_mm / camera.px_per_mm) + 1e-6), 0), MAX_LEVEL)

    def paint(self, target: Any, area: Area, camera: Camera, lamp: Lamp) -> bool:
        """Bring an area of a framebuffer, which nothing else may paint over, up to date. Says if it changed."""
        level, changed = self._level_for(camera), self.sheet.take_changed()
        if self.pages.follow_arrangement():
            self._shown = None
        if len(changed):
            self.pages.refresh(changed, level)
        if self._shown != (target, area, camera, lamp):
            self._shown = target, area, camera, lamp
            self.pages.keep_only(self._repaint(target, area, camera, lamp))
            return True
        painted = False
        for origins in _clusters(self.sheet.ground.origins(changed), CLUSTER_GAP_TEXELS << level):
            texels = area_around(np.concatenate([origins, origins + TILE])).grown(MARGIN << level)
            if dirty := area_around(camera.to_px(texels.corners / self._per_mm)).within(area):
                self._repaint(target, dirty, camera, lamp)
                painted = True
        return painted

    def _repaint(self, target: Any, area: Area, camera: Camera, lamp: Lamp) -> int:
        """Returns how many pages that took."""
        level, height = self._level_for(camera), target.height
        per_mm, bounds = self._per_mm / 2**level, self.pages.bounds(level)
        pages = self.pages.lit(level, area_around(camera.to_mm(area.corners) * per_mm).grown(MARGIN), lamp)
        target.scissor = area.left, height - area.bottom, area.width, area.height
        target.clear(*DESK_SRGB, 1.0, viewport=target.scissor)
        self._laying.set(texels_per_pixel=per_mm / camera.px_per_mm, desk=DESK_SRGB)
        corner, right, up = camera.to_mm([(0, height), (1, height), (0, height - 1)]) * per_mm
        edges = np.array([0, 0, self.sheet.width, self.sheet.height]) / 2**level
        for page in pages:
            # Outer pages reach past the sheet's edge, which the shader smooths.
            outline = np.where(np.equal(page.area, bounds), page.stored, page.area)
            quad = camera.to_px(Area(*outline).corners / per_mm) * (1, -1) + (0, height)
            to_texel = (*(right - corner), *(up - corner), *(corner - page.stored[:2]))
            self._laying.set(to_texel=to_texel, sheet=tuple(edges - page.stored[:2] * 2))
            self._laying.run(target, quad[None], lit=page.lit)
        target.scissor = None
        return len(pages)

    def release(self) -> None:
        self.pages.release()
        self._laying.release()
