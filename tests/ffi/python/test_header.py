"""The package declares what the installed header does."""

import os
import re
import subprocess
import sys
import unittest
from enum import IntEnum
from pathlib import Path

import maintopt

HEADER = re.sub(r"/\*.*?\*/", "", Path(os.environ["MAINTOPT_HEADER"]).read_text(), flags=re.S)


def c_name(member: IntEnum) -> str:
    if member is maintopt.Status.OK:
        return "OK"
    group = type(member).__name__
    prefix = {"Status": "ERROR", "ArrayKey": "KEY", "OnFailure": "ON_FAILURE"}.get(group, group)
    return f"{prefix.upper()}_{member.name}"


def letter(argument: str) -> str:
    if "*" in argument or "_fn " in argument:
        return "p"
    return {"double": "d", "int32_t": "i", "size_t": "n"}[argument.split()[0]]


class HeaderTest(unittest.TestCase):
    def test_constants(self) -> None:
        groups = [g for g in IntEnum.__subclasses__() if g.__module__.startswith("maintopt")]
        self.assertEqual(
            {c_name(member): member.value for group in groups for member in group},
            {name: int(value) for name, value in re.findall(r"MOPT_(\w+) = (\d+)", HEADER)},
        )

    def test_signatures(self) -> None:
        functions = re.findall(r"MOPT_API mopt_status mopt_(\w+)\((.*?)\);", HEADER, flags=re.S)
        self.assertEqual(
            maintopt._signatures.SIGNATURES,
            {
                name: "".join(map(letter, arguments.split(",")[:-1]))
                for name, arguments in functions
            },
        )

    def test_every_function_is_called(self) -> None:
        files = Path(maintopt.__file__).parent.glob("*.py")
        sources = {file.stem: file.read_text() for file in files if file.stem != "_signatures"}
        everything = "".join(sources.values())
        for name in re.findall(r"MOPT_API [^(]*mopt_(\w+)\(", HEADER):
            kind, _, method = name.partition("_")
            # A handle's module names a function without the kind; all the models share Model.
            own = sources.get(f"_{kind}", "") + sources["_handles"]
            self.assertTrue(
                re.search(rf'"{name}"|\.mopt_{name}\b', everything)
                or f'("{method}"' in own
                or (method == "free" and f'_kind = "{kind}"' in own)
                or (kind == "life" and f"ask(Question.{method.upper()}," in own),
                f"nothing calls mopt_{name}",
            )

    def test_every_key_is_a_typed_attribute(self) -> None:
        declared = maintopt._result._Attributes.__annotations__
        self.assertEqual(
            {name.upper(): kind is float for name, kind in declared.items()},
            {key.name: key < 2000 for key in (*maintopt.Key, *maintopt.ArrayKey)},
        )

    def test_every_group_of_constants_is_exported(self) -> None:
        groups = [g for g in IntEnum.__subclasses__() if g.__module__.startswith("maintopt")]
        self.assertLessEqual({group.__name__ for group in groups}, set(maintopt.__all__))

    def test_message_size(self) -> None:
        self.assertIn(f"char message[{maintopt._error.ErrorStruct.message.size}];", HEADER)

    def test_version(self) -> None:
        major, minor, patch = map(int, re.findall(r"#define MOPT_VERSION_\w+ (\d+)", HEADER))
        self.assertEqual(maintopt.VERSION_MAJOR, major)
        self.assertEqual(maintopt.version(), 10000 * major + 100 * minor + patch)

    def test_a_missing_library_says_what_to_do(self) -> None:
        done = subprocess.run(
            [sys.executable, "-c", "import maintopt"],
            env={**os.environ, "MAINTOPT_LIBRARY": "./absent.so"},
            capture_output=True,
            text=True,
        )
        self.assertRegex(done.stderr, "ImportError: ./absent.so.*set MAINTOPT_LIBRARY")
