"""Small files that ask for a great deal. They are read in a process whose address space is capped."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import pytest

from fuzzytour import InputError, Limits
from fuzzytour.core.formats import read_bytes
from tests.core.formats.reading import xlsx
from tests.core.formats.test_workbooks import open_document

MEGABYTE = 1 << 20
CAPPED_READER = """
import json, pathlib, resource, sys
import psutil
import fuzzytour
fuzzytour.read(b"0,1\\n1,0")
cap = psutil.Process().memory_info().vms + 600 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
answers = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        answers[path.name] = repr(fuzzytour.read(path))
    except fuzzytour.InputError as error:
        answers[path.name] = str(error)
print(json.dumps(answers))
"""


def repeated(piece, megabytes):
    """Gzip members may follow one another, so one megabyte is compressed only once."""
    return gzip.compress(piece * (MEGABYTE // len(piece))) * megabytes


def rewritten(book, part, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(file := io.BytesIO(), "w", 8) as target:
        for name in source.namelist():
            content = source.read(name)
            assert name != part or old in content
            target.writestr(name, content.replace(old, new) if name == part else content)
    return file.getvalue()


def declaring(size):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = size
    return file.getvalue()


BOMBS = {
    "gzip of 2 GB": lambda: repeated(b"0", 2000),
    "one endless row": lambda: repeated(b"1,", 100),
    "one endless row of words": lambda: repeated(b"1 ", 100),
    "endless rows": lambda: repeated(b"1\n", 100),
    "rows too wide": lambda: repeated(b"1," * 5000 + b"\n", 100),
    "matrix of 2,100": lambda: gzip.compress((b"1," * 2099 + b"1\n") * 2100, 1),
    "few legs among many places": lambda: b"from,to,km\n" + b"".join(b"%d,%d,1\n" % (n, n + 1) for n in range(50_000)),
    "TSPLIB dimension": lambda: b"DIMENSION: 90000\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n",
    "zip that declares 3 GB": lambda: declaring(3000 * MEGABYTE),
    "xlsx with a far corner": lambda: xlsx({"A": [[1]]}, lambda book: book.active.cell(1_048_576, 16_384, 1)),
    "ods with repeated cells": lambda: rewritten(
        rewritten(
            open_document([[1]]),
            "content.xml",
            b"<table:table-row",
            b'<table:table-row table:number-rows-repeated="99999"',
        ),
        "content.xml",
        b"<table:table-cell",
        b'<table:table-cell table:number-columns-repeated="900"',
    ),
}


def test_file_that_declares_or_unpacks_to_too_much_is_refused_under_a_memory_cap(tmp_path):
    for name, make in BOMBS.items():
        (tmp_path / name).write_bytes(make())
    done = subprocess.run([sys.executable, "-c", CAPPED_READER, tmp_path], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    answers = json.loads(done.stdout)
    assert {name: answers[name] for name in BOMBS if "over the limit" not in answers[name]} == {}


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("0,1,2\n1,0,3\n2,3,0", Limits(matrix_cities=2)),
        ("x,y\n1,2\n3,4\n5,6", Limits(coordinate_cities=2)),
        ("0,1\n1,0", Limits(request_bytes=5)),
    ],
)
def test_operators_limits_hold_for_files(text, limits):
    read_bytes(text.encode())
    with pytest.raises(InputError, match=r"over the limit of [25]"):
        read_bytes(text.encode(), limits=limits)
