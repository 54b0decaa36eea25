"""Lithological hatches, and the mark that says that they were not checked against their standard."""

from collections.abc import Iterable

from markupsafe import Markup

from geolims.sdk import Translator, Unverified

from ..svg import Place, element, path

_ = Translator(__name__)

HATCHES = Unverified("hatches", _("Lithological hatches"), _("GOST 21.302"))

_TILE = 4.0
_INK = "#333"


def _lines(*lines: Iterable[Place]) -> Markup:
    return path(lines, _INK, 0.15)


def _dots(*places: Place) -> Markup:
    return Markup().join(element("circle", cx=x, cy=y, r=0.2, fill=_INK) for x, y in places)


def _ovals(*places: Place) -> Markup:
    look = {"fill": "none", "stroke": _INK, "stroke_width": "0.15"}
    return Markup().join(element("ellipse", cx=x, cy=y, rx=0.85, ry=0.5, **look) for x, y in places)


def _slants(step: int, *, falling: bool = False) -> Markup:
    """Draw a tile's diagonal lines. They run past its edges, so that tiles meet without a notch."""
    top, bottom = (5, -1) if falling else (-1, 5)
    return _lines(*([(x - 1, bottom), (x + 5, top)] for x in range(-4, 5, step)))


TILES = {
    "topsoil": _lines([(0.4, 0.4), (1, 1.6), (1.6, 0.4)], [(2.4, 2.4), (3, 3.6), (3.6, 2.4)]),
    "made_ground": _slants(2) + _slants(2, falling=True),
    "peat": _lines(*([(x, y), (x + 1.7, y)] for x, y in ((0.1, 0.7), (0.1, 1.3), (2.1, 2.7), (2.1, 3.3)))),
    "gravel": _ovals((1, 1), (3, 3)),
    "sand": _dots((0.5, 0.5), (2.5, 0.5), (1.5, 1.5), (3.5, 1.5), (0.5, 2.5), (2.5, 2.5), (1.5, 3.5), (3.5, 3.5)),
    "sandy_loam": _lines(*([(x + 0.4, y + 1.6), (x + 1.6, y + 0.4)] for x in (0, 2) for y in (0, 2))),
    "loam": _slants(2),
    "clay": _lines(*([(0, y), (4, y)] for y in (0.5, 1.5, 2.5, 3.5))),
    "rock": _lines([(0, 1), (4, 1)], [(0, 3), (4, 3)], [(1, 1), (1, 3)], [(3, 0), (3, 1)], [(3, 3), (3, 4)]),
}


def hatch(lithology: str) -> str:
    """Return the SVG fill of a lithology. A layer whose lithology is not stated stays white."""
    return f"url(#hatch-{lithology})" if lithology in TILES else "#fff"


def definitions(lithologies: Iterable[str]) -> Markup:
    """Return the `<defs>` with these lithologies' patterns. A PDF finds a pattern only in the SVG that uses it."""
    patterns = (
        element("pattern", TILES[name], id=f"hatch-{name}", width=_TILE, height=_TILE, patternUnits="userSpaceOnUse")
        for name in sorted(TILES.keys() & set(lithologies))
    )
    return element("defs", Markup().join(patterns))
