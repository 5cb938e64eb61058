"""The cheapest maintenance policy: when to replace, repair or inspect an asset.

    from maintopt import Age, Life

    plan = Age(Life.weibull(2.5, 1000), planned_cost=1, failure_cost=5).optimize()
    print(plan.interval)

Names follow the C API, whose manual applies: Age.optimize is mopt_age_optimize(3).
maintopt.arrays has the calls on many rows for numpy arrays and data-frame columns.

A handle is freed by `with`, by close(), or when it is collected. A failed call raises Error. If a
callback raises, the call stops and raises that same exception. Threads may solve one model at
once, but nothing may change a model during a solve.
Ctrl-C stops a solve on the main thread.
"""

from ._age import Age
from ._callbacks import Curve, Progress
from ._constants import (
    VERSION_MAJOR,
    Accounting,
    ArrayKey,
    Bounds,
    Family,
    Grouping,
    Key,
    Limit,
    Method,
    Objective,
    OnFailure,
    Policy,
    Question,
    Rule,
    Schedule,
    Status,
    Subsystem,
)
from ._error import Error
from ._fit import Fit, kaplan_meier, turnbull
from ._fleet import (
    Fleet,
    fleet_age,
    fleet_age_weibull,
    fleet_deferral,
    fleet_forecast,
    fleet_spares,
)
from ._group import Group
from ._inspect import Inspect
from ._life import Life
from ._loader import status_text, version
from ._monitor import Monitor
from ._repair import Repair
from ._result import Result

__all__ = [
    "VERSION_MAJOR",
    "Accounting",
    "Age",
    "ArrayKey",
    "Bounds",
    "Curve",
    "Error",
    "Family",
    "Fit",
    "Fleet",
    "Group",
    "Grouping",
    "Inspect",
    "Key",
    "Life",
    "Limit",
    "Method",
    "Monitor",
    "Objective",
    "OnFailure",
    "Policy",
    "Progress",
    "Question",
    "Repair",
    "Result",
    "Rule",
    "Schedule",
    "Status",
    "Subsystem",
    "fleet_age",
    "fleet_age_weibull",
    "fleet_deferral",
    "fleet_forecast",
    "fleet_spares",
    "kaplan_meier",
    "status_text",
    "turnbull",
    "version",
]

__version__ = f"{version() // 10000}.{version() // 100 % 100}.{version() % 100}"
