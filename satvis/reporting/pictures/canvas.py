"""The look of every picture, and turning one into bytes that are the same on every run."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from PIL import Image

from satvis.reporting.blocks.document import Picture
from satvis.reporting.pictures.lettering import legible, make_legible

# Okabe and Ito's palette, which holds up under the common kinds of colour-blindness. Series
# also differ in line or marker, for print.
BLUE, ORANGE, GREEN, RED, PINK, SKY = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
)
INK, GREY = "#1b1f23", "#8b949e"

_STYLE = {
    "font.size": 11,
    "axes.titlesize": 11,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ec",
    # Names stay text, whatever dollar signs they hold.
    "text.parse_math": False,
    "svg.hashsalt": "satvis",
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_LONGEST_LABEL = 34

Drawing = Callable[[Figure], None]


def render(
    draw: Drawing,
    size_in: tuple[float, float] = (6.4, 4.0),
    kinds: tuple[str, ...] = ("png", "svg", "pdf"),
) -> dict[str, bytes]:
    """The picture as each kind of file."""
    files = {}
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=size_in, layout="constrained")
        draw(figure)
        make_legible(figure)
        for kind in kinds:
            buffer = io.BytesIO()
            figure.savefig(buffer, format=kind, dpi=150, metadata=_UNDATED.get(kind))
            files[kind] = _small_png(buffer) if kind == "png" else buffer.getvalue()
            # Laid out once, so that all kinds agree. "none" would still cost a trial drawing.
            figure.set_layout_engine(None)
    return files


def picture(
    stem: str,
    caption: str,
    draw: Callable[..., None],
    *data: Any,
    size_in: tuple[float, float] = (6.4, 3.8),
) -> Picture:
    """Wider than the text, where it is drawn so."""
    return Picture(stem, caption, lambda: render(lambda f: draw(f, *data), size_in), size_in[0] > 7)


def legend_below(figure: Figure, columns: int) -> None:
    figure.legend(loc="outside lower center", ncols=columns, columnspacing=1.2)


def _small_png(buffer: io.BytesIO) -> bytes:
    # A palette makes the file a third of the size.
    small = io.BytesIO()
    image = Image.open(buffer).convert("RGB")
    image.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return small.getvalue()


def short(name: str) -> str:
    """A name cut to fit a legend. The space keeps matplotlib from hiding one that starts `_`."""
    name = legible(name)
    name = name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"
    return " " + name if name.startswith("_") else name
