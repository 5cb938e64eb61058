"""Build hooks: the version from the header, the C sources in an sdist, the library in a wheel."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.tags import platform_tags

# An sdist holds these in the folder "c", as they lie in a checkout.
C_SOURCES = [
    "Makefile",
    "include/*.h",
    "lib/maintopt.map",
    "lib/*/*.[ch]",
    "lib/bindings/python/*.c",
]


def c_tree(root: str) -> Path:
    in_sdist = Path(root, "c")
    return in_sdist if in_sdist.is_dir() else Path(root).resolve().parents[2]


def compile_libraries(tree: Path, build: str) -> list[Path]:
    """By the library's own Makefile, so that there is one set of flags."""
    make = shutil.which("gmake") or shutil.which("make")
    if not make:
        raise RuntimeError("building maintopt needs GNU make and a C compiler")
    # No debugging symbols, and no options from a make that is running pip.
    environment = {"CFLAGS": "-O2", **os.environ, "MAKEFLAGS": ""}
    command = [make, "-s", f"-j{os.cpu_count() or 1}", f"BUILD={build}", "python-libraries"]
    subprocess.run(command, cwd=tree, env=environment, check=True)
    return sorted(Path(build, "python").iterdir())


def wheel_tag() -> str:
    """For any Python 3, as ctypes needs no ABI. Only an audit can promise manylinux."""
    platform = next(tag for tag in platform_tags() if not re.match("manylinux|musllinux", tag))
    return f"py3-none-{platform}"


class Version(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        header = (c_tree(self.root) / "include/maintopt.h").read_text(encoding="utf-8")
        parts = dict(re.findall(r"#define MOPT_VERSION_(\w+) (\d+)", header))
        metadata["version"] = "{MAJOR}.{MINOR}.{PATCH}".format(**parts)


class Build(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        tree, included = c_tree(self.root), build_data["force_include"]
        if self.target_name == "sdist":
            for pattern in C_SOURCES:
                for source in tree.glob(pattern):
                    included[str(source)] = f"c/{source.relative_to(tree).as_posix()}"
            return
        self._build = tempfile.TemporaryDirectory()  # lasts until the wheel is written
        for library in compile_libraries(tree, self._build.name):
            included[str(library)] = f"maintopt/{library.name}"
        build_data.update(pure_python=False, tag=wheel_tag())

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.target_name != "sdist":
            self._build.cleanup()
