"""Life distributions. Every method takes a number or an array, and answers in kind."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, TypeVar, cast

import numpy as np
from scipy import special

from reliability._checks import Floats, check_positive, check_share
from reliability.errors import InvalidInputError
from reliability.life._standard import GAUSSIAN, SMALLEST_EXTREME, StandardLaw

__all__ = ["Exponential", "LifeModel", "Lognormal", "Normal", "Weibull"]

Values = TypeVar("Values", float, Floats)


def _apply(formula: Callable[[Floats], Floats], values: Values) -> Values:
    array = np.asarray(values, dtype=np.float64)
    if np.isnan(array).any():
        raise InvalidInputError("a value is nan; it must be a number")
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        result = formula(array)
    return cast("Values", result if array.ndim else float(result))


class LifeModel(ABC):
    """A distribution in which z = (y - location) / spread follows a standard law, y being the age or its logarithm."""

    name: ClassVar[str]
    _law: ClassVar[StandardLaw]
    _logarithmic: ClassVar[bool] = True

    @property
    @abstractmethod
    def _location(self) -> float: ...

    @property
    @abstractmethod
    def _spread(self) -> float: ...

    @property
    @abstractmethod
    def mean(self) -> float:
        """The mean life."""

    @abstractmethod
    def _restricted_mean(self, age: Floats) -> Floats: ...

    def survival(self, age: Values) -> Values:
        """R(t), the probability of outliving an age."""
        return _apply(lambda t: np.exp(self._law.log_survival(self._standardise(t))), age)

    def cdf(self, age: Values) -> Values:
        """F(t) = 1 - R(t), the probability of failing by an age."""
        return _apply(lambda t: np.exp(self._law.log_cdf(self._standardise(t))), age)

    def hazard(self, age: Values) -> Values:
        """h(t) = f(t) / R(t), the failure rate of a survivor."""
        return _apply(self._hazard, age)

    def density(self, age: Values) -> Values:
        """f(t), the probability density."""
        return self.hazard(age) * self.survival(age)

    def quantile(self, share: Values) -> Values:
        """The age by which a share has failed: ``quantile(0.1)`` is the B10 life."""
        if not np.all((np.asarray(share) >= 0) & (np.asarray(share) <= 1)):
            raise InvalidInputError(f"share is {share}; it must lie between 0 and 1")
        return _apply(lambda p: self._age(self._location + self._spread * self._law.quantile(p)), share)

    def restricted_mean(self, age: Values) -> Values:
        """∫₀ᵗ R, the mean time in service of a unit that is replaced at an age unless it fails first."""
        return _apply(self._restricted_mean, age)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Random lives. The normal model can give negative ones."""
        return self.quantile(rng.random(size))

    def _age(self, y: Floats) -> Floats:
        return np.exp(y) if self._logarithmic else y

    def _standardise(self, age: Floats) -> Floats:
        y = np.log(np.maximum(age, 0)) if self._logarithmic else age
        return (y - self._location) / self._spread

    def _hazard(self, age: Floats) -> Floats:
        rate = self._law.hazard(self._standardise(age)) / self._spread
        return np.where(age > 0, rate / age, 0.0) if self._logarithmic else rate


@dataclass(frozen=True)
class Weibull(LifeModel):
    """R(t) = exp(-(t / scale) ** shape). A shape above 1 is wear-out, 1 is chance, and below 1 is early failure.

    >>> round(Weibull(shape=2.5, scale=1000).survival(500), 3)
    0.838
    """

    shape: float
    scale: float
    name = "weibull"
    _law = SMALLEST_EXTREME

    def __post_init__(self) -> None:
        check_positive(shape=self.shape, scale=self.scale)

    @property
    def _location(self) -> float:
        return math.log(self.scale)

    @property
    def _spread(self) -> float:
        return 1 / self.shape

    @property
    def mean(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))

    def _hazard(self, age: Floats) -> Floats:
        return np.where(age < 0, 0.0, self.shape / self.scale * (age / self.scale) ** (self.shape - 1))

    def _restricted_mean(self, age: Floats) -> Floats:
        worn = (age / self.scale) ** self.shape
        return np.where(worn < 1e-16, age, self.mean * special.gammainc(1 / self.shape, worn))


@dataclass(frozen=True)
class Exponential(LifeModel):
    """R(t) = exp(-rate · t): failures by chance, whatever the age.

    >>> round(Exponential.from_quantile(age=24, share=0.75).mean, 2)
    17.31
    """

    rate: float
    name = "exponential"
    _law = SMALLEST_EXTREME

    def __post_init__(self) -> None:
        check_positive(rate=self.rate)

    @staticmethod
    def from_quantile(*, age: float, share: float) -> "Exponential":
        """The model in which ``share`` of the lives have ended by ``age``."""
        check_positive(age=age)
        check_share(share=share)
        return Exponential(-math.log1p(-share) / age)

    @property
    def _location(self) -> float:
        return -math.log(self.rate)

    @property
    def _spread(self) -> float:
        return 1.0

    @property
    def mean(self) -> float:
        return 1 / self.rate

    def _hazard(self, age: Floats) -> Floats:
        return np.where(age < 0, 0.0, self.rate)

    def _restricted_mean(self, age: Floats) -> Floats:
        return -np.expm1(-self.rate * age) / self.rate


@dataclass(frozen=True)
class _Gaussian(LifeModel):
    mu: float
    sigma: float
    _law = GAUSSIAN

    def __post_init__(self) -> None:
        if not math.isfinite(self.mu):
            raise InvalidInputError(f"mu is {self.mu}; it must be a finite number")
        check_positive(sigma=self.sigma)

    @property
    def _location(self) -> float:
        return self.mu

    @property
    def _spread(self) -> float:
        return self.sigma


@dataclass(frozen=True)
class Lognormal(_Gaussian):
    """R(t) = Φ((mu - ln t) / sigma), the usual model of repair times.

    >>> Lognormal(mu=0, sigma=1).quantile(0.5)
    1.0
    """

    name = "lognormal"

    @property
    def mean(self) -> float:
        return _apply(np.exp, self.mu + self.sigma**2 / 2)

    def _restricted_mean(self, age: Floats) -> Floats:
        z = self._standardise(age)
        ended = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(z - self.sigma))
        return np.where(np.isinf(age), self.mean, ended + age * special.ndtr(-z))


@dataclass(frozen=True)
class Normal(_Gaussian):
    """R(t) = Φ((mu - t) / sigma). It suits lives only where mu is several times sigma.

    >>> Normal(mu=60, sigma=10).survival(60)
    0.5
    """

    name = "normal"
    _logarithmic = False

    @property
    def mean(self) -> float:
        return self.mu

    def _restricted_mean(self, age: Floats) -> Floats:
        return self._excess(np.zeros_like(age)) - np.where(np.isinf(age), 0.0, self._excess(age))

    def _excess(self, age: Floats) -> Floats:
        z = self._standardise(age)
        return self.sigma * (np.exp(GAUSSIAN.log_density(z)) - z * special.ndtr(-z))
