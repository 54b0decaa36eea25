"""The guided test (8.3–8.17)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from geolims.sdk import Action, Ask, InputError, Programme, Result, Text, Translator, WorkingCalendar, oedometer
from geolims.sdk.oedometer import EventKind, Phase, State
from geolims.sdk.properties import SoilType

from .journal import Filtrate, Role, Run, SaltKind, Scheme, SuffusionJournal
from .leaching import least_degree, report_leaching
from .salts import read_leachings
from .schemes import LOADED_AS, ROLES, Test, arrange
from .specimens import as_cut

_ = Translator(__name__)

_READING_DAYS = {SaltKind.READILY_SOLUBLE: 1, SaltKind.MODERATELY_SOLUBLE: 2}
_FILTRATE_DAYS = {SaltKind.READILY_SOLUBLE: 7, SaltKind.MODERATELY_SOLUBLE: 14}
_SECOND_FILTRATE_DAYS = 2
_FIRST_DAY = timedelta(hours=6)  # the first hour, and five hourly readings
_HALF_A_TICK = timedelta(seconds=0.3)  # rounds to the next 0.01 min, so that no two filtrates share a time
_UNFINISHED = ("leaching_incomplete", "suffusion_not_stabilised", "leaching_not_shown", "filtrate_after_readings")
_FINAL_COLUMNS = ("final_ring_with_soil_g", "final_height_mm")


def next_actions(journal: SuffusionJournal, now: datetime, calendar: WorkingCalendar) -> list[Action]:
    scheme = oedometer.needed(journal, "scheme")
    runs = oedometer.guided_runs(journal, ROLES[scheme])
    for name in ("planned_pressure_kpa", "soil_type", "salinity_pct", "salt_kind"):
        oedometer.needed(journal, name)
    if journal.natural_pressure_kpa is None:  # 0 is a value here
        oedometer.needed(journal, "natural_pressure_kpa")
    if scheme == Scheme.THREE_CURVES and least_degree(journal.soil_type, journal.salinity_pct) is None:
        raise InputError(_("Table 8.1 does not say how far to leach this soil: {soil}.", soil=journal.soil_type))
    test = arrange(Result(), journal, scheme, runs)
    oedometer.set_reference_heights(Result(), journal, test.runs, test.by_role[Role.NATURAL], clause="9.1")
    courses = [oedometer.Course(run, _phases(test, run, calendar), "7.4", "8.17", _FINAL_COLUMNS) for run in runs]
    return oedometer.follow(journal, courses, now, calendar)


def _specimens(journal: SuffusionJournal) -> Sequence[Mapping[str, Any]]:
    return oedometer.specimens_with_roles(journal, ROLES[oedometer.needed(journal, "scheme")])


def _phases(test: Test, run: Run, calendar: WorkingCalendar) -> list[Phase]:
    journal, role = test.journal, run.specimen.role
    height = oedometer.needed(run.specimen, "ring_height_mm", run)
    criterion = oedometer.strain_criterion(height, journal.soil_type, journal.plasticity_index)
    pressures = _pressures(test, run)
    loads = [Phase(EventKind.LOADED, LOADED_AS[role], p, oedometer.LOAD_READINGS, "8.10", criterion) for p in pressures]
    saturation = oedometer.saturation_phase(journal.soil_type, oedometer.SETTLED, "8.7")
    if role == Role.LEACHED:
        return [saturation, _filtration(test, run, Decimal(0), "8.12", calendar), *loads]
    if role == Role.SOAKED:
        return [saturation, *loads, _filtration(test, run, pressures[-1], "8.11", calendar)]
    if test.scheme == Scheme.THREE_CURVES:
        return loads
    timetable = replace(oedometer.COLLAPSE_READINGS, clause="8.4")
    soaking = Phase(EventKind.SOAKED, State.SOAKED, pressures[-1], timetable, "8.4", oedometer.SETTLED)
    return [*loads, soaking, _filtration(test, run, pressures[-1], "8.4", calendar)]


def _pressures(test: Test, run: Run) -> list[Decimal]:
    """Return the pressures to load a specimen to.

    A sand's steps go by its own void ratio (8.8); other specimens share theirs, so that the curves compare.
    """
    journal = test.journal
    if journal.soil_type != SoilType.SAND:
        return oedometer.doubling(oedometer.applied_pressures(journal, test.runs), test.final_pressure)
    applied = oedometer.applied_pressures(journal, [run])
    return oedometer.sand_pressures(run, applied, test.final_pressure, as_cut(Result(), journal, run).void_ratio)


def _filtration(test: Test, run: Run, pressure: Decimal, clause: str, calendar: WorkingCalendar) -> Phase:
    days = _READING_DAYS[oedometer.needed(test.journal, "salt_kind")]
    timetable = oedometer.Timetable(
        (15, 30, 45, 60), lambda start, last, hours: oedometer.days_after(last, days, start, hours), _FIRST_DAY, "8.15"
    )
    return Phase(
        EventKind.FILTRATION,
        State.LEACHING,
        pressure,
        timetable,
        clause,
        lack=_why_leaching_unfinished(test, run),
        also=lambda start: [_filtrate(test.journal, run, start, calendar)],
    )


def _why_leaching_unfinished(test: Test, run: Run) -> Text | None:
    """Return why leaching is not finished (8.13, 8.14), or None.

    It is judged by the very checks that the result gets.
    """
    if not any(row.specimen == run.specimen.id for row in test.journal.filtrates):
        return _("no filtrate has been taken yet.")
    masses = {each.specimen.id: as_cut(Result(), test.journal, each).dry_mass_g for each in test.runs}
    role = run.specimen.role
    leaching = read_leachings(Result(), test, masses).get(role)
    if leaching is None:
        return _("the degree of leaching is unknown: see the dry mass and the filtrates in the journal.")
    if role != Role.LEACHED and test.filtration is None:
        return _("the suffusion strain is not known yet: see the journal.")
    result = Result()
    report_leaching(result, test, {role: leaching})
    return next((finding.message for finding in result.findings if finding.code in _UNFINISHED), None)


def _filtrate(journal: SuffusionJournal, run: Run, start: datetime, calendar: WorkingCalendar) -> Action:
    """Make the action of collecting the next filtrate (8.16).

    When 50 ml will have passed cannot be known, so the first is looked for after an hour.
    """
    taken = sorted(
        (row for row in journal.filtrates if row.specimen == run.specimen.id), key=lambda row: row.elapsed_min
    )
    minutes = taken[-1].elapsed_min if taken else Decimal(0)
    last = start + timedelta(minutes=float(minutes))
    title, due = (
        _("Collect the first filtrate, once 50 ml have passed"),
        calendar.next_working(start + timedelta(hours=1)),
    )
    if taken:
        days = _SECOND_FILTRATE_DAYS if len(taken) == 1 else _FILTRATE_DAYS[oedometer.needed(journal, "salt_kind")]
        title, due = _("Collect the filtrate"), oedometer.days_after(last, days, start, calendar)
    asks = [
        Ask(spec=Filtrate.spec_of(name), previous=getattr(taken[-1], name) if taken else None)
        for name in ("volume_l", "residue_g_l")
    ]
    return oedometer.action_for(
        run,
        f"filtrate.{len(taken)}.{round(minutes)}",
        title,
        due,
        "filtrates",
        detail=_("Record it once its dry residue is known, with the time at which it was collected."),
        clause="8.16",
        grace=timedelta(days=1),
        asks=asks,
        since=start,
        elapsed_column="elapsed_min",
        not_before=last + _HALF_A_TICK,
    )


PROGRAMME = Programme(
    fields=(
        "scheme",
        "planned_pressure_kpa",
        "soil_type",
        "natural_pressure_kpa",
        "salinity_pct",
        "salt_kind",
        "dials_count_down",
    ),
    columns=(*oedometer.PROGRAMME_COLUMNS, "dry_density_g_cm3"),
    specimens=_specimens,
)
