"""The laws of a multiplier W. A new one is a class here and a line in LAWS; its fields become settings."""

from abc import abstractmethod

import numpy as np
from pydantic import Field
from scipy.special import ndtri

from plumbago.formats.tables import Table
from plumbago.kernels.interface import Array


class Law(Table):
    @abstractmethod
    def logarithms(self, shares: Array) -> Array:
        """The values of ln W that these shares of all multipliers fall below."""

    @abstractmethod
    def moments(self, orders: Array) -> Array:
        """The means of W ** orders, which may be infinite."""


class LogNormal(Law):
    variance: float = Field(default=0.08, ge=0, le=16, description="Log-normal: of ln W.")
    mean_log: float | None = Field(
        default=None, ge=-8, le=8, description="Log-normal: the mean of ln W; by default, so that W has mean 1."
    )

    @property
    def _mean(self) -> float:
        return -self.variance / 2 if self.mean_log is None else self.mean_log

    def logarithms(self, shares: Array) -> Array:
        return np.asarray(self._mean + np.sqrt(self.variance) * ndtri(shares))

    def moments(self, orders: Array) -> Array:
        return np.asarray(np.exp(self._mean * orders + self.variance * orders**2 / 2))


class Exponential(Law):
    exponent: float = Field(default=0.35, ge=0, le=16, description="Exponential: T, in W = (1 + T) uniform^T.")

    def logarithms(self, shares: Array) -> Array:
        return np.asarray(np.log1p(self.exponent) + self.exponent * np.log(shares))

    def moments(self, orders: Array) -> Array:
        return np.asarray((1 + self.exponent) ** orders / np.maximum(1 + self.exponent * orders, 0))


class LogPoisson(Law):
    factor: float = Field(default=0.75, ge=1e-6, le=100, description="Log-Poisson: the value of every W.")

    def logarithms(self, shares: Array) -> Array:
        return np.full(shares.shape, np.log(self.factor))

    def moments(self, orders: Array) -> Array:
        return np.asarray(self.factor**orders)


LAWS: dict[str, type[Law]] = {"log-normal": LogNormal, "exponential": Exponential, "log-poisson": LogPoisson}
