"""Records: survival without a family, and fits with priors and covariates."""

from collections.abc import Iterable
from ctypes import c_void_p

from ._callbacks import Progress
from ._columns import c_columns, c_rows
from ._constants import Bounds, Family
from ._handles import Handle, Pointer
from ._life import Life
from ._result import Result
from ._solving import solve


def kaplan_meier(
    lower: Iterable[float],
    upper: Iterable[float],
    *,
    entry: Iterable[float] | None = None,
    count: Iterable[float] | None = None,
    progress: Progress | None = None,
) -> Result:
    return solve("kaplan_meier", *c_columns(lower, upper, entry, count), progress=progress)


def turnbull(
    lower: Iterable[float],
    upper: Iterable[float],
    *,
    entry: Iterable[float] | None = None,
    count: Iterable[float] | None = None,
    progress: Progress | None = None,
) -> Result:
    return solve("turnbull", *c_columns(lower, upper, entry, count), progress=progress)


class Fit(Handle):
    """Records, as for Life.fit, with what else is known of their life."""

    _kind = "fit"
    _rows = staticmethod(c_rows)

    def __init__(
        self,
        family: Family,
        lower: Iterable[float],
        upper: Iterable[float],
        *,
        entry: Iterable[float] | None = None,
        count: Iterable[float] | None = None,
    ) -> None:
        columns = c_columns(lower, upper, entry, count)
        self._create("new", family, *columns)
        self._length, self._width = columns[0], 0

    def set_prior(self, parameter: int, low: float, high: float) -> None:
        self._call("set_prior", parameter, low, high)

    def set_covariates(self, rows: Iterable[Iterable[float]]) -> None:
        length, width, values = self._rows(rows, None)
        if length != self._length:
            raise ValueError(f"{self._length} records cannot have {length} rows of covariates")
        self._call("set_covariates", width, values)
        self._width = width

    def solve(self, progress: Progress | None = None) -> tuple[Life, Result]:
        return Life._fit("fit_solve", self._open(self), progress=progress)

    def posterior(self, progress: Progress | None = None) -> tuple[Life, Result]:
        return Life._fit("fit_posterior", self._open(self), progress=progress)

    def lives(
        self, covariates: Iterable[Iterable[float]], progress: Progress | None = None
    ) -> tuple[list[Life], Result]:
        """A life for each row of covariates."""
        length, _, values = self._rows(covariates, self._width)
        addresses = (c_void_p * length)()
        result = self._solve("lives", length, values, addresses, progress=progress)
        lives = [Life() for _ in addresses]
        for life, address in zip(lives, addresses, strict=True):
            life._pointer = Pointer(address).own(Life._kind)
        return lives, result

    def parameter_bounds(
        self,
        parameter: int,
        confidence: float,
        sides: Bounds = Bounds.BOTH,
        progress: Progress | None = None,
    ) -> Result:
        return self._solve("parameter_bounds", parameter, confidence, sides, progress=progress)

    def quantile_bounds(
        self,
        share: float,
        confidence: float,
        sides: Bounds = Bounds.BOTH,
        covariates: Iterable[float] | None = None,
        progress: Progress | None = None,
    ) -> Result:
        row = None if covariates is None else self._rows([covariates], self._width)[2]
        return self._solve("quantile_bounds", share, row, confidence, sides, progress=progress)
