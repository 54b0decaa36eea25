"""The guided first loading, read as ГОСТ 12248.5 reads a load step."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from geolims.sdk import Action, Programme, Result, WorkingCalendar, oedometer
from geolims.sdk.oedometer import EventKind, Phase
from geolims.sdk.properties import SoilType

from . import loading
from .branches import initial_condition
from .journal import CLAUSE, STATES, CompressionJournal, Role, Run

_READINGS = replace(oedometer.LOAD_READINGS, clause=CLAUSE)


def next_actions(journal: CompressionJournal, now: datetime, calendar: WorkingCalendar) -> list[Action]:
    runs = oedometer.guided_runs(journal, _roles(journal))
    courses = [oedometer.Course(run, _phases(journal, run), CLAUSE, CLAUSE) for run in runs]
    return oedometer.follow(journal, courses, now, calendar)


def _roles(journal: CompressionJournal) -> list[Role]:
    return [role for role in Role if any(specimen.role == role for specimen in journal.specimens)] or [Role.NATURAL]


def _specimens(journal: CompressionJournal) -> Sequence[Mapping[str, Any]]:
    return oedometer.specimens_with_roles(journal, _roles(journal))


def _phases(journal: CompressionJournal, run: Run) -> list[Phase]:
    oedometer.needed(run.specimen, "ring_height_mm", run)
    criterion, state = loading.criterion(journal, run), STATES[run.specimen.role]
    loads = [Phase(EventKind.LOADED, state, p, _READINGS, CLAUSE, criterion) for p in _pressures(journal, run)]
    if run.specimen.role == Role.SOAKED:
        return [oedometer.saturation_phase(journal.soil_type, criterion, CLAUSE), *loads]
    return loads


def _pressures(journal: CompressionJournal, run: Run) -> list[Decimal]:
    """Return the pressures to load to, by doubling.

    A soil that is not a sand also stops at the ends of the modulus's interval.
    """
    applied, final = oedometer.applied_pressures(journal, [run]), loading.final_pressure(journal)
    if journal.soil_type is SoilType.SAND:
        voids = initial_condition(Result(), journal, run).void_ratio(journal.particle_density_g_cm3)
        return oedometer.sand_pressures(run, applied, final, voids)
    planned = {*oedometer.doubling([], final), *(journal.interval or ())}
    return [*applied, *sorted(p for p in planned if max(applied, default=0) < p <= final)]


PROGRAMME = Programme(
    fields=("planned_pressure_kpa", "soil_type", "plasticity_index_pct", "dials_count_down"),
    columns=(*oedometer.PROGRAMME_COLUMNS, "dry_density_g_cm3"),
    specimens=_specimens,
)
