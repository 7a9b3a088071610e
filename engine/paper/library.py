"""The user's own papers: one TIFF of heights each, with the rest as JSON in its description."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import platformdirs

from plumbago.errors import PlumbagoError
from plumbago.formats.files import is_file, make_folder, replacing
from plumbago.paper.catalogue import recipes
from plumbago.texture.methods import METHODS

if TYPE_CHECKING:
    from plumbago.kernels.interface import Array
    from plumbago.paper.paper import Paper

SUFFIX = ".paper"
VERSION = 1
CODES_PER_DEVIATION = 4096


def folder() -> Path:
    return Path(
        os.environ.get("PLUMBAGO_PAPERS") or platformdirs.user_data_path("plumbago", appauthor=False) / "papers"
    )


def own_papers() -> dict[str, Path]:
    return {path.stem.lower(): path for path in sorted(folder().glob(f"*{SUFFIX}"))}


def path_for(name: str, overwrite: bool) -> Path:
    """Where a new paper of that name belongs."""
    if not re.fullmatch(r"\w[\w -]{0,62}\w|\w", name):
        raise PlumbagoError(f"a paper's name is up to 64 letters, digits, spaces and hyphens, not {name!r}")
    if name.lower() in (*recipes(), *METHODS):
        raise PlumbagoError(f"{name!r} is built in; choose another name")
    path = own_papers().get(name.lower()) or folder() / f"{name.lower()}{SUFFIX}"
    if is_file(path) and not overwrite:
        raise PlumbagoError(f"there is already a paper named {name!r}; choose another name, or add --replace")
    return path


def write_paper(path: Path, deviations: "Array", facts: dict[str, Any]) -> None:
    """`facts` are its dpi, its description and the traits of a Paper."""
    import numpy as np
    import tifffile

    codes = np.clip(np.rint(deviations * CODES_PER_DEVIATION + 2**15), 0, 2**16 - 1).astype(np.uint16)
    make_folder(path.parent)
    with replacing(path) as pending:
        options: dict[str, Any] = {"compression": "zlib", "predictor": True, "resolution": (facts["dpi"],) * 2}
        tifffile.imwrite(pending, codes, description=json.dumps({"version": VERSION} | facts), metadata=None, **options)


def facts_of(path: Path) -> dict[str, Any]:
    from plumbago.formats.images import open_tiff
    from plumbago.paper.traits import checked_traits

    try:
        with open_tiff(path) as tiff:
            facts: dict[str, Any] = json.loads(tiff.pages.first.description)
        if facts["version"] <= VERSION:
            return checked_traits(facts) | {"description": str(facts["description"])}
    except Exception as error:  # the TIFF reader has errors of its own
        raise PlumbagoError(f"{path}: is not a readable Plumbago paper: {error}") from None
    raise PlumbagoError(
        f"{path}: has format version {facts['version']}, and this Plumbago reads up to {VERSION}; upgrade it"
    )


def read_paper(path: Path, dpi: float, width: int, height: int) -> "Paper":
    from plumbago.checks import checked_field
    from plumbago.formats.images import read_picture
    from plumbago.paper.scans import paper_from_heights, resampled
    from plumbago.paper.traits import TRAITS

    facts = facts_of(path)
    heights = resampled(checked_field(str(path), read_picture(path).grey), [facts["dpi"]] * 2, dpi)
    paper = paper_from_heights(str(path), heights, dpi, width, height)
    return replace(paper, name=path.stem, sources=(path,), **{trait: facts[trait] for trait in TRAITS})
