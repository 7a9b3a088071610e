"""Opens a drawing window with a texture for its paper. It is a process of its own, and may outlive this one."""

import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

from plumbago.scene.scene import Scene
from plumbago.scene.writing import write_scene

_DRAW_THEN_TIDY = (
    "import atexit, shutil, sys; atexit.register(shutil.rmtree, sys.argv.pop(1), True); "
    "from plumbago.cli import main; main()"
)


def draw_on(scene: Scene, name: str, backend: str, ended: Callable[[int], None]) -> None:
    """`ended` gets the exit status, on another thread. A drawing keeps its paper, so it never needs the scene again."""
    folder = Path(tempfile.mkdtemp(prefix="plumbago-paper-"))
    try:
        write_scene(paper := folder / f"{name}.toml", scene, {})
        options = ["draw", "--paper", str(paper), "--backend", backend]
        command = [sys.executable, "-P", "-c", _DRAW_THEN_TIDY, str(folder), *options]
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise

    def watch() -> None:
        status = process.wait()
        shutil.rmtree(folder, ignore_errors=True)
        ended(status)

    threading.Thread(target=watch, name="plumbago-drawing", daemon=True).start()
