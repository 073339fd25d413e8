import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from fuzzytour.core.engine.search.kernels.matching import match, new_matching


@pytest.mark.parametrize("dearest", [3, 10**9])
def test_assignment_and_its_prices_are_as_good_as_scipys(dearest):
    costs, matching, done = np.random.default_rng(0).integers(-dearest, dearest, (60, 60)), new_matching(60), 0
    while done < 60:
        done = match(np.repeat(costs, 2, axis=0), matching, done, 100)
    reference = costs + np.diag(np.full(60, np.inf))
    least = reference[linear_sum_assignment(reference)].sum()
    assert reference[np.arange(60), matching.successors].sum() == least
    assert matching.leaving_prices.sum() + matching.arriving_prices.sum() == least
    assert (reference >= matching.leaving_prices[:, None] + matching.arriving_prices).all()
