"""The look of every figure, and saving one so that the same figure gives the same bytes."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import font_family_aliases, get_font_names
from matplotlib.rcsetup import cycler

from .._base.report import printable

# Okabe and Ito's colours, ordered so that neighbours also differ in lightness.
COLOURS = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
BLUE, ORANGE = COLOURS[:2]
PALE_BLUE, PALE_ORANGE = "#DDEEF8", "#FDF1D8"

TEXT_WIDTH = 6.5  # inches: the width of the text on a printed page
SCREEN_DPI = 100
PRINT_DPI = 200
FONT = "DejaVu Sans"  # it comes with Matplotlib, so every machine has it

STYLE: dict[str, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "figure.figsize": (TEXT_WIDTH, 4),
    "font.size": 10,
    "grid.color": "0.92",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "pdf.fonttype": 42,  # TrueType, so that the text can be searched and copied
}
# By kind of file: the metadata to leave out, as it changes with the day or the version.
UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None},
}


@contextmanager
def _our_style() -> Iterator[None]:
    """Ignore the user's settings, but fall back on their fonts for characters that ours lacks."""
    fonts = list(dict.fromkeys([FONT, *_users_fonts()]))
    with matplotlib.style.context(["default", STYLE, {"font.family": fonts}]):
        yield


styled = _our_style()  # a decorator


def _users_fonts() -> list[str]:
    """The fonts that the user has chosen, if installed: a missing one would flood the log."""
    chosen: list[str] = []
    for family in matplotlib.rcParams["font.family"]:
        chosen += _members(family) if family.lower() in font_family_aliases else [family]
    installed = {name.lower() for name in get_font_names()}
    return [name for name in chosen if name.lower() in installed]


def _members(generic: str) -> list[str]:
    """The fonts that the user has listed for a generic family, such as "serif"."""
    generic = generic.lower()
    key: Any = "font.sans-serif" if generic.startswith("sans") else f"font.{generic}"
    listed: list[str] = matplotlib.rcParams[key]
    if listed == matplotlib.rcParamsDefault[key]:
        return listed[:1]  # Matplotlib's own list: the rest are only its second choices
    return listed


def label(name: str, width: int = 40) -> str:
    """A user's name as a plot label: `$` starts no formula, and a long one wraps."""
    wrapped = textwrap.fill(printable(name), width, max_lines=2, placeholder="…")
    return wrapped.replace("$", r"\$")


@styled
def render(figure: Figure, kind: str, dpi: int = PRINT_DPI) -> bytes:
    """The figure as a PNG, PDF or SVG file."""
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "flexlib"}):  # or an SVG's ids are random
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=UNDATED[kind])
    return buffer.getvalue()
