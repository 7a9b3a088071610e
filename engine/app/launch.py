"""Starts the drawing window. OpenGL is imported only once a window is known to open."""

import warnings
from collections.abc import Callable
from pathlib import Path

from plumbago.app.workspace import Workspace
from plumbago.scene.opening import Choices
from plumbago.view.context import open_window


def _show(workspace: Workspace, say: Callable[[str], None]) -> None:
    with open_window() as window:
        from plumbago.app.studio import Studio

        say(f"Drawing with the {workspace.easel.sheet.backend.name} backend, shown by {window.gl.info['GL_RENDERER']}")
        studio = Studio(window, workspace)
        studio.run()
        studio.release()


def launch(source: Path | None, choices: Choices, say: Callable[[str], None]) -> None:
    with warnings.catch_warnings(record=True) as early:
        workspace = Workspace(source, choices)

    def show_warning(message: Warning | str, *_: object, **__: object) -> None:
        workspace.note(str(message))
        say(f"warning: {message}")

    for warning in early:
        show_warning(warning.message)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            _show(workspace, say)
    except BaseException:
        if path := workspace.rescue():
            say(f"The window had to close. Its unsaved drawing is in {path}")
        raise
