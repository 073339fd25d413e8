import statistics
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from fuzzytour.core.studies.runs import Run
from fuzzytour.core.studies.significance import compare_solvers, holm
from fuzzytour.core.studies.summary import summarise


def run(problem, solver, rank, *, status="feasible", state="succeeded", ranking="yager", seconds=1.0):
    status = "unknown" if rank is None else status
    return Run(problem, ranking, solver, 0, state, status, rank, None, seconds, 1, None, "job")


def summary(runs, *, maximize=False, optimum=None):
    def given(field):
        return list(dict.fromkeys(getattr(each, field) for each in runs))

    problems = [{"name": name, "size": 5, "maximize": maximize, "optimum": optimum or {}} for name in given("problem")]
    return summarise({"problems": problems, "rankings": given("ranking"), "solvers": given("solver")}, runs)


def scores(**columns):
    return {solver: dict(enumerate(column)) for solver, column in columns.items()}


def by_signs(differences):
    """Wilcoxon's two-sided p, from every way of signing the ranks."""
    unequal = [each for each in differences if each]
    sizes = sorted(map(abs, unequal))
    ranks = [sizes.index(abs(each)) + (sizes.count(abs(each)) + 1) / 2 for each in unequal]
    seen = abs(sum(rank * np.sign(each) for rank, each in zip(ranks, unequal, strict=True)))
    return statistics.fmean(abs(np.dot(signs, ranks)) >= seen for signs in product((-1, 1), repeat=len(ranks)))


def test_figures_are_those_worked_out_by_hand():
    made = summary(
        [
            run("small", "exact", 100, status="optimal"),
            *(run("small", "quick", rank, seconds=time) for rank, time in ((100, 1), (110, 2), (120, 6))),
            run("large", "exact", 5000),
            run("large", "quick", 4000),
            run("large", "quick", 1, state="cancelled"),
        ]
    )
    rows = {(row["problem"], row["solver"]): row for row in made["problems"]}
    expected = {"runs": 3, "best": 100, "mean": 110, "deviation": 10, "gap": 0.1, "reached": 1 / 3, "seconds": 3}
    assert {name: rows["small", "quick"][name] for name in expected} == pytest.approx(expected)
    assert [rows[name, "exact"]["reference_source"] for name in ("small", "large")] == ["proved", "best found"]
    assert (rows["large", "exact"]["gap"], rows["large", "exact"]["deviation"]) == (0.25, None)
    quick = {"problems": 2, "runs": 4, "best_gap": 0, "gap": 0.05, "gap_deviation": 0.1 / 2**0.5, "reached": 2 / 3}
    assert {name: made["solvers"][1][name] for name in quick} == pytest.approx(quick)
    assert made["tests"][0]["notes"] == ["There are too few problems for a test: 2, and it takes 6."]


def test_ranks_of_different_rankings_are_never_compared():
    made = summary([run("p", "a", 10, ranking="core"), run("p", "a", 99, ranking="yager")])
    assert [(row["ranking"], row["gap"]) for row in made["solvers"]] == [("core", 0), ("yager", 0)]


@pytest.mark.parametrize(
    ("ranks", "ranking", "maximize", "gaps"),
    [
        ((80, 100), "yager", True, [0.2, 0]),
        ((-80, -100), "yager", False, [0.2, 0]),
        ((0.2, 0.1), "budget:limit=5.0", True, [1, 0]),
        ((1e-6 + 1e-20, 1e-6), "yager", False, [0, 0]),
        ((3, 0), "yager", False, [None, 0]),
    ],
)
def test_gap_is_how_much_worse_a_rank_is(ranks, ranking, maximize, gaps):
    runs = [run("p", solver, rank, ranking=ranking) for solver, rank in zip("ab", ranks, strict=True)]
    assert [row["gap"] for row in summary(runs, maximize=maximize)["problems"]] == gaps


@pytest.mark.parametrize(
    ("known", "status", "reference", "source", "note"),
    [
        (80, "feasible", 80, "known", ""),
        (100, "optimal", 100, "proved", ""),
        (120, "feasible", 100, "best found", "given as 120, but 100 was found"),
        (80, "optimal", 100, "proved", "given as 80, but 100 was proved optimal"),
    ],
)
def test_known_optimum_is_the_reference_unless_the_runs_refute_it(known, status, reference, source, note):
    made = summary([run("p", "a", 100, status=status)], optimum={"yager": known})
    assert (made["problems"][0]["reference"], made["problems"][0]["reference_source"]) == (reference, source)
    assert [note in each for each in made["notes"]] == [True] * bool(note)


def test_solver_that_finds_no_route_loses_the_tests():
    runs = [run(f"p{n}", solver, rank) for n in range(6) for solver, rank in (("a", 10), ("a", None), ("b", 20 + n))]
    made = summary(runs)
    assert [(row["routes"], row["reached"]) for row in made["solvers"]] == [(6, 0.5), (6, 0)]
    assert made["tests"][0]["pairs"][0]["better"] == "b"


def test_friedman_and_wilcoxon_equal_the_textbook_formulas():
    table = np.random.default_rng(3).random((3, 9)) + np.array([[0], [0.05], [1]])
    tests = compare_solvers(scores(a=table[0], b=table[1], c=table[2]))

    sums = (table.argsort(axis=0).argsort(axis=0) + 1).sum(axis=1)
    statistic = 12 / (9 * 3 * 4) * (sums**2).sum() - 3 * 9 * 4
    # With two degrees of freedom, the tail of chi-squared is an exponential.
    assert (tests["friedman"]["statistic"], tests["friedman"]["p"]) == pytest.approx(
        (statistic, np.exp(-statistic / 2))
    )
    assert list(tests["friedman"]["places"].values()) == pytest.approx(sums / 9)
    exact = [by_signs(first - second) for first, second in combinations(table, 2)]
    assert [pair["p"] for pair in tests["pairs"]] == pytest.approx(exact)
    assert [pair["p_holm"] for pair in tests["pairs"]] == pytest.approx([exact[0], 3 * exact[1], 3 * exact[1]])
    assert [pair["better"] for pair in tests["pairs"]] == [None, "a", "b"]


def test_equal_differences_give_the_p_of_scipy_and_of_enumeration():
    differences = [1, 1, -1, 2, 2, 3, 0, 5]
    [pair] = compare_solvers(scores(a=differences, b=[0] * 8))["pairs"]
    assert (pair["statistic"], pair["p"]) == pytest.approx(tuple(stats.wilcoxon(differences)))
    assert (pair["p"], pair["wins"], pair["losses"]) == (by_signs(differences), 1, 6)


def test_holm_steps_down_and_never_falls():
    assert holm([0.04, 0.01, 0.03, 0.005, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])
    assert holm([0.6, 0.7]) == [1, 1]


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        ({"a": [0] * 9}, "two or more solvers"),
        ({"a": [0] * 9, "b": [1] * 9}, "three or more solvers"),
        ({"a": [0] * 9, "b": [0] * 9, "c": [0] * 9}, "tie on every problem"),
        ({"a": [0] * 9, "b": [1] * 9, "c": [2] * 3}, "Too few problems were run by every solver"),
        ({"a": [0] * 6, "b": [1] * 6, "c": [2] * 6}, "too few problems for any of 3 pairs"),
    ],
)
def test_where_a_test_cannot_tell_the_summary_says_so(columns, note):
    assert note in " ".join(compare_solvers(scores(**columns))["notes"])
