"""From a class's records to a life, a replacement age, due dates and a budget, all in days."""

import calendar
import math
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import maintopt
from maintopt import Age, ArrayKey, Family, Fit, Key, Life, Result, Status

from .dates import DateOrder
from .records import Asset, AssetClass, Records

# With fewer, the shape is too uncertain to plan on one fitted life.
LEAST_FAILURES = 5
# A replacement with no date joins two lives into one. Past this share of a class's replacements
# (and one row), its life would come out too long to plan on.
MOST_UNDATED_SHARE = 0.05
QUARTERS = 8
BAND = 0.02
CURVE_POINTS = 160
SHAPE, SCALE = 0, 1  # a Weibull's parameters


class Range(NamedTuple):
    """Holds the true value with a chance of 90%."""

    low: float
    high: float


class Prior(NamedTuple):
    shape: Range
    scale: Range | None


class Settings(NamedTuple):
    """Named as the command's options are."""

    records_begin: date | None = None
    date_order: DateOrder | None = None
    prior_shape: Range = Range(0.7, 3)  # starts below 1, so wear is not assumed
    prior_scale: Range = Range(730, 18250)  # 2 to 50 years
    lead_days: float = 90
    service_level: float = 0.95
    wait_days: float = 30


class Overdue(NamedTuple):
    asset: Asset
    days: int
    cost_of_waiting: float


class _Columns(NamedTuple):
    lower: list[float]
    upper: list[float]
    entry: list[float]
    counts: list[float]


class _Estimate(NamedTuple):
    life: Life  # to plan on
    fit: Result
    posterior: Life  # for the range of the saving
    prior: Prior | None


@dataclass(frozen=True)
class Plan:
    asset_class: AssetClass
    fit: Result
    prior: Prior | None  # if the plan is for an uncertain life
    observed: Result  # Kaplan-Meier
    best: Result
    interval: float  # in whole days, or math.inf to run to failure
    saving_range: Range
    loss_probability: float
    oldest: float  # the greatest age on record
    ages: list[float]  # at which the next two are given
    survival: list[float]
    cost_rates: list[float]
    replacements: list[float]  # expected in each quarter, of all the class's assets
    failures: list[float]
    spares: Result
    backlog: list[Overdue]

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
    settings: Settings
    records: Records
    plans: list[Plan]
    skipped: list[Skipped]

    def due_dates(self) -> dict[object, date | None]:
        """Leaves out the skipped classes, which so keep the dates that they have."""
        return {
            asset.id: plan.due_on(asset) for plan in self.plans for asset in plan.asset_class.assets
        }


def quarter_start(today: date, quarter: int) -> date:
    """Quarters are counted from today, so that all are whole."""
    year, month = divmod(12 * today.year + today.month - 1 + 3 * quarter, 12)
    return date(year, month + 1, min(today.day, calendar.monthrange(year, month + 1)[1]))


def _columns(asset_class: AssetClass) -> _Columns:
    """The lives as the library's fits take them, with equal rows merged."""
    rows = sorted(row for row in asset_class.lives.items() if row[0].age > 0)
    return _Columns(
        lower=[life.age for life, _ in rows],
        # A unit that is still running, or came out unfailed, lived at least that long. Without
        # these survivors the life would come out far too short.
        upper=[life.age if life.failed else math.inf for life, _ in rows],
        # One that came out on the records' first day was watched for part of that day.
        entry=[min(life.entry, life.age - 0.5) for life, _ in rows],
        counts=[count for _, count in rows],
    )


def _estimate(records: Fit, failures: int, settings: Settings) -> _Estimate:
    if failures >= LEAST_FAILURES:
        try:
            return _Estimate(*records.solve(), records.posterior()[0], None)
        except maintopt.Error as error:
            # Even many failures may not settle the shape, as when all are at one age.
            if error.status != Status.NO_OPTIMUM:
                raise
    prior = Prior(settings.prior_shape, None if failures else settings.prior_scale)
    records.set_prior(SHAPE, *prior.shape)
    if prior.scale:
        records.set_prior(SCALE, *prior.scale)
    life, fit = records.posterior()
    return _Estimate(life, fit, life, prior)


def _backlog(
    model: Age, interval: float, assets: list[Asset], today: date, wait_days: float
) -> list[Overdue]:
    late = [(asset, age) for asset in assets if (age := (today - asset.renewed_on).days) > interval]
    if not late:
        return []
    costs = maintopt.fleet_deferral(model, [age for _, age in late], wait_days)
    return [
        Overdue(asset, age - int(interval), cost)
        for (asset, age), cost in zip(late, costs[ArrayKey.EXTRA_COSTS], strict=True)
    ]


def plan_class(asset_class: AssetClass, today: date, settings: Settings) -> Plan:
    lower, upper, entry, count = _columns(asset_class)
    with Fit(Family.WEIBULL, lower, upper, entry=entry, count=count) as records:
        estimate = _estimate(records, asset_class.failures, settings)
    costs = asset_class.planned_cost, asset_class.failure_cost
    running = [(today - asset.renewed_on).days for asset in asset_class.assets]
    # Half a day early, so that work due on a quarter's first day is in that quarter.
    ends = [(quarter_start(today, i + 1) - today).days - 0.5 for i in range(QUARTERS)]

    with (
        Age(estimate.life, *costs) as model,
        Age(estimate.posterior, *costs) as uncertain,
        ThreadPoolExecutor(1) as beside,
    ):
        model.set_band(BAND)
        best = model.optimize()
        interval, span = best[Key.INTERVAL], max(lower)
        saving_range, loss_probability = Range(0, 0), 0.0
        if math.isfinite(interval):
            interval = max(1, round(interval))
            span = max(span, 1.25 * interval)
            doubt = uncertain.evaluate(interval)
            saving_range = Range(doubt[Key.SAVING_LOW], doubt[Key.SAVING_HIGH])
            loss_probability = doubt[Key.LOSS_PROBABILITY]
        ages = [span * (i + 1) / CURVE_POINTS for i in range(CURVE_POINTS)]
        # Under an uncertain life these two take most of the time, so they run side by side.
        spares = beside.submit(
            maintopt.fleet_spares,
            model,
            interval,
            running,
            settings.lead_days,
            settings.service_level,
        )
        forecast = maintopt.fleet_forecast(model, interval, running, ends)
        return Plan(
            asset_class=asset_class,
            fit=estimate.fit,
            prior=estimate.prior,
            observed=maintopt.kaplan_meier(lower, upper, entry=entry, count=count),
            best=best,
            interval=interval,
            saving_range=saving_range,
            loss_probability=loss_probability,
            oldest=max(lower),
            ages=ages,
            survival=estimate.life.survival(ages),
            cost_rates=model.cost_curve(ages)[ArrayKey.COST_RATES],
            replacements=forecast[ArrayKey.PERIOD_REPLACEMENTS],
            failures=forecast[ArrayKey.PERIOD_FAILURES],
            spares=spares.result(),
            backlog=_backlog(model, interval, asset_class.assets, today, settings.wait_days),
        )


def _plan_or_skip(asset_class: AssetClass, today: date, settings: Settings) -> Plan | Skipped:
    if not any(life.age for life in asset_class.lives):
        return Skipped(asset_class, "no unit has run yet")
    undated = asset_class.undated_orders
    replaced = undated + asset_class.failures + asset_class.preventives
    if undated > max(1, MOST_UNDATED_SHARE * replaced):
        reason = f"the dates of {undated:,} of its {replaced:,} replacements cannot be used"
        return Skipped(asset_class, reason)
    try:
        return plan_class(asset_class, today, settings)
    except maintopt.Error as error:
        return Skipped(asset_class, str(error))


def plan_plant(records: Records, today: date, settings: Settings) -> Plant:
    # The library runs outside Python's lock, so threads share out the slow, uncertain classes.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        done = list(pool.map(lambda each: _plan_or_skip(each, today, settings), records.classes))
    plans = [each for each in done if isinstance(each, Plan)]
    skipped = [each for each in done if isinstance(each, Skipped)]
    return Plant(today, settings, records, plans, skipped)
