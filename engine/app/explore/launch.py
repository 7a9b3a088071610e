"""Starts the exploring window. OpenGL is imported only once one is known to open."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from plumbago.app.explore.building import overheard
from plumbago.app.explore.exploration import Exploration
from plumbago.app.launch import rescuing, warnings_to
from plumbago.checks import chosen_name
from plumbago.kernels import BACKEND_NAMES, open_backend
from plumbago.view.context import open_window

if TYPE_CHECKING:
    from plumbago.app.explore.explorer import Explorer


@contextmanager
def open_explorer(
    source: Path | None, backend: str, say: Callable[[str], None], size: tuple[int, int] | None = None
) -> Iterator["Explorer"]:
    exploration: Exploration | None = None

    def warn(message: str) -> None:
        if not overheard(message) and exploration and message not in exploration.notice:
            exploration.note(message)

    if (backend := chosen_name("backend", backend, BACKEND_NAMES)) != "auto":
        open_backend(backend)  # the panel could not mend this mistake
    with ExitStack() as stack:
        stack.enter_context(warnings_to(warn))
        exploration = Exploration(source, backend)
        stack.enter_context(rescuing(exploration, say))
        window = stack.enter_context(open_window(size))
        from plumbago.app.explore.explorer import Explorer

        explorer = Explorer(window, exploration)
        stack.callback(explorer.release)
        yield explorer
