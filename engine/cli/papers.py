"""The commands about papers."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from plumbago.cli.terminal import say
from plumbago.errors import PlumbagoError

app = typer.Typer(help="Papers to draw on.", no_args_is_help=True)


@app.command("list")
def list_papers() -> None:
    """List the papers that --paper knows by name."""
    from plumbago.paper.catalogue import recipes
    from plumbago.paper.library import facts_of, own_papers

    papers = dict(recipes())
    for name, path in own_papers().items():
        try:
            papers[name] = facts_of(path)
        except PlumbagoError as error:
            say(f"warning: {error}")
    for name, facts in papers.items():
        print(f"{name:<{max(map(len, papers))}} {facts['grammage_gsm']:>5g} g/m2  {facts['description']}")


@app.command("import")
def import_paper(
    scans: Annotated[
        list[Path], Argument(metavar="SCAN...", help="One scan, or up to four of a sheet turned between them.")
    ],
    name: Annotated[str | None, Option(help="For --paper.  [default: the first scan's]")] = None,
    light: Annotated[
        str, Option(metavar="SIDE|DEGREES", help="top, left, bottom, right, auto, or none for a height map.")
    ] = "auto",
    dpi: Annotated[float | None, Option(metavar="N", help="Of the scans.  [default: as they record]")] = None,
    grammage: Annotated[float, Option(metavar="G/M2", help="A heavier sheet dents more deeply.")] = 160,
    tooth: Annotated[
        float, Option(metavar="N", help="0.1 is as smooth as bristol, 0.5 as rough as watercolour.")
    ] = 0.25,
    replace: Annotated[bool, Option("--replace", help="Overwrite a paper of that name.")] = False,
) -> None:
    """Recover a paper's relief from scans, and keep it under a name."""
    import re

    from plumbago.paper.importing import imported
    from plumbago.paper.library import path_for, write_paper

    path = path_for(re.sub(r"[^\w-]+", "-", scans[0].stem).strip("-") if name is None else name, replace)
    heights, facts = imported(scans, light, dpi, grammage, tooth)
    write_paper(path, heights, facts)
    size = f"{heights.shape[1]}x{heights.shape[0]} at {facts['dpi']:g} dpi"
    say(f"{path.stem}: {size} from {facts['description']}; kept in {path}")
