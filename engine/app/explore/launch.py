"""Starts the exploring window. OpenGL is imported only once one is known to open."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from plumbago.app.explore.building import overheard
from plumbago.app.explore.exploration import Exploration
from plumbago.app.launch import guarding
from plumbago.checks import chosen_name
from plumbago.kernels import BACKEND_NAMES
from plumbago.view.context import open_window

if TYPE_CHECKING:
    from plumbago.app.explore.explorer import Explorer

SWITCH_INTERVAL_S = 0.0005
"""Every call to OpenGL lets another thread run Python for this long, and a frame makes hundreds."""


@contextmanager
def open_explorer(
    source: Path | None, backend: str, say: Callable[[str], None], size: tuple[int, int] | None = None
) -> Iterator["Explorer"]:
    exploration, interval_s = (
        Exploration(source, chosen_name("backend", backend, BACKEND_NAMES)),
        sys.getswitchinterval(),
    )

    def warn(message: str) -> None:
        if not overheard(message) and message not in exploration.notice:
            exploration.note(message)

    with guarding(exploration, warn, say), open_window(size) as window:
        from plumbago.app.explore.explorer import Explorer

        explorer = Explorer(window, exploration)
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        try:
            yield explorer
        finally:
            sys.setswitchinterval(interval_s)
            explorer.release()
