"""7.4.5: a sand's void ratio and density, read from the laboratory's own correlation with R."""

from decimal import Decimal

from geolims.sdk import Basis, Point, Quantity, Result, Text, Translator, interpolate

from . import quantities as q
from .journal import ConeJournal

_ = Translator(__name__)

_COLUMNS = {"void_ratio": q.SAND_VOID_RATIO, "density_g_cm3": q.SAND_DENSITY}


def report_sand(result: Result, journal: ConeJournal, resistance: Decimal) -> None:
    if journal.sand_kind is None:
        message = _("Give the kind of sand to read its void ratio and density from the correlation.")
        result.note("sand_kind_unknown", message, clause="7.4.5", field="sand_kind")
        return
    rows = [row for row in journal.sand_correlation if row.sand_kind is journal.sand_kind]
    for column, quantity in _COLUMNS.items():
        points = sorted({(row.resistance_kpa, value) for row in rows if (value := getattr(row, column)) is not None})
        value = _read(result, quantity, points, resistance)
        remark = None if value is None else _("by the laboratory’s own correlation")
        result.report(quantity, value, basis=Basis.TABULATED, remark=remark)


def _read(result: Result, quantity: Quantity, points: list[Point], resistance: Decimal) -> Decimal | None:
    def not_given(reason: Text) -> Text:
        return _("{quantity} is not given: {reason}.", quantity=quantity.label, reason=reason)

    if not points:
        reason = _("the laboratory has entered no correlation for this kind of sand")
        result.note("no_correlation", not_given(reason), clause="7.4.5", field="sand_correlation")
        return None
    if len(dict(points)) < len(points):
        reason = _("the laboratory’s correlation has two values at one resistance")
        result.warn("correlation_conflict", not_given(reason), clause="7.4.5", field="sand_correlation")
        return None
    value = interpolate(points, resistance)
    if value is None:
        low, high = points[0][0], points[-1][0]
        reason = _("R = {r} kPa is outside the correlation ({low}–{high} kPa)", r=resistance, low=low, high=high)
        result.note("outside_correlation", not_given(reason), clause="7.4.5", field="sand_correlation")
    return value
