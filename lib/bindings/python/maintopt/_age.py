"""Replacement of one asset by age."""

import math
from collections.abc import Iterable

from ._callbacks import Curve, Progress
from ._columns import c_columns
from ._constants import Limit, Objective, OnFailure, Rule
from ._handles import Model
from ._life import Life
from ._result import Result


class Age(Model):
    """When to replace one asset."""

    _kind = "age"

    def __init__(
        self,
        life: Life,
        planned_cost: float,
        failure_cost: float,
        on_failure: OnFailure = OnFailure.REPLACE,
    ) -> None:
        self._create("new", Life._open(life), on_failure, planned_cost, failure_cost)

    def set_cycles(self, cycle: Life, count_cost: float, overtime_cost: float) -> None:
        self._call("set_cycles", Life._open(cycle), count_cost, overtime_cost)

    def set_fixed_cycles(self, length: float, count_cost: float, overtime_cost: float) -> None:
        self._call("set_fixed_cycles", length, count_cost, overtime_cost)

    def set_discount_rate(self, rate: float) -> None:
        self._call("set_discount_rate", rate)

    def set_downtime(self, planned: float, failure: float) -> None:
        self._call("set_downtime", planned, failure)

    def set_running_cost(self, cost: Curve | None) -> None:
        self._set_curve("set_running_cost", cost)

    def set_resale(self, value: Curve | None) -> None:
        self._set_curve("set_resale", value)

    def set_running_cost_table(self, year: float, costs: Iterable[float]) -> None:
        self._call("set_running_cost_table", year, *c_columns(costs))

    def set_resale_table(self, year: float, values: Iterable[float]) -> None:
        self._call("set_resale_table", year, *c_columns(values))

    def set_objective(self, objective: Objective) -> None:
        self._call("set_objective", objective)

    def set_limit(self, limit: Limit, value: float) -> None:
        self._call("set_limit", limit, value)

    def set_allowed_intervals(self, intervals: Iterable[float]) -> None:
        self._call("set_allowed_intervals", *c_columns(intervals))

    def set_current_age(self, age: float) -> None:
        self._call("set_current_age", age)

    def set_band(self, share: float) -> None:
        self._call("set_band", share)

    def evaluate(
        self,
        interval: float = math.inf,
        rule: Rule = Rule.AT_TIME,
        count: float = math.inf,
        progress: Progress | None = None,
    ) -> Result:
        return self._solve("evaluate", rule, interval, count, progress=progress)

    def cost_curve(
        self,
        intervals: Iterable[float],
        rule: Rule = Rule.AT_TIME,
        count: float = math.inf,
        progress: Progress | None = None,
    ) -> Result:
        return self._solve("cost_curve", rule, *c_columns(intervals), count, progress=progress)

    def optimize(self, rule: Rule = Rule.AT_TIME, progress: Progress | None = None) -> Result:
        return self._solve("optimize", rule, progress=progress)

    def break_even(self, rule: Rule, progress: Progress | None = None) -> Result:
        return self._solve("break_even", rule, progress=progress)

    def forecast(
        self, interval: float, period_ends: Iterable[float], progress: Progress | None = None
    ) -> Result:
        return self._solve("forecast", interval, *c_columns(period_ends), progress=progress)

    def price_dates(
        self,
        times: Iterable[float],
        costs: Iterable[float] | None = None,
        progress: Progress | None = None,
    ) -> Result:
        return self._solve("price_dates", *c_columns(times, costs), progress=progress)
