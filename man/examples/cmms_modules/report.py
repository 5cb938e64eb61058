"""The plan as one HTML page, with no scripts and no other files. All text from the database
passes through escape()."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from html import escape

from maintopt import ArrayKey, Key

from .chart import Chart, Point
from .planning import BAND, QUARTERS, Plan, Plant, Prior, quarter_start
from .records import Asset, Records

YEAR = 365.25
BACKLOG_SHOWN = 5  # the rest are folded away
LIKELY_LOSS = 0.05  # a greater chance of a loss gets a warning

STYLE = """
body { margin: 0 auto; padding: 24px; max-width: 1040px; background: #f4f6f8; color: #1c2733;
  font: 15px/1.45 system-ui, "Liberation Sans", sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 26px } h2 { margin: 0; font-size: 19px } p { margin: 4px 0 }
section, .totals div { background: #fff; border: 1px solid #dde3e9; border-radius: 8px }
section { margin-top: 16px; padding: 18px 22px; break-inside: avoid; overflow-x: auto }
.totals { display: flex; flex-wrap: wrap; gap: 16px; margin-top: 16px }
.totals div { flex: 1 1 150px; padding: 12px 18px } .totals b { display: block; font-size: 26px }
.note, .totals span, th { color: #566472; font-size: 14px }
.warning { color: #a3420b; font-weight: 600 }
table { width: 100%; border-collapse: collapse; margin: 8px 0 }
th, td { padding: 6px 8px; border-bottom: 1px solid #e6eaee; text-align: right }
th { overflow-wrap: normal } td:first-child { min-width: 8.5em }
td + td + td { white-space: nowrap }
th:nth-child(-n+2), td:nth-child(-n+2) { text-align: left } tr > :first-child { padding-left: 0 }
.prose td { white-space: normal; text-align: left } .prose th { text-align: left }
summary { margin-top: 12px; color: #1f66ad; cursor: pointer }
.charts { display: flex; flex-wrap: wrap; gap: 0 28px } section > figure { min-width: 800px }
figure { flex: 1 1 380px; margin: 14px 0 0 } figcaption { font-weight: 600; margin-bottom: 4px }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; justify-content: center; font-size: 13px }
.legend svg { margin-right: 5px; vertical-align: -1px }
text { font-size: 12.5px; fill: #566472 } .value { fill: #1c2733; font-weight: 600 }
.end { text-anchor: end } .middle { text-anchor: middle }
polyline { fill: none; stroke-linejoin: round } circle { fill: #1c2733; stroke: #fff }
.grid { stroke: #e6eaee } .axis { stroke: #8a96a3 }
.model { stroke: #1f66ad; stroke-width: 2.5 } .records { stroke: #1c2733; stroke-width: 1.2 }
.baseline { stroke: #d9731a; stroke-width: 2; stroke-dasharray: 6 4 }
.range { fill: #6f8fb0; fill-opacity: .2 } .planned { fill: #1f66ad } .failed { fill: #f0a25c }
"""


def advice(plan: Plan) -> str:
    text = (
        "Run to failure" if math.isinf(plan.interval) else f"Replace at {plan.interval:,.0f} days"
    )
    return f"{text} (uncertain life)" if plan.prior else text


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr><{tag}>{f'</{tag}><{tag}>'.join(map(escape, cells))}</{tag}></tr>\n"

    return f"<table>{row('th', headings)}{''.join(row('td', cells) for cells in rows)}</table>"


def _steps(ages: list[float], shares: list[float], end: float) -> list[Point]:
    """A staircase in percent, which starts at 100 and takes each share at its age."""
    points: list[Point] = [(0, 100)]
    for age, share in zip(ages, shares, strict=True):
        points += [(age, points[-1][1]), (age, 100 * min(1, max(0, share)))]
    return [*points, (end, points[-1][1])]


def _fit_chart(plan: Plan) -> str:
    chart = Chart("Age (days)", plan.ages[-1], "Still working (%)", 100)
    chart.x_numbers()
    ages, seen = plan.observed[ArrayKey.TIMES], plan.observed[ArrayKey.SURVIVAL]
    errors = plan.observed[ArrayKey.STANDARD_ERRORS]
    high, low = (
        _steps(ages, [s + k * e for s, e in zip(seen, errors, strict=True)], plan.oldest)
        for k in (2, -2)
    )
    chart.area(high + low[::-1], "range", "± 2 standard errors")
    chart.line(_steps(ages, seen, plan.oldest), "records", "Records")
    fitted = [(age, 100 * share) for age, share in zip(plan.ages, plan.survival, strict=True)]
    chart.line(
        [(0, 100), *fitted], "model", "Mean of possible lives" if plan.prior else "Fitted life"
    )
    return chart.figure("How long a unit lasts")


def _cost_chart(plan: Plan) -> str:
    baseline = YEAR * plan.best[Key.BASELINE_COST_RATE]
    top = max(1.5 * baseline, 1.5 * YEAR * plan.cost_rates[-1])
    chart = Chart(
        "Age at planned replacement (days)", plan.ages[-1], "Cost per asset per year", top
    )
    chart.x_numbers()
    if math.isfinite(plan.interval):
        low, high = plan.best[Key.INTERVAL_LOW], min(plan.best[Key.INTERVAL_HIGH], chart.x_top)
        chart.box((low, 0), (high, chart.y_top), "range", f"Within {BAND:.0%} of best")
    # The cost has no bound at young ages, so the curve enters from the top.
    curve = [(age, YEAR * rate) for age, rate in zip(plan.ages, plan.cost_rates, strict=True)]
    chart.line([point for point in curve if point[1] <= chart.y_top], "model", "By plan")
    chart.line([(0, baseline), (chart.x_top, baseline)], "baseline", "Run to failure")
    if math.isfinite(plan.interval):
        chart.dot(plan.best[Key.INTERVAL], YEAR * plan.best[Key.COST_RATE], "Best")
    return chart.figure("What each replacement age costs")


def _quarter_costs(plant: Plant) -> list[tuple[float, float]]:
    """Of planned replacements and of failures."""
    return [
        (
            sum(plan.replacements[i] * plan.asset_class.planned_cost for plan in plant.plans),
            sum(plan.failures[i] * plan.asset_class.failure_cost for plan in plant.plans),
        )
        for i in range(QUARTERS)
    ]


def _budget_section(plant: Plant) -> str:
    costs = _quarter_costs(plant)
    chart = Chart("Quarter starting", QUARTERS, "Expected cost", 1.08 * max(map(sum, costs)), 990)
    for i, (planned, failed) in enumerate(costs):
        chart.box((i + 0.2, 0), (i + 0.8, planned), "planned", "Planned replacements")
        chart.box((i + 0.2, planned), (i + 0.8, planned + failed), "failed", "Failures")
        chart.value(i + 0.5, planned + failed, f"{planned + failed:,.0f}")
        chart.x_label(i + 0.5, quarter_start(plant.today, i).isoformat())
    return (
        '<section><h2>Budget</h2><p class="note">Overdue assets are replaced in the first quarter. '
        "Classes that are not planned are left out.</p>"
        f"{chart.figure('Expected cost by quarter')}</section>"
    )


def _asset_name(asset: Asset) -> str:
    return f"{asset.name} (check its orders' dates)" if asset.undated_orders else asset.name


def _due_row(plan: Plan, asset: Asset, today: date) -> list[str]:
    due = plan.due_on(asset)
    if due is None:
        return [_asset_name(asset), "Left to fail", str(asset.renewed_on), "none"]
    days = (due - today).days
    state = f"Overdue by {-days:,} days" if days < 0 else f"Due in {days:,} days"
    return [_asset_name(asset), state, str(asset.renewed_on), str(due)]


def _prior_text(prior: Prior) -> str:
    text = f"the shape is from {prior.shape.low:g} to {prior.shape.high:g} (--prior-shape)"
    if prior.scale:
        text += f", and the scale from {prior.scale.low:,g} to {prior.scale.high:,g} days"
        text += " (--prior-scale)"
    return text


def _doubts(plan: Plan) -> list[str]:
    doubts = []
    if plan.prior:
        doubts.append(
            "The failures on record do not settle the life, so the plan is for all the lives that "
            f"they and a prior allow. The prior: with a chance of 90%, {_prior_text(plan.prior)}."
        )
    if not plan.asset_class.failures:
        doubts.append("Nothing has failed, so the plan rests on the prior. Check it before acting.")
    if plan.loss_probability > LIKELY_LOSS:
        doubts.append(
            "The records do not clearly show wear: the chance that this plan costs more than "
            f"running to failure is {plan.loss_probability:.0%}."
        )
    if plan.oldest < plan.interval < math.inf:
        doubts.append("No unit on record has reached this age.")
    if undated := plan.asset_class.undated_orders:
        doubts.append(
            f"Replacements left out for their dates: {undated:,}. The life may come out too long, "
            "and the marked assets may be younger than shown."
        )
    return doubts


def _class_section(plan: Plan, today: date) -> str:
    records = plan.asset_class
    shape, scale = plan.fit[ArrayKey.PARAMETERS]
    shape_error, scale_error = plan.fit[ArrayKey.STANDARD_ERRORS]
    assets = sorted(records.assets, key=lambda asset: asset.renewed_on)
    due = _table(
        ("Asset", "State", "Unit installed", "Due"),
        (_due_row(plan, asset, today) for asset in assets),
    )
    late = sum(count for life, count in records.lives.items() if life.entry)
    entries = f" Of these, {late:,} are late entries, older than the records." if late else ""
    return f"""<section><h2>{escape(records.name)}: {advice(plan).lower()}</h2>
<p class="note">From {records.failures:,} failures, {records.preventives:,}
preventive replacements and {len(assets):,} running units.{entries}
A planned replacement costs {records.planned_cost:,.0f} and a failure {records.failure_cost:,.0f}.
<br>Weibull life with shape {shape:.2f} ± {shape_error:.2f} (above 1 means wear) and scale
{scale:,.0f} ± {scale_error:,.0f} days; ± is one standard error.</p>
{"".join(f'<p class="warning">{doubt}</p>' for doubt in _doubts(plan))}
<div class="charts">{_fit_chart(plan)}{_cost_chart(plan)}</div>
{_folded("Assets and due dates, oldest first", due)}</section>"""


def _backlog_section(plant: Plant) -> str:
    backlog = [(plan.asset_class.name, late) for plan in plant.plans for late in plan.backlog]
    if not backlog:
        return ""
    backlog.sort(key=lambda row: -row[1].cost_of_waiting)
    rows = [
        (_asset_name(late.asset), name, f"{late.days:,}", f"{late.cost_of_waiting:,.0f}")
        for name, late in backlog
    ]
    wait = f"Cost of waiting {plant.settings.wait_days:g} days"
    headings = ("Asset", "Class", "Days overdue", wait)
    tables = _table(headings, rows[:BACKLOG_SHOWN])
    if rest := rows[BACKLOG_SHOWN:]:
        tables += _folded(f"The other {len(rest):,}", _table(headings, rest))
    return (
        '<section><h2>Backlog</h2><p class="note">Overdue assets, by how much more it costs on '
        f"average to replace them later rather than now. Start at the top.</p>{tables}</section>"
    )


def _left_out_section(records: Records) -> str:
    if not records.left_out:
        return ""
    counts = [(f"{n:,}", reason, values) for n, reason, values in records.left_out_summary()]
    return (
        '<section class="prose"><h2>Left out</h2><p class="note">An asset that is left out keeps '
        f"the due date that it had.</p>{_table(('Rows', 'Why', 'Such as'), counts)}"
        f"{_folded('Every row', _table(('Row', 'Why', 'Value'), records.left_out))}</section>"
    )


def _yearly(plan: Plan, key: Key) -> float:
    return YEAR * plan.best[key] * len(plan.asset_class.assets)


def _totals(plant: Plant) -> str:
    saving = sum(
        _yearly(plan, Key.BASELINE_COST_RATE) - _yearly(plan, Key.COST_RATE) for plan in plant.plans
    )
    totals = {
        "assets planned": len(plant.due_dates()),
        "overdue now": sum(len(plan.backlog) for plan in plant.plans),
        "budget, next 12 months": sum(map(sum, _quarter_costs(plant)[:4])),
        "saved a year, in the long run": max(0, saving),
        "rows left out": len(plant.records.left_out),
    }
    cards = "".join(f"<div><b>{n:,.0f}</b><span>{name}</span></div>" for name, n in totals.items())
    return f'<div class="totals">{cards}</div>'


def _saving_range(plan: Plan) -> str:
    if math.isinf(plan.interval):
        return "none"
    return f"{plan.saving_range.low:z.0%} to {plan.saving_range.high:z.0%}"


def _summary_section(plant: Plant) -> str:
    rows = [
        (
            plan.asset_class.name,
            advice(plan),
            f"{len(plan.asset_class.assets):,}",
            f"{len(plan.backlog):,}",
            f"{_yearly(plan, Key.COST_RATE):,.0f}",
            f"{_yearly(plan, Key.BASELINE_COST_RATE):,.0f}",
            f"{plan.best[Key.SAVING]:z.0%}",
            _saving_range(plan),
            f"{plan.spares[Key.STOCK]:,.0f}",
        )
        for plan in plant.plans
    ]
    headings = (
        "Class",
        "Plan",
        "Assets",
        "Overdue",
        "Average cost a year",
        "If run to failure",
        "Saving",
        "90% range",
        "Spares",
    )
    note = (
        '<p class="note">The range is that of the saving over the lives that the records allow. '
        f"The spares last {plant.settings.lead_days:g} days with a chance of at least "
        f"{100 * plant.settings.service_level:.10g}%, and include one for each overdue asset.</p>"
    )
    table = _table(headings, rows) + note if rows else "<p>No class could be planned.</p>"
    skipped = "".join(
        f'<p><span class="warning">{escape(skipped.asset_class.name)}: not planned</span> '
        f"({escape(skipped.reason)}). Due dates are left as they were.</p>"
        for skipped in plant.skipped
    )
    return f"<section><h2>Plan by class</h2>{table}{skipped}</section>"


def render(plant: Plant, *, synthetic: bool) -> str:
    parts = [_totals(plant), _summary_section(plant), _backlog_section(plant)]
    if plant.plans:
        parts.append(_budget_section(plant))
    parts.append(_left_out_section(plant.records))
    parts += [_class_section(plan, plant.today) for plan in plant.plans]
    source = '<span class="warning">Synthetic data.</span> ' if synthetic else ""
    begin = f", from records that begin on {plant.records.begin}" if plant.records.begin else ""
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Replacement plan, {plant.today}</title><style>{STYLE}</style></head><body>
<h1>Replacement plan</h1>
<p class="note">{source}As of {plant.today}{begin}.
Costs are in the database's currency, and savings are against running to failure.</p>
{"".join(parts)}
</body></html>
"""
