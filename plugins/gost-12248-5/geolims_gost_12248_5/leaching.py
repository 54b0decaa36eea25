"""The course of leaching, and whether it has gone far enough (8.13, 8.14)."""

from collections.abc import Mapping
from decimal import Decimal

from geolims.sdk import (
    Bands,
    Point,
    Result,
    Text,
    Translator,
    Working,
    below,
    first_crossing,
    interpolate,
    oedometer,
    round_to,
    settle,
    up_to,
)
from geolims.sdk.oedometer import State
from geolims.sdk.properties import SoilType

from . import quantities as q
from .journal import Role
from .salts import Leaching
from .schemes import Filtration, Test

_ = Translator(__name__)

_LEAST_UNDER_LOAD = Decimal("0.6")
_LAST_STRETCH = Decimal("0.1")
_SOILS = (SoilType.SAND, SoilType.SANDY_LOAM, SoilType.LOAM)
_TABLE_8_1 = Bands(
    below(5, ("0.80", "0.65", "0.60")),
    up_to(10, ("0.85", "0.70", "0.65")),
    up_to(20, ("0.90", "0.80", "0.75")),
    up_to(30, ("0.95", "0.90", "0.85")),
    above=("1.00", "0.95", "0.90"),
)


def least_degree(soil: SoilType | None, salinity_pct: Decimal | None) -> Decimal | None:
    """Return the least degree of leaching, from table 8.1; None where the table cannot be entered."""
    if soil is None or soil not in _SOILS or salinity_pct is None:
        return None
    return Decimal(_TABLE_8_1(salinity_pct)[_SOILS.index(soil)])


def strain_by_time(filtration: Filtration | None) -> list[Point]:
    """Return εsf at each timed reading, from the end of the step before. Of readings that tie, the greater is taken."""
    if filtration is None:
        return []
    step = filtration.step
    read = [(observation.elapsed_min, step.compression_at(observation)) for observation in step.timed]
    points = dict(sorted((time, compression) for time, compression in read if time and compression is not None))
    return [(time, filtration.strain(dh)) for time, dh in [(Decimal(0), filtration.start), *points.items()]]


def strain_by_degree(test: Test, leaching: Leaching, salinity_pct: Decimal | None = None) -> list[Point]:
    """Return the curve εsf = f(β), at the start and at each filtrate that the dial readings reach (9.11)."""
    timed = strain_by_time(test.filtration)
    points = [(salt, interpolate(timed, time)) for time, salt in [(Decimal(0), Decimal(0)), *leaching.removed]]
    return [(leaching.degree(salt, salinity_pct), strain) for salt, strain in points if strain is not None]


def report_leaching(result: Result, test: Test, leachings: Mapping[Role, Leaching]) -> None:
    rows = []
    for role, leaching in leachings.items():
        if role == Role.LEACHED:
            least = _check_desalted(result, test, leaching)
        else:
            least = _LEAST_UNDER_LOAD
            _report_under_load(result, test, leaching)
        _check_balance(result, test, leaching)
        _show_working(result, leaching)
        own = leaching.salinity_pct if leaching.corrected else None
        degree = leaching.degree(leaching.salt_g)
        rows.append((leaching.run.specimen.id, leaching.dry_mass_g, leaching.salt_g, own, degree, least))
    if rows:
        columns = (oedometer.SPECIMEN, q.DRY_MASS, q.SALT, q.INITIAL_SALINITY, q.DEGREE, q.LEAST_DEGREE)
        result.tabulate("salt_balance", _("Salt balance"), columns, rows)


def _report_under_load(result: Result, test: Test, leaching: Leaching) -> None:
    remark = _("corrected by the salt balance") if leaching.corrected else _("by the monolith's salinity")
    result.report(q.DEGREE, leaching.degree(leaching.salt_g), remark=remark)
    result.report(q.INITIAL_SALINITY, leaching.salinity_pct if leaching.corrected else None)
    timed = strain_by_time(test.filtration)
    monolith = test.journal.salinity_pct if leaching.corrected else None
    rows = []
    for time, salt in leaching.removed:
        running_degree = leaching.degree(salt, monolith) if monolith else None
        rows.append((time, salt, running_degree, leaching.degree(salt), interpolate(timed, time)))
    title = _("Leaching under load, specimen {id}", id=leaching.run.specimen.id)
    result.tabulate("leaching", title, (q.TIME, q.SALT, q.RUNNING_DEGREE, q.DEGREE, q.SUFFUSION), rows)
    if leaching.final_degree < _LEAST_UNDER_LOAD:
        result.warn(
            "leaching_incomplete", _shortfall_message(leaching, _LEAST_UNDER_LOAD), clause="8.14", field="filtrates"
        )
    if filtration := test.filtration:
        _check_dials(result, filtration.step)
        _check_stabilised(result, test, leaching, filtration)
        if timed[-1][0] < leaching.removed[-1][0]:
            message = _("filtrates later than the last timed dial reading have no suffusion strain.")
            result.note("filtrate_after_readings", leaching.run.says(message), clause="9.11", field="filtrates")


def _check_dials(result: Result, step: oedometer.Step) -> None:
    """Warn if a reading of filtration lacks dial 2.

    Every such reading goes into εsf = f(β), where one dial alone would add the tilt of the stamp.
    """
    lone = next(
        (observation for observation in step.timed if observation.elapsed_min and observation.dial2_mm is None), None
    )
    if lone and step.last.dial2_mm is not None:
        message = _("the reading at {time} min lacks dial 2; dial 1 is used alone.", time=lone.elapsed_min)
        result.warn("dial_missing", step.says(message), clause="9.11", field=f"readings.{lone.row}.dial2_mm")


def _check_stabilised(result: Result, test: Test, leaching: Leaching, filtration: Filtration) -> None:
    """Warn unless the suffusion strain has stabilised (8.14).

    The growth runs to the last dial reading, so that movement after the last filtrate is not missed.
    """
    step, curve, limit = filtration.step, strain_by_degree(test, leaching), test.journal.suffusion_growth_limit
    if not step.timed:
        message = _("only the final value is given, so stabilisation is not shown.")
        result.note("stabilisation_not_shown", step.says(message), clause="8.14", field=step.path)
        return
    level = settle(curve[-1][0]) - _LAST_STRETCH
    earlier = first_crossing([(strain, degree) for degree, strain in curve], level)
    if level < 0 or earlier is None:
        message = _("the readings cover less than 0.1 of leaching, over which stabilisation is judged.")
    else:
        growth = result.report(q.GROWTH, filtration.strain(filtration.end) - earlier)
        if abs(growth) <= limit:
            return
        message = _(
            "the suffusion strain changed by {growth} over the last 0.1 of leaching; the lab's limit is {limit}.",
            growth=growth,
            limit=limit,
        )
    result.warn("suffusion_not_stabilised", step.says(message), clause="8.14", field=step.path)


def _check_desalted(result: Result, test: Test, leaching: Leaching) -> Decimal | None:
    """Check that the specimen leached with no load went far enough (8.13), and return the least degree it needs.

    Falling short is a departure only once the specimen is loaded.
    """
    journal = test.journal
    least = least_degree(journal.soil_type, journal.salinity_pct)
    add_finding = result.warn if any(step.pressure_kpa for step in leaching.run.loading(State.LEACHED)) else result.note
    if least is None:
        message = _("table 8.1 needs the monolith's salinity, and a sand, sandy loam or loam.")
        path = "salinity_pct" if journal.salinity_pct is None else "soil_type"
        add_finding("leaching_not_shown", leaching.run.says(message), clause="8.13", field=path)
    elif leaching.final_degree < least:
        add_finding("leaching_incomplete", _shortfall_message(leaching, least), clause="8.13", field="filtrates")
    return least


def _shortfall_message(leaching: Leaching, least: Decimal) -> Text:
    message = _("the degree of leaching is {value}; it must reach {least}.", value=leaching.final_degree, least=least)
    return leaching.run.says(message)


def _check_balance(result: Result, test: Test, leaching: Leaching) -> None:
    """Warn if the degree of leaching by the monolith's salinity is above 1.

    A corrected β cannot pass 1, so where there is one, a running β that did is still worth a note.
    """
    running = q.DEGREE.reported(leaching.degree(leaching.salt_g, test.journal.salinity_pct))
    if running > 1:
        message = _(
            "by the monolith's salinity the degree of leaching is {value}, above 1: check the salinity and residues.",
            value=running,
        )
        if leaching.corrected:
            result.note("salinity_understated", leaching.run.says(message), clause="9.12", field="salinity_pct")
        else:
            result.warn("salt_balance", leaching.run.says(message), clause="9.11", field="salinity_pct")


def _show_working(result: Result, leaching: Leaching) -> None:
    specimen = leaching.run.specimen
    numbers = {
        "salt": round_to(leaching.salt_g, "0.001"),
        "m1": q.DRY_MASS.reported(leaching.dry_mass_g),
        "d": round_to(leaching.salinity_pct / 100, "0.0001"),
    }
    if leaching.corrected and specimen.final_salinity_pct is not None:
        formula = Text.plain(
            "D_0 = (M + m_2·D_1) / m_1 = ({salt} + {m2}·{d1}) / {m1} = {d}",
            m2=specimen.final_dry_mass_g,
            d1=specimen.final_salinity_pct / 100,
            **numbers,
        )
        result.working.append(Working(leaching.run.says(q.INITIAL_SALINITY.label), formula, Text.plain("9.12")))
    formula = Text.plain(
        "β = M / ({symbol}·m_1) = {salt} / ({d}·{m1}) = {degree}",
        symbol="D_0" if leaching.corrected else "D_sal",
        degree=leaching.final_degree,
        **numbers,
    )
    result.working.append(Working(leaching.run.says(q.DEGREE.label), formula, Text.plain("9.11")))
