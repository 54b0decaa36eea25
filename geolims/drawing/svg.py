"""SVG elements. Coordinates are millimetres, written with a point in every language; all text is escaped."""

from collections.abc import Iterable
from typing import Literal

from markupsafe import Markup

from .lettering import SUBSCRIPT_SIZE, runs, text_width

Place = tuple[float, float]

TEXT_SIZE = 2.9
LINE_HEIGHT = 4.0
INK = "#111"
_SHARE_BEFORE_ANCHOR = {"start": 0.0, "middle": 0.5, "end": 1.0}


def number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def element(tag: str, content: str = "", /, **attributes: str | float | None) -> Markup:
    """Return an SVG element. `stroke_width` is written `stroke-width`, and an attribute that is None is left out."""
    written = Markup().join(
        Markup(' {}="{}"').format(
            name.rstrip("_").replace("_", "-"), value if isinstance(value, str) else number(value)
        )
        for name, value in attributes.items()
        if value is not None
    )
    return Markup("<{0}{1}>{2}</{0}>").format(tag, written, content)


def path(lines: Iterable[Iterable[Place]], stroke: str, width: float, dashes: str | None = None) -> Markup:
    steps = "".join("M" + "L".join(f"{number(x)} {number(y)}" for x, y in line) for line in lines)
    if not steps:
        return Markup()
    return element("path", d=steps, fill="none", stroke=stroke, stroke_width=width, stroke_dasharray=dashes)


def text(label: str, x: float, y: float, anchor: Literal["start", "middle", "end"] = "start") -> Markup:
    """Draw a label with its baseline at `y`.

    The label is anchored here, as renderers disagree on anchoring one that has subscripts.
    """
    x -= text_width(label, TEXT_SIZE) * _SHARE_BEFORE_ANCHOR[anchor]
    pieces = list(runs(label))
    if len(pieces) < 2:
        return element("text", label, x=x, y=y)
    spans = (
        element(
            "tspan",
            run.replace(" ", "\u00a0"),
            y=y + TEXT_SIZE * 0.22 * is_subscript,
            font_size=TEXT_SIZE * SUBSCRIPT_SIZE if is_subscript else None,
        )
        for run, is_subscript in pieces
    )
    return element("text", Markup().join(spans), x=x, y=y)
