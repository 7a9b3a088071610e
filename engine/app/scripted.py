"""The real window with a program's hand on the mouse, for measuring."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from plumbago.app.workspace import Workspace
from plumbago.devices.sources import PenOptions
from plumbago.drawing.sizes import Size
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
def scripted_studio(
    sheet_size: Size, backend: str, document: Path | None = None, pens: PenOptions | None = None
) -> Iterator[Scripted]:
    """With its first frame shown. Swaps do not wait for the display's refresh."""
    workspace = Workspace(document, Choices({"size": sheet_size}, backend=backend))
    with closing(workspace), open_window(SIZE) as window:
        import glfw

        from plumbago.app.studio import Studio

        glfw.swap_interval(0)
        glfw.show_window(window.handle)
        glfw.poll_events()
        scripted = Scripted(window, Studio(window, workspace, pens or PenOptions()))
        scripted.frame()
        yield scripted
        scripted.studio.release()
