import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzytour import FuzzyNumber, InputError
from tests import shapes


def near(value):
    return pytest.approx(value, abs=0.01)


def test_crisp_numbers_and_intervals_take_the_simplest_shape():
    assert FuzzyNumber(7).points == (7, 7, 7)
    assert FuzzyNumber([5, 7]).points == (5, 5, 7, 7)
    assert (FuzzyNumber([5, 7]) + FuzzyNumber([1, 2, 4])).points == (6, 7, 9, 11)


def test_arithmetic_follows_the_extension_principle():
    first, second = FuzzyNumber([1, 2, 4], height=0.8), FuzzyNumber([10, 20, 30])

    assert first + second == FuzzyNumber([11, 22, 34], height=0.8)
    assert second - first == FuzzyNumber([6, 18, 29], height=0.8)
    assert 10 - 2 * first == FuzzyNumber([2, 6, 8], height=0.8)
    assert sum([second, second]) / 4 == FuzzyNumber([5, 10, 15])
    with pytest.raises(TypeError):
        first * second


def test_membership_is_scaled_by_the_height_and_is_full_on_an_upright_side():
    assert [FuzzyNumber([0, 2, 6], height=0.5).membership(value) for value in (-1, 1, 2, 5, 7)] == [
        0,
        0.25,
        0.5,
        0.125,
        0,
    ]
    assert [FuzzyNumber([5, 7]).membership(value) for value in (4.9, 5, 7, 7.1)] == [0, 1, 1, 0]


def test_unsound_numbers_are_refused():
    with pytest.raises(InputError, match="rising order"):
        FuzzyNumber([3, 1, 2])
    with pytest.raises(InputError, match="between 0 and 1"):
        FuzzyNumber([1, 2, 3]).alpha_cut(1.5)


@given(shapes.cells(), shapes.cells(), st.sampled_from([0.1, 0.3, 0.5, 0.55, 0.8, 1]))
def test_cuts_of_a_sum_or_difference_of_any_two_shapes_come_from_their_own_cuts(first, second, level):
    (low, high), (other_low, other_high) = (shapes.cuts(cell, level) for cell in (first, second))
    total, difference = FuzzyNumber(**first) + FuzzyNumber(**second), FuzzyNumber(**first) - FuzzyNumber(**second)

    assert total.alpha_cut(level) == near((low + other_low, high + other_high))
    assert difference.alpha_cut(level) == near((low - other_high, high - other_low))
    assert FuzzyNumber(**total.to_dict()) == total


@given(shapes.cells())
def test_value_ambiguity_and_expected_interval_equal_numerical_integration(cell):
    number, (lower, upper) = FuzzyNumber(**cell), shapes.cuts(cell)

    assert number.expected_interval() == near((lower.mean(), upper.mean()))
    assert number.value() == near((shapes.ALPHAS * (lower + upper)).mean())
    assert number.ambiguity() == near((shapes.ALPHAS * (upper - lower)).mean())


def test_comparisons_equal_those_of_the_r_package_fuzzynumbers():
    first, second = FuzzyNumber([2, 3, 5]), FuzzyNumber([1.5, 4, 4.8])

    assert first.possibility_of_exceeding(second) == pytest.approx(7 / 9)
    assert first.necessity_of_exceeding(second) == pytest.approx(3 / 7)


def test_a_crisp_number_reaches_itself_but_does_not_strictly_exceed_itself():
    five = FuzzyNumber(5)

    assert (five.possibility_of_exceeding(5), five.necessity_of_exceeding(5)) == (1, 1)
    assert (five.possibility_of_exceeding(5, strict=True), five.necessity_of_exceeding(5, strict=True)) == (0, 0)


@given(shapes.cells(), shapes.cells())
def test_comparisons_equal_dubois_and_prades_definitions_on_a_grid(first, second):
    own, other = shapes.membership(first), shapes.membership(second)
    up_to, from_here = np.maximum.accumulate(other), np.maximum.accumulate(other[::-1])[::-1]
    first, second = FuzzyNumber(**first), FuzzyNumber(**second)

    assert first.possibility_of_exceeding(second) == near(np.minimum(own, up_to).max())
    assert first.necessity_of_exceeding(second) == near(np.maximum(1 - own, up_to).min())
    assert first.possibility_of_exceeding(second, strict=True) == near(np.minimum(own, 1 - from_here).max())
    assert first.necessity_of_exceeding(second, strict=True) == near(np.maximum(1 - own, 1 - from_here).min())
