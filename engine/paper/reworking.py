"""A new paper from the levels of detail of one or two others."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from plumbago.curves.fields import amplify_field, fit_field, transfer_field
from plumbago.errors import PlumbagoError, warn
from plumbago.formats.contents import Floats
from plumbago.kernels.interface import HEIGHT
from plumbago.paper.library import write_paper
from plumbago.paper.paper import Paper

MIN_TOOTH, MAX_TOOTH = 0.02, 1.0


def _deviations(paper: Paper) -> Floats:
    return np.asarray(((paper.swatch >> HEIGHT.shift & HEIGHT.mask) - float(HEIGHT.zero)) * HEIGHT.step)


def write_reworked(path: Path, paper: Paper, donor: Paper | None, gains: Sequence[float]) -> dict[str, float]:
    """The paper with its finest levels, or else the donor's, times the gains. Returns its tooth and relief.

    A paper keeps its heights in deviations, so a deeper relief shows in those two traits.
    """
    own = _deviations(paper)
    if (least := 4 << max(len(gains), 3)) > min(own.shape):
        size = f"{own.shape[1]}x{own.shape[0]} at {paper.dpi:g} dpi"
        raise PlumbagoError(f"{paper.name}: {size} is too small for {len(gains)} levels, which need {least} a side")
    ifs = fit_field(own)  # the donor's would take its weave for shape, and leave it behind
    if donor:
        other, description = _deviations(donor), f"{paper.name} with the fine relief of {donor.name}"
        heights_um = transfer_field(own * paper.relief_um, other * donor.relief_um, ifs, gains)
        tooth = float(transfer_field(own * paper.tooth, other * donor.tooth, ifs, gains).std())
    else:
        heights_um = amplify_field(own * paper.relief_um, ifs, gains)
        tooth, description = float(heights_um.std()) * paper.tooth / paper.relief_um, paper.name
    relief_um = float(heights_um.std())
    if relief_um < 1e-6:
        raise PlumbagoError(f"{paper.name}: those gains leave it flat")
    if not MIN_TOOTH <= tooth <= MAX_TOOTH:
        warn(f"{path}: its tooth would be {tooth:.3g}, and is kept within {MIN_TOOTH:g} to {MAX_TOOTH:g}")
    traits = {"tooth": round(min(max(tooth, MIN_TOOTH), MAX_TOOTH), 4), "relief_um": round(relief_um, 6)}
    facts = {"dpi": paper.dpi, "description": f"{description}, at gains {', '.join(f'{gain:g}' for gain in gains)}"}
    kept = {"grammage_gsm": paper.grammage_gsm, "tint": paper.tint, "mottle": paper.mottle}
    write_paper(path, (heights_um - heights_um.mean()) / relief_um, facts | kept | traits)
    return traits
