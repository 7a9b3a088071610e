"""Starts the drawing window. OpenGL is imported only once a window is known to open."""

from collections.abc import Callable
from pathlib import Path

from plumbago.app.workspace import Workspace
from plumbago.scene.opening import Choices
from plumbago.view.context import open_window


def launch(source: Path | None, choices: Choices, say: Callable[[str], None]) -> None:
    workspace = Workspace(source, choices)
    with open_window() as window:
        from plumbago.app.studio import Studio

        say(f"Drawing with the {workspace.easel.sheet.backend.name} backend, shown by {window.gl.info['GL_RENDERER']}")
        studio = Studio(window, workspace)
        studio.run(say)
        studio.release()
