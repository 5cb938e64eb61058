"""Grouped replacement in a plant."""

from collections.abc import Iterable

from ._callbacks import Progress
from ._columns import c_columns
from ._constants import Grouping, Method
from ._handles import Model
from ._life import Life
from ._result import Result


class Group(Model):
    """Which components to replace together."""

    _kind = "group"

    def __init__(self, grouping: Grouping, setup_cost: float) -> None:
        self._create("new", grouping, setup_cost)

    def add(self, life: Life, part_cost: float, failure_cost: float) -> None:
        self._call("add", Life._open(life), part_cost, failure_cost)

    def set_max_interval(self, index: int, interval: float) -> None:
        self._call("set_max_interval", index, interval)

    def set_allowed_intervals(self, intervals: Iterable[float]) -> None:
        self._call("set_allowed_intervals", *c_columns(intervals))

    def evaluate(self, intervals: Iterable[float], progress: Progress | None = None) -> Result:
        return self._solve("evaluate", *c_columns(intervals), progress=progress)

    def optimize(self, method: Method = Method.BEST, progress: Progress | None = None) -> Result:
        return self._solve("optimize", method, progress=progress)
