"""From a class's records to a life, a replacement age, due dates and a budget, all in days."""

import calendar
import math
from dataclasses import dataclass
from datetime import date

import maintopt
from cmms_database import Asset, AssetClass
from maintopt import Age, ArrayKey, Family, Key, Life, Result

# The library can fit fewer, but the shape is then too uncertain to plan on.
LEAST_FAILURES = 5
QUARTERS = 8
BAND = 0.02
CURVE_POINTS = 160


@dataclass(frozen=True)
class Plan:
    asset_class: AssetClass
    fit: Result
    observed: Result  # Kaplan-Meier
    best: Result
    interval: float  # in whole days, or math.inf to run to failure
    oldest: float  # the greatest age on record
    ages: list[float]  # at which the next two are given
    survival: list[float]
    cost_rates: list[float]
    replacements: list[float]  # expected in each quarter, of all the class's assets
    failures: list[float]

    def due_on(self, asset: Asset) -> date | None:
        """In the past if the asset is overdue."""
        day = asset.renewed_on.toordinal() + self.interval
        return date.fromordinal(int(day)) if day <= date.max.toordinal() else None


@dataclass(frozen=True)
class Skipped:
    asset_class: AssetClass
    reason: str


@dataclass(frozen=True)
class Plant:
    today: date
    plans: list[Plan]
    skipped: list[Skipped]

    def due_dates(self) -> dict[int, date | None]:
        """Leaves out the skipped classes, which so keep the dates that they have."""
        return {
            asset.id: plan.due_on(asset) for plan in self.plans for asset in plan.asset_class.assets
        }


def quarter_start(today: date, quarter: int) -> date:
    """Quarters are counted from today, so that all are whole."""
    year, month = divmod(12 * today.year + today.month - 1 + 3 * quarter, 12)
    return date(year, month + 1, min(today.day, calendar.monthrange(year, month + 1)[1]))


def _budget(
    model: Age, interval: float, running: list[int], today: date
) -> tuple[list[float], list[float]]:
    # Half a day early, so that work due on a quarter's first day is in that quarter.
    ends = [(quarter_start(today, i + 1) - today).days - 0.5 for i in range(QUARTERS)]
    replacements, failures = [0.0] * QUARTERS, [0.0] * QUARTERS
    for age in running:
        model.set_current_age(age)
        forecast = model.forecast(interval, ends)
        for i in range(QUARTERS):
            replacements[i] += forecast[ArrayKey.PERIOD_REPLACEMENTS][i]
            failures[i] += forecast[ArrayKey.PERIOD_FAILURES][i]
    return replacements, failures


def plan_class(asset_class: AssetClass, today: date) -> Plan:
    running = [(today - asset.renewed_on).days for asset in asset_class.assets]
    # A unit that is still running, or came out unfailed, lived at least that long. Without these
    # survivors the life would come out far too short.
    survivors = asset_class.preventive_ages + running
    lower = asset_class.failure_ages + survivors
    upper = [*asset_class.failure_ages, *(math.inf for _ in survivors)]

    life, fit = Life.fit(Family.WEIBULL, lower, upper)
    with life, Age(life, asset_class.planned_cost, asset_class.failure_cost) as model:
        model.set_band(BAND)
        best = model.optimize()
        interval, span = best[Key.INTERVAL], float(max(lower))
        if math.isfinite(interval):
            interval = max(1, round(interval))
            span = max(span, 1.25 * interval)
        ages = [span * (i + 1) / CURVE_POINTS for i in range(CURVE_POINTS)]
        replacements, failures = _budget(model, interval, running, today)
        return Plan(
            asset_class=asset_class,
            fit=fit,
            observed=maintopt.kaplan_meier(lower, upper),
            best=best,
            interval=interval,
            oldest=max(lower),
            ages=ages,
            survival=life.survival(ages),
            cost_rates=model.cost_curve(ages)[ArrayKey.COST_RATES],
            replacements=replacements,
            failures=failures,
        )


def plan_plant(classes: list[AssetClass], today: date) -> Plant:
    plant = Plant(today, [], [])
    for asset_class in classes:
        failures = len(asset_class.failure_ages)
        if failures < LEAST_FAILURES:
            reason = f"too little data, with {failures} of the {LEAST_FAILURES} failures needed"
            plant.skipped.append(Skipped(asset_class, reason))
            continue
        try:
            plant.plans.append(plan_class(asset_class, today))
        except maintopt.Error as error:
            plant.skipped.append(Skipped(asset_class, str(error)))
    return plant
