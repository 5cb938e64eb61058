"""Inspection schedules."""

import math
from collections.abc import Iterable
from ctypes import c_size_t

from ._callbacks import Curve, Progress
from ._columns import c_columns
from ._constants import Schedule
from ._handles import Model
from ._life import Life
from ._result import Result

_SIZE_MAX = c_size_t(-1).value


class Inspect(Model):
    """When to look for defects, and how long their repair may wait."""

    _kind = "inspect"

    def __init__(self, defects: Life, delay: Life, horizon: float, detection: float) -> None:
        self._create("new", Life._open(defects), Life._open(delay), horizon, detection)

    def set_costs(self, renewal: float, inspection: float, failure: float, repair: float) -> None:
        self._call("set_costs", renewal, inspection, failure, repair)

    def set_repair_cost_curve(self, cost: Curve | None) -> None:
        self._set_curve("set_repair_cost_curve", cost)

    def set_risk_limit(self, loss_per_failure: float, max_risk: float) -> None:
        self._call("set_risk_limit", loss_per_failure, max_risk)

    def set_count_range(self, least: int, most: int = _SIZE_MAX) -> None:
        self._call("set_count_range", least, most)

    def set_repair_delay_range(self, least: float, most: float = math.inf) -> None:
        self._call("set_repair_delay_range", least, most)

    def set_min_gap(self, gap: float) -> None:
        self._call("set_min_gap", gap)

    def evaluate(
        self, times: Iterable[float], repair_delay: float = 0, progress: Progress | None = None
    ) -> Result:
        return self._solve("evaluate", *c_columns(times), repair_delay, progress=progress)

    def optimize(
        self, schedule: Schedule = Schedule.FREE, progress: Progress | None = None
    ) -> Result:
        return self._solve("optimize", schedule, progress=progress)
