"""Finds, for many blocks at once, the places in the example that fit them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import iadd
from typing import NamedTuple

import numpy as np
import scipy

from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array, Backend
from plumbago.kernels.jit import in_parallel
from plumbago.texture.quilt import candidates as steps
from plumbago.texture.quilt.energies import Energies, even_out, evening
from plumbago.texture.quilt.spectral import Spectrum

SAMPLES = {"random": 1, "sampled": 32, "fast": 640}
assert SAMPLES["fast"] <= steps.INDICES
DESCENT = ((4, 28), (2, 16), (1, 12), (1, 8))
"""The fast search's rounds: how far it looks around its best candidates, and around how many."""
MAX_CORNERS = 2**18
"""Random candidates come from this many of a large example's corners."""
CANDIDATES_AT_ONCE, CANDIDATES_FOR_A_THREAD = 2**18, 2**13
ROUNDING = 2e-6
"""Bounds the error of a float32 FFT, as a share of the energies involved."""


@dataclass(frozen=True)
class Search:
    kind: str  # a key of SAMPLES, "strided" or "exhaustive"
    tolerance: float = 0.1
    power: int = 2
    stride: int = 5
    evens: bool = False
    """Whether bland parts lose their advantage; see energies.py. The terms must be every guide, on the same strips."""


class Term(NamedTuple):
    """A part of the error: strips of `wanted`, or else of the guide itself, against one guide."""

    guide: int
    strips: Array
    wanted: Array | None = None
    weight: int = 1


class Blocks(NamedTuple):
    keys: Array  # (n,) uint64
    phases: Array  # (n, waves of the lattice)
    avoided: Array  # (n, any, 2): corners to keep away from, or NOWHERE
    terms: Sequence[Term]

    def part(self, first: int, end: int) -> "Blocks":
        terms = [term._replace(strips=term.strips[first:end]) for term in self.terms]
        return Blocks(self.keys[first:end], self.phases[first:end], self.avoided[first:end], terms)


def allowed_corners(shape: tuple[int, ...], usable: Array | None, block: tuple[int, int]) -> Array:
    """Whether the block at each corner lies wholly on what may be copied."""
    rows, columns = max(shape[0] - block[1] + 1, 0), max(shape[1] - block[0] + 1, 0)
    if usable is None:
        return np.ones((rows, columns), bool)
    whole = scipy.ndimage.minimum_filter(usable, block[::-1], origin=(-(block[1] // 2), -(block[0] // 2)))
    return np.ascontiguousarray(whole[:rows, :columns])


def _as_corners(indices: Array, width: int) -> Array:
    corners, rows = np.empty((len(indices), 2), np.int32), indices // width
    corners[:, 0], corners[:, 1] = indices - rows * width, rows  # numpy divides in vectors, but not for a remainder
    return corners


def _spread_over(count: int) -> Array:
    if count <= MAX_CORNERS:
        return np.arange(count)
    strides = np.arange(MAX_CORNERS) * 2654435761
    return strides - strides // count * count


def _grain(candidates: Array) -> int:
    return max(CANDIDATES_FOR_A_THREAD // int(candidates.shape[1]), 1)


class Matcher:
    def __init__(
        self,
        guides: Sequence[Array],
        usable: Array | None,
        block: tuple[int, int],
        search: Search,
        lattice: Array,
        backend: Backend,
    ) -> None:
        """`guides` are uint8 channels of the example, the most telling first. `lattice` is from `find_lattice`."""
        self.guides, self.block, self.search = [np.ascontiguousarray(guide) for guide in guides], block, search
        self.lattice, self._backend = np.ascontiguousarray(lattice), backend
        self._on_device = [backend.to_device(guide) for guide in self.guides]
        self._allowed = allowed_corners(guides[0].shape, usable, block)
        if not (count := int(np.count_nonzero(self._allowed))):
            raise PlumbagoError(f"no block of {block[0]}x{block[1]} pixels fits in what may be copied")
        picks = _spread_over(count)
        self._corners = _as_corners(
            picks if usable is None else np.flatnonzero(self._allowed)[picks], self._allowed.shape[1]
        )
        self._radius, self._usable = max(min(block) // 8, 1), usable

    @cached_property
    def _spectra(self) -> list[Spectrum]:
        return [
            Spectrum(guide, each.level, self.block) for guide, each in zip(self.guides, self._energies, strict=True)
        ]

    @cached_property
    def _energies(self) -> list[Energies]:
        return [Energies(guide, self._usable, self.block) for guide in self.guides]

    @cached_property
    def _all_sums(self) -> Array:
        return reduce(np.add, (each.sums for each in self._energies))

    @cached_property
    def _listed(self) -> Array:
        """Every corner that the strided or the exhaustive search tries."""
        stride = self.search.stride if self.search.kind == "strided" else 1
        thinned = self._allowed[::stride, ::stride]
        return _as_corners(np.flatnonzero(thinned), thinned.shape[1]) * stride if thinned.any() else self._corners

    def _errors_in(self, term: Term, candidates: Array) -> Array:
        example = self._on_device[term.guide]
        picture = example if term.wanted is None else self._backend.to_device(term.wanted)
        errors = self._backend.match_blocks(example, picture, term.strips, candidates, self.search.power)
        return errors if term.weight == 1 else errors * term.weight

    def _errors(self, blocks: Blocks, candidates: Array) -> Array:
        errors: Array = reduce(iadd, (self._errors_in(term, candidates) for term in blocks.terms))
        if self.search.evens:
            variances = np.array([each.variance for each in self._energies])
            arguments = (self._all_sums, blocks.terms[0].strips, variances, self.search.power, candidates, errors)
            in_parallel(even_out, len(errors), *arguments, grain=_grain(candidates), runs=2)
        return errors

    def _drawn(self, blocks: Blocks, count: int) -> Array:
        drawn = np.empty((len(blocks.keys), count, 2), np.int32)
        arguments = (blocks.keys, blocks.phases, self.lattice, self._corners, self._allowed, drawn)
        in_parallel(steps.draw_candidates, len(drawn), *arguments, grain=_grain(drawn), runs=2)
        return drawn

    def _descended(self, blocks: Blocks, candidates: Array) -> Array:
        for distance, count in DESCENT:
            errors, found = self._errors(blocks, candidates), np.empty((len(candidates), 9 * count, 2), np.int32)
            arguments = (errors, candidates, blocks.avoided, self._radius, distance, self._allowed, found)
            in_parallel(steps.look_around, len(found), *arguments, grain=_grain(candidates), runs=2)
            candidates = found
        return candidates

    def _shortlist(self, first: int, end: int, spectra: list[Spectrum], blocks: Blocks, listed: Array) -> None:
        errors, factors, geometry = np.empty(self._allowed.shape, np.float32), np.ones(1, np.float32), b""
        for block in range(first, end):
            slack = 1.0
            for index, (guide, strips, wanted, weight) in enumerate(blocks.terms):
                picture = self.guides[guide] if wanted is None else wanted
                correlation, own = spectra[guide].correlation(picture, strips[block])
                energy, greatest = self._energies[guide].everywhere(strips[block])
                steps.add_errors(energy, correlation, own, weight, index > 0, errors)
                slack += ROUNDING * (greatest + own) * weight
            if geometry != (geometry := b"".join(term.strips[block, :, 2:].tobytes() for term in blocks.terms)):
                factors = self._factors_everywhere(blocks, block)
            arguments = (blocks.avoided[block], self._radius, 2 * slack, self.search.tolerance, blocks.keys[block])
            steps.shortlist(errors, factors, *arguments, self._corners[-1], listed[block])

    def _factors_everywhere(self, blocks: Blocks, block: int) -> Array:
        """Negative where a block is not allowed."""
        factors = np.ones(self._allowed.shape, np.float32)
        if self.search.evens:
            parts = [(self._energies[term.guide], term.strips[block]) for term in blocks.terms]
            energies = np.sum([each.everywhere(strips)[0] for each, strips in parts], axis=0)
            factors = evening(energies, float(sum(each.usual(strips) for each, strips in parts)))
        return np.where(self._allowed, factors, np.float32(-1))

    @property
    def _by_fft(self) -> bool:
        """A GPU tries every corner directly."""
        return self.search.kind == "exhaustive" and self.search.power == 2 and self._backend.name != "cuda"

    def _candidates(self, blocks: Blocks) -> Array:
        if self.search.kind in SAMPLES:
            drawn = self._drawn(blocks, SAMPLES[self.search.kind])
            return self._descended(blocks, drawn) if self.search.kind == "fast" else drawn
        if self._by_fft:
            listed = np.empty((len(blocks.keys), 2 * steps.KEPT, 2), np.int32)
            in_parallel(self._shortlist, len(listed), self._spectra, blocks, listed, runs=2)
            return listed
        return np.tile(self._listed, (len(blocks.keys), 1, 1))

    def corners_for(self, blocks: Blocks) -> Array:
        """(n, 2). Blocks with nothing to match are drawn at random."""
        if not blocks.terms or self.search.kind == "random" or not len(blocks.keys):
            return self._drawn(blocks, 1)[:, 0]
        each = SAMPLES.get(self.search.kind) or (2 * steps.KEPT if self._by_fft else len(self._listed))
        at_once, chosen = max(CANDIDATES_AT_ONCE // each, 2), []
        for first in range(0, len(blocks.keys), at_once):
            some = blocks.part(first, first + at_once)
            candidates = self._candidates(some)
            errors, tolerance = self._errors(some, candidates), self.search.tolerance
            chosen.append(steps.choose(errors, candidates, some.avoided, self._radius, some.keys, tolerance))
        return np.concatenate(chosen)
