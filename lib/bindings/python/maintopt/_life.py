"""Lives: making one, and asking about it."""

from collections.abc import Iterable, Sequence
from ctypes import byref, c_double
from typing import Self

from ._callbacks import Curve, Progress, lend
from ._columns import c_columns, c_doubles
from ._constants import Family, Question
from ._handles import Handle, Pointer
from ._result import Result
from ._solving import fill, solve


class Life(Handle):
    """The distribution of the age at failure. Make one with a class method."""

    _kind = "life"

    @classmethod
    def _new(cls, name: str, *arguments: object) -> Self:
        life = cls()
        life._create(name, *arguments)
        return life

    @classmethod
    def exponential(cls, mean: float) -> Self:
        return cls._new("exponential", mean)

    @classmethod
    def weibull(cls, shape: float, scale: float) -> Self:
        return cls._new("weibull", shape, scale)

    @classmethod
    def gamma(cls, shape: float, scale: float) -> Self:
        return cls._new("gamma", shape, scale)

    @classmethod
    def lognormal(cls, log_mean: float, log_sd: float) -> Self:
        return cls._new("lognormal", log_mean, log_sd)

    @classmethod
    def loglogistic(cls, shape: float, scale: float) -> Self:
        return cls._new("loglogistic", shape, scale)

    @classmethod
    def gompertz(cls, shape: float, scale: float) -> Self:
        return cls._new("gompertz", shape, scale)

    @classmethod
    def piecewise(cls, starts: Iterable[float], hazards: Iterable[float]) -> Self:
        return cls._new("piecewise", *c_columns(starts, hazards))

    @classmethod
    def k_of_n(cls, k: int, parts: Sequence["Life"]) -> Self:
        pointers = Life._open_all(parts)
        return cls._new("k_of_n", k, len(pointers), pointers)

    @classmethod
    def _weighted(cls, name: str, parts: Sequence["Life"], weights: Iterable[float]) -> Self:
        pointers, shares = Life._open_all(parts), c_doubles(weights)
        if len(pointers) != len(shares):
            raise ValueError(f"{len(pointers)} parts cannot have {len(shares)} weights")
        return cls._new(name, len(pointers), pointers, shares)

    @classmethod
    def mixture(cls, parts: Sequence["Life"], weights: Iterable[float]) -> Self:
        return cls._weighted("mixture", parts, weights)

    @classmethod
    def uncertain(cls, lives: Sequence["Life"], weights: Iterable[float]) -> Self:
        """One of these, the same for every unit, and nobody knows which."""
        return cls._weighted("uncertain", lives, weights)

    @classmethod
    def from_hazard(cls, hazard: Curve, cumulative: Curve | None = None) -> Self:
        """Each takes one age, however great or small: return math.inf rather than overflow.

        They are held until the life and all made from it are freed. If they refer to one of
        those handles, it is never collected and must be closed.
        """
        life = cls()
        lend(lambda *lent: life._create("from_hazard", *lent), hazard, cumulative)
        return life

    @classmethod
    def _fit(cls, name: str, *arguments: object, progress: Progress | None) -> tuple[Self, Result]:
        life, pointer = cls(), Pointer()
        result = solve(name, *arguments, byref(pointer), progress=progress)
        life._pointer = pointer.own(cls._kind)
        return life, result

    @classmethod
    def fit(
        cls,
        family: Family,
        lower: Iterable[float],
        upper: Iterable[float],
        *,
        entry: Iterable[float] | None = None,
        count: Iterable[float] | None = None,
        progress: Progress | None = None,
    ) -> tuple[Self, Result]:
        """Equal ends are a failure at that age; an upper end of math.inf is a survivor."""
        return cls._fit(
            "life_fit", family, *c_columns(lower, upper, entry, count), progress=progress
        )

    @classmethod
    def fit_repairs(
        cls,
        ages: Iterable[float],
        end: Iterable[float],
        *,
        entry: Iterable[float] | None = None,
        progress: Progress | None = None,
    ) -> tuple[Self, Result]:
        return cls._fit(
            "life_fit_repairs", *c_columns(ages), *c_columns(entry, end), progress=progress
        )

    def shifted(self, offset: float) -> Self:
        return self._new("shifted", self._open(self), offset)

    def with_breaks(self, ages: Iterable[float]) -> Self:
        return self._new("with_breaks", self._open(self), *c_columns(ages))

    def hazard(self, ages: Iterable[float]) -> list[float]:
        return self.ask(Question.HAZARD, ages)

    def cumulative_hazard(self, ages: Iterable[float]) -> list[float]:
        return self.ask(Question.CUMULATIVE_HAZARD, ages)

    def survival(self, ages: Iterable[float]) -> list[float]:
        return self.ask(Question.SURVIVAL, ages)

    def quantile(self, shares: Iterable[float]) -> list[float]:
        return self.ask(Question.QUANTILE, shares)

    def renewals(self, times: Iterable[float]) -> list[float]:
        return self.ask(Question.RENEWALS, times)

    def mean(self) -> float:
        return self.ask(Question.MEAN, [0])[0]

    def ask(
        self, question: Question, points: Iterable[float], progress: Progress | None = None
    ) -> list[float]:
        """Any of the questions above, such that `progress` can cancel it."""
        n, array = c_columns(points)
        out = (c_double * n)()
        fill("life_ask", self._open(self), question, n, array, out, progress=progress)
        return list(out[:])
