"""The joint table: how often each way of filling a small window of cells occurs."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammaln, xlog1py

from plumbago.errors import PlumbagoError
from plumbago.formats.rows import MAY_BE_THOUSANDS
from plumbago.kernels.interface import Array
from plumbago.kernels.jit import compiled

MAX_ENTRIES, MAX_TONES, MIN_SIDE, MAX_SIDE = 2**20, 10, 2, 6
MAX_BALANCING_STEPS, BALANCED, NEARLY_BALANCED = 500, 1e-7, 2e-3
_ENTRY = re.compile(r"([0-9]+(?:/[0-9]+)+)=([0-9.]+(?:[eE][-+]?[0-9]+)?)")
_DECIMAL_COMMA = re.compile(r"(?<==)[0-9]++,[0-9]++(?![/=])")


def _with_point(weight: re.Match[str]) -> str:
    if MAY_BE_THOUSANDS.fullmatch(weight[0]):
        raise PlumbagoError(f"the comma in {weight[0]} may mark decimals or thousands; use a point or none")
    return weight[0].replace(",", ".")


def check_shape(tones: int, width: int, height: int) -> None:
    if not MIN_SIDE <= min(width, height) <= max(width, height) <= MAX_SIDE:
        raise PlumbagoError(f"a window's sides must be from {MIN_SIDE} to {MAX_SIDE} cells, not {width}x{height}")
    if tones ** (width * height) > MAX_ENTRIES:
        raise PlumbagoError(
            f"{tones} tones in a window of {width}x{height} need a table of {tones}^{width * height} entries, "
            f"and the limit is {MAX_ENTRIES:,}; use fewer tones or a smaller window"
        )


@compiled
def _count(cells: Array, tones: int, width: int, height: int, counts: Array) -> None:
    across = cells.shape[1] - width + 1
    per_row, codes = tones**width, np.zeros((height, across), np.int32)
    for y in range(len(cells)):
        newest = codes[y % height]
        for x in range(across):
            newest[x] = 0
        for step in range(width):
            for x in range(across):
                newest[x] = newest[x] * tones + cells[y, x + step]
        if y >= height - 1:
            oldest = (y + 1) % height
            for x in range(across):
                code = 0
                for row in range(oldest, oldest + height):
                    code = code * per_row + codes[row - height if row >= height else row, x]
                counts[code] += 1


@dataclass(frozen=True, eq=False)
class Joint:
    """An entry's index is its window's tones in reading order, as the digits of a number."""

    tones: int
    width: int
    height: int
    shares: Array  # they sum to 1

    @classmethod
    def counted(cls, cells: Array, tones: int, width: int, height: int) -> "Joint":
        """Of the windows that lie wholly within the cells; there must be one."""
        counts = np.zeros(tones ** (width * height), np.int32)
        _count(np.ascontiguousarray(cells, np.uint8), tones, width, height, counts)
        return cls(tones, width, height, counts / counts.sum())

    @classmethod
    def read(cls, text: str) -> "Joint":
        """From weights such as "00/00=5 01/10=1". Windows that are not listed have none."""
        weights: dict[str, float] = {}
        text = _DECIMAL_COMMA.sub(_with_point, re.sub(" ?= ?", "=", " ".join(text.split())))
        for entry in text.replace(",", " ").replace(";", " ").split():
            match = _ENTRY.fullmatch(entry)
            if not match or match[2].count(".") > 1 or match[2][:2] in (".", ".e", ".E") or float(match[2]) > 1e100:
                raise PlumbagoError(f"{entry!r:.60} is not a window's rows and its weight, such as 01/10=2.5")
            if match[1] in weights:
                raise PlumbagoError(f"lists {match[1]} twice")
            weights[match[1]] = float(match[2])
        if not any(weights.values()):
            raise PlumbagoError("needs a window whose weight is above 0, such as 01/10=2.5")
        rows = next(iter(weights)).split("/")
        tones, width, height = max(int(max("".join(weights))) + 1, 2), len(rows[0]), len(rows)
        check_shape(tones, width, height)
        shares = np.zeros(tones ** (width * height))
        for window, weight in weights.items():
            if list(map(len, window.split("/"))) != [width] * height:
                raise PlumbagoError(f"{window} is not {width}x{height}, as the table's first row makes every window")
            shares[int(window.replace("/", ""), tones)] = weight
        return cls(tones, width, height, shares / shares.sum())

    @cached_property
    def listed(self) -> Array:
        """The indices of the windows that occur."""
        return np.flatnonzero(self.shares)

    def parts(self, part: Any) -> Array:
        """For each listed window, the index of a part of it, such as np.s_[:, :-1]."""
        places = np.arange(self.width * self.height)[::-1].reshape(self.height, self.width)
        codes = np.zeros(len(self.listed), np.int64)
        for place in places[part].ravel():
            codes = codes * self.tones + self.listed // self.tones**place % self.tones
        return codes

    def margins(self, part: Any) -> Array:
        """For each listed window, the share of all those that have the same part."""
        codes = self.parts(part)
        return np.asarray(np.bincount(codes, self.shares[self.listed])[codes])

    def deviation_from(self, other: "Joint") -> float:
        """The total variation: the share of windows that would have to be others for the two to agree."""
        return float(np.abs(self.shares - other.shares).sum() / 2)

    def deviation_by_chance(self, count: int) -> float:
        """That expected of `count` windows drawn one by one; from De Moivre's mean deviation of a binomial."""
        shares = self.shares[self.listed]
        below = np.minimum(np.floor(shares * count), count - 1)
        ways = gammaln(count) - gammaln(below + 1) - gammaln(count - below)
        return float(np.exp(ways + (below + 1) * np.log(shares) + xlog1py(count - below, -shares)).sum())

    def balanced(self) -> "Joint":
        """The nearest table, by relative entropy, that is the same wherever two windows overlap.

        Each step scales the windows that start with a part, and those that end with it, toward each other.
        """
        overlaps = [(np.s_[:, :-1], np.s_[:, 1:]), (np.s_[:-1], np.s_[1:])]
        pairs = [np.unique([self.parts(part) for part in pair], return_inverse=True)[1] for pair in overlaps]
        shares, gap = self.shares[self.listed], 1.0
        for _ in range(MAX_BALANCING_STEPS):
            gap = 0.0
            for pair in pairs:
                first, second = pair.reshape(2, -1)
                starting, ending = (np.bincount(part, shares, pair.max() + 1) + 1e-100 for part in (first, second))
                gap = max(gap, np.abs(starting - ending).sum() / 2)
                scales = (ending / starting) ** 0.25
                shares = shares * scales[first] / scales[second]
                shares /= shares.sum()
            if gap < BALANCED:
                break
        if gap > NEARLY_BALANCED:
            raise PlumbagoError(
                "its windows cannot cover a plane: each needs others that continue it, to either side, above and below"
            )
        whole = np.zeros_like(self.shares)
        whole[self.listed] = np.where(shares > 1e-30, shares, 0)
        return Joint(self.tones, self.width, self.height, whole)
