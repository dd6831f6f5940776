"""Names in any script: an installed font that has their letters, or else a stand-in."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

USUAL_FONT = "DejaVu Sans"
# Matplotlib's own font of boxes claims every letter.
_BOXES = re.compile("last ?resort", re.IGNORECASE)
_stand_ins: ContextVar[Mapping[str, str]] = ContextVar("stand_ins")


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
