"""Programs written for release 1.0.0 run unchanged."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

from public_names import public_names

HERE = Path(__file__).parent


class ReleasedTest(unittest.TestCase):
    def test_every_name_and_signature_is_kept(self) -> None:
        released = (HERE / "released_names.txt").read_text().splitlines()
        self.assertIn("Key.INTERVAL = 1004", released)
        today = set(public_names())
        # A signature may have gained optional parameters at its end.
        for line in released:
            if line not in today:
                start = line.removesuffix(")") + ", "
                added = [new.removeprefix(start) for new in today if new.startswith(start)]
                self.assertTrue(added, f"{line} is gone")
                self.assertTrue(all("=" in part for part in added[0].split(", ")), line)

    def test_the_examples_folder_of_a_checkout_needs_no_pip(self) -> None:
        program = "from maintopt import *; print(Life.exponential(3).mean(), Life.__module__)"
        printed = subprocess.check_output(
            [sys.executable, "-c", program],
            cwd=HERE / "../../../man/examples",
            env={**os.environ, "PYTHONPATH": ""},
            text=True,
        )
        self.assertEqual(printed, "3.0 maintopt._life\n")
