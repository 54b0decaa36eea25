"""The initial collapse moisture (annex Г)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from geolims.sdk import Point, Result, Translator, oedometer, properties

from . import quantities as q
from .journal import Run, State
from .schemes import Curves, Test, direct_collapse, soaking_jump
from .specimens import Conditions, natural_moisture

_ = Translator(__name__)

_MOISTENED_SPECIMENS = range(2, 4)
_LEAST_REST_DAYS = 2
_rounded_water_content = properties.WATER_CONTENT.reported


@dataclass(frozen=True)
class Wetted:
    """A moistened specimen, or the saturated one."""

    run: Run
    water_content_pct: Decimal
    strains: Sequence[Point]
    collapse: Sequence[Point]

    @property
    def threshold_kpa(self) -> Decimal | None:
        return oedometer.threshold_crossing(self.collapse)


@dataclass(frozen=True)
class MoistureSeries:
    wetted: Sequence[Wetted]  # by rising moisture
    collapse_by_moisture: Mapping[Decimal, Sequence[Point]]  # εsl(w) at each pressure, from the natural moisture

    @property
    def initial_moisture(self) -> list[tuple[Decimal, Decimal | None]]:
        """The initial collapse moisture wsl at each pressure: where εsl(w) reaches 0.01 (Г.4)."""
        return [(p, oedometer.threshold_crossing(curve)) for p, curve in self.collapse_by_moisture.items()]


def report_series(result: Result, test: Test, curves: Curves, conditions: Conditions) -> MoistureSeries:
    natural = natural_moisture(test)
    if natural is None and test.natural and test.natural.steps:
        oedometer.require(result, test.natural.specimen, "water_content_pct", run=test.natural, clause="Г.4")
    wetted = [] if natural is None else _wetted(result, test, curves, conditions, natural)
    by_moisture: dict[Decimal, list[Point]] = {}
    for wetted_specimen in wetted:
        for pressure, strain in wetted_specimen.collapse[1:]:
            start = [(natural or Decimal(0), Decimal(0))]
            by_moisture.setdefault(pressure, start).append((wetted_specimen.water_content_pct, strain))
    series = MoistureSeries(wetted, dict(sorted(by_moisture.items())))
    _report_headline(result, test, series)
    _tabulate(result, series)
    _check(result, test, series, natural)
    return series


def _wetted(result: Result, test: Test, curves: Curves, conditions: Conditions, natural: Decimal) -> list[Wetted]:
    saturated = test.soaked.specimen.saturated_water_content_pct if test.soaked else None
    found = [(run, "water_content_pct", conditions[run.specimen.id].water_content_pct) for run in test.moistened]
    if test.soaked:
        found.append((test.soaked, "saturated_water_content_pct", saturated))
    wetted = []
    for run, column, water in found:
        if not run.steps:
            continue
        if water is None:
            oedometer.require(result, run.specimen, column, run=run, clause="Г.4")
        elif water <= natural or (run is not test.soaked and saturated is not None and water >= saturated):
            message = _(
                "a water content of {w} % is out of order: natural {natural} %, saturated {saturated} %.",
                w=_rounded_water_content(water),
                natural=natural,
                saturated=saturated,
            )
            result.error("moisture_order", run.says(message), clause="Г.1", field=f"{run.path}.{column}")
        else:
            strains = run.strains(State.SOAKED if run is test.soaked else State.UNSOAKED)
            wetted.append(Wetted(run, water, strains, oedometer.difference(strains, curves.unsoaked)))
    return sorted(wetted, key=lambda wetted_specimen: wetted_specimen.water_content_pct)


def _report_headline(result: Result, test: Test, series: MoistureSeries) -> None:
    """Report wsl at the highest pressure that every wetted specimen has reached."""
    curves = series.collapse_by_moisture
    points_wanted = len(test.moistened) + 2  # with the natural and the saturated specimens
    complete = [pressure for pressure, curve in curves.items() if len(curve) == points_wanted]
    if complete:
        water = oedometer.threshold_crossing(curves[complete[-1]])
        remark = _("not reached at {p} kPa", p=complete[-1]) if water is None else _("at {p} kPa", p=complete[-1])
        result.report(q.HEADLINE_MOISTURE, water, remark=remark)


def _tabulate(result: Result, series: MoistureSeries) -> None:
    result.tabulate(
        "initial_moisture",
        _("Initial collapse moisture by pressure"),
        (oedometer.PRESSURE, q.INITIAL_MOISTURE),
        series.initial_moisture,
        remark=_("A dash: the collapse strain stays below 0.01 at every moisture tested."),
    )
    result.tabulate(
        "moisture_thresholds",
        _("Initial collapse pressure by moisture"),
        (oedometer.SPECIMEN, properties.WATER_CONTENT, q.INITIAL_PRESSURE, q.DIRECT_COLLAPSE),
        [
            (
                wetted_specimen.run.specimen.id,
                wetted_specimen.water_content_pct,
                wetted_specimen.threshold_kpa,
                direct_collapse(soaking_jump(wetted_specimen.run)),
            )
            for wetted_specimen in series.wetted
        ],
    )
    result.tabulate(
        "collapse_by_moisture",
        _("Collapse strain by moisture"),
        (oedometer.PRESSURE, properties.WATER_CONTENT, q.COLLAPSE),
        [(p, water, strain) for p, curve in series.collapse_by_moisture.items() for water, strain in curve[1:]],
    )


def _check(result: Result, test: Test, series: MoistureSeries, natural: Decimal | None) -> None:
    if len(test.moistened) not in _MOISTENED_SPECIMENS:
        message = _("Moistened specimens: {count}; the scheme needs two or three.", count=len(test.moistened))
        result.warn("moisture_series", message, clause="Г.1", field="specimens")
    for run in test.moistened:
        if (days := run.specimen.rest_days) is not None and days < _LEAST_REST_DAYS:
            message = run.says(_("days in the desiccator: {days}; 2 to 3 are required.", days=days))
            result.warn("moisture_series", message, clause="Г.2", field=f"{run.path}.rest_days")
    if never := [p for p, water in series.initial_moisture if water is None]:
        message = _("At {p} kPa the collapse strain stays below 0.01 at every moisture tested.", p=never[-1])
        result.note("initial_moisture_not_reached", message, clause="Г.4", field="readings")
    if natural is None or len(series.wetted) != len(test.moistened) + 1:
        return
    interval = (series.wetted[-1].water_content_pct - natural) / len(series.wetted)
    for place, wetted_specimen in enumerate(series.wetted, start=1):
        even = natural + place * interval
        if abs(wetted_specimen.water_content_pct - even) > interval / 2:
            message = _(
                "its water content is {w} %; even steps would put it near {even} %.",
                w=_rounded_water_content(wetted_specimen.water_content_pct),
                even=_rounded_water_content(even),
            )
            path = f"{wetted_specimen.run.path}.water_content_pct"
            result.note("moisture_spacing", wetted_specimen.run.says(message), clause="Г.1", field=path)
