"""Every call against a closed form, or a number that was computed without the library."""

import math
import unittest

import maintopt
from maintopt import (
    Accounting,
    Age,
    ArrayKey,
    Family,
    Group,
    Grouping,
    Inspect,
    Key,
    Life,
    Limit,
    Method,
    Objective,
    OnFailure,
    Policy,
    Repair,
    Rule,
    Schedule,
    Status,
    Subsystem,
)


class CloseTest(unittest.TestCase):
    def close(self, got: float, want: float, tolerance: float = 1e-8) -> None:
        self.assertAlmostEqual(got, want, delta=tolerance * abs(want))

    def all_close(self, got: list[float], want: list[float], tolerance: float = 1e-8) -> None:
        for pair in zip(got, want, strict=True):
            self.close(*pair, tolerance)


class LifeTest(CloseTest):
    def test_survival_of_each_life(self) -> None:
        one, two = Life.exponential(1), Life.exponential(2)
        for life, at_three in [
            (two, math.exp(-1.5)),
            (Life.weibull(2, 4), math.exp(-9 / 16)),
            (Life.gamma(2, 3), 2 / math.e),
            (Life.lognormal(math.log(3) - 2, 2), math.erfc(math.sqrt(0.5)) / 2),
            (Life.loglogistic(2, 6), 0.8),
            (Life.gompertz(0.5, 3), math.exp(-0.5 * (math.e - 1))),
            (Life.piecewise([0, 2], [0.1, 0.5]), math.exp(-0.7)),
            (two.shifted(1), 1 / math.e),
            (Life.k_of_n(2, [one, two]), math.exp(-4.5)),
            (Life.mixture([one, two], [1, 3]), (math.exp(-3) + 3 * math.exp(-1.5)) / 4),
            (Life.from_hazard(lambda t: t / 8), math.exp(-9 / 16)),
            (Life.from_hazard(lambda t: t / 8, lambda t: t * t / 16), math.exp(-9 / 16)),
            (
                Life.from_hazard(lambda t: 0.1 + 100 * (2 <= t < 2.001)).with_breaks([2, 2.001]),
                math.exp(-0.4),
            ),
        ]:
            self.all_close(life.survival([3]), [at_three])

    def test_curves(self) -> None:
        life = Life.weibull(2, 4)
        self.all_close(life.hazard(range(1, 3)), [1 / 8, 2 / 8])
        self.all_close(life.cumulative_hazard([8]), [4])
        self.all_close(life.quantile([1 - 1 / math.e]), [4])
        self.close(life.mean(), 2 * math.sqrt(math.pi))
        self.all_close(Life.exponential(2).renewals([7]), [3.5], 1e-7)

    def test_a_question_can_be_cancelled(self) -> None:
        life, question = Life.exponential(2), maintopt.Question.RENEWALS
        self.all_close(life.ask(question, [1, 6]), [0.5, 3])
        with self.assertRaises(maintopt.Error) as caught:
            life.ask(question, [1], progress=lambda _done: True)
        self.assertIs(caught.exception.status, Status.CANCELLED)

    def test_fit_of_the_nist_handbook(self) -> None:
        """NIST/SEMATECH e-Handbook of Statistical Methods, 8.4.1.3."""
        failures = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386]
        life, fit = Life.fit(
            Family.WEIBULL, [*failures, 500], [*failures, math.inf], count=[1] * 10 + [10]
        )
        self.all_close(fit[ArrayKey.PARAMETERS], [1.72079723729452, 606.527552670805], 1e-5)
        self.close(fit[Key.LOG_LIKELIHOOD], -75.1346181644749)
        self.all_close(life.survival([606.527552670805]), [1 / math.e], 1e-5)

    def test_fit_with_late_entry(self) -> None:
        life, _ = Life.fit(Family.EXPONENTIAL, [5, 9], [5, math.inf], entry=[1, 2])
        self.close(life.mean(), 4 + 7)

    def test_fit_of_repairs(self) -> None:
        ages = [3, 7, 9]
        shape = 3 / sum(math.log(10 / age) for age in ages)
        _, fit = Life.fit_repairs(ages, [10])
        self.all_close(fit[ArrayKey.PARAMETERS], [shape, 10 / 3 ** (1 / shape)], 1e-6)

    def test_turnbull(self) -> None:
        curve = maintopt.turnbull([0, 1], [1, math.inf], count=[1, 3])
        self.all_close(curve[ArrayKey.SURVIVAL], [0.75])

    def test_a_known_shape_and_no_failure(self) -> None:
        fit = maintopt.Fit(maintopt.Family.WEIBULL, [500], [math.inf], count=[10])
        fit.set_prior(0, 2, 2)
        scale = fit.parameter_bounds(1, 0.95, maintopt.Bounds.LOWER)[Key.ESTIMATE_LOW]
        self.close(scale, 500 * math.sqrt(10 / math.log(20)))
        b10 = fit.quantile_bounds(0.1, 0.95, maintopt.Bounds.LOWER)[Key.ESTIMATE_LOW]
        self.close(b10, scale * math.sqrt(-math.log(0.9)))

    def test_covariates(self) -> None:
        ages = [1, 3, 10, 30]
        fit = maintopt.Fit(maintopt.Family.EXPONENTIAL, ages, ages)
        fit.set_covariates([[0], [0], [1], [1]])
        self.close(fit.solve()[0].mean(), 2)
        self.all_close([life.mean() for life in fit.lives([[1], [0]])[0]], [20, 2])
        with self.assertRaises(ValueError):
            fit.lives([[1, 2]])

    def test_uncertain_lives(self) -> None:
        life = Life.uncertain([Life.weibull(3, 1000), Life.exponential(1000)], [3, 1])
        self.close(Age(life, 1, 8).optimize()[Key.LOSS_PROBABILITY], 0.25)
        # After 5 failures in a time of 10, the rate is gamma distributed.
        posterior, _ = maintopt.Fit(maintopt.Family.EXPONENTIAL, [2], [2], count=[5]).posterior()
        self.all_close(posterior.survival([3]), [(10 / 13) ** 5], 1e-5)

    def test_kaplan_meier(self) -> None:
        seen = maintopt.kaplan_meier([1, 2, 3, 4], [1, math.inf, 3, math.inf])
        self.assertEqual(seen[ArrayKey.TIMES], [1, 3])
        self.all_close(seen[ArrayKey.SURVIVAL], [3 / 4, 3 / 8])
        self.assertEqual(maintopt.kaplan_meier([1], [math.inf])[ArrayKey.TIMES], [])


class AgeTest(CloseTest):
    def setUp(self) -> None:
        # Its cost rate is 4 / T + T / 100, which is least at 20.
        self.periodic = Age(Life.weibull(2, 10), 4, 1, OnFailure.MINIMAL_REPAIR)

    def test_textbook(self) -> None:
        for life in Life.weibull(2.5, 1000), Life.from_hazard(lambda t: 2.5e-3 * (t / 1e3) ** 1.5):
            best = Age(life, 1, 5).optimize()
            self.close(best[Key.INTERVAL], 493.046957596634, 1e-7)
            self.close(best[Key.COST_RATE], 0.00346204273878927)

    def test_never_replacing_is_an_answer(self) -> None:
        best = Age(Life.exponential(800), 1, 10).optimize()
        self.assertEqual(best[Key.INTERVAL], math.inf)
        self.assertIn(Key.COST_RATE, best)
        self.assertNotIn(Key.RISK, best)
        self.assertRaises(KeyError, lambda: best[ArrayKey.TIMES])

    def test_pricing(self) -> None:
        self.close(self.periodic.evaluate(10)[Key.COST_RATE], 0.5)
        self.all_close(self.periodic.cost_curve([20, 50])[ArrayKey.COST_RATES], [0.4, 0.58])

    def test_band_and_limits(self) -> None:
        self.periodic.set_band(0.25)
        self.close(self.periodic.optimize()[Key.INTERVAL_HIGH], 40, 1e-6)
        self.periodic.set_band(0)
        self.periodic.set_limit(Limit.MAX_INTERVAL, 15)
        self.close(self.periodic.optimize()[Key.INTERVAL], 15)
        self.periodic.set_allowed_intervals([5, 12, 20])
        self.close(self.periodic.optimize()[Key.INTERVAL], 12)

    def test_forecast(self) -> None:
        self.periodic.set_current_age(10)
        forecast = self.periodic.forecast(20, [5, 15])
        self.all_close(forecast[ArrayKey.PERIOD_COSTS], [1.25, 1.75 + 4 + 0.25], 1e-7)

    def test_a_class(self) -> None:
        forecast = maintopt.fleet_forecast(self.periodic, 20, [10, 10], [5])
        self.all_close(forecast[ArrayKey.PERIOD_COSTS], [2.5], 1e-7)
        self.assertEqual(forecast[ArrayKey.TIMES_UNTIL_DUE], [10, 10])
        steady = Age(Life.exponential(1), 1, 5)
        spares = maintopt.fleet_spares(steady, math.inf, [0], 1, 0.7)
        self.assertEqual(spares[Key.STOCK], 1)
        self.close(spares[Key.SERVICE_LEVEL], 2 / math.e, 1e-7)

    def test_the_unit_in_service(self) -> None:
        bearing = Age(Life.weibull(2, 365), 150, 400)
        deferral = maintopt.fleet_deferral(bearing, [400], 90)
        self.all_close(deferral[ArrayKey.EXTRA_COSTS], [36.6438035680155], 1e-6)
        bearing.set_current_age(200)
        outage = bearing.price_dates([150], [100])
        self.all_close(outage[ArrayKey.EXTRA_COSTS], [-23.8859865294332], 1e-6)

    def test_discounting(self) -> None:
        model = Age(Life.weibull(3.7, 81), 10, 60)
        model.set_discount_rate(0.05)
        self.close(model.optimize()[Key.COST_RATE], 0.119451666509401)

    def test_downtime(self) -> None:
        model = Age(Life.weibull(3, 2000), 800, 7000)
        model.set_downtime(6, 48)
        self.close(model.optimize()[Key.COST_RATE], 1.48780150111836)
        # Availability is greatest where a model with the downtimes as its costs is cheapest.
        model.set_objective(Objective.AVAILABILITY)
        twin = Age(Life.weibull(3, 2000), 6, 48).optimize()
        self.close(model.optimize()[Key.AVAILABILITY], 1 / (1 + twin[Key.COST_RATE]))

    def test_cycles(self) -> None:
        model = Age(Life.weibull(2, 10), 1, 5)
        model.set_cycles(Life.exponential(1), 0.95, 0.97)
        self.close(model.evaluate(rule=Rule.AT_COUNT, count=4)[Key.COST_RATE], 0.443724845356531)
        self.close(model.optimize(Rule.OVERTIME)[Key.COST_RATE], 0.409202878594071)
        self.close(model.break_even(Rule.AT_COUNT)[Key.BREAK_EVEN_COST], 0.824399320514651, 1e-7)
        self.periodic.set_fixed_cycles(5, 4, 9)
        self.assertEqual(maintopt.fleet_age([self.periodic], Rule.AT_COUNT).counts, [4])

    def test_fleets(self) -> None:
        fleet = maintopt.fleet_age_weibull([2.5, 1, 2], [1000, 500, -1], [1] * 3, [5] * 3)
        self.assertEqual(fleet.statuses, [Status.OK, Status.OK, Status.INVALID_ARGUMENT])
        self.close(fleet.intervals[0], 493.046957596634)
        self.all_close(fleet.cost_rates[:2], [0.00346204273878927, 0.01])
        self.assertTrue(math.isnan(fleet.intervals[2]))
        self.assertEqual(maintopt.fleet_age_weibull([], [], [], []).statuses, [])

        # Nothing but the call holds these models.
        fleet = maintopt.fleet_age(
            Age(Life.weibull(2, scale), 4, 1, OnFailure.MINIMAL_REPAIR) for scale in (10, 20)
        )
        self.all_close(fleet.intervals, [20, 40], 1e-7)
        self.all_close(fleet.cost_rates, [0.4, 0.2])


class RepairTest(CloseTest):
    def system(self, accounting: Accounting) -> Repair:
        model = Repair(50, 75, accounting)
        for _ in range(3):
            model.add_unit(Subsystem.CRITICAL, Life.weibull(3, 5), 7)
            model.add_unit(Subsystem.REPAIRABLE, Life.weibull(3.5, 10.6944880005339), 5)
        return model

    def test_six_units(self) -> None:
        exact, published = self.system(Accounting.EXACT), self.system(Accounting.PUBLISHED)
        self.close(exact.evaluate(9, 4.5)[Key.COST_RATE], 13.8959125078833)
        self.close(exact.optimize(Policy.REPLACE_ON_FAILURE)[Key.COST_RATE], 11.8247947442113)
        self.close(
            published.optimize(Policy.REPAIR_UNTIL_THRESHOLD)[Key.COST_RATE], 8.34495787880404
        )

    def test_all_needed_is_a_series(self) -> None:
        model = self.system(Accounting.EXACT)
        model.set_needed(3)
        self.close(model.evaluate(5)[Key.FAILURE_PROBABILITY], 1 - math.exp(-3))


class GroupTest(CloseTest):
    def setUp(self) -> None:
        self.model = Group(Grouping.AGE, 1)
        for scale in range(100, 600, 100):
            self.model.add(Life.weibull(3.3, scale), 0, 30)

    def test_five_components(self) -> None:
        self.close(self.model.optimize(Method.GREEDY)[Key.COST_RATE], 0.0733381533528862, 1e-7)
        self.all_close(self.model.optimize()[ArrayKey.TIMES], [26.7166960001502] * 5, 1e-4)
        self.close(
            self.model.evaluate([26.7166960001502] * 5)[Key.COST_RATE], 0.0537746437704763, 1e-7
        )

    def test_limits(self) -> None:
        self.model.set_allowed_intervals([10, 28])
        self.model.set_max_interval(1, 20)
        self.assertEqual(self.model.optimize(Method.SEPARATE)[ArrayKey.TIMES], [28, 10, 28, 28, 28])


class OwnershipTest(CloseTest):
    def test_tables(self) -> None:
        truck = Age(Life.exponential(1), 12200, 0, OnFailure.MINIMAL_REPAIR)
        truck.set_running_cost_table(1, [200, 500, 800, 1200, 1800, 2500, 3200, 4000])
        truck.set_resale_table(1, [200])
        self.close(truck.optimize()[Key.COST_RATE], 19000 / 6)

    def test_curves(self) -> None:
        truck = Age(Life.exponential(1), 10, 0, OnFailure.MINIMAL_REPAIR)
        truck.set_running_cost(lambda age: 2 * age)
        truck.set_resale(lambda _age: 1)
        self.close(truck.optimize()[Key.COST_RATE], 6)
        truck.set_resale(None)
        self.close(truck.evaluate(2)[Key.COST_RATE], 7)


class MonitorTest(CloseTest):
    def test_bearing(self) -> None:
        bearing = maintopt.Monitor(Life.weibull(2.5, 400), Life.weibull(2, 60), 0.7)
        bearing.set_costs(1, 20, 200, 15)
        self.close(bearing.evaluate(30, 9)[Key.COST_RATE], 0.134095921148666)
        self.all_close(bearing.cost_curve([25])[ArrayKey.COST_RATES], [0.176097167668743])
        self.assertEqual(bearing.optimize()[Key.COUNT], 7)

    def test_failure_finding(self) -> None:
        detector = maintopt.Monitor(Life.exponential(10), None)
        detector.set_limit(maintopt.Limit.MIN_AVAILABILITY, 0.99)
        detector.set_count_range(math.inf)
        self.close(detector.optimize()[Key.INTERVAL], 0.201344546147605, 1e-6)
        detector.set_allowed_intervals([0.1, 0.2, 0.3])
        self.assertEqual(detector.optimize()[Key.INTERVAL], 0.2)

    def test_a_fixed_pf_interval(self) -> None:
        pump = maintopt.Monitor(Life.exponential(1000), 60)
        pump.set_costs(inspection=1, failure=100)
        self.assertEqual(pump.evaluate(50)[Key.CAUGHT_SHARE], 1)


class InspectTest(CloseTest):
    def setUp(self) -> None:
        self.model = Inspect(Life.weibull(1.6, 1000), Life.exponential(200), 5000, 0.8)
        self.model.set_costs(5000, 40, 1000, 200)
        self.model.set_repair_cost_curve(lambda wait: 200 + 800 * math.exp(-0.05 * wait))

    def test_rail(self) -> None:
        times = [5000 * (i / 10) ** 0.8 for i in range(1, 10)]
        self.close(self.model.evaluate(times, 50)[Key.COST_RATE], 3.13136893093546)
        self.close(self.model.optimize()[Key.COST_RATE], 2.85925705200232, 1e-6)
        self.model.set_repair_cost_curve(None)
        surcharge = 800 * math.exp(-2.5) * 2.86015903680165 / 5000
        self.close(self.model.evaluate(times, 50)[Key.COST_RATE], 3.13136893093546 - surcharge)

    def test_limits(self) -> None:
        self.model.set_count_range(4, 4)
        self.model.set_repair_delay_range(7, 7)
        best = self.model.optimize(Schedule.PERIODIC)
        self.all_close(best[ArrayKey.TIMES], [1000, 2000, 3000, 4000])
        self.close(best[Key.REPAIR_DELAY], 7)
        self.model.set_count_range(0)
        self.model.set_min_gap(900)
        self.assertEqual(self.model.optimize(Schedule.PERIODIC)[Key.COUNT], 4)
        self.model.set_risk_limit(1, 0.001)
        with self.assertRaises(maintopt.Error) as caught:
            self.model.optimize()
        self.assertIs(caught.exception.status, Status.NO_FEASIBLE_PLAN)
