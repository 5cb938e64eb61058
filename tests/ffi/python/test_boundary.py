"""Errors, exceptions and ownership, as they cross between Python and C."""

import gc
import math
import pickle
import threading
import unittest
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import maintopt
from maintopt import Age, Family, Group, Grouping, Inspect, Key, Life, Repair, Status


class Flaky:
    """A rising curve that raises `exception` for as long as that is set."""

    def __init__(self, exception: BaseException | None = None) -> None:
        self.exception = exception
        self.calls = 0

    def __call__(self, t: float) -> float:
        self.calls += 1
        if self.exception:
            raise self.exception
        return t


def inspection() -> Inspect:
    model = Inspect(Life.weibull(2, 10), Life.exponential(5), 30, 0.9)
    model.set_costs(50, 1, 20, 2)
    return model


class ErrorTest(unittest.TestCase):
    def test_a_status_is_an_exception(self) -> None:
        with self.assertRaisesRegex(maintopt.Error, "scale.*-3") as caught:
            Life.weibull(2, -3)
        self.assertIs(pickle.loads(pickle.dumps(caught.exception)).status, Status.INVALID_ARGUMENT)
        self.assertIn("memory", maintopt.status_text(Status.NO_MEMORY))
        self.assertRaisesRegex(maintopt.Error, "tolerance", inspection().set_tolerance, 5)

    def test_what_c_could_not_check_is_refused(self) -> None:
        life = Life.exponential(1)
        self.assertRaises(ValueError, Life.fit, Family.WEIBULL, [1, 2], [1])
        self.assertRaises(ValueError, Life.mixture, [life, life], [1])
        self.assertRaises(ValueError, maintopt.fleet_age_weibull, [2], [1], [1], [])
        self.assertRaises(TypeError, Age, inspection(), 1, 5)
        self.assertRaises(TypeError, maintopt.fleet_age, [life])
        self.assertRaises(OverflowError, inspection().set_count_range, 0, -1)
        self.assertRaises(OverflowError, Age, life, 1, 5, 2**32 + 100)


class CallbackTest(unittest.TestCase):
    def assert_comes_out(self, flaky: Flaky, call: Callable[[], object]) -> None:
        for exception in LookupError("mine"), KeyboardInterrupt():
            flaky.exception, flaky.calls = exception, 0
            with self.assertRaises(type(exception)) as caught:
                call()
            self.assertIs(caught.exception, exception)
            self.assertEqual(flaky.calls, 1)

    def test_hazard(self) -> None:
        hazard = Flaky()
        model = Age(Life.from_hazard(hazard).shifted(0), 1, 5)
        self.assert_comes_out(hazard, model.optimize)
        self.assert_comes_out(hazard, lambda: maintopt.fleet_age([model, model]))
        hazard.exception = None
        self.assertAlmostEqual(model.evaluate()[Key.COST_RATE], 5 / math.sqrt(math.pi / 2))

    def test_cumulative_hazard(self) -> None:
        cumulative = Flaky()
        self.assert_comes_out(cumulative, Life.from_hazard(lambda _: 1, cumulative).mean)

    def test_repair_cost(self) -> None:
        cost, model = Flaky(), inspection()
        model.set_repair_cost_curve(cost)
        self.assert_comes_out(cost, model.optimize)

    def test_progress(self) -> None:
        progress, ages = Flaky(), [1, 2, 4]
        self.assert_comes_out(progress, lambda: inspection().optimize(progress=progress))
        self.assert_comes_out(
            progress, lambda: Life.fit(Family.BEST, ages, ages, progress=progress)
        )

    def test_progress_watches_and_cancels(self) -> None:
        seen: list[float] = []
        inspection().optimize(progress=seen.append)
        self.assertTrue(0 <= seen[0] < seen[-1] <= 1)
        with self.assertRaises(maintopt.Error) as caught:
            inspection().optimize(progress=lambda _: True)
        self.assertIs(caught.exception.status, Status.CANCELLED)

    def test_bad_values(self) -> None:
        self.assertRaises(TypeError, Life.from_hazard(lambda _: None).mean)
        with self.assertRaises(maintopt.Error) as caught:
            Life.from_hazard(lambda _: math.nan).mean()
        self.assertIs(caught.exception.status, Status.CALLBACK_FAILED)

    def test_nested_calls(self) -> None:
        flaky = Flaky()
        inner = Life.from_hazard(flaky)
        self.assert_comes_out(flaky, Life.from_hazard(lambda t: inner.hazard([t])[0]).mean)

        def recovering(t: float) -> float:
            self.assertRaises(KeyboardInterrupt, inner.hazard, [t])
            return 0.5

        self.assertEqual(Life.from_hazard(recovering).hazard([1]), [0.5])

    def test_each_thread_gets_its_own_exception(self) -> None:
        all_inside = threading.Barrier(4, timeout=60)

        def hazard(t: float) -> float:
            all_inside.wait()
            raise LookupError(t)

        life = Life.from_hazard(hazard)
        with ThreadPoolExecutor(4) as pool:
            calls = [pool.submit(life.hazard, [t]) for t in (1, 2, 3, 4)]
        self.assertEqual([call.exception().args[0] for call in calls], [1, 2, 3, 4])


class OwnershipTest(unittest.TestCase):
    """A callback is dropped only when C releases it, which shows that its holders were freed."""

    def test_each_model_holds_its_life_until_closed_or_collected(self) -> None:
        def repair(life: Life) -> Repair:
            model = Repair(1, 5)
            model.add_unit(maintopt.Subsystem.CRITICAL, life, 1)
            return model

        def group(life: Life) -> Group:
            model = Group(Grouping.AGE, 1)
            model.add(life, 1, 5)
            return model

        for make in repair, group, lambda x: Age(x, 1, 5), lambda x: Inspect(x, x, 1, 1):
            for closing in True, False:
                hazard = Flaky()
                alive = weakref.ref(hazard)
                with Life.from_hazard(hazard) as life:
                    model = make(life)
                del hazard
                gc.collect()
                self.assertIsNotNone(alive())
                if closing:
                    model.close()
                else:
                    del model
                gc.collect()
                self.assertIsNone(alive())

    def test_replaced_and_refused_callbacks_are_dropped(self) -> None:
        model, curve = inspection(), Flaky()
        alive = weakref.ref(curve)
        model.set_repair_cost_curve(curve)
        model.set_repair_cost_curve(None)
        self.assertRaises(maintopt.Error, Life.from_hazard, None, curve)
        del curve
        gc.collect()
        self.assertIsNone(alive())

    def test_results_and_fitted_lives_are_freed(self) -> None:
        def spy(name: str) -> mock.Mock:
            real = getattr(maintopt._loader.library, name)
            return self.enterContext(mock.patch.object(maintopt._loader.library, name, wraps=real))

        results, lives = spy("mopt_result_free"), spy("mopt_life_free")
        Life.fit(Family.EXPONENTIAL, [1], [1])
        self.assertRaises(maintopt.Error, Life.fit, Family.EXPONENTIAL, [1], [math.inf])
        self.assertEqual((results.call_count, lives.call_count), (2, 1))

    def test_a_closed_handle_is_refused(self) -> None:
        with Life.exponential(1) as life:
            life.close()
        self.assertRaisesRegex(ValueError, "closed", life.mean)
        self.assertRaisesRegex(ValueError, "closed", Age, life, 1, 5)

    def test_closing_during_a_call_waits_for_its_end(self) -> None:
        def hazard(_: float) -> float:
            model.close()
            held.append(len(maintopt._callbacks._lent))
            return 0.5

        gc.collect()
        held, before = [], len(maintopt._callbacks._lent)
        model = Age(Life.from_hazard(hazard), 1, 5)
        self.assertAlmostEqual(maintopt.fleet_age([model]).cost_rates[0], 2.5)
        self.assertEqual(set(held), {before + 1})
        self.assertEqual(len(maintopt._callbacks._lent), before)
