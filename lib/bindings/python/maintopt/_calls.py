"""One call of a function that returns a status."""

import ctypes
import functools
import sys
import threading
from ctypes import byref
from typing import Any

from ._callbacks import catch_escaped, raised_in_call
from ._constants import Status
from ._error import Error, ErrorStruct
from ._loader import library
from ._signatures import ARGUMENT_TYPES, SIGNATURES

_INTEGER_ARGUMENTS = {
    name: [(i, ARGUMENT_TYPES[letter]) for i, letter in enumerate(letters) if letter in "in"]
    for name, letters in SIGNATURES.items()
}


def on_main_thread() -> bool:
    """Python handles signals on no other."""
    return threading.get_ident() == threading.main_thread().ident


def call(name: str, *arguments: Any, through: ctypes.CDLL = library) -> None:
    """Calls mopt_NAME(arguments..., err), and raises its failure or a callback's exception."""
    if len(arguments) != len(SIGNATURES[name]):  # ctypes allows too many
        raise TypeError(f"mopt_{name} cannot take {len(arguments)} arguments")
    for i, integer in _INTEGER_ARGUMENTS[name]:
        if integer(arguments[i]).value != arguments[i]:  # ctypes would wrap it round in silence
            raise OverflowError(f"mopt_{name} cannot take the integer {arguments[i]}")
    error = ErrorStruct()
    raised: list[BaseException] = []
    previous_hook = sys.unraisablehook
    hook = functools.partial(catch_escaped, previous_hook)
    token = raised_in_call.set(raised)
    try:
        if on_main_thread():
            sys.unraisablehook = hook
        status = getattr(through, f"mopt_{name}")(*arguments, byref(error))
    finally:
        if sys.unraisablehook is hook:
            sys.unraisablehook = previous_hook
        raised_in_call.reset(token)
    if raised:
        raise raised.pop()
    if status:
        raise Error(Status(status), error.message.decode(errors="replace"))
