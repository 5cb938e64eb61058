"""Lets the examples in a checkout `import maintopt` without pip.

This module replaces itself with the package in lib/bindings/python. `make install` puts that
package here instead.
"""

import importlib.util
import sys
from pathlib import Path

_source = Path(__file__).resolve().parent / "../../lib/bindings/python/maintopt/__init__.py"
_spec = importlib.util.spec_from_file_location(__name__, _source.resolve())
if not (_source.is_file() and _spec and _spec.loader):
    raise ImportError(f"{__file__} works only in a checkout; use pip, or copy the package")
sys.modules[__name__] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules[__name__])
