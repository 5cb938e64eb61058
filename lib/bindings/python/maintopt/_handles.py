"""Ownership of the library's objects."""

import atexit
import weakref
from collections.abc import Iterable
from ctypes import byref, c_void_p
from typing import Any, ClassVar, Self

from ._callbacks import Curve, Progress, lend
from ._calls import call
from ._loader import library
from ._result import Result
from ._solving import solve


class _Owner(weakref.ref[Any]):
    """A weak reference that ctypes reads as an address, so that its callback can be C's free.

    A finalizer written in Python would swallow a KeyboardInterrupt that was raised in it.
    """

    __slots__ = ("_as_parameter_",)
    _as_parameter_: int | None


# Keeps each owner alive, under a second weak reference whose callback removes the entry.
_owners: dict[weakref.ref[Any], _Owner] = {}
atexit.register(_owners.clear)  # nothing is freed at exit: a daemon thread may still be solving


class Pointer(c_void_p):
    """Freed with its last reference, so closing a handle cannot harm a call that is using it."""

    __hash__ = object.__hash__

    def own(self, kind: str) -> Self:
        owner = _Owner(self, getattr(library, f"mopt_{kind}_free"))
        owner._as_parameter_ = self.value
        _owners[weakref.ref(self, _owners.pop)] = owner
        return self


class Handle:
    _kind: ClassVar[str]
    _pointer: Pointer | None = None

    def _create(self, name: str, *arguments: object) -> None:
        pointer = Pointer()
        call(f"{self._kind}_{name}", *arguments, byref(pointer))
        self._pointer = pointer.own(self._kind)

    @classmethod
    def _open(cls, handle: "Handle") -> Pointer:
        if not isinstance(handle, cls):  # C would read it as the wrong struct
            raise TypeError(f"expected {cls.__name__}, not {type(handle).__name__}")
        pointer = handle._pointer
        if pointer is None:
            raise ValueError(f"this {cls.__name__} is closed")
        return pointer

    @classmethod
    def _open_all(cls, handles: Iterable["Handle"]) -> Any:
        pointers = [cls._open(handle) for handle in handles]
        array: Any = (Pointer * len(pointers))(*pointers)
        array.owners = pointers  # the array itself holds only addresses
        return array

    def _call(self, name: str, *arguments: object) -> None:
        call(f"{self._kind}_{name}", self._open(self), *arguments)

    def _solve(self, name: str, *arguments: object, progress: Progress | None = None) -> Result:
        return solve(f"{self._kind}_{name}", self._open(self), *arguments, progress=progress)

    def close(self) -> None:
        self._pointer = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()


class Model(Handle):
    def set_tolerance(self, tolerance: float) -> None:
        self._call("set_tolerance", tolerance)

    def _set_curve(self, name: str, curve: Curve | None) -> None:
        if curve is None:
            self._call(name, None, None, None)
        else:
            lend(lambda *lent: self._call(name, *lent), curve)
