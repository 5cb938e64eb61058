"""A failure, as C describes it and as Python raises it."""

import ctypes
from ctypes import c_int32

from ._constants import Status


class ErrorStruct(ctypes.Structure):
    _fields_ = (("status", c_int32), ("message", ctypes.c_char * 252))


class Error(Exception):
    """A call failed: `status` says how, and the text names the argument at fault."""

    __module__ = "maintopt"  # for tracebacks

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(status, message)
        self.status = status
        self.message = message

    def __str__(self) -> str:
        return self.message
