"""Calls that take a result, and how Ctrl-C stops them.

Python handles a signal only while it runs, so a solve on the main thread always has a progress
callback, if only an empty one. Entering that takes the interpreter's lock, for which a busy thread
would make every report wait 5 ms. So throttle.c passes on few of the reports. Where it was not
built, the solve keeps the lock instead, and gives way at its reports as Python code would.
"""

import ctypes
import math
from collections.abc import Callable
from ctypes import byref, c_double, c_size_t, c_void_p
from typing import Any, TypeVar

from ._callbacks import Progress, ProgressFn, guarded
from ._calls import call, on_main_thread
from ._constants import ArrayKey, Key, Status
from ._error import Error
from ._loader import library, locked_library, throttle
from ._result import Result

T = TypeVar("T")

_NUMBER_KEYS, _ARRAY_KEYS = tuple(Key), tuple(ArrayKey)
_handle_signals = ProgressFn(guarded(lambda _done: False))


class _Throttle(ctypes.Structure):
    _fields_ = (("report", ProgressFn), ("last", c_double))


def _watch(progress: Progress | None) -> tuple[object, object, ctypes.CDLL]:
    """A solve's progress callback, that callback's `user`, and the library to call."""
    if progress is not None:
        return ProgressFn(guarded(progress)), None, library
    if not on_main_thread():
        return None, None, library
    if throttle is None:
        return _handle_signals, None, locked_library
    return throttle, byref(_Throttle(_handle_signals)), library


def run(
    name: str, *arguments: object, progress: Progress | None, read: Callable[[c_void_p], T]
) -> T:
    """Calls mopt_NAME(arguments..., result, err), and returns read(result)."""
    callback, user, through = _watch(progress)
    result = c_void_p()
    try:
        if library.mopt_result_new(byref(result), None):
            raise Error(Status.NO_MEMORY, "no memory for a result")
        library.mopt_result_set_progress(result, callback, user, None)
        call(name, *arguments, result, through=through)
        return read(result)
    finally:
        library.mopt_result_free(result)


def read_result(
    result: c_void_p, copy: Callable[[Any, int], T]
) -> tuple[dict[Key, float], dict[ArrayKey, T]]:
    """The numbers that are set, and copy(pointer, length) of each array."""
    # These return at once, so releasing the lock would cost more than they do.
    get, get_array = locked_library.mopt_result_get, locked_library.mopt_result_array
    numbers = {key: x for key in _NUMBER_KEYS if not math.isnan(x := get(result, key))}
    n = c_size_t()
    n_out = byref(n)
    arrays = {key: copy(x, n.value) for key in _ARRAY_KEYS if (x := get_array(result, key, n_out))}
    return numbers, arrays


def _read_lists(result: c_void_p) -> Result:
    return Result(*read_result(result, lambda values, n: values[:n]))


def solve(name: str, *arguments: object, progress: Progress | None = None) -> Result:
    return run(name, *arguments, progress=progress, read=_read_lists)


def fill(name: str, *arguments: object, progress: Progress | None = None) -> None:
    """A solve whose answer goes to the caller's arrays."""
    run(name, *arguments, progress=progress, read=lambda _result: None)
