"""The CMMS example, run as a user would run it."""

import math
import random
import re
import sqlite3
import subprocess
import sys
import tempfile
import unittest
from contextlib import closing
from datetime import date, timedelta
from html.parser import HTMLParser
from pathlib import Path
from unittest import mock

import cmms
from cmms_modules import synthetic
from cmms_modules.planning import quarter_start
from maintopt import ArrayKey

TODAY = date(2027, 1, 1)


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.tags: list[tuple[str, dict[str, str | None]]] = []
        self.texts: list[str] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data: str) -> None:
        self.texts.append(data)


def weibull_fit(failures: list[int], survivors: list[int]) -> tuple[float, float]:
    """By bisection on the likelihood equation for the shape."""
    ages, low, high = failures + survivors, 0.1, 20.0
    mean_log = sum(map(math.log, failures)) / len(failures)
    for _ in range(60):
        shape = (low + high) / 2
        total = sum(t**shape for t in ages)
        slope = 1 / shape + mean_log - sum(t**shape * math.log(t) for t in ages if t) / total
        low, high = (shape, high) if slope > 0 else (low, shape)
    return shape, (total / len(failures)) ** (1 / shape)


def best_whole_day(shape: float, scale: float, planned: float, failure: float) -> int:
    rates, uptime = {}, 0.0
    for day in range(1, 5000):
        uptime += math.exp(-(((day - 0.5) / scale) ** shape))
        survival = math.exp(-((day / scale) ** shape))
        rates[day] = (planned * survival + failure * (1 - survival)) / uptime
    return min(rates, key=rates.__getitem__)


class CmmsTest(unittest.TestCase):
    keeps_thin_class = False  # it takes a second to plan

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.database, self.report = self.folder / "plant #1?.db", self.folder / "report.html"
        synthetic.create(self.database, TODAY, 1)
        if not self.keeps_thin_class:
            self.sql("DELETE FROM assets WHERE class = 'Transformers'")
            self.sql("DELETE FROM asset_classes WHERE name = 'Transformers'")

    def sql(self, statement: str, *values: object) -> list[tuple]:
        with closing(sqlite3.connect(self.database)) as connection, connection:
            return connection.execute(statement, values).fetchall()

    def command(self, *options: str) -> subprocess.CompletedProcess[str]:
        line = [cmms.__file__, "--today", str(TODAY), *options, self.database, self.report]
        return subprocess.run([sys.executable, *line], capture_output=True, text=True)

    def succeed(self, *options: str) -> str:
        done = self.command(*options)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def files(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def refuse(self, message: str, *options: str) -> None:
        """One line says why, and no file changes."""
        before = self.files()
        done = self.command(*options)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, rf"\Acmms: .*{message}.*\n\Z")
        self.assertEqual(self.files(), before)

    def due_dates(self, class_name: str) -> list[str | None]:
        rows = self.sql("SELECT due_on FROM assets WHERE class = ? ORDER BY id", class_name)
        return [due for (due,) in rows]


class PlanTest(CmmsTest):
    def test_survivors_count_and_due_dates_follow(self) -> None:
        ages, renewals = {"failure": [], "preventive": [], "running": []}, []
        for asset, since in self.sql(
            "SELECT id, installed_on FROM assets WHERE class = 'Pump seals' ORDER BY id"
        ):
            start = date.fromisoformat(since)
            orders = self.sql("SELECT done_on, kind FROM work_orders WHERE asset_id = ?", asset)
            for day, kind in orders:
                ages[kind].append((date.fromisoformat(day) - start).days)
                start = date.fromisoformat(day)
            ages["running"].append((TODAY - start).days)
            renewals.append(start)

        def interval(*kinds: str) -> int:
            survivors = [age for kind in kinds for age in ages[kind]]
            return best_whole_day(*weibull_fit(ages["failure"], survivors), 600, 3200)

        days = interval("preventive", "running")
        self.assertNotIn(days, [interval("preventive"), interval("running")])
        self.assertIn(f"'Pump seals': Replace at {days} days", self.succeed())
        self.assertEqual(
            self.due_dates("Pump seals"), [str(day + timedelta(days)) for day in renewals]
        )

    def test_the_budget_agrees_with_a_simulation(self) -> None:
        plan = cmms.run(self.database, self.report, TODAY).plans[-1]
        shape, scale = plan.fit[ArrayKey.PARAMETERS]
        rng, runs, counts = random.Random(1), 2000, [0.0, 0.0]
        for asset in plan.asset_class.assets * runs:
            now, age = 0.0, (TODAY - asset.renewed_on).days
            while True:
                life = scale * ((age / scale) ** shape + rng.expovariate(1)) ** (1 / shape)
                now += max(0, min(life, plan.interval) - age)
                if now >= 365:
                    break
                counts[life < plan.interval] += 1 / runs
                age = 0
        # Four standard errors of a Poisson count, which varies more than these do.
        for expected, simulated in zip((plan.replacements, plan.failures), counts, strict=True):
            self.assertAlmostEqual(
                sum(expected[:4]), simulated, delta=4 * (simulated / runs) ** 0.5
            )

    def test_a_class_without_wear_loses_its_due_dates(self) -> None:
        self.sql("UPDATE assets SET due_on = '2020-02-02'")
        self.assertIn("'Level sensors': Run to failure", self.succeed())
        self.assertEqual(set(self.due_dates("Level sensors")), {None})

    def test_an_empty_plant(self) -> None:
        self.sql("DELETE FROM work_orders")
        self.sql("DELETE FROM assets")
        self.assertIn("Wrote 0 due dates", self.succeed())
        self.assertIn("No class could be planned.", Page(self.report).texts)

    def test_work_orders_may_be_entered_in_any_order(self) -> None:
        before = self.succeed(), self.files()["report.html"]
        self.sql("UPDATE work_orders SET id = -id")
        self.assertEqual((self.succeed(), self.files()["report.html"]), before)

    def test_quarters_from_a_months_end(self) -> None:
        starts = [str(quarter_start(date(2027, 8, 31), i)) for i in range(3)]
        self.assertEqual(starts, ["2027-08-31", "2027-11-30", "2028-02-29"])

    def test_synthetic_data_are_seeded(self) -> None:
        def orders(seed: str) -> list[tuple]:
            self.database.unlink()
            self.succeed("--synthetic", "--seed", seed)
            return self.sql("SELECT * FROM work_orders")

        self.assertEqual(orders("7"), orders("7"))
        self.assertNotEqual(orders("7"), orders("8"))


class ReportTest(CmmsTest):
    keeps_thin_class = True

    def test_the_charts_are_inline_and_in_bounds(self) -> None:
        self.succeed()
        tags = Page(self.report).tags
        self.assertEqual(
            [attributes["aria-label"] for _, attributes in tags if "aria-label" in attributes],
            ["Expected cost by quarter"]
            + ["How long a unit lasts", "What each replacement age costs"] * 4,
        )
        for _, attributes in tags:
            self.assertFalse({"src", "href"} & set(attributes))
            if "viewbox" in attributes:
                width, height = map(float, attributes["viewbox"].split()[2:])
            if "points" in attributes:
                points = [tuple(map(float, p.split(","))) for p in attributes["points"].split()]
                self.assertGreater(len(points), 1)
                self.assertTrue(all(0 <= x <= width and 0 <= y <= height for x, y in points))

    def test_the_totals_agree_with_the_bars_and_the_database(self) -> None:
        self.succeed()
        texts = Page(self.report).texts
        bars = re.findall(r'value">([\d,]+)<', self.report.read_text(encoding="utf-8"))
        year = texts[texts.index("budget, next 12 months") - 1]
        total, *quarters = (int(text.replace(",", "")) for text in [year, *bars[:4]])
        self.assertAlmostEqual(total, sum(quarters), delta=2)
        [(overdue,)] = self.sql("SELECT count(*) FROM assets WHERE due_on < ?", str(TODAY))
        self.assertEqual(texts[texts.index("overdue now") - 1], str(overdue))

    def test_only_synthetic_data_are_called_so(self) -> None:
        self.succeed()
        self.assertIn("Synthetic data.", Page(self.report).texts)
        self.sql("PRAGMA application_id = 0")
        self.succeed()
        self.assertNotIn("Synthetic data.", Page(self.report).texts)

    def test_hostile_names_stay_text(self) -> None:
        self.succeed()
        tags, due = Page(self.report).tags, self.sql("SELECT id, due_on FROM assets")
        name = "'); DROP TABLE assets; --\"></svg><script>alert(1)</script>&amp;{0}%s\x1b[2J Ø泵"
        self.sql("UPDATE assets SET name = ?, class = class || ?, due_on = NULL", name, name)
        self.sql("UPDATE asset_classes SET name = name || ?", name)

        self.assertNotIn("\x1b", self.succeed())
        self.assertEqual(self.sql("SELECT id, due_on FROM assets WHERE name = ?", name), due)
        page = Page(self.report)
        self.assertEqual(page.tags, tags)
        [(overdue,)] = self.sql("SELECT count(*) FROM assets WHERE due_on < ?", str(TODAY))
        self.assertEqual(page.texts.count(name), len(due) + overdue)
        self.assertIn(f"Level sensors{name}: run to failure", page.texts)


class FailureTest(CmmsTest):
    def test_a_refused_update_undoes_the_earlier_ones(self) -> None:
        self.report.write_text("the last report")
        self.sql(
            "CREATE TRIGGER late BEFORE UPDATE ON assets "
            "WHEN (SELECT count(due_on) FROM assets) = 50 BEGIN SELECT RAISE(FAIL, 'frozen'); END"
        )
        self.refuse("frozen")

    def test_a_report_that_cannot_be_written_undoes_the_due_dates(self) -> None:
        before = self.files()
        with mock.patch.object(Path, "write_text", side_effect=OSError("disk full")):
            self.assertRaisesRegex(OSError, "full", cmms.run, self.database, self.report, TODAY)
        self.assertEqual(self.files(), before)

    def test_bad_paths(self) -> None:
        self.refuse("exists; leave out --synthetic", "--synthetic")
        for report, message in [
            (self.database, "would overwrite the database"),
            (self.folder, "cannot be written"),
            (self.folder / "absent" / "report.html", "cannot be written"),
        ]:
            self.report = report
            self.refuse(message)

    def test_missing_and_foreign_files(self) -> None:
        self.database.unlink()
        self.refuse("no such database")
        self.database.touch()
        self.refuse("no such table: asset_classes")
        self.database.write_text("name,class\n" * 100)
        self.refuse("not a database")

    def test_a_missing_column(self) -> None:
        self.sql("ALTER TABLE assets DROP COLUMN due_on")
        self.refuse("no such column: due_on")

    def test_bad_options(self) -> None:
        for options in (
            "--prior-shape 3 1",
            "--prior-scale 0 nan",
            "--records-begin 2027-01-02",
            "--service-level 95",
            "--lead-days -1",
        ):
            done = self.command(*options.split())
            self.assertEqual(done.returncode, 2)
            self.assertIn(options.split()[0], done.stderr.splitlines()[-1])


class SecondWriterTest(CmmsTest):
    def run_beside(self, *statements: str) -> int:
        """Another program, which never waits, commits one during each plan. Counts the plans."""
        waiting, plan_plant = list(statements), cmms.plan_plant

        def plan(*arguments: object) -> object:
            if waiting:
                with closing(sqlite3.connect(self.database, timeout=0)) as other, other:
                    other.execute(waiting.pop(0))
            return plan_plant(*arguments)

        with mock.patch.object(cmms, "plan_plant", side_effect=plan) as planner:
            cmms.run(self.database, self.report, TODAY)
        return planner.call_count

    def test_an_unrelated_write_costs_nothing(self) -> None:
        self.assertEqual(self.run_beside("CREATE TABLE notes (text)"), 1)
        self.assertNotIn(None, self.due_dates("Pump seals"))

    def test_an_order_entered_during_planning_is_planned_for(self) -> None:
        order = "INSERT INTO work_orders VALUES (NULL, 1, '2027-01-01', 'failure')"
        self.assertEqual(self.run_beside(order), 2)
        raced = self.due_dates("Pump seals"), self.report.read_bytes()
        self.succeed()
        self.assertEqual((self.due_dates("Pump seals"), self.report.read_bytes()), raced)

    def test_records_that_keep_changing_get_no_stale_dates(self) -> None:
        change = "UPDATE asset_classes SET planned_cost = planned_cost + 1"
        with self.assertRaisesRegex(cmms.db.DatabaseError, "records changed"):
            self.run_beside(*[change] * cmms.ATTEMPTS)
        self.assertEqual(set(self.due_dates("Pump seals")), {None})
        self.assertFalse(self.report.exists())
