"""usage: interrupted.py CASE

The child of test_interrupt.py. For each line that it reads, it says "solving" and starts work that
would take many seconds or never end, then says how that ended.
"""

import signal
import sys
import time

from maintopt import Age, Group, Grouping, Life


def plant() -> Group:
    model = Group(Grouping.BLOCK, 20)
    for i in range(50_000):
        model.add(Life.weibull(1.5 + i % 97 / 28, 10 + i / 50), 1 + i % 9, 100)
    return model


def short_solves() -> None:
    while True:
        Age(Life.weibull(2.5, 1000), 1, 5).optimize()


def hazard_solves() -> None:
    while True:
        Age(Life.from_hazard(lambda t: t), 1, 5).optimize()


def stuck_hazard(_age: float) -> float:
    while True:
        time.sleep(0.01)


case = sys.argv[1]
model = plant() if case in ("plain", "progress") else None
work = {
    "plain": lambda: model.optimize(),
    "progress": lambda: model.optimize(progress=lambda _: False),
    "hazard": hazard_solves,
    "stuck": lambda: Life.from_hazard(stuck_hazard).mean(),
    "short": short_solves,
}[case]
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN

for _ in sys.stdin:
    try:
        print("solving", flush=True)
        work()
        print("finished", flush=True)
    except KeyboardInterrupt:
        print("interrupted", flush=True)
