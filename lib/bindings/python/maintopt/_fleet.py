"""Many assets in one call."""

import ctypes
import math
from collections.abc import Iterable
from ctypes import c_double, c_int32
from typing import Any, NamedTuple

from ._age import Age
from ._callbacks import Progress
from ._calls import call
from ._columns import c_columns
from ._constants import Rule, Status
from ._result import Result
from ._solving import fill, solve

# More rows spread the cost of a call; fewer answer Ctrl-C sooner.
_SLICE_ROWS = 1 << 16


class Fleet(NamedTuple):
    """A row an asset. One that failed has NaN and its own status, and raises nothing."""

    intervals: list[float]
    counts: list[float]  # NaN unless the rule counts jobs
    cost_rates: list[float]
    statuses: list[Status]


def _statuses(codes: ctypes.Array[c_int32]) -> list[Status]:
    by_code = {status.value: status for status in Status}
    return [by_code[code] for code in codes[:]]


def fill_weibull_rows(n: int, *columns: ctypes.Array[Any]) -> None:
    """mopt_fleet_age_weibull reports no progress, so Ctrl-C is handled between slices of rows."""
    starts = [(ctypes.addressof(column), ctypes.sizeof(column._type_)) for column in columns]
    for first in range(0, n, _SLICE_ROWS):
        addresses = [start + first * size for start, size in starts]
        call("fleet_age_weibull", min(_SLICE_ROWS, n - first), *addresses)


def fleet_age_weibull(
    shape: Iterable[float],
    scale: Iterable[float],
    planned_cost: Iterable[float],
    failure_cost: Iterable[float],
) -> Fleet:
    n, *columns = c_columns(shape, scale, planned_cost, failure_cost)
    intervals, rates, statuses = (c_double * n)(), (c_double * n)(), (c_int32 * n)()
    fill_weibull_rows(n, *columns, intervals, rates, statuses)
    return Fleet(intervals[:], [math.nan] * n, rates[:], _statuses(statuses))


def fleet_age(
    models: Iterable[Age], rule: Rule = Rule.AT_TIME, progress: Progress | None = None
) -> Fleet:
    """An exception from any row's callback is raised for the whole call."""
    pointers = Age._open_all(models)
    n = len(pointers)
    intervals, counts, rates = ((c_double * n)() for _ in range(3))
    statuses = (c_int32 * n)()
    fill("fleet_age", n, pointers, rule, intervals, counts, rates, statuses, progress=progress)
    return Fleet(intervals[:], counts[:], rates[:], _statuses(statuses))


def fleet_forecast(
    model: Age,
    interval: float,
    ages: Iterable[float],
    period_ends: Iterable[float],
    progress: Progress | None = None,
) -> Result:
    columns = (*c_columns(ages), *c_columns(period_ends))
    return solve("fleet_forecast", Age._open(model), interval, *columns, progress=progress)


def fleet_spares(
    model: Age,
    interval: float,
    ages: Iterable[float],
    lead_time: float,
    service_level: float,
    progress: Progress | None = None,
) -> Result:
    arguments = (interval, *c_columns(ages), lead_time, service_level)
    return solve("fleet_spares", Age._open(model), *arguments, progress=progress)


def fleet_deferral(
    model: Age, ages: Iterable[float], delay: float, progress: Progress | None = None
) -> Result:
    return solve("fleet_deferral", Age._open(model), *c_columns(ages), delay, progress=progress)
