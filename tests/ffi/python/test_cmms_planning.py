"""The CMMS example's late entries, priors, ranges, spares and backlog, against plain rivals."""

import math
import random
from datetime import date, timedelta

import cmms
from cmms_modules.planning import Range, Settings
from maintopt import ArrayKey, Key
from test_cmms import TODAY, CmmsTest, Page

Record = tuple[int, bool, int]  # age, failed, age at entry


def log_likelihood(shape: float, scale: float, records: list[Record]) -> float:
    return sum(
        (math.log(shape / age * (age / scale) ** shape) if failed else 0)
        - (age / scale) ** shape
        + (entry / scale) ** shape
        for age, failed, entry in records
    )


def survival_integral(shape: float, scale: float, start: float, length: float) -> float:
    return sum(
        math.exp((start / scale) ** shape - ((start + length * (i + 0.5) / 100) / scale) ** shape)
        for i in range(100)
    ) * (length / 100)


class PlanningTest(CmmsTest):
    def seal_records(self, begin: date = date.min) -> list[Record]:
        records = []
        for asset, since in self.sql("SELECT id, installed_on FROM assets WHERE id <= 48"):
            start = date.fromisoformat(since)
            orders = self.sql("SELECT done_on, kind FROM work_orders WHERE asset_id = ?", asset)
            for day, kind in [*orders, (str(TODAY), "running")]:
                end = date.fromisoformat(day)
                if end >= begin:
                    entry = max(0, (begin - start).days)
                    records.append(((end - start).days, kind == "failure", entry))
                start = end
        return records

    def test_older_units_are_late_entries(self) -> None:
        begin = date(2024, 1, 1)
        plant = cmms.run(self.database, self.report, TODAY, Settings(records_begin=begin))
        shape, scale = plant.plans[-1].fit[ArrayKey.PARAMETERS]
        records = self.seal_records(begin)
        for a, b in ((1.001, 1), (0.999, 1), (1, 1.001), (1, 0.999)):
            self.assertGreater(
                log_likelihood(shape, scale, records), log_likelihood(a * shape, b * scale, records)
            )
        # The same from a database that holds nothing older than each running unit's date.
        self.sql(
            "UPDATE assets SET installed_on = coalesce((SELECT max(done_on) FROM work_orders "
            "WHERE asset_id = assets.id AND done_on < '2024-01-01'), installed_on)"
        )
        self.sql("DELETE FROM work_orders WHERE done_on < '2024-01-01'")
        due = self.due_dates("Pump seals")
        self.assertNotIn("Left out", self.succeed("--records-begin", str(begin)))
        self.assertEqual(self.due_dates("Pump seals"), due)

    def test_a_failure_on_the_first_day_of_the_records(self) -> None:
        [(day,)] = self.sql("SELECT min(done_on) FROM work_orders WHERE kind = 'failure'")
        self.assertNotRegex(self.succeed("--records-begin", day), "not planned|Left out")

    def test_the_range_of_the_saving_agrees_with_a_grid(self) -> None:
        plan = cmms.run(self.database, self.report, TODAY).plans[-1]
        records, age, points = self.seal_records(), plan.interval, []
        for shape in (1.6 * 1.02**i for i in range(50)):
            for scale in (750 * 1.015**i for i in range(30)):
                kept = math.exp(-((age / scale) ** shape))
                rate = (600 * kept + 3200 * (1 - kept)) / survival_integral(shape, scale, 0, age)
                saving = 1 - rate * scale * math.gamma(1 + 1 / shape) / 3200
                points.append((saving, math.exp(600 + log_likelihood(shape, scale, records))))
        total = sum(weight for _, weight in points)
        for end, share in zip(plan.saving_range, (0.05, 0.95), strict=True):
            below = sum(weight for saving, weight in points if saving < end)
            self.assertAlmostEqual(below / total, share, delta=0.02)
        self.assertIn("{:.0%} to {:.0%}".format(*plan.saving_range), Page(self.report).texts)

    def test_the_spares_agree_with_a_simulation(self) -> None:
        settings = Settings(lead_days=200, service_level=0.9)
        plan = cmms.run(self.database, self.report, TODAY, settings).plans[-1]
        (shape, scale), rng = plan.fit[ArrayKey.PARAMETERS], random.Random(1)

        def demand(age: float, left: float = 200) -> int:
            life = scale * ((age / scale) ** shape + rng.expovariate(1)) ** (1 / shape)
            left -= max(0, min(life, plan.interval) - age)
            return 0 if left < 0 else 1 + demand(0, left)

        ages = [(TODAY - asset.renewed_on).days for asset in plan.asset_class.assets]
        demands = sorted(sum(map(demand, ages)) for _ in range(3000))
        self.assertEqual(plan.spares[Key.STOCK], demands[2700])
        self.assertIn(str(demands[2700]), Page(self.report).texts)

    def test_the_backlog_is_priced_and_ranked(self) -> None:
        expected = {}
        for plan in cmms.run(self.database, self.report, TODAY, Settings(wait_days=45)).plans:
            (shape, scale), costs = plan.fit[ArrayKey.PARAMETERS], plan.asset_class
            for late in plan.backlog:
                age = (TODAY - late.asset.renewed_on).days
                fails = 1 - math.exp((age / scale) ** shape - ((age + 45) / scale) ** shape)
                gain = plan.best[Key.COST_RATE] * survival_integral(shape, scale, age, 45)
                expected[late.asset.name] = fails * (costs.failure_cost - costs.planned_cost) - gain
                self.assertAlmostEqual(late.cost_of_waiting, expected[late.asset.name], delta=0.01)
        overdue = self.sql("SELECT name FROM assets WHERE due_on < ?", str(TODAY))
        self.assertCountEqual(expected, [name for (name,) in overdue])
        shown = [text for text in Page(self.report).texts if text in expected][: len(expected)]
        self.assertEqual(shown, sorted(expected, key=expected.get, reverse=True))


class FewFailuresTest(CmmsTest):
    def add_fans(self, failures: list[int]) -> None:
        """Six, installed 1,000 days ago."""
        start = TODAY - timedelta(1000)
        self.sql("INSERT INTO asset_classes VALUES ('Fans', 100, 1000)")
        for asset in range(1000, 1006):
            self.sql("INSERT INTO assets VALUES (?, 'F', 'Fans', ?, NULL)", asset, str(start))
        for asset, age in enumerate(failures, 1000):
            day = str(start + timedelta(age))
            self.sql("INSERT INTO work_orders VALUES (NULL, ?, ?, 'failure')", asset, day)

    def test_a_known_shape_gives_the_closed_form_posterior(self) -> None:
        self.add_fans([600, 900])
        plan = cmms.run(self.database, self.report, TODAY, Settings(prior_shape=Range(2, 2))).plans[
            1
        ]
        exposure = 600**2 + 400**2 + 900**2 + 100**2 + 4 * 1000**2
        for age, survival in zip(plan.ages, plan.survival, strict=True):
            self.assertAlmostEqual(survival, (1 + age**2 / exposure) ** -2, delta=1e-4)
        self.assertNotIn(None, self.due_dates("Fans"))

    def test_the_prior_is_stated(self) -> None:
        self.add_fans([])
        printed = self.succeed("--prior-shape", "2", "4", "--prior-scale", "900", "3000")
        self.assertRegex(printed, r"'Fans': Replace at \d+ days \(uncertain life\)")
        self.assertEqual(printed.count("uncertain"), 1)
        self.assertRegex("".join(Page(self.report).texts), "from 2 to 4 .* from 900 to 3,000 days")

    def test_failures_all_at_one_age_need_the_prior_too(self) -> None:
        self.add_fans([1000] * 6)
        self.assertRegex(self.succeed(), r"'Fans': Replace at .* \(uncertain life\)")
