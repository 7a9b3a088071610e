"""A framebuffer that outlives the swap, so that a frame need paint only what has changed."""

from collections.abc import Iterable
from typing import Any

from OpenGL import GL

from plumbago.view.camera import Area


class KeptScreen:
    def __init__(self, gl: Any, size: tuple[int, int], back: Any = None) -> None:
        """`back` is a framebuffer to use in place of the window's back buffer."""
        self._back, self._colours = back or gl.screen, gl.renderbuffer(size)
        self.size, self.target = size, gl.framebuffer(self._colours)

    def _copy(self, source: int, destination: int, area: Area) -> None:
        GL.glDisable(GL.GL_SCISSOR_TEST)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, source)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, destination)
        box = area.left, self.size[1] - area.bottom, area.right, self.size[1] - area.top
        GL.glBlitFramebuffer(*box, *box, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._back.glo)

    def show(self, areas: Iterable[Area] | None = None) -> None:
        """Copy it, or just some areas, to the window's back buffer, which is left bound."""
        self._back.use()
        for area in [Area(0, 0, *self.size)] if areas is None else areas:
            self._copy(self.target.glo, self._back.glo, area)

    def keep(self, area: Area) -> None:
        """Take over what has been drawn on the back buffer there."""
        self._copy(self._back.glo, self.target.glo, area)

    def release(self) -> None:
        self.target.release()
        self._colours.release()
