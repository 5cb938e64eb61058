"""The calls on many rows, for numpy arrays and data-frame columns. It needs numpy.

A contiguous column of float64 is read where it lies; any other is converted once. A missing or
masked value is NaN. Rows are matched by position, whatever a data frame's index says.
"""

import ctypes
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

try:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "maintopt.arrays needs numpy: pip install numpy", name="numpy"
    ) from error

from . import _fit, _result
from ._age import Age
from ._callbacks import BatchCurve, Curve, Progress
from ._columns import c_columns
from ._constants import Family, Question, Rule
from ._fleet import fill_weibull_rows
from ._life import Life
from ._solving import fill, read_result, run

__all__ = [
    "Fit",
    "Fleet",
    "Result",
    "ask",
    "cumulative_hazard",
    "fit",
    "fit_repairs",
    "fleet_age",
    "fleet_age_weibull",
    "fleet_deferral",
    "fleet_forecast",
    "fleet_spares",
    "from_hazard",
    "hazard",
    "kaplan_meier",
    "quantile",
    "renewals",
    "survival",
    "turnbull",
    "vectorized",
]

Floats = NDArray[np.float64]
ArrayCurve = Callable[[Floats], ArrayLike]


@dataclass(frozen=True, repr=False)
class Result(_result.Answer[Floats]):
    """As maintopt.Result, with numpy arrays in place of lists."""


class Fleet(NamedTuple):
    """A row an asset. One that failed has NaN and its own Status, and raises nothing."""

    intervals: Floats
    counts: Floats  # NaN unless the rule counts jobs
    cost_rates: Floats
    statuses: NDArray[np.int32]


# ---- Arrays to and from C ----


def _floats(values: Any) -> Floats:
    array = np.asanyarray(values)
    if array.dtype.kind not in "fiubO":  # numpy would read a duration as a count of its ticks
        raise TypeError(f"expected real numbers, not {array.dtype}")
    if type(array) is not np.ndarray and isinstance(array, np.ma.MaskedArray):
        array = np.ma.filled(array.astype(np.float64, copy=False), np.nan)
    return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def _view(array: NDArray[Any]) -> Any:
    """A C array on the same memory, which may be read-only."""
    element: Any = ctypes.c_int32 if array.dtype == np.int32 else ctypes.c_double
    view = (element * array.size).from_address(array.ctypes.data)
    view.owner = array
    return view


def _column(values: ArrayLike) -> Any:
    array = _floats(values)
    if array.ndim != 1:
        raise ValueError(f"a column must have one dimension, not the shape {array.shape}")
    return _view(array)


def _optional(values: ArrayLike | None) -> Any:
    return None if values is None else _column(values)


def _columns(*columns: ArrayLike | None) -> tuple[Any, ...]:
    return c_columns(*map(_optional, columns))


def _copy(pointer: Any, n: int) -> Floats:
    array = np.empty(n)
    ctypes.memmove(array.ctypes.data, pointer, array.nbytes)
    return array


def _solve(name: str, *arguments: object, progress: Progress | None) -> Result:
    return run(name, *arguments, progress=progress, read=lambda r: Result(*read_result(r, _copy)))


# ---- Lives ----


class _Vectorized(BatchCurve):
    def __init__(self, curve: ArrayCurve) -> None:
        self._curve = curve

    def _values(self, ages: Floats) -> Floats:
        values = _floats(self._curve(ages))
        if values.ndim == 0:
            return np.full(ages.shape, values)
        if values.shape != ages.shape:
            raise ValueError(f"a curve gave the shape {values.shape} for {ages.size} ages")
        return values

    def fill(self, n: int, t: Any, out: Any) -> None:
        values = self._values(_copy(t, n))  # a copy, since the curve may keep or change it
        ctypes.memmove(out, values.ctypes.data, n * values.itemsize)

    def __call__(self, age: float) -> float:
        return float(self._values(np.array([age], np.float64))[0])


def vectorized(curve: ArrayCurve) -> Curve:
    """Marks a function of an array of ages, for any call that takes a curve."""
    return _Vectorized(curve)


def from_hazard(hazard: ArrayCurve, cumulative: ArrayCurve | None = None) -> Life:
    """As Life.from_hazard, but each function takes an array of ages."""
    return Life.from_hazard(
        vectorized(hazard), None if cumulative is None else vectorized(cumulative)
    )


def ask(
    life: Life, question: Question, points: ArrayLike, progress: Progress | None = None
) -> Floats:
    """The answers, in the shape of `points`."""
    x = _floats(points)
    out = np.empty(x.shape)
    fill("life_ask", Life._open(life), question, x.size, _view(x), _view(out), progress=progress)
    return out


def hazard(life: Life, ages: ArrayLike) -> Floats:
    return ask(life, Question.HAZARD, ages)


def cumulative_hazard(life: Life, ages: ArrayLike) -> Floats:
    return ask(life, Question.CUMULATIVE_HAZARD, ages)


def survival(life: Life, ages: ArrayLike) -> Floats:
    return ask(life, Question.SURVIVAL, ages)


def quantile(life: Life, shares: ArrayLike) -> Floats:
    return ask(life, Question.QUANTILE, shares)


def renewals(life: Life, times: ArrayLike) -> Floats:
    return ask(life, Question.RENEWALS, times)


# ---- Records. A fit has only a few numbers, so it gives a plain maintopt.Result ----


def fit(
    family: Family,
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    progress: Progress | None = None,
) -> tuple[Life, _result.Result]:
    """Equal ends are a failure at that age; an upper end of numpy.inf is a survivor."""
    return Life._fit("life_fit", family, *_columns(lower, upper, entry, count), progress=progress)


def fit_repairs(
    ages: ArrayLike,
    end: ArrayLike,
    *,
    entry: ArrayLike | None = None,
    progress: Progress | None = None,
) -> tuple[Life, _result.Result]:
    return Life.fit_repairs(_column(ages), _column(end), entry=_optional(entry), progress=progress)


def kaplan_meier(
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Result:
    return _solve("kaplan_meier", *_columns(lower, upper, entry, count), progress=progress)


def turnbull(
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Result:
    return _solve("turnbull", *_columns(lower, upper, entry, count), progress=progress)


class Fit(_fit.Fit):
    """As maintopt.Fit. Covariates are a matrix or a data frame, with a row for each record."""

    def __init__(
        self,
        family: Family,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> None:
        super().__init__(
            family, _column(lower), _column(upper), entry=_optional(entry), count=_optional(count)
        )

    @staticmethod
    def _rows(rows: Iterable[Iterable[float]], width: int | None) -> tuple[int, int, Any]:
        matrix = _floats(rows)
        if matrix.ndim != 2 or width not in (None, matrix.shape[1]):
            wanted = f"(rows, {'columns' if width is None else width})"
            raise ValueError(f"the covariates must have the shape {wanted}, not {matrix.shape}")
        return matrix.shape[0], matrix.shape[1], _view(matrix)


# ---- Fleets and classes ----


def fleet_age_weibull(
    shape: ArrayLike, scale: ArrayLike, planned_cost: ArrayLike, failure_cost: ArrayLike
) -> Fleet:
    """A number in place of a column stands for every row. `counts` is read-only."""
    given = [_floats(column) for column in (shape, scale, planned_cost, failure_cost)]
    rows = next((len(column) for column in given if column.ndim), 1)
    n, *columns = _columns(*(x if x.ndim else np.full(rows, x) for x in given))
    # Touching new memory takes a good part of the time, and malloc reuses one block more readily.
    block = np.empty(2 * n + (n + 1) // 2)
    intervals, rates, statuses = block[:n], block[n : 2 * n], block[2 * n :].view(np.int32)[:n]
    fill_weibull_rows(n, *columns, _view(intervals), _view(rates), _view(statuses))
    return Fleet(intervals, np.broadcast_to(np.nan, n), rates, statuses)


def fleet_age(
    models: Iterable[Age], rule: Rule = Rule.AT_TIME, progress: Progress | None = None
) -> Fleet:
    """An exception from any row's callback is raised for the whole call."""
    pointers = Age._open_all(models)
    n = len(pointers)
    fleet = Fleet(np.empty(n), np.empty(n), np.empty(n), np.empty(n, np.int32))
    outputs = [
        *map(_view, (fleet.intervals, fleet.counts, fleet.cost_rates)),
        _view(fleet.statuses),
    ]
    fill("fleet_age", n, pointers, rule, *outputs, progress=progress)
    return fleet


def fleet_forecast(
    model: Age,
    interval: float,
    ages: ArrayLike,
    period_ends: ArrayLike,
    progress: Progress | None = None,
) -> Result:
    columns = (*_columns(ages), *_columns(period_ends))
    return _solve("fleet_forecast", Age._open(model), interval, *columns, progress=progress)


def fleet_spares(
    model: Age,
    interval: float,
    ages: ArrayLike,
    lead_time: float,
    service_level: float,
    progress: Progress | None = None,
) -> Result:
    arguments = (interval, *_columns(ages), lead_time, service_level)
    return _solve("fleet_spares", Age._open(model), *arguments, progress=progress)


def fleet_deferral(
    model: Age, ages: ArrayLike, delay: float, progress: Progress | None = None
) -> Result:
    return _solve("fleet_deferral", Age._open(model), *_columns(ages), delay, progress=progress)
