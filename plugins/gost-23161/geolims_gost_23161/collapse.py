"""The collapse strains that are read from εsl(p), and the class of collapsibility."""

from decimal import Decimal

from geolims.sdk import Quantity, Result, Text, Translator, Working, interpolate, round_to

from . import quantities as q
from .journal import Scheme
from .schemes import Curves, Test

_ = Translator(__name__)


def report_collapse(result: Result, test: Test, curves: Curves, *, unfinished: bool) -> None:
    """Report εsl at the highest pressure (8.3), the greatest εsl, and εsl at the natural and design pressures.

    A lost step must not let a lower pressure stand in, so then nothing is reported.
    """
    pair = [run for run in (test.natural, test.soaked) if run]
    if not curves.collapse or any(step.compression_mm is None for run in pair for step in run.steps):
        return
    _report_at_highest(result, curves, unfinished)
    _report_greatest(result, curves, unfinished)
    _report_at(result, test, curves, q.NATURAL_COLLAPSE, "natural_pressure_kpa")
    _report_at(result, test, curves, q.DESIGN_COLLAPSE, "design_pressure_kpa")


def _remark(curves: Curves, pressure: Decimal, *, unfinished: bool) -> Text:
    remark = _("at {p} kPa; the test is not finished", p=pressure) if unfinished else _("at {p} kPa", p=pressure)
    return Text.join("; ", (remark, _("from extrapolated curves"))) if curves.unsoaked_continued else remark


def _report_strain(result: Result, quantity: Quantity, strain: Decimal, remark: Text) -> Decimal:
    if quantity.reported(strain) < 0:
        remark = Text.join("; ", (remark, _("swelling, not collapse")))
    return result.report(quantity, strain, remark=remark)


def _report_at_highest(result: Result, curves: Curves, unfinished: bool) -> None:
    pressure, strain = curves.collapse[-1]
    reported = _report_strain(result, q.COLLAPSE, strain, _remark(curves, pressure, unfinished=unfinished))
    formula = Text.plain(
        "ε_sl = ε_w − ε_e = {soaked} − {unsoaked} = {strain}",
        soaked=round_to(dict(curves.whole_soaked)[pressure], "0.00001"),
        unsoaked=round_to(dict(curves.whole_unsoaked)[pressure], "0.00001"),
        strain=reported,
    )
    title = Text.join(" ", (q.COLLAPSE.label, _("at {p} kPa", p=pressure)))
    result.working.append(Working(title, formula, Text.plain("8.3")))


def _report_greatest(result: Result, curves: Curves, unfinished: bool) -> None:
    """Report the greatest εsl and its class: the curve often peaks and falls.

    The point at p = 0 counts only if the specimen settled there.
    """
    measured = [(pressure, strain) for pressure, strain in curves.collapse if pressure or strain > 0]
    pressure, strain = max(measured, key=lambda point: point[1])
    remark = _remark(curves, pressure, unfinished=unfinished)
    reported = _report_strain(result, q.GREATEST_COLLAPSE, strain, remark)
    result.report(q.COLLAPSIBILITY, q.CLASSES(reported), remark=remark)
    result.rely_on(q.CLASS_TABLE)
    result.working.append(Working(q.COLLAPSIBILITY.label, q.CLASSES.range_of(reported, "ε_sl"), q.CLASS_TABLE.source))


def _report_at(result: Result, test: Test, curves: Curves, quantity: Quantity, path: str) -> None:
    """Report εsl at the pressure in a field, linear between steps. One curve gives it only where it was soaked."""
    pressure: Decimal | None = getattr(test.journal, path)
    if pressure is None:
        return
    if test.scheme == Scheme.ONE_CURVE:
        strain = dict(curves.collapse[1:]).get(pressure)
    elif (strain := interpolate(curves.collapse, pressure)) is None:
        message = _(
            "The curves end at {last} kPa, so there is no collapse strain at {p} kPa.",
            last=curves.collapse[-1][0],
            p=pressure,
        )
        result.note("pressure_not_covered", message, clause="8.3", field=path)
    if strain is not None:
        _report_strain(result, quantity, strain, _remark(curves, pressure, unfinished=False))
