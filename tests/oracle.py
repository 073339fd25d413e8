"""Expected values worked out the slow way, from documents alone and without the code under test."""

import json
import math
from fractions import Fraction
from itertools import pairwise, permutations
from pathlib import Path

from hypothesis import strategies as st

CASES = Path(__file__).parent / "cases"


def cases(name):
    return json.loads((CASES / f"{name}.json").read_text())


def trapezoid(cell):
    """A cell of up to four points as exact (a, b, c, d)."""
    points = cell["points"] if isinstance(cell, dict) else cell if isinstance(cell, list) else [cell]
    corners = {1: (0, 0, 0, 0), 2: (0, 0, 1, 1), 3: (0, 1, 1, 2), 4: (0, 1, 2, 3)}[len(points)]
    return tuple(Fraction(points[corner]) for corner in corners)


def height(cell):
    return Fraction(cell.get("height", 1)) if isinstance(cell, dict) else 1


def legs(problem, order):
    kind = problem.get("kind", "tour")
    if kind == "assignment":
        return [(row, column) for row, column in enumerate(order) if column is not None]
    return list(pairwise([*order, order[0]] if kind == "tour" and len(order) > 1 else order))


def tables(problem):
    return [criterion["costs"] for criterion in problem.get("criteria", [problem])]


def orders(problem):
    """Every allowed route. Labels must be the default ones."""
    table, kind = tables(problem)[0], problem.get("kind", "tour")
    rows, columns = len(table), len(table[0])
    start, end = (int(problem[field]) - 1 if field in problem else None for field in ("start", "end"))
    if kind == "assignment":
        candidates = set(permutations([*range(columns), *[None] * (rows - columns)], rows))
    else:
        start = start or 0 if kind == "tour" else start
        candidates = (
            order for order in permutations(range(rows)) if start in (None, order[0]) and end in (None, order[-1])
        )
    return [
        list(order)
        for order in candidates
        if all(each[origin][target] is not None for each in tables(problem) for origin, target in legs(problem, order))
    ]


def total(problem, order, table=None):
    cells = [trapezoid((table or problem["costs"])[origin][target]) for origin, target in legs(problem, order)]
    return tuple(sum(cell[corner] for cell in cells) for corner in range(4))


def centroid(a, b, c, d):
    return a if a == d else (c * c + d * d + c * d - a * a - b * b - a * b) / (3 * (c + d - a - b))


def credibility_within(limit, a, b, c, d):
    possibility = 1 if limit >= b else 0 if limit <= a else (limit - a) / (b - a)
    necessity = 1 if limit >= d else 0 if limit <= c else (limit - c) / (d - c)
    return Fraction(possibility + necessity) / 2


def mirrored(points):
    return [-point for point in reversed(points)]


FORMULAS = {
    "yager": lambda a, b, c, d: (a + b + c + d) / 4,
    "core": lambda a, b, c, d: (b + c) / 2,
    "magnitude": lambda a, b, c, d: (a + 5 * b + 5 * c + d) / 12,
    "graded-mean": lambda a, b, c, d: (a + 2 * b + 2 * c + d) / 6,
    "liou-wang:alpha=0.2": lambda a, b, c, d: (0.8 * (a + b) + 0.2 * (c + d)) / 2,
    "centroid": centroid,
}
LEVELS = {
    "possibility:level=0.3": lambda a, b, c, d: 0.7 * a + 0.3 * b,
    "necessity:level=0.3": lambda a, b, c, d: 0.7 * c + 0.3 * d,
    "credibility:level=0.2": lambda a, b, c, d: 0.6 * a + 0.4 * b,
    "credibility:level=0.5": lambda a, b, c, d: b,
    "credibility:level=0.9": lambda a, b, c, d: 0.2 * c + 0.8 * d,
}
RANKINGS = [*FORMULAS, *LEVELS, "haar"]


def rank(problem, order, ranking, table=None):
    table = table or problem["costs"]
    if ranking == "haar":
        cells = [table[origin][target] for origin, target in legs(problem, order)]
        return float(sum(height(cell) * sum(trapezoid(cell)) / 4 for cell in cells))
    points = total(problem, order, table)
    if ranking in LEVELS and problem.get("maximize"):
        return -float(LEVELS[ranking](*mirrored(points)))
    return float((FORMULAS | LEVELS)[ranking](*points))


def best_rank(problem, ranking):
    ranks = [rank(problem, order, ranking) for order in orders(problem)]
    return (max if problem.get("maximize") else min)(ranks, default=None)


def close(value, expected, scale=1):
    return math.isclose(value, expected, rel_tol=1e-9, abs_tol=1e-9 * scale)


def random_table(random, rows, columns, *, forbidden=0.15, scale=1):
    """Small whole numbers make many ties and zeros."""
    sizes = random.choice([[1, 3], [3], [4], [1, 2, 3, 4]])
    low, high = random.choice([(0, 4), (0, 30), (-10, 10)])

    def cell():
        points = sorted(random.randint(low, high) * scale for _ in range(random.choice(sizes)))
        if random.random() < forbidden:
            return None
        if random.random() < 0.1:
            return {"points": points, "height": random.choice([0.5, 0.75])}
        return points if len(points) > 1 else points[0]

    return [[cell() for _ in range(columns)] for _ in range(rows)]


@st.composite
def small_problems(draw, *, criteria=0, scale=1, most=6):
    """Tours, paths and assignments, with any ends, to maximise or not."""
    random = draw(st.randoms(use_true_random=True))
    kind = draw(st.sampled_from(["tour", "path", "assignment"]))
    rows = random.choice([1, 2, 3, 4, 4, 5, 5, most, most])
    columns = random.randint(1, 5) if kind == "assignment" else rows
    problem = {"kind": kind, "maximize": draw(st.booleans())}
    ends = random.sample(range(1, rows + 1), min(2, rows))
    for field, city in zip({"tour": ["start"], "path": ["start", "end"], "assignment": []}[kind], ends, strict=False):
        if random.random() < 0.5:
            problem[field] = str(city)
    if criteria:
        parts = [random_table(random, rows, columns, forbidden=0.05) for _ in range(criteria)]
        return problem | {"criteria": [{"name": f"c{index}", "costs": part} for index, part in enumerate(parts)]}
    table = random_table(random, rows, columns, forbidden=random.choice([0, 0.1, 0.4]), scale=scale)
    if kind != "assignment" and random.random() < 0.3:
        table = [[table[min(row, column)][max(row, column)] for column in range(rows)] for row in range(rows)]
    return problem | {"costs": table}
