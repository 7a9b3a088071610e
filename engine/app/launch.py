"""Starts a window. OpenGL is imported only once one is known to open."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from plumbago.app.work import Work
from plumbago.app.workspace import Workspace
from plumbago.errors import PlumbagoWarning
from plumbago.scene.opening import Choices
from plumbago.view.context import open_window


@contextmanager
def warnings_to(warn: Callable[[str], None]) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", PlumbagoWarning)
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        yield


@contextmanager
def rescuing(work: Work, say: Callable[[str], None]) -> Iterator[None]:
    """If the window cannot go on."""
    try:
        yield
    except BaseException:
        if path := work.rescue():
            say(f"The window had to close. Its unsaved {work.KIND} is in {path}")
        raise


def launch(source: Path | None, choices: Choices, say: Callable[[str], None]) -> None:
    with warnings.catch_warnings(record=True) as early:
        workspace = Workspace(source, choices)

    def warn(message: str) -> None:
        workspace.note(message)
        say(f"warning: {message}")

    for warning in early:
        warn(str(warning.message))
    with rescuing(workspace, say), warnings_to(warn), open_window() as window:
        import glfw

        from plumbago.app.studio import Studio

        say(f"Drawing with the {workspace.easel.sheet.backend.name} backend, shown by {window.gl.info['GL_RENDERER']}")
        studio = Studio(window, workspace)
        workspace.wake = glfw.post_empty_event
        for orphan in workspace.orphans:
            say(f"The panel offers to recover an unnamed drawing: {orphan.description} ({orphan.path})")
        try:
            studio.run()
        finally:
            workspace.wake = lambda: None
        workspace.close()
        studio.release()
