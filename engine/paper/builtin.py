"""The built-in papers. Their swatches are kept on disk, since forming one takes longer than most drawings."""

import hashlib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np
import scipy

from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.kernels.keeping import folder_for, source_digest
from plumbago.paper.catalogue import recipes
from plumbago.paper.paper import Paper
from plumbago.replacing import replacing

MAX_KEPT_BYTES = 256 * 2**20


def _formed(name: str, dpi: float) -> tuple[Array, Array]:
    from plumbago.paper.swatches import swatch_of  # it is slow to import

    return swatch_of(name, dpi)


def _keep(path: Path, swatch: Array, lattice: Array) -> None:
    with replacing(path) as pending, pending.open("wb") as file:
        np.savez(file, swatch=swatch, lattice=lattice)
    room = MAX_KEPT_BYTES
    for kept in sorted(path.parent.glob("swatch-*.npz"), key=lambda each: -each.stat().st_mtime):
        if (room := room - kept.stat().st_size) < 0:
            kept.unlink()


def _recalled(name: str, dpi: float) -> tuple[Array, Array]:
    if not (folder := folder_for(_formed)):
        return _formed(name, dpi)
    causes = (
        name,
        recipes()[name],
        float(dpi),
        source_digest("plumbago.paper.swatches"),
        np.__version__,
        scipy.__version__,
    )
    path = folder / f"swatch-{hashlib.sha256(repr(causes).encode()).hexdigest()[:16]}.npz"
    with suppress(Exception), path.open("rb") as file, np.load(file) as kept:  # missing, or its checksum fails
        return kept["swatch"], kept["lattice"]
    swatch, lattice = _formed(name, dpi)
    with suppress(PlumbagoError, OSError):
        _keep(path, swatch, lattice)
    return swatch, lattice


@lru_cache(maxsize=8)
def builtin_paper(name: str, dpi: float) -> Paper:
    recipe = recipes()[name]
    shared = {key: recipe[key] for key in ("grammage_gsm", "tooth", "relief_um", "mottle")}
    return Paper(name, dpi, *_recalled(name, dpi), tint=tuple(recipe["tint"]), **shared)
