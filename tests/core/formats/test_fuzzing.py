"""Whatever a file holds, it gives a problem or an InputError. A hang would meet the suite's timeout."""

import gzip
import io
import json
import random
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzzytour import InputError
from tests.core.formats.reading import EXPECTED, MESSY, read, xlsx
from tests.core.formats.test_lists import GLOBE, LEGS
from tests.core.formats.test_matrices import FULL, TRIANGLES

pytestmark = pytest.mark.filterwarnings("error")

PIECES = [
    *",;\t|&\n\r\"' ()[]{}-–±%/:.\\#0129eEMx∞°²٣\x00\x01\x02\ufeff\u00a0",
    *["from", "to", "lat", "lon", "x,y", "min", "max", "Total", "inf", "nan", "1e400", "9" * 30, "\n\n", ",,", "1:30"],
    *["EOF", "DIMENSION: 2\n", "h", "null", "true", "height", "one way", "id"],
]
OPTIONS = [
    *[{}] * 12,
    *({"kind": kind} for kind in ("path", "assignment")),
    *({"layout": layout} for layout in ("matrix", "legs", "places")),
    *({name: value} for name in ("header", "labels", "symmetric", "maximize") for value in (True, False)),
    *({"separator": mark} for mark in ",; "),
    {"decimal": "comma"},
    {"empty": "zero"},
    {"empty": "forbidden"},
    {"notation": "spreads"},
    {"columns": "from,to,cost"},
    {"columns": "name,lat,lon"},
    {"metric": "haversine"},
    {"criteria": "cost=2"},
    {"spread": "0.9,1,2", "spread_seed": 1},
]
JOB = {"name": "x", "problem": {"criteria": [{"name": "cost", "costs": [[None, [1, 2, 3]], [{"points": [4]}, 0]]}]}}
SAMPLES = {
    "matrices": [text for text, _ in FULL.values()],
    "triangles": list(TRIANGLES.values()),
    "lists": [*LEGS.values(), *GLOBE.values(), "1 10 20\n2 30 45\n3 50 15\n4 7 5"],
    "messy": [(MESSY / name).read_text("latin-1") for name in EXPECTED if "utf16" not in name],
    "TSPLIB and JSON": [*(path.read_text() for path in sorted(MESSY.glob("*.tsp"))), json.dumps(JOB), "[[0,1],[1,0]]"],
}


def mutated(text, draw):
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(len(text) + 1)
        end = start + draw.choice([0, 0, 1, 1, 3, 12, 1000])
        text = text[:start] + draw.choice([draw.choice(PIECES), "", text[start:end] * 2]) + text[end:]
    return text


def survives(data, **options):
    try:
        with suppress(InputError):
            read(data, **options)
    except Exception as error:
        error.add_note(f"reading {data!r} with {options}")
        raise


@pytest.mark.parametrize("family", SAMPLES)
def test_mutated_text_raises_only_input_errors(family):
    draw = random.Random(family)
    for _ in range(500):
        survives(mutated(draw.choice(SAMPLES[family]), draw), **draw.choice(OPTIONS) | draw.choice(OPTIONS))


def test_random_cells_raise_only_input_errors():
    draw = random.Random(0)
    pieces = [*"()[];/-±:.,% eh", "1", "2", "05", "234", "1,5", "2.5", " min", "$"]
    for _ in range(1000):
        cell = "".join(draw.choices(pieces, k=draw.randint(1, 9)))
        survives(f"\tA\tB\nA\t0\t{cell}\nB\t7\t0", **draw.choice(OPTIONS))


@settings(max_examples=200)
@given(st.binary(max_size=200) | st.text(max_size=100).map(str.encode))
def test_arbitrary_bytes_raise_only_input_errors(data):
    survives(data)


def test_damaged_archives_and_workbooks_raise_only_input_errors():
    draw = random.Random(0)
    with zipfile.ZipFile(zipped := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("costs.csv", "0,1\n1,0")
    for whole, rounds in (
        (gzip.compress(b"0,1\n1,0"), 200),
        (zipped.getvalue(), 600),
        (xlsx({"A": [[0, 1], [1, 0]]}), 12),
    ):
        for _ in range(rounds):
            data = bytearray(whole)
            data[draw.randrange(4, len(data))] = draw.randrange(256)
            survives(bytes(data))
