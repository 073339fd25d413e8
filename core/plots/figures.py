"""Making a figure and writing it out, without pyplot, so that any thread may."""

import io
import threading
import warnings
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

PANEL_WIDTH = 5.2
"""In inches. At this width the text can be read in a paper's column and on a phone."""

# Text stays text: journals refuse Type 3 fonts, and a browser has glyphs that Matplotlib lacks.
_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "fuzzytour"}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
# Matplotlib takes those settings only from its global ones.
_one_at_a_time = threading.Lock()


class _NotebookFigure(Figure):
    """A plain figure shows in a notebook only once pyplot has been started."""

    def _repr_svg_(self) -> str:
        return render(self, "svg").decode()


def new_figure(height: float, width: float = PANEL_WIDTH) -> Figure:
    return _NotebookFigure(figsize=(width, height), layout="constrained", facecolor="white")


def render(figure: Figure, format: str) -> bytes:
    """The figure as `svg`, `png` or `pdf`."""
    output = io.BytesIO()
    with _one_at_a_time, rc_context(_SETTINGS), warnings.catch_warnings():
        if format == "svg":
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(output, format=format, dpi=250, metadata=_UNDATED[format])
    return output.getvalue()
