"""Results as Matplotlib figures, the same for Python, the command line and the web pages."""

from fuzzytour.core.plots.figures import render
from fuzzytour.core.plots.views import draw_number, draw_result, views_of

__all__ = ["draw_number", "draw_result", "render", "views_of"]
