"""The commands about papers."""

import typer

app = typer.Typer(help="Papers to draw on.", no_args_is_help=True)


@app.command("list")
def list_papers() -> None:
    """List the papers that --paper knows by name."""
    from plumbago.paper.catalogue import recipes

    for name, recipe in recipes().items():
        print(f"{name:<13}{recipe['grammage_gsm']:>4} g/m2  {recipe['description']}")
