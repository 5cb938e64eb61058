"""maintopt for Python 3.11 and later, through ctypes. Copy this file into your project.

    from maintopt import Age, Key, Life

    with Life.weibull(2.5, 1000) as life, Age(life, planned_cost=1, failure_cost=5) as model:
        print(model.optimize()[Key.INTERVAL])

Names follow the C API, whose manual applies: Age.optimize is mopt_age_optimize(3). The library is
found by the system's loader, unless MAINTOPT_LIBRARY gives its path.

A handle is freed by `with`, by close(), or when it is collected. A failed call raises Error. If a
callback raises, the call stops and raises that same exception. Threads may solve one model at
once, but nothing may change a model during a solve.
"""

import ctypes
import ctypes.util
import itertools
import math
import os
import sys
import weakref
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_size_t, c_void_p
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple, Self, overload

VERSION_MAJOR = 1

Curve = Callable[[float], float]
Progress = Callable[[float], object]
"""Gets the share of a solve that is done. A true value cancels, with Status.CANCELLED."""


class Status(IntEnum):
    OK = 0
    INVALID_ARGUMENT = 1
    NO_MEMORY = 2
    CALLBACK_FAILED = 3
    CANCELLED = 4
    ACCURACY_NOT_REACHED = 5
    LIMIT_EXCEEDED = 6
    NO_FEASIBLE_PLAN = 7
    NO_OPTIMUM = 8


class Key(IntEnum):
    """The numbers in a Result."""

    COST_RATE = 1000
    COST_RATE_ERROR = 1001
    BASELINE_COST_RATE = 1002
    SAVING = 1003
    INTERVAL = 1004
    INTERVAL_LOW = 1005
    INTERVAL_HIGH = 1006
    FAILURES = 1007
    CYCLE_LENGTH = 1008
    COUNT = 1009
    BREAK_EVEN_COST = 1010
    THRESHOLD = 1011
    FAILURE_PROBABILITY = 1012
    PLANNED_COST_RATE = 1013
    FAILURE_COST_RATE = 1014
    REPAIR_COST_RATE = 1015
    LOWER_BOUND = 1016
    GROUP_COUNT = 1017
    REPAIR_DELAY = 1018
    DEFERRED_FAILURES = 1019
    PLANNED_REPAIRS = 1020
    OPEN_DEFECTS = 1021
    RISK = 1022
    INSPECTION_COST_RATE = 1023
    AVAILABILITY = 1024
    BINDING_LIMIT = 1025
    TIME_UNTIL_DUE = 1026
    FAILURE_PROBABILITY_UNTIL_DUE = 1027
    FAMILY = 1028
    LOG_LIKELIHOOD = 1029
    AICC = 1030
    STOCK = 1031
    SERVICE_LEVEL = 1032
    LOSS_PROBABILITY = 1033
    SAVING_LOW = 1034
    SAVING_HIGH = 1035
    BEST_INTERVAL_LOW = 1036
    BEST_INTERVAL_HIGH = 1037
    VALUE_OF_INFORMATION = 1038
    ESTIMATE = 1039
    ESTIMATE_LOW = 1040
    ESTIMATE_HIGH = 1041
    UNAVAILABILITY = 1042
    INSPECTIONS = 1043
    PLANNED_REPLACEMENTS = 1044
    DEFECT_COST_RATE = 1045
    CAUGHT_SHARE = 1046
    FAILURE_RATE = 1047


class ArrayKey(IntEnum):
    """The arrays in a Result."""

    COST_RATES = 2000
    TIMES = 2001
    GROUPS = 2002
    PARAMETERS = 2003
    STANDARD_ERRORS = 2004
    COVARIANCE = 2005
    FAMILY_AICCS = 2006
    SURVIVAL = 2007
    PERIOD_FAILURES = 2008
    PERIOD_REPLACEMENTS = 2009
    PERIOD_COSTS = 2010
    PERIOD_PRESENT_VALUES = 2011
    EXTRA_COSTS = 2012
    PERIOD_DOWNTIMES = 2013
    TIMES_UNTIL_DUE = 2014
    FAILURE_PROBABILITIES = 2015


class Family(IntEnum):
    EXPONENTIAL = 900
    WEIBULL = 901
    GAMMA = 902
    LOGNORMAL = 903
    LOGLOGISTIC = 904
    GOMPERTZ = 905
    WEIBULL_OFFSET = 906
    WEIBULL_WEAK_SHARE = 907
    WEIBULL_TWO_MODES = 908
    WEIBULL_MIXTURE = 909
    ANY = 998
    BEST = 999


class Bounds(IntEnum):
    BOTH = 3300
    LOWER = 3301
    UPPER = 3302


class Question(IntEnum):
    HAZARD = 3200
    CUMULATIVE_HAZARD = 3201
    SURVIVAL = 3202
    QUANTILE = 3203
    RENEWALS = 3204
    MEAN = 3205


class OnFailure(IntEnum):
    REPLACE = 100
    MINIMAL_REPAIR = 101


class Rule(IntEnum):
    AT_TIME = 200
    AT_COUNT = 201
    OVERTIME = 202
    TIME_OR_COUNT = 203
    OVERTIME_OR_COUNT = 204


class Objective(IntEnum):
    COST = 3000
    AVAILABILITY = 3001


class Limit(IntEnum):
    NONE = 3100
    MIN_AVAILABILITY = 3101
    MAX_FAILURE_PROBABILITY = 3102
    MAX_INTERVAL = 3103
    MAX_FAILURE_RATE = 3104


class Accounting(IntEnum):
    EXACT = 300
    PUBLISHED = 301


class Subsystem(IntEnum):
    CRITICAL = 400
    REPAIRABLE = 401


class Policy(IntEnum):
    REPLACE_ON_FAILURE = 500
    REPAIR_UNTIL_THRESHOLD = 501


class Grouping(IntEnum):
    AGE = 600
    BLOCK = 601


class Method(IntEnum):
    SEPARATE = 700
    GREEDY = 701
    BEST = 702
    MULTIPLES = 703


class Schedule(IntEnum):
    FREE = 800
    PERIODIC = 801


class Error(Exception):
    """A call failed: `status` says how, and the text names the argument at fault."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(status, message)
        self.status = status
        self.message = message

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Result:
    """A copy of one solve's answer. A key that the solve did not set raises KeyError."""

    numbers: dict[Key, float]
    arrays: dict[ArrayKey, list[float]]

    @overload
    def __getitem__(self, key: Key) -> float: ...
    @overload
    def __getitem__(self, key: ArrayKey) -> list[float]: ...
    def __getitem__(self, key: Key | ArrayKey) -> float | list[float]:
        return self.arrays[key] if isinstance(key, ArrayKey) else self.numbers[key]

    def __contains__(self, key: Key | ArrayKey) -> bool:
        return key in self.numbers or key in self.arrays


# ---- Calling the library ----


class _ErrorStruct(ctypes.Structure):
    _fields_ = (("status", c_int32), ("message", ctypes.c_char * 252))


# The functions that return a status, by their arguments before `err`:
# d is a double, i an int32_t, n a size_t and p any pointer.
_ARGUMENT_TYPES: dict[str, Any] = {"d": c_double, "i": c_int32, "n": c_size_t, "p": c_void_p}
_SIGNATURES = {
    "result_new": "p",
    "result_set_progress": "ppp",
    "life_exponential": "dp",
    "life_weibull": "ddp",
    "life_gamma": "ddp",
    "life_lognormal": "ddp",
    "life_loglogistic": "ddp",
    "life_gompertz": "ddp",
    "life_piecewise": "nppp",
    "life_shifted": "pdp",
    "life_k_of_n": "nnpp",
    "life_mixture": "nppp",
    "life_from_hazard": "ppppp",
    "life_with_breaks": "pnpp",
    "life_hazard": "pnpp",
    "life_cumulative_hazard": "pnpp",
    "life_survival": "pnpp",
    "life_quantile": "pnpp",
    "life_renewals": "pnpp",
    "life_mean": "pp",
    "life_ask": "pinppp",
    "life_fit": "inpppppp",
    "life_fit_repairs": "npnpppp",
    "kaplan_meier": "nppppp",
    "turnbull": "nppppp",
    "life_uncertain": "nppp",
    "fit_new": "inppppp",
    "fit_set_prior": "pndd",
    "fit_set_covariates": "pnp",
    "fit_solve": "ppp",
    "fit_lives": "pnppp",
    "fit_posterior": "ppp",
    "fit_parameter_bounds": "pndip",
    "fit_quantile_bounds": "pdpdip",
    "age_new": "piddp",
    "age_set_cycles": "ppdd",
    "age_set_fixed_cycles": "pddd",
    "age_set_tolerance": "pd",
    "age_set_discount_rate": "pd",
    "age_set_downtime": "pdd",
    "age_set_objective": "pi",
    "age_set_limit": "pid",
    "age_set_allowed_intervals": "pnp",
    "age_set_current_age": "pd",
    "age_set_band": "pd",
    "age_evaluate": "piddp",
    "age_cost_curve": "pinpdp",
    "age_optimize": "pip",
    "age_break_even": "pip",
    "age_forecast": "pdnpp",
    "age_price_dates": "pnppp",
    "fleet_forecast": "pdnpnpp",
    "fleet_spares": "pdnpddp",
    "fleet_deferral": "pnpdp",
    "fleet_age_weibull": "nppppppp",
    "fleet_age": "npippppp",
    "repair_new": "iddp",
    "repair_add_unit": "pipd",
    "repair_set_needed": "pn",
    "repair_set_tolerance": "pd",
    "repair_evaluate": "pddp",
    "repair_optimize": "pip",
    "group_new": "idp",
    "group_add": "ppdd",
    "group_set_max_interval": "pnd",
    "group_set_allowed_intervals": "pnp",
    "group_set_tolerance": "pd",
    "group_evaluate": "pnpp",
    "group_optimize": "pip",
    "inspect_new": "ppddp",
    "inspect_set_costs": "pdddd",
    "inspect_set_repair_cost_curve": "pppp",
    "inspect_set_risk_limit": "pdd",
    "inspect_set_count_range": "pnn",
    "inspect_set_repair_delay_range": "pdd",
    "inspect_set_min_gap": "pd",
    "inspect_set_tolerance": "pd",
    "inspect_evaluate": "pnpdp",
    "inspect_optimize": "pip",
    "age_set_running_cost": "pppp",
    "age_set_resale": "pppp",
    "age_set_running_cost_table": "pdnp",
    "age_set_resale_table": "pdnp",
    "monitor_new": "ppdp",
    "monitor_new_fixed": "pddp",
    "monitor_set_costs": "pddddd",
    "monitor_set_limit": "pid",
    "monitor_set_count_range": "pdd",
    "monitor_set_allowed_intervals": "pnp",
    "monitor_set_tolerance": "pd",
    "monitor_evaluate": "pddp",
    "monitor_cost_curve": "pnpdp",
    "monitor_optimize": "pp",
}
_SIZE_MAX = c_size_t(-1).value


def _library_name() -> str:
    """What the system's loader knows the library by."""
    if sys.platform == "win32":
        # ctypes does not search PATH by itself.
        return ctypes.util.find_library("maintopt") or "maintopt.dll"
    if sys.platform == "darwin":
        return f"libmaintopt.{VERSION_MAJOR}.dylib"
    return f"libmaintopt.so.{VERSION_MAJOR}"


def _load() -> ctypes.CDLL:
    path = os.environ.get("MAINTOPT_LIBRARY") or _library_name()
    try:
        library = ctypes.CDLL(path)
        major = library.mopt_version() // 10000
    except (OSError, AttributeError) as error:
        raise ImportError(f"{error}; install maintopt, or set MAINTOPT_LIBRARY to it") from None
    if major != VERSION_MAJOR:
        raise ImportError(f"{path} is maintopt {major}, and this module needs {VERSION_MAJOR}")

    def declare(name: str, returns: Any, *arguments: Any) -> None:
        function = getattr(library, f"mopt_{name}")
        function.restype, function.argtypes = returns, arguments

    for name, letters in _SIGNATURES.items():
        declare(name, c_int32, *(_ARGUMENT_TYPES[letter] for letter in letters), c_void_p)
    for kind in ("result", "life", "fit", "age", "repair", "group", "inspect", "monitor"):
        declare(f"{kind}_free", None, c_void_p)
    declare("status_text", c_char_p, c_int32)
    declare("result_get", c_double, c_void_p, c_int32)
    declare("result_array", POINTER(c_double), c_void_p, c_int32, c_void_p)
    return library


_library = _load()

# An exception cannot cross C, so it waits here. Each call has its own list, which keeps threads
# and calls made from within callbacks apart.
_raised: ContextVar[list[BaseException]] = ContextVar("raised")


def _call(name: str, *arguments: Any) -> None:
    for letter, argument in zip(_SIGNATURES[name], arguments, strict=True):
        # ctypes would wrap an integer round in silence.
        if letter in "in" and _ARGUMENT_TYPES[letter](argument).value != argument:
            raise OverflowError(f"mopt_{name} cannot take the integer {argument}")
    error = _ErrorStruct()
    raised: list[BaseException] = []
    token = _raised.set(raised)
    try:
        status = getattr(_library, f"mopt_{name}")(*arguments, byref(error))
    finally:
        _raised.reset(token)
    if raised:
        raise raised.pop()
    if status:
        raise Error(Status(status), error.message.decode(errors="replace"))


def _doubles(values: Iterable[float]) -> ctypes.Array[c_double]:
    copy = tuple(values)
    return (c_double * len(copy))(*copy)


def _columns(*columns: Iterable[float] | None) -> tuple[Any, ...]:
    """The number of rows, then each column as a C array or NULL."""
    arrays = [None if column is None else _doubles(column) for column in columns]
    lengths = [len(array) for array in arrays if array is not None]
    if len(set(lengths)) != 1:
        raise ValueError(f"the columns must be of one length, not {lengths}")
    return (lengths[0], *arrays)


def version() -> int:
    """Of the running library: 10000 * major + 100 * minor + patch."""
    return int(_library.mopt_version())


def status_text(status: Status) -> str:
    return bytes(_library.mopt_status_text(status)).decode()


# ---- Callbacks ----

_CurveFn = ctypes.CFUNCTYPE(c_int32, c_void_p, c_size_t, POINTER(c_double), POINTER(c_double))
_ProgressFn = ctypes.CFUNCTYPE(c_int32, c_void_p, c_double)
_ReleaseFn = ctypes.CFUNCTYPE(None, c_void_p)

# What the library may still call, by `user`. A model can outlive the Life that it was given, so
# only the library's release may drop an entry.
_lent: dict[int, tuple[object, ...]] = {}
_users = itertools.count(1)
_release = _ReleaseFn(_lent.pop)


def _guarded(work: Callable[..., object]) -> Callable[..., int]:
    def callback(_user: int | None, *arguments: object) -> int:
        raised = _raised.get()
        if raised:  # a fleet goes on to its next row after a failure
            return 1
        try:
            return 1 if work(*arguments) else 0
        except BaseException as exception:  # KeyboardInterrupt too
            raised.append(exception)
            return 1

    return callback


def _curve_callback(curve: Curve | None) -> object:
    if curve is None:
        return None

    def fill(n: int, t: Any, out: Any) -> None:
        for i in range(n):
            out[i] = curve(t[i])

    return _CurveFn(_guarded(fill))


def _lend(call: Callable[..., None], *curves: Curve | None) -> None:
    """Runs call(callbacks..., user, release), and keeps the callbacks alive until the release."""
    user = next(_users)
    _lent[user] = callbacks = tuple(map(_curve_callback, curves))
    try:
        call(*callbacks, user, _release)
    except (Error, ValueError):  # refused, so no release will come
        del _lent[user]
        raise


# ---- Handles ----


class _Pointer(c_void_p):
    """Freed with its last reference, so closing a handle cannot harm a call that is using it."""

    def own(self, kind: str) -> Self:
        finalizer = weakref.finalize(self, getattr(_library, f"mopt_{kind}_free"), self.value)
        finalizer.atexit = False  # a daemon thread may still be solving
        return self


class _Handle:
    _kind: ClassVar[str]
    _pointer: _Pointer | None = None

    def _create(self, name: str, *arguments: object) -> None:
        pointer = _Pointer()
        _call(f"{self._kind}_{name}", *arguments, byref(pointer))
        self._pointer = pointer.own(self._kind)

    @classmethod
    def _open(cls, handle: "_Handle") -> _Pointer:
        if not isinstance(handle, cls):  # C would read it as the wrong struct
            raise TypeError(f"expected {cls.__name__}, not {type(handle).__name__}")
        pointer = handle._pointer
        if pointer is None:
            raise ValueError(f"this {cls.__name__} is closed")
        return pointer

    @classmethod
    def _open_all(cls, handles: Iterable["_Handle"]) -> Any:
        pointers = [cls._open(handle) for handle in handles]
        array: Any = (_Pointer * len(pointers))(*pointers)
        array.owners = pointers  # the array itself holds only addresses
        return array

    def _call(self, name: str, *arguments: object) -> None:
        _call(f"{self._kind}_{name}", self._open(self), *arguments)

    def _solve(self, name: str, *arguments: object, progress: Progress | None = None) -> Result:
        return _solve(f"{self._kind}_{name}", self._open(self), *arguments, progress=progress)

    def close(self) -> None:
        self._pointer = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()


def _solve(name: str, *arguments: object, progress: Progress | None = None) -> Result:
    result = _Pointer()
    _call("result_new", byref(result))
    try:
        callback = None if progress is None else _ProgressFn(_guarded(progress))
        _call("result_set_progress", result, callback, None)
        _call(name, *arguments, result)
        numbers = {key: _library.mopt_result_get(result, key) for key in Key}
        arrays, n = {}, c_size_t()
        for key in ArrayKey:
            if values := _library.mopt_result_array(result, key, byref(n)):
                arrays[key] = values[: n.value]
        return Result({key: x for key, x in numbers.items() if not math.isnan(x)}, arrays)
    finally:
        _library.mopt_result_free(result)


# ---- Lives and fitting ----


class Life(_Handle):
    """The distribution of the age at failure. Make one with a class method."""

    _kind = "life"

    @classmethod
    def _new(cls, name: str, *arguments: object) -> Self:
        life = cls()
        life._create(name, *arguments)
        return life

    @classmethod
    def exponential(cls, mean: float) -> Self:
        return cls._new("exponential", mean)

    @classmethod
    def weibull(cls, shape: float, scale: float) -> Self:
        return cls._new("weibull", shape, scale)

    @classmethod
    def gamma(cls, shape: float, scale: float) -> Self:
        return cls._new("gamma", shape, scale)

    @classmethod
    def lognormal(cls, log_mean: float, log_sd: float) -> Self:
        return cls._new("lognormal", log_mean, log_sd)

    @classmethod
    def loglogistic(cls, shape: float, scale: float) -> Self:
        return cls._new("loglogistic", shape, scale)

    @classmethod
    def gompertz(cls, shape: float, scale: float) -> Self:
        return cls._new("gompertz", shape, scale)

    @classmethod
    def piecewise(cls, starts: Iterable[float], hazards: Iterable[float]) -> Self:
        return cls._new("piecewise", *_columns(starts, hazards))

    @classmethod
    def k_of_n(cls, k: int, parts: Sequence["Life"]) -> Self:
        pointers = Life._open_all(parts)
        return cls._new("k_of_n", k, len(pointers), pointers)

    @classmethod
    def _weighted(cls, name: str, parts: Sequence["Life"], weights: Iterable[float]) -> Self:
        pointers, shares = Life._open_all(parts), _doubles(weights)
        if len(pointers) != len(shares):
            raise ValueError(f"{len(pointers)} parts cannot have {len(shares)} weights")
        return cls._new(name, len(pointers), pointers, shares)

    @classmethod
    def mixture(cls, parts: Sequence["Life"], weights: Iterable[float]) -> Self:
        return cls._weighted("mixture", parts, weights)

    @classmethod
    def uncertain(cls, lives: Sequence["Life"], weights: Iterable[float]) -> Self:
        """One of these, the same for every unit, and nobody knows which."""
        return cls._weighted("uncertain", lives, weights)

    @classmethod
    def from_hazard(cls, hazard: Curve, cumulative: Curve | None = None) -> Self:
        """Each takes one age, however great or small: return math.inf rather than overflow.

        They are held until the life and all made from it are freed. If they refer to one of
        those handles, it is never collected and must be closed.
        """
        life = cls()
        _lend(lambda *lent: life._create("from_hazard", *lent), hazard, cumulative)
        return life

    @classmethod
    def _fit(cls, name: str, *arguments: object, progress: Progress | None) -> tuple[Self, Result]:
        life, pointer = cls(), _Pointer()
        result = _solve(name, *arguments, byref(pointer), progress=progress)
        life._pointer = pointer.own(cls._kind)
        return life, result

    @classmethod
    def fit(
        cls,
        family: Family,
        lower: Iterable[float],
        upper: Iterable[float],
        *,
        entry: Iterable[float] | None = None,
        count: Iterable[float] | None = None,
        progress: Progress | None = None,
    ) -> tuple[Self, Result]:
        """Equal ends are a failure at that age; an upper end of math.inf is a survivor."""
        return cls._fit(
            "life_fit", family, *_columns(lower, upper, entry, count), progress=progress
        )

    @classmethod
    def fit_repairs(
        cls,
        ages: Iterable[float],
        end: Iterable[float],
        *,
        entry: Iterable[float] | None = None,
        progress: Progress | None = None,
    ) -> tuple[Self, Result]:
        return cls._fit(
            "life_fit_repairs", *_columns(ages), *_columns(entry, end), progress=progress
        )

    def shifted(self, offset: float) -> Self:
        return self._new("shifted", self._open(self), offset)

    def with_breaks(self, ages: Iterable[float]) -> Self:
        return self._new("with_breaks", self._open(self), *_columns(ages))

    def _curve(self, name: str, points: Iterable[float]) -> list[float]:
        n, array = _columns(points)
        out = (c_double * n)()
        self._call(name, n, array, out)
        return list(out)

    def hazard(self, ages: Iterable[float]) -> list[float]:
        return self._curve("hazard", ages)

    def cumulative_hazard(self, ages: Iterable[float]) -> list[float]:
        return self._curve("cumulative_hazard", ages)

    def survival(self, ages: Iterable[float]) -> list[float]:
        return self._curve("survival", ages)

    def quantile(self, shares: Iterable[float]) -> list[float]:
        return self._curve("quantile", shares)

    def renewals(self, times: Iterable[float]) -> list[float]:
        return self._curve("renewals", times)

    def mean(self) -> float:
        out = c_double()
        self._call("mean", byref(out))
        return out.value

    def ask(
        self, question: Question, points: Iterable[float], progress: Progress | None = None
    ) -> list[float]:
        """Any of the questions above, such that `progress` can cancel it."""
        n, array = _columns(points)
        out = (c_double * n)()
        self._solve("ask", question, n, array, out, progress=progress)
        return list(out)


def kaplan_meier(
    lower: Iterable[float],
    upper: Iterable[float],
    *,
    entry: Iterable[float] | None = None,
    count: Iterable[float] | None = None,
    progress: Progress | None = None,
) -> Result:
    return _solve("kaplan_meier", *_columns(lower, upper, entry, count), progress=progress)


def turnbull(
    lower: Iterable[float],
    upper: Iterable[float],
    *,
    entry: Iterable[float] | None = None,
    count: Iterable[float] | None = None,
    progress: Progress | None = None,
) -> Result:
    return _solve("turnbull", *_columns(lower, upper, entry, count), progress=progress)


def _rows(rows: Iterable[Iterable[float]], width: int | None) -> tuple[int, int, Any]:
    """The numbers of rows and of columns, and the values row by row."""
    table = [tuple(row) for row in rows]
    widths = {len(row) for row in table} | (set() if width is None else {width})
    if len(widths) > 1:
        raise ValueError(f"the rows of covariates must be of one length, not {sorted(widths)}")
    return len(table), max(widths, default=0), _doubles(itertools.chain(*table))


class Fit(_Handle):
    """Records, as for Life.fit, with what else is known of their life."""

    _kind = "fit"

    def __init__(
        self,
        family: Family,
        lower: Iterable[float],
        upper: Iterable[float],
        *,
        entry: Iterable[float] | None = None,
        count: Iterable[float] | None = None,
    ) -> None:
        columns = _columns(lower, upper, entry, count)
        self._create("new", family, *columns)
        self._length, self._width = columns[0], 0

    def set_prior(self, parameter: int, low: float, high: float) -> None:
        self._call("set_prior", parameter, low, high)

    def set_covariates(self, rows: Iterable[Iterable[float]]) -> None:
        length, width, values = _rows(rows, None)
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
        length, _, values = _rows(covariates, self._width)
        addresses = (c_void_p * length)()
        result = self._solve("lives", length, values, addresses, progress=progress)
        lives = [Life() for _ in addresses]
        for life, address in zip(lives, addresses, strict=True):
            life._pointer = _Pointer(address).own(Life._kind)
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
        row = None if covariates is None else _rows([covariates], self._width)[2]
        return self._solve("quantile_bounds", share, row, confidence, sides, progress=progress)


# ---- The models ----


class _Model(_Handle):
    def set_tolerance(self, tolerance: float) -> None:
        self._call("set_tolerance", tolerance)

    def _set_curve(self, name: str, curve: Curve | None) -> None:
        if curve is None:
            self._call(name, None, None, None)
        else:
            _lend(lambda *lent: self._call(name, *lent), curve)


class Age(_Model):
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
        self._call("set_running_cost_table", year, *_columns(costs))

    def set_resale_table(self, year: float, values: Iterable[float]) -> None:
        self._call("set_resale_table", year, *_columns(values))

    def set_objective(self, objective: Objective) -> None:
        self._call("set_objective", objective)

    def set_limit(self, limit: Limit, value: float) -> None:
        self._call("set_limit", limit, value)

    def set_allowed_intervals(self, intervals: Iterable[float]) -> None:
        self._call("set_allowed_intervals", *_columns(intervals))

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
        return self._solve("cost_curve", rule, *_columns(intervals), count, progress=progress)

    def optimize(self, rule: Rule = Rule.AT_TIME, progress: Progress | None = None) -> Result:
        return self._solve("optimize", rule, progress=progress)

    def break_even(self, rule: Rule, progress: Progress | None = None) -> Result:
        return self._solve("break_even", rule, progress=progress)

    def forecast(
        self, interval: float, period_ends: Iterable[float], progress: Progress | None = None
    ) -> Result:
        return self._solve("forecast", interval, *_columns(period_ends), progress=progress)

    def price_dates(
        self,
        times: Iterable[float],
        costs: Iterable[float] | None = None,
        progress: Progress | None = None,
    ) -> Result:
        return self._solve("price_dates", *_columns(times, costs), progress=progress)


class Repair(_Model):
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


class Group(_Model):
    """Which components to replace together."""

    _kind = "group"

    def __init__(self, grouping: Grouping, setup_cost: float) -> None:
        self._create("new", grouping, setup_cost)

    def add(self, life: Life, part_cost: float, failure_cost: float) -> None:
        self._call("add", Life._open(life), part_cost, failure_cost)

    def set_max_interval(self, index: int, interval: float) -> None:
        self._call("set_max_interval", index, interval)

    def set_allowed_intervals(self, intervals: Iterable[float]) -> None:
        self._call("set_allowed_intervals", *_columns(intervals))

    def evaluate(self, intervals: Iterable[float], progress: Progress | None = None) -> Result:
        return self._solve("evaluate", *_columns(intervals), progress=progress)

    def optimize(self, method: Method = Method.BEST, progress: Progress | None = None) -> Result:
        return self._solve("optimize", method, progress=progress)


class Inspect(_Model):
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
        return self._solve("evaluate", *_columns(times), repair_delay, progress=progress)

    def optimize(
        self, schedule: Schedule = Schedule.FREE, progress: Progress | None = None
    ) -> Result:
        return self._solve("optimize", schedule, progress=progress)


class Monitor(_Model):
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
        self._call("set_allowed_intervals", *_columns(intervals))

    def evaluate(
        self, interval: float, count: float = math.inf, progress: Progress | None = None
    ) -> Result:
        return self._solve("evaluate", interval, count, progress=progress)

    def cost_curve(
        self, intervals: Iterable[float], count: float = math.inf, progress: Progress | None = None
    ) -> Result:
        return self._solve("cost_curve", *_columns(intervals), count, progress=progress)

    def optimize(self, progress: Progress | None = None) -> Result:
        return self._solve("optimize", progress=progress)


# ---- Fleets ----


class Fleet(NamedTuple):
    """A row an asset. One that failed has NaN and its own status, and raises nothing."""

    intervals: list[float]
    counts: list[float]  # NaN unless the rule counts jobs
    cost_rates: list[float]
    statuses: list[Status]


def fleet_age_weibull(
    shape: Iterable[float],
    scale: Iterable[float],
    planned_cost: Iterable[float],
    failure_cost: Iterable[float],
) -> Fleet:
    n, *columns = _columns(shape, scale, planned_cost, failure_cost)
    intervals, rates, statuses = (c_double * n)(), (c_double * n)(), (c_int32 * n)()
    _call("fleet_age_weibull", n, *columns, intervals, rates, statuses)
    return Fleet(list(intervals), [math.nan] * n, list(rates), list(map(Status, statuses)))


def fleet_age(
    models: Iterable[Age], rule: Rule = Rule.AT_TIME, progress: Progress | None = None
) -> Fleet:
    """An exception from any row's callback is raised for the whole call."""
    pointers = Age._open_all(models)
    n = len(pointers)
    intervals, counts, rates = ((c_double * n)() for _ in range(3))
    statuses = (c_int32 * n)()
    _solve("fleet_age", n, pointers, rule, intervals, counts, rates, statuses, progress=progress)
    return Fleet(list(intervals), list(counts), list(rates), list(map(Status, statuses)))


def fleet_forecast(
    model: Age,
    interval: float,
    ages: Iterable[float],
    period_ends: Iterable[float],
    progress: Progress | None = None,
) -> Result:
    columns = (*_columns(ages), *_columns(period_ends))
    return _solve("fleet_forecast", Age._open(model), interval, *columns, progress=progress)


def fleet_spares(
    model: Age,
    interval: float,
    ages: Iterable[float],
    lead_time: float,
    service_level: float,
    progress: Progress | None = None,
) -> Result:
    arguments = (interval, *_columns(ages), lead_time, service_level)
    return _solve("fleet_spares", Age._open(model), *arguments, progress=progress)


def fleet_deferral(
    model: Age, ages: Iterable[float], delay: float, progress: Progress | None = None
) -> Result:
    return _solve("fleet_deferral", Age._open(model), *_columns(ages), delay, progress=progress)
