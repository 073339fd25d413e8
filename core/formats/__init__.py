"""Files in and out. One reader serves the library, the command line, uploads and the web page."""

from fuzzytour.core.formats.options import ReadOptions
from fuzzytour.core.formats.reader import Reading, read_bytes, read_source

__all__ = ["ReadOptions", "Reading", "read_bytes", "read_source"]
