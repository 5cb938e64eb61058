"""The CMMS example on untidy records, and on a database of the released schema."""

import sqlite3
from collections import Counter
from contextlib import closing
from datetime import date

import cmms
from cmms_modules.dates import DateOrder
from cmms_modules.planning import Settings
from cmms_modules.records import Reason
from test_cmms import TODAY, CmmsTest, Page

# As released in 1.0.0. Never edit it.
RELEASED_SCHEMA = """
CREATE TABLE asset_classes (
    name TEXT PRIMARY KEY,
    planned_cost REAL NOT NULL,
    failure_cost REAL NOT NULL  -- the whole cost of a failure, the new unit included
);
CREATE TABLE assets (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    class TEXT NOT NULL REFERENCES asset_classes,
    installed_on TEXT NOT NULL,  -- of the first unit; every replacement since has a work order
    due_on TEXT  -- written by the plan; NULL for an asset that is left to fail
);
CREATE TABLE work_orders (
    id INTEGER PRIMARY KEY,
    asset_id INTEGER NOT NULL REFERENCES assets,
    done_on TEXT NOT NULL,
    kind TEXT NOT NULL  -- 'failure' or 'preventive'
);
"""


class UntidyTest(CmmsTest):
    def setUp(self) -> None:
        super().setUp()
        self.sound = self.database.read_bytes()
        self.clean = self.plan()
        self.database.write_bytes(self.sound)

    def plan(self, order: DateOrder | None = None) -> object:
        self.plant = cmms.run(self.database, self.report, TODAY, Settings(date_order=order))
        figures = [(p.fit, p.best, p.failures, p.spares, p.saving_range) for p in self.plant.plans]
        return figures, self.sql("SELECT id, due_on FROM assets WHERE id < 1000")

    def same_plan(self, *left_out: Reason, order: DateOrder | None = None) -> None:
        """And the report counts and lists just these rows. Then undoes the untidiness."""
        try:
            self.assertEqual(self.plan(order), self.clean)
        finally:
            self.database.write_bytes(self.sound)
        rows, texts = self.plant.records.left_out, Page(self.report).texts
        self.assertCountEqual([row.reason for row in rows], left_out)
        self.assertEqual(texts[texts.index("rows left out") - 1], str(len(left_out)))
        for reason, count in Counter(left_out).items():
            self.assertEqual(texts[texts.index(reason) - 1], str(count))
        self.assertLessEqual({row.row for row in rows}, set(texts))

    def retype_dates(self, form: str) -> None:
        with closing(sqlite3.connect(self.database)) as connection, connection:
            connection.create_function("typed", 1, lambda d: form.format(date.fromisoformat(d)))
            connection.execute("UPDATE work_orders SET done_on = typed(done_on)")
            connection.execute("UPDATE assets SET installed_on = typed(installed_on)")

    def add_order(self, asset: object, day: object, kind: object) -> None:
        self.sql("INSERT INTO work_orders VALUES (NULL, ?, ?, ?)", asset, day, kind)

    def test_forms_of_date(self) -> None:
        for form in (
            "{} 14:30",
            "{}T23:59:59.123-05:00",
            "{}T00:00:00Z",
            "{:%Y/%m/%d}",
            "{0.year}/{0.month}/{0.day} 2:30 PM",
            "\ufeff {:%Y.%m.%d}\xa0",
            "{:%Y%m%d}",
            "{:%d-%b-%Y}",
            "{:%B %d, %Y}",
        ):
            with self.subTest(form):
                self.retype_dates(form)
                self.same_plan()

    def test_an_option_settles_day_or_month_first(self) -> None:
        self.retype_dates("{:%m/%d/%Y}")
        self.same_plan(order=DateOrder.MONTH_FIRST)
        self.retype_dates("{:%d.%m.%Y} 08:00")
        self.assertIn("day first or month first; say which with --date-order", self.succeed())
        self.assertEqual(self.sql("SELECT count(due_on) FROM assets"), [(0,)])
        self.assertNotIn("Left out", self.succeed("--date-order", "day-first"))
        self.same_plan(order=DateOrder.DAY_FIRST)

    def test_case_and_spaces(self) -> None:
        self.sql("UPDATE work_orders SET kind = ' ' || upper(kind) || char(9) WHERE id % 2")
        self.sql("UPDATE assets SET class = replace(upper(class), ' ', char(160)) WHERE id % 2")
        self.sql("UPDATE asset_classes SET name = ' ' || lower(name) || ' '")
        self.same_plan()

    def test_a_class_entered_twice(self) -> None:
        self.sql("INSERT INTO asset_classes VALUES ('pump seals', 600, 3200)")
        self.sql("UPDATE assets SET class = 'pump seals' WHERE id < 9")
        self.same_plan(Reason.CLASS_TWICE)

    def test_classes_that_differ_in_case_and_cost_stay_apart(self) -> None:
        self.sql("INSERT INTO asset_classes VALUES ('PUMP SEALS', 1, 2)")
        self.sql("INSERT INTO assets VALUES (1000, 'A', 'pump seals', '2020-01-01', NULL)")
        self.same_plan(Reason.AMBIGUOUS_CLASS)

    def test_orders_entered_twice(self) -> None:
        orders = self.sql("SELECT asset_id, done_on FROM work_orders WHERE kind = 'failure'")
        self.add_order(orders[0][0], orders[0][1] + " 09:00", "Failure")
        self.sql("INSERT INTO work_orders VALUES (-1, ?, ?, 'preventive')", *orders[1])
        self.same_plan(Reason.SAME_DAY, Reason.SAME_DAY)

    def test_open_orders(self) -> None:
        self.add_order(1, "2027-01-02", "preventive")
        self.add_order(1, " ", "preventive")
        self.same_plan(Reason.OPEN, Reason.OPEN)

    def test_other_kinds(self) -> None:
        self.add_order(1, "2026-06-01", "<b>inspection")
        self.same_plan(Reason.OTHER_KIND)
        self.assertIn("'<b>inspection'", Page(self.report).texts)

    def test_an_asset_that_is_gone(self) -> None:
        self.add_order(999, "2026-06-01", "failure")
        self.same_plan(Reason.ASSET_GONE)

    def test_one_bad_order(self) -> None:
        for day, reason in (
            ("2024-02-30", Reason.BAD_DATE),
            ("24/02/03", Reason.BAD_DATE),
            (45000, Reason.BAD_DATE),
            (b"\xff", Reason.BAD_DATE),
            ("01/02/2024", Reason.AMBIGUOUS_DATE),
            ("1999-01-01", Reason.TOO_EARLY),
        ):
            with self.subTest(day):
                self.add_order(1, day, "failure")
                self.same_plan(reason)
                marked = "PS-001 (check its orders' dates)" in Page(self.report).texts
                self.assertEqual(marked, reason != Reason.TOO_EARLY)

    def test_one_bad_asset(self) -> None:
        for name, day, reason in (
            ("Fans", "2020-01-01", Reason.UNKNOWN_CLASS),
            ("Pump seals", "May", Reason.BAD_DATE),
            ("Pump seals", "1899-12-30", Reason.BAD_DATE),
            ("Pump seals", "2030-01-01", Reason.NOT_INSTALLED),
        ):
            with self.subTest(day):
                self.sql("INSERT INTO assets VALUES (1000, 'A', ?, ?, NULL)", name, day)
                self.add_order(1000, "2026-01-01", "failure")
                self.same_plan(reason, Reason.ASSET_LEFT_OUT)

    def test_one_bad_class(self) -> None:
        for cost, reasons in (("dear", [Reason.BAD_COST, Reason.UNKNOWN_CLASS]), (1e300, [])):
            self.sql("INSERT INTO asset_classes VALUES ('Fans', 1, ?)", cost)
            self.sql("INSERT INTO assets VALUES (1000, 'A', 'Fans', '2020-01-01', NULL)")
            self.same_plan(*reasons)
        self.assertIn("Fans: not planned", Page(self.report).texts)

    def test_a_name_in_a_legacy_code_page(self) -> None:
        self.sql("UPDATE assets SET name = CAST(x'd86c' AS TEXT) WHERE id = 1")
        self.same_plan()

    def test_many_unusable_dates_stop_only_their_class(self) -> None:
        self.sql("UPDATE assets SET due_on = '2020-02-02'")
        self.sql("UPDATE work_orders SET done_on = '?' WHERE asset_id < 10")
        self.assertIn("'Pump seals': not planned: the dates of", self.succeed())
        self.assertEqual(set(self.due_dates("Pump seals")), {"2020-02-02"})
        self.assertNotIn("2020-02-02", self.due_dates("Conveyor belts"))


class ReleasedSchemaTest(CmmsTest):
    def test_every_row_is_used_and_only_due_dates_change(self) -> None:
        source, self.database = self.database, self.folder / "released.db"
        with closing(sqlite3.connect(self.database)) as connection, connection:
            connection.executescript(RELEASED_SCHEMA)
            connection.execute("ATTACH ? AS source", [str(source)])
            connection.executescript(
                "INSERT INTO asset_classes SELECT name, planned_cost, failure_cost "
                "FROM source.asset_classes;"
                "INSERT INTO assets SELECT id, name, class, installed_on, NULL FROM source.assets;"
                "INSERT INTO work_orders SELECT id, asset_id, done_on, kind FROM source.work_orders"
            )

        def dump() -> list[object]:
            with closing(sqlite3.connect(self.database)) as connection:
                return [*connection.iterdump(), *connection.execute("PRAGMA user_version")]

        before = dump()
        # What 1.0.0 printed for these records.
        self.assertEqual(
            self.succeed(),
            "'Conveyor belts': Replace at 882 days\n'Level sensors': Run to failure\n"
            f"'Pump seals': Replace at 438 days\nWrote 72 due dates and {self.report}\n",
        )
        self.sql("UPDATE assets SET due_on = NULL")
        self.assertEqual(dump(), before)
