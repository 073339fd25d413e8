"""A trace's steps as a document."""

from fuzzytour.core.methods.export.latex import to_latex
from fuzzytour.core.methods.export.markdown import to_markdown

__all__ = ["to_latex", "to_markdown"]
