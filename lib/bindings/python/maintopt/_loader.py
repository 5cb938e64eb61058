"""Finds and loads the compiled library."""

import ctypes.util
import os
import sys
from pathlib import Path

from ._constants import VERSION_MAJOR, Status
from ._signatures import declare


def _library_name() -> str:
    """What the system's loader knows the library by."""
    if sys.platform == "win32":
        # ctypes does not search PATH by itself.
        return ctypes.util.find_library("maintopt") or "maintopt.dll"
    if sys.platform == "darwin":
        return f"libmaintopt.{VERSION_MAJOR}.dylib"
    return f"libmaintopt.so.{VERSION_MAJOR}"


def _packaged(stem: str) -> list[str]:
    """The file that pip installed. A copy of the source that hides pip's package can use it too."""
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    folders = [Path(__file__).parent, *(Path(folder, "maintopt") for folder in sys.path)]
    files = [str(folder.absolute() / (stem + suffix)) for folder in folders]
    return list(dict.fromkeys(filter(os.path.isfile, files)))


def _candidates() -> list[str]:
    if chosen := os.environ.get("MAINTOPT_LIBRARY"):
        return [chosen]
    packaged = _packaged("libmaintopt")
    own = [path for path in packaged if Path(path).parent == Path(__file__).absolute().parent]
    return own or [_library_name(), *packaged]


def _open(path: str) -> ctypes.CDLL:
    opened = ctypes.CDLL(path)
    major = opened.mopt_version() // 10000
    if major != VERSION_MAJOR:
        raise OSError(f"{path} is maintopt {major}, and this package needs {VERSION_MAJOR}")
    declare(opened)  # AttributeError if the library is older than the package
    return opened


def _load() -> ctypes.CDLL:
    reasons = []
    for path in _candidates():
        try:
            return _open(path)
        except (OSError, AttributeError) as error:
            reasons.append(str(error))
    raise ImportError(f"{'; '.join(reasons)}; install maintopt, or set MAINTOPT_LIBRARY to it")


library = _load()

# The same functions, called without releasing the interpreter's lock.
locked_library = ctypes.PyDLL(library._name)
declare(locked_library)

# The function of throttle.c, which only pip builds.
throttle = next((ctypes.CDLL(path).maintopt_throttle for path in _packaged("throttle")), None)


def version() -> int:
    """Of the running library: 10000 * major + 100 * minor + patch."""
    return int(library.mopt_version())


def status_text(status: Status) -> str:
    return bytes(library.mopt_status_text(status)).decode()
