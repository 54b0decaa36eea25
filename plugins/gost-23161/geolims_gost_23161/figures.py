"""The graphs of annexes Б, В and Г."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from geolims.sdk import (
    Axis,
    Figure,
    Mark,
    Point,
    Quantity,
    Series,
    Text,
    Translator,
    first_crossing,
    oedometer,
    properties,
)

from . import quantities as q
from .journal import Role, Scheme
from .moisture import MoistureSeries
from .schemes import Curves, Test, soaking_jump

_ = Translator(__name__)

_NATURAL, _SATURATED, _JUMP, _FIRST_MOISTENED = range(4)
_THRESHOLD_LINE = Mark(Text.plain("ε_sl = {limit}", limit=oedometer.THRESHOLD), y=oedometer.THRESHOLD)


def draw(test: Test, curves: Curves, series: MoistureSeries | None, initial_pressure: Decimal | None) -> list[Figure]:
    figures = []
    if curves.unsoaked or curves.soaked:
        figures.append(oedometer.strain_figure([*_strain_curves(test, curves), *_moistened_curves(curves, series)]))
    if curves.collapse and test.scheme != Scheme.ONE_CURVE:
        figures.append(_collapse_figure(curves, initial_pressure))
    if series and series.collapse_by_moisture:
        if points := _initial_moisture_points(series):
            figures.append(_initial_moisture_figure(points, figures[0].x))
        figures.append(_moisture_figure(series))
    return figures


def _strain_curves(test: Test, curves: Curves) -> list[Series]:
    unsoaked = oedometer.from_origin(curves.unsoaked) if curves.unsoaked else []
    drawn = [Series(Role.NATURAL.label, unsoaked, style=_NATURAL)]
    if test.scheme == Scheme.COMBINED:
        drawn.append(Series(Role.SOAKED.label, curves.soaked, style=_SATURATED))
    elif test.journal.has_twins and curves.soaked:
        drawn.append(Series(Role.SOAKED.label, oedometer.from_origin(curves.soaked), style=_SATURATED))
    drawn.append(Series(_("collapse on soaking"), curves.jump, style=_JUMP))
    if curves.unsoaked_continued:
        onward = [unsoaked[-1], *curves.unsoaked_continued]
        drawn.append(_dashed(_("natural moisture, extrapolated"), onward, _NATURAL))
    if test.scheme == Scheme.COMBINED and curves.collapse:
        drawn.append(_dashed(_("saturated, extrapolated"), oedometer.from_origin(curves.soaked[:1]), _SATURATED))
    return drawn


def _moistened_curves(curves: Curves, series: MoistureSeries | None) -> list[Series]:
    if series is None or not curves.unsoaked:
        return []
    drawn = []
    moistened = (wetted for wetted in series.wetted if wetted.run.specimen.role == Role.MOISTENED and wetted.strains)
    for style, wetted in enumerate(moistened, start=_FIRST_MOISTENED):
        label = Text.plain("w = {w} %", w=properties.WATER_CONTENT.reported(wetted.water_content_pct))
        drawn.append(Series(label, oedometer.from_origin(wetted.strains), style=style))
        drawn.append(Series(None, soaking_jump(wetted.run), style=style))
    offset = [(p, strain + oedometer.THRESHOLD) for p, strain in oedometer.from_origin(curves.unsoaked)]
    return [*drawn, _dashed(_THRESHOLD_LINE.label, offset, _NATURAL)]


def _collapse_figure(curves: Curves, initial_pressure: Decimal | None) -> Figure:
    marks = [_THRESHOLD_LINE]
    if initial_pressure is not None:
        crossing = first_crossing(curves.collapse, oedometer.THRESHOLD)
        marks.append(Mark(_("p_sl = {p} kPa", p=initial_pressure), crossing, oedometer.THRESHOLD))
    if curves.unsoaked_continued or curves.soaked_continued:
        curve = Series(_("from extrapolated curves"), curves.collapse, line="dashed")
    else:
        curve = Series(None, curves.collapse)
    return oedometer.pressure_figure("collapse", _("Collapse strain against pressure"), q.COLLAPSE, [curve], marks)


def _initial_moisture_points(series: MoistureSeries) -> list[Series]:
    by_specimen = [(p, one.water_content_pct) for one in series.wetted if (p := one.threshold_kpa) is not None]
    by_step = [(p, water) for p, water in series.initial_moisture if water is not None]
    drawn = [Series(_("by specimen"), sorted(by_specimen)), Series(_("at each load step"), by_step, line="dashed")]
    return [one for one in drawn if one.points]


def _initial_moisture_figure(points: Sequence[Series], pressure_axis: Axis) -> Figure:
    title = _("Initial collapse moisture against pressure")
    return Figure("initial_moisture", title, pressure_axis, _axis(q.INITIAL_MOISTURE), points)


def _moisture_figure(series: MoistureSeries) -> Figure:
    drawn = [Series(_("{p} kPa", p=p), curve) for p, curve in series.collapse_by_moisture.items()]
    title = _("Collapse strain against moisture")
    scaled = oedometer.pressure_figure("collapse_by_moisture", title, q.COLLAPSE, drawn, [_THRESHOLD_LINE])
    return replace(scaled, x=_axis(properties.WATER_CONTENT))


def _axis(quantity: Quantity) -> Axis:
    return Axis(Text.join(" ", (quantity.label, quantity.symbol)), quantity.unit)


def _dashed(label: Text, points: Sequence[Point], style: int) -> Series:
    return Series(label, points, line="dashed", markers=False, style=style)
