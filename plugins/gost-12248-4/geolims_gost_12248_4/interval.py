"""The values for the chosen interval of pressure."""

from decimal import Decimal

from geolims.sdk import Point, Quantity, Result, Text, Translator, Working, interpolate, oedometer, round_to

from . import quantities as q
from .branches import Curve
from .journal import CLAUSE, Stage

_ = Translator(__name__)


def report_interval(result: Result, curve: Curve, stage: Stage, start: Decimal, end: Decimal) -> None:
    """Report Eoed over the interval on one branch, and also m0 on the first loading. Nothing is extrapolated."""
    run, points = curve.run, sorted(curve.branches[stage])
    first, last = interpolate(points, start), interpolate(points, end)
    span = _("{start}–{end} kPa", start=start, end=end)
    if first is None or last is None:
        if stage is not Stage.LOADING:  # the first loading is then unfinished, or has an error
            message = _("{stage} does not cover {span}, so it gives no modulus.", stage=stage, span=span)
            result.note("interval_not_covered", run.says(message), clause=CLAUSE, field="interval_from_kpa")
        return
    if not {start, end} <= dict(points).keys():
        message = _("an end of {span} lies between steps ({stage}) and is interpolated.", span=span, stage=stage)
        result.note("interval_interpolated", run.says(message), clause=CLAUSE, field="interval_from_kpa")
    ends = (start, first), (end, last)
    found = curve.between(*ends)
    if found.modulus_mpa is None or q.COMPRESSION.reported(last - first) <= 0:
        message = _("the strain does not follow the load in {span} ({stage}): no modulus.", span=span, stage=stage)
        add_finding = result.warn if stage is Stage.LOADING else result.note
        add_finding("no_compression", run.says(message), clause=CLAUSE, field="readings")
        return
    _report(result, curve, stage, ends, found, span)


def _report(
    result: Result, curve: Curve, stage: Stage, ends: tuple[Point, Point], found: oedometer.Interval, span: Text
) -> None:
    (start, first), (end, last) = ends
    numbers = {
        "dp": ((end - start) / 1000).normalize(),
        "dh": _rounded_for_working(last - first),
        "h": curve.ring_height_mm,
        "e0": _rounded_for_working(curve.void_ratio or Decimal(0)),
    }

    def report(quantity: Quantity, raw: Decimal | None, formula: str) -> None:
        quantity = q.of_role(quantity, curve.run.specimen.role)
        answer = Text.join(" ", (result.report(quantity, raw, remark=span), quantity.unit))
        line = Text.join(" = ", (Text.plain(formula, **numbers), answer))
        result.working.append(Working(Text.join(", ", (quantity.label, span)), line, q.STANDARD))

    report(q.MODULI[stage], found.modulus_mpa, "E_oed = Δp / Δε = {dp} / ({dh} / {h})")
    if stage is Stage.LOADING and found.coefficient_per_mpa is not None:
        report(q.COEFFICIENT, found.coefficient_per_mpa, "m_0 = Δε · (1 + e_0) / Δp = ({dh} / {h}) · (1 + {e0}) / {dp}")


def _rounded_for_working(number: Decimal) -> Decimal:
    return round_to(number, "0.0001").normalize()
