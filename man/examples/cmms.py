"""Plans the replacements in a maintenance database, and writes a report of them.

    python3 cmms.py --synthetic plant.db report.html    makes up a plant first
    python3 cmms.py plant.db report.html

cmms_modules/database.py describes the tables. Rows that cannot be used are left out, and listed in
the report. Either all the due dates and the report are written, or nothing is.
"""

import argparse
import gc
import math
import sys
import tempfile
from datetime import date
from pathlib import Path

from cmms_modules import database as db
from cmms_modules import synthetic
from cmms_modules.dates import DateOrder, iso_date
from cmms_modules.planning import Plant, Range, Settings, plan_plant
from cmms_modules.records import tidy
from cmms_modules.report import advice, render

# How often to plan, if the records keep changing meanwhile.
ATTEMPTS = 3
DEFAULTS = Settings()


def run(database: Path, report: Path, today: date, settings: Settings = DEFAULTS) -> Plant:
    if report.is_dir() or not report.parent.is_dir():
        raise OSError(f"{report}: a report cannot be written there")
    if report.exists() and database.exists() and report.samefile(database):
        raise OSError(f"{report}: the report would overwrite the database")

    # The report is drafted before the commit and renamed after it, so that a full disk or a
    # refused update leaves both files as they were.
    with tempfile.TemporaryDirectory(dir=report.parent) as folder:
        draft = Path(folder, "report.html")
        with db.connect(database) as connection:
            for _ in range(ATTEMPTS):
                tables = db.read(connection)
                records = tidy(tables, today, settings.records_begin, settings.date_order)
                plant = plan_plant(records, today, settings)
                page = render(plant, synthetic=synthetic.is_synthetic(connection))
                draft.write_text(page, encoding="utf-8")
                if db.write_if_unchanged(connection, tables, plant.due_dates()):
                    draft.replace(report)
                    return plant
            raise db.DatabaseError(
                f"the records changed during each of {ATTEMPTS} plans, so nothing was written"
            )


def _add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--records-begin",
        type=iso_date,
        metavar="YYYY-MM-DD",
        help="the day from which every replacement is on record; older units are late entries",
    )
    parser.add_argument(
        "--date-order", type=DateOrder, choices=list(DateOrder), help="how to read 01/02/2024"
    )
    for flag, default, meaning in (
        ("--prior-shape", DEFAULTS.prior_shape, "shape, for a class with few failures"),
        ("--prior-scale", DEFAULTS.prior_scale, "scale in days, for a class with no failure"),
    ):
        parser.add_argument(
            flag,
            type=float,
            nargs=2,
            default=default,
            metavar=("LOW", "HIGH"),
            help=f"a 90%% range of the Weibull {meaning} (default: {default.low} {default.high})",
        )
    for flag, number, meaning in (
        ("--lead-days", DEFAULTS.lead_days, "how long a spare takes to arrive"),
        ("--service-level", DEFAULTS.service_level, "the chance that the spares last that long"),
        ("--wait-days", DEFAULTS.wait_days, "the wait whose cost ranks the backlog"),
    ):
        parser.add_argument(
            flag, type=float, default=number, metavar="X", help=f"{meaning} (default: {number})"
        )


def _settings(parser: argparse.ArgumentParser, options: argparse.Namespace) -> Settings:
    shape, scale = Range(*options.prior_shape), Range(*options.prior_scale)
    if not all(0 < low <= high < math.inf for low, high in (shape, scale)):
        parser.error("--prior-shape and --prior-scale each take two positive numbers, low first")
    if options.records_begin and options.records_begin > options.today:
        parser.error("--records-begin must not be after --today")
    if not (0 <= options.lead_days <= 3650 and 0 <= options.wait_days <= 3650):
        parser.error("--lead-days and --wait-days must be from 0 to 3650")
    if not 0 <= options.service_level <= 0.999999:
        parser.error("--service-level must be from 0 to 0.999999, such as 0.95")
    given = Settings(*(getattr(options, name) for name in Settings._fields))
    return given._replace(prior_shape=shape, prior_scale=scale)


def _print_summary(plant: Plant, report: Path) -> None:
    # Quoted, so that a name cannot send control codes to the terminal.
    for plan in plant.plans:
        print(f"{plan.asset_class.name!r}: {advice(plan)}")
    for skipped in plant.skipped:
        print(f"{skipped.asset_class.name!r}: not planned: {skipped.reason}")
    for count, reason, values in plant.records.left_out_summary():
        print(f"Left out {count:,} {'row' if count == 1 else 'rows'}: {reason} ({values})")
    print(f"Wrote {sum(map(bool, plant.due_dates().values()))} due dates and {report}")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("database", type=Path, help="a SQLite file")
    parser.add_argument("report", type=Path, help="the HTML file to write")
    parser.add_argument(
        "--today",
        type=iso_date,
        default=date.today(),
        metavar="YYYY-MM-DD",
        help="the day to plan from",
    )
    parser.add_argument(
        "--synthetic", action="store_true", help="first make the database, which must not exist"
    )
    parser.add_argument("--seed", type=int, default=1, help="of the synthetic records (default: 1)")
    _add_settings(parser)
    options = parser.parse_args()
    if not 1900 <= options.today.year <= 9000:
        parser.error("--today must be in the years 1900 to 9000")
    settings = _settings(parser, options)

    try:
        if options.synthetic:
            synthetic.create(options.database, options.today, options.seed)
        plant = run(options.database, options.report, options.today, settings)
    except (db.DatabaseError, OSError) as error:
        print(f"cmms: {error}", file=sys.stderr)
        return 1
    _print_summary(plant, options.report)
    return 0


if __name__ == "__main__":
    gc.disable()  # the rows hold no cycles, and looking for some among them is slow
    sys.exit(main())
