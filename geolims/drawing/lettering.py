"""Labels: their subscripts, and their size on paper. Lengths are in millimetres."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

from markupsafe import Markup, escape
from PIL import ImageFont

FONT_FOLDER = Path(__file__).resolve().parent / "fonts"
SUBSCRIPT_SIZE = 0.75

# A symbol has at most three letters, so that `dial1_mm` or `two_curves_b` in a message stays as it is.
_SUBSCRIPT = re.compile(r"(?<![^\W\d])([^\W\d_]{1,3}[′'\u0304]?)_([^\W_]{1,6})(?!\w)")
_MEASURING_SIZE = 1000


def runs(text: str) -> Iterator[tuple[str, bool]]:
    """Yield the pieces of a label, each with whether it is a subscript."""
    start = 0
    for match in _SUBSCRIPT.finditer(text):
        yield text[start : match.end(1)], False
        yield match[2], True
        start = match.end()
    if text[start:]:
        yield text[start:], False


def subscripted(text: str) -> Markup:
    """Return a text as HTML, with symbols such as `ε_sl` subscripted. The rest of the text is escaped."""
    return Markup().join(
        Markup("<sub>{}</sub>").format(run) if is_subscript else escape(run) for run, is_subscript in runs(text)
    )


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """Return the width of a text in the bundled font, in the unit of `size`."""
    return size * sum(
        _letter_width(letter, bold) * (SUBSCRIPT_SIZE if is_subscript else 1)
        for run, is_subscript in runs(text)
        for letter in run
    )


def wrapped(text: str, size: float, width: float) -> list[str]:
    """Break a text between words into lines that fit `width`."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


@lru_cache(maxsize=2048)
def _letter_width(letter: str, bold: bool) -> float:
    return _font(bold).getlength(letter) / _MEASURING_SIZE


@cache
def _font(bold: bool) -> ImageFont.FreeTypeFont:
    file = FONT_FOLDER / f"LiberationSans-{'Bold' if bold else 'Regular'}.ttf"
    return ImageFont.truetype(file, _MEASURING_SIZE, layout_engine=ImageFont.Layout.BASIC)
