"""The answer of a solve."""

import itertools
from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from ._constants import ArrayKey, Family, Key, Limit

Array = TypeVar("Array", bound=Collection[Any])

# A longer array is printed as its first values and its length.
_PRINTED_VALUES = 6
_KEYS: dict[str, Key | ArrayKey] = {key.name.lower(): key for key in Key}
_KEYS |= {key.name.lower(): key for key in ArrayKey}
_NAMED_NUMBERS: dict[Key, type[IntEnum]] = {Key.FAMILY: Family, Key.BINDING_LIMIT: Limit}


class _Attributes(Generic[Array]):
    """Every key, for type checkers and editors."""

    cost_rate: float
    cost_rate_error: float
    baseline_cost_rate: float
    saving: float
    interval: float
    interval_low: float
    interval_high: float
    failures: float
    cycle_length: float
    count: float
    break_even_cost: float
    threshold: float
    failure_probability: float
    planned_cost_rate: float
    failure_cost_rate: float
    repair_cost_rate: float
    lower_bound: float
    group_count: float
    repair_delay: float
    deferred_failures: float
    planned_repairs: float
    open_defects: float
    risk: float
    inspection_cost_rate: float
    availability: float
    binding_limit: float
    time_until_due: float
    failure_probability_until_due: float
    family: float
    log_likelihood: float
    aicc: float
    stock: float
    service_level: float
    loss_probability: float
    saving_low: float
    saving_high: float
    best_interval_low: float
    best_interval_high: float
    value_of_information: float
    estimate: float
    estimate_low: float
    estimate_high: float
    unavailability: float
    inspections: float
    planned_replacements: float
    defect_cost_rate: float
    caught_share: float
    failure_rate: float

    cost_rates: Array
    times: Array
    groups: Array
    parameters: Array
    standard_errors: Array
    covariance: Array
    family_aiccs: Array
    survival: Array
    period_failures: Array
    period_replacements: Array
    period_costs: Array
    period_present_values: Array
    extra_costs: Array
    period_downtimes: Array
    times_until_due: Array
    failure_probabilities: Array


def _number_text(key: Key, number: float) -> str:
    if key in _NAMED_NUMBERS:
        return _NAMED_NUMBERS[key](int(number)).name
    return f"{number:.0f}" if 1e6 <= abs(number) < 1e15 else f"{number:.6g}"


def _array_text(values: Collection[Any]) -> str:
    first = ", ".join(f"{value:.6g}" for value in itertools.islice(values, _PRINTED_VALUES))
    return (
        f"[{first}]" if len(values) <= _PRINTED_VALUES else f"[{first}, ... {len(values)} in all]"
    )


@dataclass(frozen=True, repr=False)
class Answer(_Attributes[Array]):
    """A result, whatever type holds its arrays."""

    numbers: dict[Key, float]
    arrays: dict[ArrayKey, Array]

    @overload
    def __getitem__(self, key: Key) -> float: ...
    @overload
    def __getitem__(self, key: ArrayKey) -> Array: ...
    def __getitem__(self, key: Key | ArrayKey) -> float | Array:
        return self.arrays[key] if isinstance(key, ArrayKey) else self.numbers[key]

    def __contains__(self, key: Key | ArrayKey) -> bool:
        return key in self.numbers or key in self.arrays

    if not TYPE_CHECKING:  # or a misspelt attribute would pass the check

        def __getattr__(self, name: str) -> Any:
            if name not in _KEYS:
                raise AttributeError(f"a result has no attribute {name!r}", name=name, obj=self)
            if _KEYS[name] not in self:
                raise AttributeError(f"this solve set no {name}, only {', '.join(self._texts())}")
            return self[_KEYS[name]]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._texts()]

    def _texts(self) -> dict[str, str]:
        numbers = {key.name.lower(): _number_text(key, x) for key, x in self.numbers.items()}
        return numbers | {key.name.lower(): _array_text(x) for key, x in self.arrays.items()}

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={text}" for name, text in self._texts().items())
        return f"{type(self).__name__}({fields})"

    def __str__(self) -> str:
        texts = self._texts()
        width = max(map(len, texts), default=0)
        return "\n".join(f"{name:{width}}  {text}" for name, text in texts.items())


@dataclass(frozen=True, repr=False)
class Result(Answer[list[float]]):
    """A copy of one solve's answer: plan.interval is plan[Key.INTERVAL].

    What the solve did not set raises AttributeError or KeyError.
    """
