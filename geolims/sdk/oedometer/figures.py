"""Graphs against pressure: pressure along the top, strain downward, 100 kPa = 20 mm and 0.01 = 10 mm."""

from collections.abc import Sequence
from decimal import Decimal

from ..figures import Axis, Figure, Mark, Series
from ..quantities import Quantity
from ..text import Text, Translator
from .tables import PRESSURE, STRAIN

_ = Translator(__name__)

_ZERO = (Decimal(0),)


def pressure_figure(
    key: str, title: Text, strain: Quantity, series: Sequence[Series], marks: Sequence[Mark] = ()
) -> Figure:
    """Draw any strain against pressure in kPa. Series with no points are left out."""
    x = Axis(_label(PRESSURE), PRESSURE.unit, mm_per_unit=Decimal("0.2"), scale_unit=Decimal(100), include=_ZERO)
    levels = (*_ZERO, *(mark.y for mark in marks if mark.y is not None))
    y = Axis(_label(strain), reverse=True, mm_per_unit=Decimal(1000), scale_unit=Decimal("0.01"), include=levels)
    return Figure(key, title, x, y, [curve for curve in series if curve.points], marks)


def strain_figure(series: Sequence[Series]) -> Figure:
    """Draw strain against pressure, ε = f(p)."""
    return pressure_figure("strain", _("Strain against pressure"), STRAIN, series)


def _label(quantity: Quantity) -> Text:
    return Text.join(" ", (quantity.label, quantity.symbol))
