"""Periodic checks of one item."""

import math
from collections.abc import Iterable

from ._callbacks import Progress
from ._columns import c_columns
from ._constants import Limit
from ._handles import Model
from ._life import Life
from ._result import Result


class Monitor(Model):
    """How often to check one item for a defect, or to test a protective device."""

    _kind = "monitor"

    def __init__(self, onset: Life, delay: Life | float | None, detection: float = 1) -> None:
        """`delay` is a life, a fixed P-F interval, or None if only a test reveals the defect."""
        if delay is None or isinstance(delay, Life):
            self._create("new", Life._open(onset), delay and Life._open(delay), detection)
        else:
            self._create("new_fixed", Life._open(onset), delay, detection)

    def set_costs(
        self,
        inspection: float = 0,
        repair: float = 0,
        failure: float = 0,
        planned: float = 0,
        defect_rate: float = 0,
    ) -> None:
        self._call("set_costs", inspection, repair, failure, planned, defect_rate)

    def set_limit(self, limit: Limit, value: float) -> None:
        self._call("set_limit", limit, value)

    def set_count_range(self, least: float, most: float = math.inf) -> None:
        self._call("set_count_range", least, most)

    def set_allowed_intervals(self, intervals: Iterable[float]) -> None:
        self._call("set_allowed_intervals", *c_columns(intervals))

    def evaluate(
        self, interval: float, count: float = math.inf, progress: Progress | None = None
    ) -> Result:
        return self._solve("evaluate", interval, count, progress=progress)

    def cost_curve(
        self, intervals: Iterable[float], count: float = math.inf, progress: Progress | None = None
    ) -> Result:
        return self._solve("cost_curve", *c_columns(intervals), count, progress=progress)

    def optimize(self, progress: Progress | None = None) -> Result:
        return self._solve("optimize", progress=progress)
