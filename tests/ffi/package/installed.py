"""Solves with a package that pip has just installed, and checks what came with it."""

import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import maintopt

folder = Path(maintopt.__file__).parent
assert folder.is_relative_to(sys.prefix), folder
assert Path(maintopt._loader.library._name).parent == folder
assert maintopt._loader.throttle is not None
assert (folder / "py.typed").is_file()
assert metadata.version("maintopt") == maintopt.__version__

wheel = metadata.distribution("maintopt").read_text("WHEEL")
assert f"Tag: py3-none-{sysconfig.get_platform().replace('-', '_')}\n" in wheel, wheel
assert "Root-Is-Purelib: false" in wheel, wheel

plan = maintopt.Age(maintopt.Life.weibull(2.5, 1000), 1, 5).optimize()
print(f"replace at {plan.interval:.4f}")
