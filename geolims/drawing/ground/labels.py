"""Setting labels so that none touches another. They are users' text, so an underscore stays an underscore."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import fmean

from markupsafe import Markup

from ..lettering import text_width
from ..svg import INK, element

SIZE = 2.6
LEADING = 3.1


def width_of(label: str, size: float = SIZE) -> float:
    return text_width(label.replace("_", "0"), size)  # a digit is as wide, and starts no subscript


def lines_of(text: str, width: float, size: float = SIZE) -> list[str]:
    """Break a text into lines that fit `width`. A word wider than the line is broken."""
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for letter in word:
            if lines[-1] and width_of(lines[-1] + letter, size) > width:
                lines.append("")
            lines[-1] += letter
    return lines


def block(
    lines: Sequence[str], x: float, middle: float, *, shift: float = 0.0, size: float = SIZE, fill: str = INK
) -> Markup:
    """Draw lines of text centred on the height `middle`.

    `shift` is 0 to start at `x`, 0.5 to centre on it and 1 to end there.
    """
    first = middle - (len(lines) - 1) * LEADING / 2 + size * 0.35
    return Markup().join(
        element("text", line, x=x - width_of(line, size) * shift, y=first + row * LEADING, font_size=size, fill=fill)
        for row, line in enumerate(lines)
    )


def spread(wanted: Sequence[float], gaps: Sequence[float], low: float, high: float) -> list[float]:
    """Return the places nearest to the `wanted` ones that keep their order, and `gaps` between neighbours.

    They stay within `low` and `high` if there is room, and else run past `high`.
    """
    offsets = [0.0, *accumulate(gaps)]
    crowds: list[list[float]] = []
    for place, offset in zip(wanted, offsets, strict=False):
        crowds.append([place - offset])
        while len(crowds) > 1 and fmean(crowds[-2]) > fmean(crowds[-1]):
            crowds[-2:] = [crowds[-2] + crowds[-1]]
    starts = [max(low, min(fmean(crowd), high - offsets[-1])) for crowd in crowds for _place in crowd]
    return [start + offset for start, offset in zip(starts, offsets, strict=False)]


def centres(wanted: Sequence[float], sizes: Sequence[float], low: float, high: float) -> list[float]:
    """Return the centres of labels of these sizes, as near to the `wanted` ones as they can be without touching."""
    if not wanted:
        return []
    gaps = [(one + other) / 2 for one, other in pairwise(sizes)]
    return spread(wanted, gaps, low + sizes[0] / 2, high - sizes[-1] / 2)
