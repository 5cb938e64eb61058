"""Plans the replacements in a maintenance database, and writes a report of them.

    python3 cmms.py --synthetic plant.db report.html    makes up a plant first
    python3 cmms.py plant.db report.html

cmms_database.py describes the tables. Either all the due dates and the report are written, or
nothing is.
"""

import argparse
import sys
import tempfile
from datetime import date
from pathlib import Path

import cmms_database
import cmms_report
import cmms_synthetic
from cmms_planning import Plant, plan_plant


def run(database: Path, report: Path, today: date) -> Plant:
    if report.is_dir() or not report.parent.is_dir():
        raise OSError(f"{report}: a report cannot be written there")
    if report.exists() and database.exists() and report.samefile(database):
        raise OSError(f"{report}: the report would overwrite the database")

    # The report is drafted before the commit and renamed after it, so that a full disk or a
    # refused update leaves both files as they were.
    with tempfile.TemporaryDirectory(dir=report.parent) as folder:
        draft = Path(folder, "report.html")
        with cmms_database.transaction(database) as connection:
            plant = plan_plant(cmms_database.read_classes(connection, today), today)
            cmms_database.write_due_dates(connection, plant.due_dates())
            page = cmms_report.render(plant, synthetic=cmms_synthetic.is_synthetic(connection))
            draft.write_text(page, encoding="utf-8")
        draft.replace(report)
    return plant


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("database", type=Path, help="a SQLite file")
    parser.add_argument("report", type=Path, help="the HTML file to write")
    parser.add_argument(
        "--today",
        type=cmms_database.iso_date,
        default=date.today(),
        metavar="YYYY-MM-DD",
        help="the day to plan from",
    )
    parser.add_argument(
        "--synthetic", action="store_true", help="first make the database, which must not exist"
    )
    parser.add_argument("--seed", type=int, default=1, help="of the synthetic records (default: 1)")
    options = parser.parse_args()
    if not 1900 <= options.today.year <= 9000:
        parser.error("--today must be in the years 1900 to 9000")

    try:
        if options.synthetic:
            cmms_synthetic.create(options.database, options.today, options.seed)
        plant = run(options.database, options.report, options.today)
    except (cmms_database.DatabaseError, OSError) as error:
        print(f"cmms: {error}", file=sys.stderr)
        return 1

    # Quoted, so that a name cannot send control codes to the terminal.
    for plan in plant.plans:
        print(f"{plan.asset_class.name!r}: {cmms_report.advice(plan)}")
    for skipped in plant.skipped:
        print(f"{skipped.asset_class.name!r}: not planned: {skipped.reason}")
    print(f"Wrote {sum(map(bool, plant.due_dates().values()))} due dates and {options.report}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
