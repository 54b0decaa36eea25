"""Annex Л: what a cone depth suggests about a clayey soil. Ranges only, so none can pass for a measurement."""

from collections.abc import Mapping
from decimal import Decimal

from geolims.sdk import Basis, Quantity, Result, Text, Translator, properties, read_table, units
from geolims.sdk.properties import SoilType

from . import quantities as q
from .sources import INDICATIVE

_ = Translator(__name__)

_RANGES = (
    Quantity("friction_angle_deg", _("Angle of internal friction"), "φ", units.DEGREE),
    Quantity("cohesion_kpa", _("Cohesion"), "c", units.KPA),
    Quantity("modulus_mpa", _("Deformation modulus"), "E", units.MPA),
    Quantity("undrained_strength_kpa", q.UNDRAINED_STRENGTH.label, "c_u", units.KPA),
)
_SHEAR_LOADS = Quantity("shear_test_loads", _("Vertical loads for a quick shear test"), unit=q.KGF_CM2)


def report_indicative(result: Result, depth: Decimal, soil_type: SoilType | None) -> None:
    """Report the ranges of properties that annex Л gives for a depth.

    If the soil's type is unknown, every type is shown.
    """
    rows = [row for row in _band("indicative.csv", depth) if soil_type in (None, row["soil_type"])]
    if rows:
        result.rely_on(INDICATIVE)
        result.tabulate(
            "indicative",
            INDICATIVE.title,
            (properties.SOIL_TYPE, *_RANGES),
            [(row["soil_type"], *(_range(row[column.key]) for column in _RANGES)) for row in rows],
            basis=Basis.INDICATIVE,
            remark=_remark(rows[0]),
        )
    else:
        message = _("Annex L gives no properties of this soil at a depth of {depth} mm.", depth=depth)
        result.note("no_indicative_values", message, clause="прил. Л", field="drops")
    for row in _band("shear_loads.csv", depth):
        result.rely_on(INDICATIVE)
        loads = Text.join("; ", map(Decimal, row["loads_kgf_cm2"].split()))
        result.report(_SHEAR_LOADS, loads, basis=Basis.INDICATIVE, remark=_remark(row))


def _band(table: str, depth: Decimal) -> list[Mapping[str, str]]:
    """Return a table's rows whose band holds this depth. A depth on a boundary belongs to the deeper band."""
    return [row for row in read_table(__package__, table) if Decimal(row["from_mm"]) <= depth < Decimal(row["to_mm"])]


def _remark(row: Mapping[str, str]) -> Text:
    return _("Annex L, depths of {low}–{high} mm", low=Decimal(row["from_mm"]), high=Decimal(row["to_mm"]))


def _range(cell: str) -> Text | None:
    """Format a table's range: `<5`, `>25`, `5..12`, or `5..` where the upper end is illegible."""
    if not cell:
        return None
    if cell[0] in "<>":
        return Text.join(" ", (cell[0], Decimal(cell[1:])))
    low, high = cell.split("..")
    return Text.join("–", map(Decimal, dict.fromkeys((low, high)))) if high else _("from {low}", low=Decimal(low))
