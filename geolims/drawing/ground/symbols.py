"""The marks that columns and sections share, and their legend."""

import zlib
from collections.abc import Iterable, Sequence

from markupsafe import Markup

from geolims.sdk import Text, Translator

from ..svg import INK, Place, element, number, path
from .hatches import definitions, hatch
from .holes import Hole, Stratum

_ = Translator(__name__)

WATER = "#0b5cad"
NOT_LOGGED = _("Not logged")
_SAMPLE_KINDS = {"undisturbed": _("Undisturbed sample"), "disturbed": _("Disturbed sample"), "": _("Sample")}


def picture(parts: Iterable[Markup], width: float, height: float, title: str, lithologies: Iterable[str]) -> Markup:
    """Wrap drawn parts in an `<svg>` with the hatches that they use. One unit is a millimetre on paper."""
    content = str(definitions(lithologies) + Markup().join(parts))
    # A document holds many pictures, and each has patterns of its own. Quotes in users' text are escaped.
    own = f"{zlib.crc32(content.encode()):x}"
    content = content.replace('id="hatch-', f'id="{own}-').replace('fill="url(#hatch-', f'fill="url(#{own}-')
    return element(
        "svg",
        Markup(content),
        xmlns="http://www.w3.org/2000/svg",
        role="img",
        aria_label=title,
        width=f"{number(width)}mm",
        height=f"{number(height)}mm",
        viewBox=f"0 0 {number(width)} {number(height)}",
        font_family="Geolims Sans, Liberation Sans, Arial, sans-serif",
    )


def rule(*places: Place, dashes: str | None = None, colour: str = INK, width: float = 0.18) -> Markup:
    return path([places], colour, width, dashes)


def box(x: float, y: float, width: float, height: float, fill: str, stroke: str | None = None) -> Markup:
    return element("rect", x=x, y=y, width=width, height=height, fill=fill, stroke=stroke, stroke_width=0.18)


def polygon(places: Iterable[Place], fill: str, stroke: str | None = None) -> Markup:
    points = " ".join(f"{number(x)},{number(y)}" for x, y in places)
    return element("polygon", points=points, fill=fill, stroke=stroke, stroke_width=0.18)


def shaft(stratum: Stratum, x: float, top: float, base: float, width: float) -> Markup:
    """Draw the hole itself through one stratum: dark if it bears water, dashed if it was not logged."""
    left, right = x - width / 2, x + width / 2
    dashes = None if stratum.number else "0.8 0.6"
    walls = path([[(left, top), (left, base)], [(right, top), (right, base)]], INK, 0.2, dashes)
    return box(left, top, width, base - top, "#444" if stratum.water_bearing else "#fff") + walls


def water_mark(x: float, y: float, *, standing: bool) -> Markup:
    return polygon([(x, y), (x - 1, y - 1.7), (x + 1, y - 1.7)], WATER if standing else "#fff", WATER)


def sample_mark(x: float, y: float, kind: str) -> Markup:
    if kind == "undisturbed":
        return box(x - 0.9, y - 0.9, 1.8, 1.8, INK)
    if kind == "disturbed":
        return polygon([(x, y - 1), (x - 1.1, y + 0.9), (x + 1.1, y + 0.9)], INK)
    return element("circle", cx=x, cy=y, r=0.9, fill=INK)


def legend(holes: Sequence[Hole], language: str, *, section: bool = False) -> list[tuple[Markup, str]]:
    """Return a swatch and its meaning for each thing that these holes show."""
    strata = [stratum for hole in holes for stratum in hole.strata()]
    names = {stratum.lithology: stratum.lithology_name for stratum in strata if stratum.lithology}
    entries: list[tuple[Markup, Text | str]] = [
        (definitions([code]) + box(0.2, 0.2, 11.6, 5.6, hatch(code), INK), name) for code, name in names.items()
    ]
    if any(stratum.number and not stratum.lithology for stratum in strata):
        entries.append((box(0.2, 0.2, 11.6, 5.6, "#fff", INK), _("Lithology not stated")))
    gap = next((stratum for stratum in strata if not stratum.number), None)
    if gap:
        entries.append((shaft(gap, 6, 0, 6, 2), NOT_LOGGED))
    wet = next((stratum for stratum in strata if stratum.water_bearing), None)
    if wet:
        entries.append((shaft(wet, 6, 0, 6, 2), _("Water-bearing layer")))
    for standing in sorted({level.standing for hole in holes for level in hole.water}):
        line = rule((1, 4), (11, 4), colour=WATER, dashes="2 1" if section and standing else None)
        name = _("Standing water level") if standing else _("Water struck")
        entries.append((line + water_mark(6, 4, standing=standing), name))
    for kind in sorted({mark.kind for hole in holes for mark in hole.samples}):
        entries.append((sample_mark(6, 3, kind), _SAMPLE_KINDS[kind]))
    if section:
        entries.append((rule((0, 3), (12, 3), dashes="1 0.7"), _("Assumed boundary, or limit of exploration")))
    named_swatches = [(swatch, name if isinstance(name, str) else name.render(language)) for swatch, name in entries]
    return [(picture([swatch], 12, 6, name, ()), name) for swatch, name in named_swatches]
