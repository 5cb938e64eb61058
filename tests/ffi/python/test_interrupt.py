"""A real SIGINT stops a solve, wherever in it the signal lands."""

import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

from maintopt import Age, Life

# The child's work would take several times this much processor time, so a signal that is lost, or
# handled only once a solve has ended, gets it killed.
CHILD_CPU_SECONDS = 10
# Only so that a child that sleeps for ever fails the test.
PATIENCE_SECONDS = 120


class InterruptTest(unittest.TestCase):
    def interrupt(self, case: str, times: int, longest_wait: float) -> None:
        errors = self.enterContext(tempfile.TemporaryFile("w+"))
        limited = ["sh", "-c", f'ulimit -t {CHILD_CPU_SECONDS}; exec "$@"', "sh"]
        command = [*limited, sys.executable, Path(__file__).with_name("interrupted.py"), case]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": errors}
        child = self.enterContext(subprocess.Popen(command, text=True, bufsize=1, **pipes))
        self.addCleanup(child.kill)
        watchdog = threading.Timer(PATIENCE_SECONDS, child.kill)
        watchdog.start()
        self.addCleanup(watchdog.cancel)
        waits = random.Random(1)
        for _ in range(times):
            print(file=child.stdin)
            self.assertEqual(child.stdout.readline(), "solving\n")
            time.sleep(waits.uniform(longest_wait / 4, longest_wait))
            child.send_signal(signal.SIGINT)
            self.assertEqual(child.stdout.readline(), "interrupted\n")
        child.stdin.close()
        self.assertEqual(child.wait(), 0)
        errors.seek(0)
        self.assertEqual(errors.read(), "")

    def test_without_a_callback(self) -> None:
        self.interrupt("plain", 20, 0.04)

    def test_with_a_progress_callback(self) -> None:
        self.interrupt("progress", 20, 0.04)

    def test_among_hazard_callbacks(self) -> None:
        self.interrupt("hazard", 200, 0.002)

    def test_in_a_callback_that_never_returns(self) -> None:
        self.interrupt("stuck", 5, 0.05)

    def test_among_short_solves_that_make_and_free_handles(self) -> None:
        self.interrupt("short", 200, 0.002)

    def test_other_unraisable_exceptions_reach_the_hook(self) -> None:
        class Faulty:
            def __del__(self) -> None:
                raise LookupError

        seen: list[type] = []
        self.addCleanup(setattr, sys, "unraisablehook", sys.unraisablehook)
        sys.unraisablehook = hook = lambda unraisable: seen.append(unraisable.exc_type)
        Age(Life.from_hazard(lambda t: Faulty() and t), 1, 5).evaluate(1)
        self.assertEqual(set(seen), {LookupError})
        self.assertIs(sys.unraisablehook, hook)
