"""Draws with the swept model: samples to steps, steps to sweeps, sweeps to tiles."""

from collections.abc import Sequence

import numpy as np

from plumbago.drawing.sheet import Sheet
from plumbago.kernels.interface import Array
from plumbago.media.contact import NIB, nib_of, sweeps_of
from plumbago.media.path import steps_of
from plumbago.media.tools import Tool
from plumbago.units import texels_per_mm

STEPS_AT_ONCE = 2**16


class Sweeping:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    def apply(self, runs: Sequence[Array], tools: Sequence[Tool], numbers: Array, tracks: Array, lift: bool) -> None:
        """Continue stroke numbers[i], whose state is tracks[i], with the samples runs[i]; `lift` then ends them all."""
        sheet, paper = self._sheet, self._sheet.paper
        distinct = {tool: index for index, tool in enumerate(dict.fromkeys(tools))}
        nibs = np.array([nib_of(tool, paper.tooth, paper.grammage_gsm) for tool in distinct], NIB)
        nibs = nibs[[distinct[tool] for tool in tools]]
        starts = np.cumsum([0, *map(len, runs)])
        steps = steps_of(np.concatenate(runs), starts, nibs["width_mm"].copy(), tracks, lift)
        for first in range(0, len(steps), STEPS_AT_ONCE):
            some = steps[first : first + STEPS_AT_ONCE]
            sheet.deposit(sweeps_of(some, nibs, numbers, sheet.seed, texels_per_mm(paper.dpi), sheet.size_mm))
