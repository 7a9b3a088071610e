"""Finds the paper that a user names."""

import os
from pathlib import Path
from typing import TypeAlias

from numpy.typing import ArrayLike

from plumbago.checks import folded
from plumbago.errors import unknown_name
from plumbago.formats.files import is_file
from plumbago.paper import library
from plumbago.paper.builtin import builtin_paper
from plumbago.paper.catalogue import recipes
from plumbago.paper.paper import Paper
from plumbago.texture.methods import METHODS, read_recipe

PaperSource: TypeAlias = str | os.PathLike[str] | ArrayLike | Paper


def paper_names() -> list[str]:
    return [*recipes(), *library.own_papers()]


def names_a_file(source: str) -> bool:
    """Rather than a paper or a texture method, none of which has a dot or a slash."""
    return bool(Path(source).suffix) or len(Path(source).parts) > 1


def load_paper(source: PaperSource, dpi: float, width: int, height: int) -> Paper:
    """The paper for a sheet of width x height texels, from a name, a file or a 2-D array."""
    if isinstance(source, Paper):
        return source
    name, sheet = source.lower() if isinstance(source, str) else "", (dpi, width, height)
    if name in recipes():
        return builtin_paper(name, dpi)
    from plumbago.paper import scans  # it is slow to import, and seldom needed

    if not isinstance(source, str | os.PathLike):
        return scans.paper_from_heights("the paper array", source, *sheet)
    if name in METHODS:
        return scans.paper_from_method(name, *sheet)
    own = library.own_papers()
    path = own.get(name) or next((own[each] for each in own if folded(each) == folded(name)), Path(source))
    if not names_a_file(str(path)) and not is_file(path):
        raise unknown_name("paper", str(source), paper_names())
    if path.suffix.lower() == ".toml":
        return scans.paper_from_texture(path.name, read_recipe(path), *sheet)
    return (library.read_paper if path.suffix.lower() == library.SUFFIX else scans.paper_from_scan)(path, *sheet)
