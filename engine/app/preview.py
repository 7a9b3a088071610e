"""A trial stroke with the tool in hand, on the paper in use."""

from dataclasses import astuple
from typing import Any

import numpy as np

from plumbago.app.workspace import Workspace
from plumbago.drawing.easel import Easel
from plumbago.drawing.live import LiveStroke
from plumbago.drawing.picture import picture_of
from plumbago.formats.stroke import Stroke
from plumbago.media.tools import tool

SIZE_MM = (44.0, 12.0)


def _trial(workspace: Workspace) -> Easel:
    """Drawing it also loads the kernels, so the user's first stroke does not wait for them."""
    sheet, mouse = workspace.easel.sheet, workspace.mouse
    easel = Easel(sheet.paper, SIZE_MM, sheet.paper.dpi, backend=sheet.backend.name, model=workspace.easel.model)
    if workspace.erasing:
        shading = [Stroke([-2, SIZE_MM[0] + 2], y_mm, 0.6) for y_mm in np.arange(0, SIZE_MM[1] + 1, 1.5)]
        easel.draw(tool("2B", width_mm=3).paired_with(shading))
    along, (tilt_x, tilt_y) = np.linspace(0, 1, 60), mouse.tilt_on_sheet_deg(0)
    x_mm, y_mm = 5 + along * (SIZE_MM[0] - 10), SIZE_MM[1] / 2 + 2 * np.sin(along * 2 * np.pi)
    stroke = LiveStroke(easel, workspace.tool)
    stroke.extend(Stroke(x_mm, y_mm, mouse.pressure, tilt_x_deg=tilt_x, tilt_y_deg=tilt_y).samples)
    stroke.lift()
    return easel


class Preview:
    def __init__(self, gl: Any) -> None:
        self._gl = gl
        self._texture: Any = None
        self._shown: object = None

    def texture_id(self, workspace: Workspace) -> int:
        wanted = workspace.easel, workspace.easel.lamp, workspace.tool, astuple(workspace.mouse)
        if wanted != self._shown:
            picture = workspace.easel.surviving(lambda: picture_of(_trial(workspace).sheet, workspace.easel.lamp))
            if self._texture:
                self._texture.release()
            self._texture, self._shown = self._gl.texture(picture.shape[1::-1], 3, picture), wanted
            self._texture.build_mipmaps()
        return int(self._texture.glo)
