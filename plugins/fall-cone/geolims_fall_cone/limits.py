"""Section 7: the plasticity limits, from the line of lg w on lg h."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal

from geolims.sdk import Figure, Level, Mark, Result, Series, Text, Translator, fit_line, phases, properties, slips

from . import quantities as q
from .journal import Paste

_ = Translator(__name__)

LEAST_WATER_PCT = 1
PLASTIC_MM, LIQUID_MM = Decimal("4.0"), Decimal("22.5")
_RANGES_MM = {"7.2.2.2": (3, 6), "7.3.2.2": (18, 25)}
_LIMITS = ((properties.PLASTIC_LIMIT, PLASTIC_MM), (properties.LIQUID_LIMIT, LIQUID_MM))


def report_limits(result: Result, pastes: Sequence[Paste]) -> None:
    columns = (q.STEP_DEPTH, replace(properties.WATER_CONTENT, step=None))
    points = sorted((paste.depth_mm, paste.water_content_pct) for paste in pastes)
    result.tabulate("pastes", _("Plasticity limits: pastes"), columns, points)
    series, marks = [Series(_("pastes"), points, line="none", style=0)], []
    in_percent = _are_in_percent(result, pastes)
    if _ranges_are_met(result, pastes) and in_percent and (water_at := _fit(result, pastes)):
        shallowest, deepest = points[0][0], points[-1][0]
        limits = []
        for quantity, depth in _LIMITS:
            remark = None if shallowest <= depth <= deepest else _("on the line extended to {depth} mm", depth=depth)
            limits.append(result.report(quantity, water_at(depth), remark=remark))
            label = Text.plain("{symbol} = {w} %", symbol=quantity.symbol, w=limits[-1])
            marks.append(Mark(label, depth, water_at(depth)))
        plastic, liquid = limits
        result.report(properties.PLASTICITY_INDEX, phases.plasticity_index(liquid, plastic))
        ends = (min(shallowest, PLASTIC_MM), max(deepest, LIQUID_MM))
        series.append(Series(None, [(depth, water_at(depth)) for depth in ends], markers=False, style=0))
    x, y = (replace(q.axis(column), log=True) for column in columns)
    result.figures.append(Figure("nomogram", _("Nomogram of the plasticity limits"), x, y, series, marks))


def _are_in_percent(result: Result, pastes: Sequence[Paste]) -> bool:
    """Add an error for each paste that is too dry to be one, which is usually a fraction typed for a percentage."""
    too_dry = [row for row, paste in enumerate(pastes) if paste.water_content_pct < LEAST_WATER_PCT]
    for row in too_dry:
        path, typed = f"pastes.{row}.water_content_pct", pastes[row].water_content_pct
        message = _("No paste has a water content of {w} %. Type it in percent, not as a fraction.", w=typed)
        correction = slips.in_percent(path, typed)
        slips.report(
            result, "implausible", message, field=path, correction=correction, clause="7.4.1", level=Level.ERROR
        )
    return not too_dry


def _ranges_are_met(result: Result, pastes: Sequence[Paste]) -> bool:
    met = True
    for clause, (low, high) in _RANGES_MM.items():
        if not any(low <= paste.depth_mm <= high for paste in pastes):
            met = False
            depths = Text.join("; ", sorted(paste.depth_mm for paste in pastes))
            message = _("A paste at {low}–{high} mm is needed; there are: {all} mm.", low=low, high=high, all=depths)
            result.error("paste_range", message, clause=clause, field="pastes")
    for row, paste in enumerate(pastes):
        if met and not any(low <= paste.depth_mm <= high for low, high in _RANGES_MM.values()):
            message = _("The paste at {h} mm is outside 3–6 and 18–25 mm; the line uses it too.", h=paste.depth_mm)
            result.note("extra_paste", message, clause="7.4.1", field=f"pastes.{row}.depth_mm")
    return met


def _fit(result: Result, pastes: Sequence[Paste]) -> Callable[[Decimal], Decimal] | None:
    """Fit the line of lg w on lg h by least squares (7.4.1), and return w as a function of depth."""
    line = fit_line([(paste.depth_mm.log10(), paste.water_content_pct.log10()) for paste in pastes])
    if line is None or line[1] <= 0:
        message = _("The wetter paste must let the cone deeper. Check that the water contents are not swapped.")
        result.error("paste_trend", message, clause="7.4.1", field="pastes")
        return None
    intercept, slope = line
    return lambda depth: 10 ** (intercept + slope * depth.log10())
