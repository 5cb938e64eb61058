"""Python's sequences as C arrays."""

import ctypes
import itertools
from collections.abc import Iterable
from ctypes import c_double
from typing import Any


def c_doubles(values: Iterable[float]) -> ctypes.Array[c_double]:
    if isinstance(values, ctypes.Array) and values._type_ is c_double:
        return values
    copy = tuple(values)
    return (c_double * len(copy))(*copy)


def c_columns(*columns: Iterable[float] | None) -> tuple[Any, ...]:
    """The number of rows, then each column as a C array or NULL."""
    arrays = [None if column is None else c_doubles(column) for column in columns]
    lengths = [len(array) for array in arrays if array is not None]
    if len(set(lengths)) != 1:
        raise ValueError(f"the columns must be of one length, not {lengths}")
    return (lengths[0], *arrays)


def c_rows(rows: Iterable[Iterable[float]], width: int | None) -> tuple[int, int, Any]:
    """The numbers of rows and of columns, and the values row by row."""
    table = [tuple(row) for row in rows]
    widths = {len(row) for row in table} | (set() if width is None else {width})
    if len(widths) > 1:
        raise ValueError(f"the rows of covariates must be of one length, not {sorted(widths)}")
    return len(table), max(widths, default=0), c_doubles(itertools.chain(*table))
