"""The module asks each system for the file that the Makefile builds for it."""

import unittest
from unittest import mock

import maintopt


class Loader(unittest.TestCase):
    def test_each_system_has_its_own_name(self) -> None:
        names = {
            "linux": "libmaintopt.so.1",
            "darwin": "libmaintopt.1.dylib",
            "win32": "maintopt.dll",
        }
        with mock.patch("ctypes.util.find_library", return_value=None):
            for system, name in names.items():
                with mock.patch("sys.platform", system):
                    self.assertEqual(maintopt._loader._library_name(), name)

    def test_windows_searches_the_path(self) -> None:
        with (
            mock.patch("ctypes.util.find_library", lambda name: f"C:/bin/{name}.dll"),
            mock.patch("sys.platform", "win32"),
        ):
            self.assertEqual(maintopt._loader._library_name(), "C:/bin/maintopt.dll")
