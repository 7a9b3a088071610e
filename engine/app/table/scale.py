"""How large the sheet lies on the table."""

import math

import numpy as np

from plumbago.app.canvas import Canvas
from plumbago.app.workspace import Workspace
from plumbago.view.camera import Camera
from plumbago.view.table_picture import TablePicture


class TableScale:
    def __init__(self, workspace: Workspace, canvas: Canvas, picture: TablePicture) -> None:
        self._workspace, self._canvas, self._picture = workspace, canvas, picture

    @property
    def factor(self) -> float:
        """The table's millimetres to one of the sheet's."""
        return self._canvas.camera.px_per_mm / self._picture.px_per_mm

    @property
    def ratio(self) -> str:
        """Anything near true scale is told from it, since people will measure."""
        factor = self.factor
        if math.isclose(factor, 1):
            return "true scale"
        digits = 2 if abs(factor - 1) > 0.01 else 4
        return f"{round(factor, digits):g}:1" if factor > 1 else f"1:{round(1 / factor, digits):g}"

    def zoom_by(self, step: float) -> None:
        """To the next power of `step`, so that round scales and true scale are met on the way."""
        self._canvas.zoom_by(step ** (math.floor(math.log(self.factor, step) + 1e-6) + 1) / self.factor)

    def restore(self) -> None:
        """True scale, in the middle of the table; on its side if it fits only so."""
        sheet_mm, table_mm = np.array(self._workspace.easel.sheet.size_mm), np.array(self._picture.table.size_mm)
        turned = (sheet_mm > table_mm + 1).any() and (sheet_mm[::-1] <= table_mm + 1).all()
        x, y = self._picture.from_table(table_mm / 2).tolist()
        camera = Camera(px_per_mm=self._picture.px_per_mm, turn_deg=-90.0 if turned else 0.0)
        self._canvas.camera = camera.holding(sheet_mm / 2, (x, y))
