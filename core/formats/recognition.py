"""Which format a file has, judged by its content."""

from fuzzytour.core.errors import InputError
from fuzzytour.core.formats.draft import Draft
from fuzzytour.core.formats.json_files import load_json
from fuzzytour.core.formats.objects import draft_from_object
from fuzzytour.core.formats.options import ReadOptions
from fuzzytour.core.formats.tsplib import is_tsplib, read_tsplib
from fuzzytour.core.limits import Limits


def draft_from_bytes(data: bytes, name: str, options: ReadOptions, limits: Limits) -> Draft:
    if not data.strip():
        raise InputError("the file is empty")
    if is_tsplib(text := data.decode("latin-1")):
        return read_tsplib(text, limits)
    return draft_from_object(load_json(data, limits), options, limits)
