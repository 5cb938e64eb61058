"""maintopt.arrays, against closed forms and the calls on lists."""

import math
import tracemalloc
import unittest
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal

import maintopt
from maintopt import Age, Family, Life, Status, arrays


def records(n: int) -> pd.DataFrame:
    """Synthetic: Weibull lives that a load shortens, watched until 1,200."""
    random = np.random.default_rng(1)
    load, heat = random.uniform(size=(2, n))
    ages = 1000 * random.weibull(2.5, n) * np.exp(-load / 2.5)
    upper = np.where(ages < 1200, ages, np.inf)
    return pd.DataFrame({"lower": ages.clip(max=1200), "upper": upper, "load": load, "heat": heat})


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


class ArraysTest(unittest.TestCase):
    def assert_same(self, got: arrays.Result, want: maintopt.Result) -> None:
        self.assertTrue(all(isinstance(x, np.ndarray) for x in got.arrays.values()))
        self.assertEqual(got.numbers, want.numbers)
        self.assertEqual({key: x.tolist() for key, x in got.arrays.items()}, want.arrays)
        self.assertEqual(str(got), str(want))

    def test_every_row_of_a_fleet_of_several_slices(self) -> None:
        scales = np.arange(1, 150_002)
        fleet = arrays.fleet_age_weibull(2.5, scales, 1, 5)
        assert_allclose(fleet.intervals, 0.493046957596634 * scales, 1e-9)
        assert_allclose(fleet.cost_rates, 3.46204273878927 / scales, 1e-9)
        assert_array_equal(fleet.statuses, Status.OK)
        self.assertEqual(len(pd.DataFrame(fleet._asdict())), len(scales))
        self.assertEqual(arrays.fleet_age_weibull([], [], 1, 5).intervals.size, 0)

    def test_any_layout_of_a_column(self) -> None:
        want = arrays.fleet_age_weibull(2.5, [10.0, 20.0], 1, 5).intervals
        for column in (
            np.array([20.0, 0, 10])[::-2],
            np.array([10, 20], ">f8"),
            np.array([10, 20], np.float32),
            np.frombuffer(b"\0" + np.array([10.0, 20]).tobytes(), offset=1),
            pd.Series([10, 20], index=[7, 3], dtype="Int64"),
        ):
            assert_array_equal(arrays.fleet_age_weibull(2.5, column, 1, 5).intervals, want)

    def test_a_missing_value_fails_its_row(self) -> None:
        masked = np.ma.array([1, 2], mask=[0, 1])
        for column in masked, pd.Series([1, None], dtype="Float64"), [1, None]:
            statuses = arrays.fleet_age_weibull(2.5, column, 1, 5).statuses
            assert_array_equal(statuses, [Status.OK, Status.INVALID_ARGUMENT])

    def test_what_is_no_column_is_refused(self) -> None:
        for column, error in (
            ([1], ValueError),
            (np.ones((2, 1)), ValueError),
            (np.array([1, 2], "m8[D]"), TypeError),
            (np.array([1j, 2]), TypeError),
        ):
            self.assertRaises(error, arrays.fleet_age_weibull, [2, 3], column, 1, 5)

    def test_columns_are_not_copied(self) -> None:
        n, life = 100_000, Life.weibull(2.5, 1000)
        table = records(n)
        lower, upper, model = table["lower"], table["upper"], Age(life, 1, 5)
        for work, output_bytes in (
            (lambda: arrays.fleet_age_weibull(lower, lower, table["load"], lower), 20 * n),
            (lambda: arrays.survival(life, lower), 8 * n),
            (lambda: arrays.fit(Family.WEIBULL, lower, upper), 0),
            (lambda: arrays.Fit(Family.WEIBULL, lower, upper), 0),
            (lambda: arrays.fleet_spares(model, 500, lower, 10, 0.9), 0),
        ):
            self.assertLess(peak_bytes(work), output_bytes + 4 * n)

    def test_questions_keep_their_shape(self) -> None:
        life, t = Life.exponential(2), np.arange(6.0).reshape(2, 3).T
        assert_allclose(arrays.hazard(life, t), np.full((3, 2), 0.5))
        assert_allclose(arrays.cumulative_hazard(life, t), t / 2)
        assert_allclose(arrays.survival(life, t), np.exp(-t / 2))
        assert_allclose(arrays.quantile(life, -np.expm1(-t / 2)), t)
        assert_allclose(arrays.renewals(life, t), t / 2, 1e-7)

    def test_models_and_classes(self) -> None:
        model, ages = Age(Life.weibull(2.5, 1000), 1, 5), np.array([0.0, 300, 700])
        assert_array_equal(arrays.fleet_age([model] * 3), maintopt.fleet_age([model] * 3))
        for name, arguments in (
            ("fleet_forecast", (500, ages, [100, 200])),
            ("fleet_spares", (500, ages, 100, 0.9)),
            ("fleet_deferral", (ages, 30)),
        ):
            self.assert_same(*(getattr(m, name)(model, *arguments) for m in (arrays, maintopt)))

    def test_records(self) -> None:
        table = records(60)
        ends = table["lower"], table["upper"]
        more = {"entry": table["lower"] / 9, "count": np.arange(60) % 3 + 1}
        self.assert_same(arrays.kaplan_meier(*ends, **more), maintopt.kaplan_meier(*ends, **more))
        self.assert_same(arrays.turnbull(*ends), maintopt.turnbull(*ends))
        self.assertEqual(
            arrays.fit(Family.WEIBULL, *ends, **more)[1], Life.fit(Family.WEIBULL, *ends, **more)[1]
        )
        self.assertEqual(
            arrays.fit_repairs(ends[0], [1300], entry=[1])[1],
            Life.fit_repairs(ends[0], [1300], entry=[1])[1],
        )
        fast, plain = (m.Fit(Family.WEIBULL, *ends, **more) for m in (arrays, maintopt))
        fast.set_covariates(table[["load", "heat"]])
        plain.set_covariates(zip(table["load"], table["heat"], strict=True))
        self.assertEqual(fast.solve()[1], plain.solve()[1])
        self.assertEqual(*(fit.lives([[1, 0]])[0][0].mean() for fit in (fast, plain)))
        self.assertRaises(ValueError, fast.lives, [[1, 0, 0]])

    def test_vectorised_curves(self) -> None:
        kept: list[np.ndarray] = []
        life = arrays.from_hazard(lambda t: kept.append(t) or t)
        self.assertAlmostEqual(life.mean(), math.sqrt(math.pi / 2))
        self.assertGreater(max(map(len, kept)), 1)
        self.assertTrue(all(t.flags.owndata for t in kept))
        self.assertAlmostEqual(arrays.from_hazard(lambda _: 0.5, lambda t: t / 2).mean(), 2)
        self.assertRaises(ValueError, arrays.from_hazard(lambda t: np.append(t, 1)).mean)
        self.assertRaises(ZeroDivisionError, arrays.from_hazard(lambda _: 1 / 0).mean)

        model, cost = Age(Life.exponential(1e12), 8, 8), arrays.vectorized(lambda t: t)
        model.set_running_cost(cost)  # 8 / T + T / 2 is least at 4
        self.assertAlmostEqual(model.optimize().interval, 4, 5)
        self.assertEqual(cost(3), 3)
