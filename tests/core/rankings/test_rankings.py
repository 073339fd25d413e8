import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzytour
from fuzzytour import rank
from fuzzytour.core.rankings import RANKINGS
from tests import oracle, shapes


def near(value):
    return pytest.approx(value, abs=0.02)


def test_yager_rank_equals_that_of_pyfdm():
    assert rank([3.955, 5.919, 14.372]) == pytest.approx(7.541, abs=5e-4)


@pytest.mark.parametrize("ranking", oracle.RANKINGS)
def test_crisp_number_ranks_exactly_itself(ranking):
    assert rank(0.7, ranking) == 0.7


@given(shapes.cells())
def test_means_equal_numerical_integration_over_alpha_cuts(cell):
    (lower, upper), alphas, core = shapes.cuts(cell), shapes.ALPHAS, sum(shapes.cuts(cell, 1))
    curve = shapes.membership(cell)

    assert rank(cell, "yager") == near((lower + upper).mean() / 2)
    assert rank(cell, "core") == near(core / 2)
    assert rank(cell, "magnitude") == near((alphas * (lower + upper + core)).mean() / 2)
    assert rank(cell, "graded-mean") == near((alphas * (lower + upper)).mean())
    assert rank(cell, "liou-wang:alpha=0.8") == near(0.2 * lower.mean() + 0.8 * upper.mean())
    assert rank(cell, "centroid") == near((shapes.GRID * curve).sum() / curve.sum())
    assert rank(cell | {"height": 0.5}, "haar") == near((lower + upper).mean() / 4)
    assert rank(cell | {"height": 0.5}, "centroid") == rank(cell, "centroid")


@given(shapes.cells(), st.sampled_from([0.15, 0.2, 0.25, 0.3, 0.5, 0.6, 0.75, 1]))
def test_levels_give_the_least_total_that_reaches_them(cell, level):
    possibility, necessity = shapes.chances_at_most(cell)
    mirror = {"points": oracle.mirrored(cell["points"]), "levels": cell["levels"][::-1]}

    for name, measure in (
        ("possibility", possibility),
        ("necessity", necessity),
        ("credibility", (possibility + necessity) / 2),
    ):
        least = shapes.GRID[np.argmax(measure >= level - 1e-12)]
        assert rank(cell, f"{name}:level={level}") == near(least)
        assert rank(mirror, f"{name}:level={level}", maximize=True) == near(-least)


@given(shapes.cells(), st.integers(0, 44))
def test_budget_measures_equal_a_search_of_the_curve(cell, step):
    possibility, necessity = (measure[1000 * step] for measure in shapes.chances_at_most(cell))
    limit = step / 2 - 1

    found = fuzzytour.solve({"kind": "assignment", "costs": [[cell]]}, budget=limit).budget

    assert (found["possibility"], found["necessity"]) == near((possibility, necessity))
    assert rank(cell, f"budget:limit={limit}") == near(1 - (possibility + necessity) / 2)


def test_sum_that_misses_a_budget_by_rounding_alone_is_within_it():
    assert fuzzytour.solve([[0, 0.1], [0.2, 0]], budget=0.3).budget["credibility"] == 1


def test_weights_are_a_weighted_mean():
    assert rank([1, 2, 9], "weights:weights=[1,4,1]") == rank([1, 2, 9], {"name": "weights", "weights": [2, 8, 2]}) == 3


def test_mixed_wide_shapes_add_up_to_a_cell_that_reads_back():
    pentagon, octagon = [1, 2, 3, 4, 5], [0, 1, 2, 3, 4, 5, 6, 7]

    cost = fuzzytour.solve([[0, pentagon], [octagon, 0]]).to_dict()["cost"]

    assert cost == {"points": [1, 3, 4, 6, 7, 9, 10, 12], "height": 1, "levels": [0, 0.5, 0.5, 1, 1, 0.5, 0.5, 0]}
    assert rank(cost) == rank(pentagon) + rank(octagon)


def test_registered_ranking_is_found_by_name(monkeypatch):
    monkeypatch.setattr(RANKINGS, "_entries", dict(RANKINGS._entries))

    @fuzzytour.register
    class Worst(fuzzytour.Ranking):
        name = "worst"
        summary = "The last point."

        def point_weights(self, shape, *, maximize):
            return np.eye(shape.size)[-1]

    assert rank([1, 2, 9], "worst") == 9
    with pytest.raises(fuzzytour.InputError, match="already a ranking named 'worst'"):
        fuzzytour.register(Worst)
