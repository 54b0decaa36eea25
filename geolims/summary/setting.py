"""A row of the sheet as one line of type, spaced out to its columns. A box for each cell is many times as slow."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from .pages import FONT, TEXT_INDENT, Layout, Lines, PrintedRow, width_of

_SPACES = ("\N{EM SPACE}", " ", "\N{HAIR SPACE}")
# In the bundled font, and written left to right. Any other letter might shift the values that follow it.
_MEASURABLE = re.compile(r"[ -~\u00a0-\u00ac\u00ae-\u017f\u0400-\u045f–—−№†‡≈≤≥]*")


@dataclass(frozen=True)
class Inset:
    """A cell that has a box of its own, in millimetres before scaling."""

    lines: Lines
    left: float
    width: float
    is_centred: bool


def set_row(row: PrintedRow, layout: Layout) -> tuple[str, Sequence[Inset]]:
    """Return a row as one line of type, and the cells that cannot stand in it."""
    line, reached, insets = "", 0.0, []
    for lines, left, width, is_centred in zip(row.cells, layout.lefts, layout.widths, layout.centred, strict=True):
        if len(lines) == 1 and _MEASURABLE.fullmatch(lines[0]):
            length = width_of(lines[0])
            start = left + ((width - length) / 2 if is_centred else TEXT_INDENT)
            gap = _gap(round(start - reached, 1))
            line += gap + lines[0]
            reached += width_of(gap) + length
        elif lines:
            insets.append(Inset(lines, left, width, is_centred))
    return line, insets


@lru_cache(maxsize=1024)
def _gap(width: float) -> str:
    """Return spaces that fill this width. They start with a plain space, which parts the values in copied text."""
    gap, rest = " ", width - width_of(" ") + FONT / 25  # half a hair space, so that it rounds to the nearest
    for space in _SPACES:
        count, rest = divmod(max(rest, 0), width_of(space))
        gap += space * int(count)
    return gap
