"""Starts a window. OpenGL is imported only once one is known to open."""

import os
import signal
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from plumbago.app.work import Work
from plumbago.app.workspace import Workspace
from plumbago.devices.sources import PenOptions
from plumbago.drawing.storage.database import journal_of
from plumbago.errors import PlumbagoError, PlumbagoWarning
from plumbago.formats.files import is_file
from plumbago.media.reading import STROKE_SUFFIXES
from plumbago.scene.opening import Choices
from plumbago.stopping import ENDINGS, removed_on_stop
from plumbago.view.context import Window, open_window

if TYPE_CHECKING:
    from plumbago.app.studio import Studio
    from plumbago.devices.table.table import Table


@contextmanager
def warnings_to(warn: Callable[[str], None]) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", PlumbagoWarning)
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        yield


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Logging out may send one signal after another."""
    with ExitStack() as stack:
        for ending in ENDINGS:
            stack.callback(signal.signal, ending, signal.signal(ending, signal.SIG_IGN))
        yield


@contextmanager
def rescuing(work: Work, say: Callable[[str], None]) -> Iterator[None]:
    """If the window cannot go on."""
    try:
        yield
    except BaseException:
        try:
            with _undisturbed():
                if path := work.rescue():
                    say(f"The window had to close. Its unsaved {work.KIND} is in {path}")
        except PlumbagoError as error:
            say(f"The window had to close, and {error}")
        raise


def _has_own_size(source: Path | None) -> bool:
    return source is not None and is_file(source) and source.suffix.lower() not in STROKE_SUFFIXES


def _studio_in(window: Window, workspace: Workspace, pens: PenOptions, table: "Table | None") -> "Studio":
    if table:
        from plumbago.app.table.studio import TableStudio

        return TableStudio(window, workspace, pens, table)
    from plumbago.app.studio import Studio

    return Studio(window, workspace, pens)


def launch(
    source: Path | None, choices: Choices, say: Callable[[str], None], pens: PenOptions, table: "Table | None"
) -> None:
    if table and not _has_own_size(source):
        choices = replace(choices, sheet={"size": tuple(table.size_mm)} | choices.sheet)
    made = source if source and not os.path.lexists(source) else None
    unmake, studio = ExitStack(), None
    for file in (made, journal_of(made)) if made else ():
        unmake.enter_context(removed_on_stop(file))
    with unmake, warnings.catch_warnings(record=True) as early:
        workspace = Workspace(source, choices)
        unmake = unmake.pop_all()

    def warn(message: str) -> None:
        workspace.note(message)
        say(f"warning: {message}")

    for warning in early:
        warn(str(warning.message))
    with unmake, rescuing(workspace, say), warnings_to(warn), ExitStack() as stack:
        if made:  # a window that cannot open leaves no blank drawing behind
            unmake.callback(lambda: None if studio else made.unlink(missing_ok=True))
        window = stack.enter_context(open_window())
        from plumbago.view.events import wake

        say(f"Drawing with the {workspace.easel.sheet.backend.name} backend, shown by {window.gl.info['GL_RENDERER']}")
        studio = _studio_in(window, workspace, pens, table)
        unmake.close()
        stack.callback(studio.pens.close)  # their threads call glfw
        workspace.wake = wake
        for orphan in workspace.orphans:
            say(f"The panel offers to recover an unnamed drawing: {orphan.description} ({orphan.path})")
        try:
            studio.run()
        finally:
            workspace.wake = lambda: None
        workspace.close()
        studio.release()
