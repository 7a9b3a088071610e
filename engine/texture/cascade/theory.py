"""What a law, a pattern and a density imply."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from plumbago.errors import PlumbagoError
from plumbago.kernels.interface import Array
from plumbago.texture.cascade.laws import Law
from plumbago.texture.cascade.patterns import Shape

DIMENSIONS = 2
_REMEDY = "lower the density, or bring the multipliers nearer to 1"


@dataclass(frozen=True, eq=False)
class Theory:
    law: Law
    shape: Shape
    density: float

    def _growth(self, orders: Array) -> Array:
        """Of ln E[Q^q] before normalising, as the finest size falls by a factor of e."""
        moments = self.law.moments(np.multiply.outer(orders, self.shape.powers))
        return np.asarray(self.density * self.shape.area * (moments.mean(axis=-1) - 1))

    def exponents(self, orders: ArrayLike) -> Array:
        """tau(q): the qth moment of the mean over a box goes as its side to this power."""
        q = np.asarray(orders, float)
        with np.errstate(all="ignore"):
            return np.asarray(q * self._growth(np.ones(())) - self._growth(q))

    def has_moments(self, orders: ArrayLike) -> Array:
        """Whether box means have a finite qth moment, however fine the cascade."""
        q, exponents = np.asarray(orders, float), self.exponents(orders)
        return np.asarray(np.isfinite(exponents) & ((q <= 1) | (DIMENSIONS * (q - 1) + exponents > 0)))

    def check(self) -> None:
        before, after = self.exponents([1 - 1e-4, 1 + 1e-4])
        if not np.isfinite([before, after]).all():
            raise PlumbagoError("the cascade degenerates: under this kernel, a multiplier's mean is infinite")
        if (dimension := DIMENSIONS + (after - before) / 2e-4) <= 0:
            raise PlumbagoError(
                f"the cascade degenerates: 2 + tau'(1) is {dimension:.3g} and must be above 0, "
                f"or the field dies out as detail is added; {_REMEDY}"
            )
        if self.exponents(2) > -1e-9:
            raise PlumbagoError("the cascade degenerates: its multipliers are all but 1, so the field is flat")

    @property
    def caution(self) -> str | None:
        if self.has_moments(2):
            return None
        return (
            f"the variance is unbounded: 2 + tau(2) is {DIMENSIONS + self.exponents(2):.3g}, not above 0, "
            f"so a few peaks hold most of the mean; {_REMEDY}"
        )
