"""What Python adds to the C calls. Run by `make bench BENCH=python`; the assets are synthetic."""

import ctypes
import sys
import time
from collections.abc import Callable

import numpy as np

import maintopt
from maintopt import Age, Life, arrays

ASSETS = 1_000_000
SOLVES = 1000
TURNS = 15
MOST_TIMES_THE_C_CALL = 1.5


def best_seconds(*works: Callable[[], object]) -> list[float]:
    """They take turns, and each keeps its best processor time."""
    best = [float("inf")] * len(works)
    for _ in range(TURNS):
        for i, work in enumerate(works):
            start = time.thread_time()
            work()
            best[i] = min(best[i], time.thread_time() - start)
    return best


def fleet_is_fast() -> bool:
    random = np.random.default_rng(1)
    shape, scale = random.uniform(1.5, 5, ASSETS), 10 ** random.uniform(1, 5, ASSETS)
    columns = shape, scale, np.ones(ASSETS), random.uniform(3, 50, ASSETS)
    # The C call writes to memory that it has used before; the package makes new arrays each time.
    outputs = np.ones(ASSETS), np.ones(ASSETS), np.ones(ASSETS, np.int32)
    addresses = [ctypes.c_void_p(array.ctypes.data) for array in columns + outputs]
    c_call = maintopt._loader.library.mopt_fleet_age_weibull
    in_c, in_python = best_seconds(
        lambda: c_call(ASSETS, *addresses, None), lambda: arrays.fleet_age_weibull(*columns)
    )
    fleet = arrays.fleet_age_weibull(*columns)
    same = all(map(np.array_equal, (fleet.intervals, fleet.cost_rates, fleet.statuses), outputs))
    print(f"a million Weibull assets: C {1e3 * in_c:.1f} ms, arrays {1e3 * in_python:.1f} ms")
    print(f"  {in_python / in_c:.2f} times the C call (at most {MOST_TIMES_THE_C_CALL})")
    print(f"  the answers are {'the same' if same else 'DIFFERENT'}")
    return same and in_python <= MOST_TIMES_THE_C_CALL * in_c


def report_short_solve() -> None:
    model = Age(Life.weibull(2.5, 1000), 1, 5)
    (seconds,) = best_seconds(lambda: [model.optimize() for _ in range(SOLVES)])
    print(f"one Age.optimize, with its result: {1e6 * seconds / SOLVES:.1f} us")


if __name__ == "__main__":
    report_short_solve()
    sys.exit(0 if fleet_is_fast() else 1)
