"""The panel's picture of a trial stroke."""

from dataclasses import astuple
from typing import Any

from plumbago.app.trial import trial
from plumbago.app.warming import Warming
from plumbago.app.workspace import Workspace
from plumbago.drawing.picture import picture_of


class Preview:
    def __init__(self, gl: Any, warming: Warming) -> None:
        self._gl, self._warming = gl, warming
        self._texture: Any = None
        self._shown: object = None

    def texture_id(self, workspace: Workspace) -> int:
        """While a job runs, which may be compiling the tool's kernels, it is that of the tool before."""
        easel, tried = workspace.easel, workspace.tool
        wanted = easel, easel.lamp, tried, round(workspace.wear.worn_width_mm(tried), 2), astuple(workspace.mouse)
        self._warming.warm([tried])
        if wanted != self._shown and (not self._texture or not workspace.job):
            picture = easel.surviving(lambda: picture_of(trial(workspace, tried).sheet, easel.lamp))
            if self._texture:
                self._texture.release()
            self._texture, self._shown = self._gl.texture(picture.shape[1::-1], 3, picture), wanted
            self._texture.build_mipmaps()
        return int(self._texture.glo)
