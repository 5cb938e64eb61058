"""Minimal repair of a system."""

from ._callbacks import Progress
from ._constants import Accounting, Policy, Subsystem
from ._handles import Model
from ._life import Life
from ._result import Result


class Repair(Model):
    """How long to repair a system before replacing it."""

    _kind = "repair"

    def __init__(
        self, planned_cost: float, failure_cost: float, accounting: Accounting = Accounting.EXACT
    ) -> None:
        self._create("new", accounting, planned_cost, failure_cost)

    def add_unit(self, subsystem: Subsystem, life: Life, repair_cost: float) -> None:
        self._call("add_unit", subsystem, Life._open(life), repair_cost)

    def set_needed(self, k: int) -> None:
        self._call("set_needed", k)

    def evaluate(
        self, interval: float, threshold: float = 0, progress: Progress | None = None
    ) -> Result:
        return self._solve("evaluate", interval, threshold, progress=progress)

    def optimize(self, policy: Policy, progress: Progress | None = None) -> Result:
        return self._solve("optimize", policy, progress=progress)
