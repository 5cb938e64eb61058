"""Results as attributes, and as text."""

import copy
import math
import pickle
import unittest

from maintopt import Age, ArrayKey, Key, Life, Result


class ResultTest(unittest.TestCase):
    def test_attributes_are_the_keys(self) -> None:
        model = Age(Life.weibull(2.5, 1000), 1, 5)
        plan, curve = model.optimize(), model.cost_curve([100, 200])
        self.assertEqual(plan.interval, plan[Key.INTERVAL])
        self.assertEqual(curve.cost_rates, curve[ArrayKey.COST_RATES])
        self.assertIn("interval", dir(plan))
        self.assertRaisesRegex(AttributeError, "no stock, only cost_rate", lambda: plan.stock)
        self.assertRaisesRegex(AttributeError, "intreval", lambda: plan.intreval)
        self.assertRaises(KeyError, lambda: plan[Key.STOCK])
        self.assertRaises(AttributeError, setattr, plan, "interval", 1)
        self.assertEqual(pickle.loads(pickle.dumps(plan)), plan)
        self.assertEqual(copy.deepcopy(curve), curve)

    def test_printing(self) -> None:
        numbers = {Key.INTERVAL: math.inf, Key.SAVING: 1 / 3, Key.FAMILY: 901.0}
        result = Result(numbers, {ArrayKey.TIMES: [0.5] * 9})
        times = "[0.5, 0.5, 0.5, 0.5, 0.5, 0.5, ... 9 in all]"
        self.assertEqual(
            repr(result), f"Result(interval=inf, saving=0.333333, family=WEIBULL, times={times})"
        )
        self.assertEqual(
            str(result), f"interval  inf\nsaving    0.333333\nfamily    WEIBULL\ntimes     {times}"
        )
