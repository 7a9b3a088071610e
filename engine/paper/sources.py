"""Finds the paper that a user names."""

import os
from pathlib import Path
from typing import TypeAlias

from numpy.typing import ArrayLike

from plumbago.errors import unknown_name
from plumbago.formats.files import is_file
from plumbago.paper.builtin import builtin_paper
from plumbago.paper.catalogue import recipes
from plumbago.paper.paper import Paper

PaperSource: TypeAlias = str | os.PathLike[str] | ArrayLike | Paper


def load_paper(source: PaperSource, dpi: float, width: int, height: int) -> Paper:
    """The paper for a sheet of width x height texels, from a built-in name, an image file or a 2-D array."""
    if isinstance(source, Paper):
        return source
    if isinstance(source, str) and source.lower() in recipes():
        return builtin_paper(source.lower(), dpi)
    from plumbago.paper.scans import paper_from_heights, paper_from_scan  # slow to import, and seldom needed

    if not isinstance(source, str | os.PathLike):
        return paper_from_heights("the paper array", source, dpi, width, height)
    path = Path(source)
    if not path.suffix and len(path.parts) <= 1 and not is_file(path):
        raise unknown_name("paper", str(source), recipes())
    return paper_from_scan(path, dpi, width, height)
