"""The command that opens the window for exploring textures."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from plumbago.cli.drawing import Backend
from plumbago.cli.terminal import announce_compiling, say


def explore(
    scene: Annotated[
        Path | None, Argument(metavar="[SCENE]", help="A texture's scene, or a picture that 'texture' or 'batch' made.")
    ] = None,
    backend: Backend = "auto",
) -> None:
    """Open a window to explore textures in."""
    from plumbago.app.explore.launch import open_explorer

    announce_compiling()
    with open_explorer(scene, backend, say) as explorer:
        explorer.run()
