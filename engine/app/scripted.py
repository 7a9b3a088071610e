"""The real window with a program's hand on the mouse, for measuring."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from plumbago.app.workspace import Workspace
from plumbago.scene.opening import Choices
from plumbago.view.context import Window, open_window

if TYPE_CHECKING:
    from plumbago.app.studio import Studio

SIZE = (1920, 1080)


@dataclass(frozen=True)
class Scripted:
    window: Window
    studio: "Studio"

    def frame(self) -> None:
        """One frame, waited for until OpenGL has done it."""
        self.studio.frame()
        self.window.gl.finish()

    def settle(self) -> None:
        self.frame()
        while self.studio.controls.gui_frames_due:
            self.frame()


@contextmanager
def scripted_studio(sheet_size: str, backend: str) -> Iterator[Scripted]:
    """With its first frame shown. Swaps do not wait for the display's refresh."""
    workspace = Workspace(None, Choices({"size": sheet_size}, backend=backend))
    with open_window(SIZE) as window:
        import glfw

        from plumbago.app.studio import Studio

        glfw.swap_interval(0)
        glfw.show_window(window.handle)
        glfw.poll_events()
        scripted = Scripted(window, Studio(window, workspace))
        scripted.frame()
        try:
            yield scripted
        finally:
            workspace.close()
        scripted.studio.release()
