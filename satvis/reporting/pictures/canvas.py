"""The look of every picture, and turning one into bytes that are the same on every run."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from PIL import Image

from satvis.reporting.blocks.document import Picture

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
USUAL_FONT = "DejaVu Sans"
# Matplotlib's own font of boxes claims every letter.
_BOXES = re.compile("last ?resort", re.IGNORECASE)
_stand_ins: ContextVar[Mapping[str, str]] = ContextVar("stand_ins")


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


@cache
def _fonts() -> list[tuple[str, str]]:
    """The family and the file of each, with upright fonts of normal weight first."""
    fonts = sorted(
        font_manager.fontManager.ttflist,
        key=lambda f: (f.name != USUAL_FONT, f.style != "normal", f.weight != 400, f.name, f.fname),
    )
    return [(font.name, font.fname) for font in fonts if not _BOXES.search(font.name)]


@cache
def _family_with(letter: str) -> str | None:
    for family, path in _fonts():
        # The list of fonts is a cache, and may name one that has gone.
        with suppress(OSError, RuntimeError):
            if FT2Font(path).get_char_index(ord(letter)):
                return family
    return None


def can_be_drawn(text: str) -> bool:
    return all(letter.isascii() or _family_with(letter) for letter in text)


@contextmanager
def standing_in(labels: Mapping[str, str]) -> Iterator[None]:
    """Within this block, each of these names is drawn as its label."""
    token = _stand_ins.set(labels)
    try:
        yield
    finally:
        _stand_ins.reset(token)


def legible(text: str) -> str:
    """With each name's stand-in, and the code point of any other letter that no font has."""
    labels = _stand_ins.get({})
    for name in sorted(labels, key=len, reverse=True):
        text = text.replace(name, labels[name])
    return "".join(c if can_be_drawn(c) else f"[U+{ord(c):04X}]" for c in text)


def make_legible(figure: Figure) -> None:
    """Give each text of a drawn figure the fonts that it needs."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        # A tick's text is set again whenever the figure is drawn.
        labels = [label.get_text() for label in axis.get_ticklabels()]
        if not all(map(can_be_drawn, labels)):
            axis.set_ticklabels(list(map(legible, labels)))
    for text in figure.findobj(Text):
        words = legible(text.get_text())
        text.set_text(words)
        families = {_family_with(letter) for letter in words if not letter.isascii()}
        if others := sorted(family for family in families if family and family != USUAL_FONT):
            text.set_fontfamily([USUAL_FONT, *others])
