"""Short ways to read a file in a test and to look at what came of it."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

from fuzzytour import InputError
from fuzzytour.core.formats import read_source

MESSY = Path(__file__).with_name("messy")
EXPECTED = json.loads((MESSY / "expected.json").read_text(encoding="utf-8"))


def read(source, **options):
    return read_source(source.encode() if isinstance(source, str) else source, options)


def problem_of(source, **options):
    return read(source, **options).document["problem"].to_dict()


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        read(source, **options)
    return str(caught.value)


def xlsx(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def tour_in(text):
    """The nodes of a TSPLIB tour."""
    return [int(node) for node in text.partition("TOUR_SECTION")[2].partition("-1")[0].replace("EOF", "").split()]
