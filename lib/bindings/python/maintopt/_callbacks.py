"""Python functions that C calls, and the way back for their exceptions."""

import ctypes
import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextvars import ContextVar
from ctypes import POINTER, c_double, c_int32, c_size_t, c_void_p
from typing import Any

from ._error import Error

Curve = Callable[[float], float]
Progress = Callable[[float], object]
"""Gets the share of a solve that is done. A true value cancels, with Status.CANCELLED."""


_CurveFn = ctypes.CFUNCTYPE(c_int32, c_void_p, c_size_t, POINTER(c_double), POINTER(c_double))
ProgressFn = ctypes.CFUNCTYPE(c_int32, c_void_p, c_double)
_ReleaseFn = ctypes.CFUNCTYPE(None, c_void_p)

# An exception cannot cross C, so it waits here. Each call has its own list, which keeps threads
# and calls made from within callbacks apart.
raised_in_call: ContextVar[list[BaseException]] = ContextVar("raised_in_call")

# What the library may still call, by `user`. A model can outlive the Life that it was given, so
# only the library's release may drop an entry.
_lent: dict[int, tuple[object, ...]] = {}
_users = itertools.count(1)
_release = _ReleaseFn(_lent.pop)


def guarded(work: Callable[..., object]) -> Callable[..., int]:
    def callback(_user: int | None, *arguments: object) -> int:
        raised = raised_in_call.get()
        if raised:  # a fleet goes on to its next row after a failure
            return 1
        try:
            return 1 if work(*arguments) else 0
        except BaseException as exception:  # KeyboardInterrupt too
            raised.append(exception)
            return 1

    return callback


_CALLBACK_CODE = guarded(bool).__code__


def catch_escaped(previous: Callable[[Any], object], unraisable: Any) -> None:
    """A sys.unraisablehook that keeps an exception which a callback could not catch.

    A signal that arrives during C code is handled on entering the next callback, before its `try`,
    and ctypes would print the exception and go on. C may then read values that were never filled
    in, but every later callback fails, and the call raises whatever its status.
    """
    traceback = unraisable.exc_traceback
    if traceback and traceback.tb_frame.f_code is _CALLBACK_CODE:
        raised_in_call.get().append(unraisable.exc_value)
    else:
        previous(unraisable)


class BatchCurve(ABC):
    """A curve that takes all the ages of a callback at once."""

    @abstractmethod
    def fill(self, n: int, t: Any, out: Any) -> None: ...


def _curve_callback(curve: Curve | None) -> object:
    if curve is None:
        return None
    if isinstance(curve, BatchCurve):
        return _CurveFn(guarded(curve.fill))

    def fill(n: int, t: Any, out: Any) -> None:
        for i in range(n):
            out[i] = curve(t[i])

    return _CurveFn(guarded(fill))


def lend(give: Callable[..., None], *curves: Curve | None) -> None:
    """Runs give(callbacks..., user, release), and keeps the callbacks alive until the release."""
    user = next(_users)
    _lent[user] = callbacks = tuple(map(_curve_callback, curves))
    try:
        give(*callbacks, user, _release)
    except (Error, ValueError):  # refused, so no release will come
        del _lent[user]
        raise
