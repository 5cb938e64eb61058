"""ReLife's side of bench_forecast.c: prints the CPU seconds, then each year's events."""

import sys
import time

import numpy as np
from relife.lifetime_models import Weibull
from relife.policies import AgeReplacementPolicy

SHAPE = 3.7267
SCALE = 81.147
INTERVAL = 40.0
YEARS = 50
# A small class is timed again until this many seconds are spent, and its best time is kept.
LEAST_SECONDS = 1.0


def main(assets: int) -> None:
    """Forecast a class whose ages are spread evenly over the interval."""
    ages = INTERVAL * (np.arange(assets) + 0.5) / assets
    policy = AgeReplacementPolicy(Weibull(shape=SHAPE, rate=1 / SCALE))
    times: list[float] = []
    while True:
        start = time.process_time()
        _, failures = policy.annual_number_of_failures(YEARS, ar=INTERVAL, a0=ages)
        _, replacements = policy.annual_number_of_replacements(YEARS, ar=INTERVAL, a0=ages)
        times.append(time.process_time() - start)
        if sum(times) >= LEAST_SECONDS:
            break
    years = zip(failures.sum(axis=1), replacements.sum(axis=1), strict=True)
    sys.stdout.write(f"{min(times)}\n")
    sys.stdout.writelines(f"{failed} {replaced}\n" for failed, replaced in years)


if __name__ == "__main__":
    main(int(sys.argv[1]))
