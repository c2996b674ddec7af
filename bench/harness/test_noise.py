"""The rule by which bench/compare tells a change from noise."""

import unittest

from .noise import Change


class ChangeTest(unittest.TestCase):
    def test_the_interval_has_the_ranks_of_the_sign_test(self) -> None:
        for rounds, ranks in {5: None, 6: (1, 6), 8: (1, 8), 9: (2, 8), 10: (2, 9), 20: (6, 15)}.items():
            self.assertEqual(Change([float(n) for n in range(rounds, 0, -1)], True).interval(), ranks)

    def test_a_steady_fall_is_worse_for_a_rate_and_better_for_a_cost(self) -> None:
        self.assertEqual(Change([0.9] * 6, True).verdict(), "WORSE")
        self.assertEqual(Change([0.9] * 6, False).verdict(), "better")

    def test_one_slow_spell_does_not_hide_a_steady_rise_in_cost(self) -> None:
        self.assertEqual(Change([0.5] + [1.1] * 9, False).verdict(), "WORSE")

    def test_rounds_that_disagree_are_noise(self) -> None:
        self.assertEqual(Change([0.8] * 7 + [1.1] * 3, True).verdict(), "within noise")

    def test_five_rounds_give_no_verdict(self) -> None:
        self.assertEqual(Change([0.5] * 5, True).verdict(), "too few rounds")
