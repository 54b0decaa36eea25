"""The guided test (7.1–7.6, В.1, Г.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from geolims.sdk import Action, InputError, Programme, Result, Text, Translator, WorkingCalendar, oedometer, round_to
from geolims.sdk.oedometer import EventKind, Phase

from . import checks, specimens
from .journal import CollapseJournal, Role, Run, Scheme, State
from .schemes import CLAUSES, Test, arrange

_ = Translator(__name__)

_REST = timedelta(days=2)


def next_actions(journal: CollapseJournal, now: datetime, calendar: WorkingCalendar) -> list[Action]:
    runs = oedometer.guided_runs(journal, _roles(journal))
    test = arrange(Result(), journal, oedometer.needed(journal, "scheme"), runs)
    oedometer.needed(journal, "planned_pressure_kpa")
    applied = oedometer.applied_pressures(journal, runs)
    pressures = [*applied, *(p for p in checks.planned_pressures(test) if p > max(applied, default=0))]
    courses = [
        oedometer.Course(run, _phases(test, run, pressures), "6.4", "7.6", rest=_rest(test, run)) for run in runs
    ]
    return oedometer.follow(journal, courses, now, calendar)


def _roles(journal: CollapseJournal) -> list[Role]:
    roles = [Role.NATURAL, Role.SOAKED] if journal.has_twins else [Role.NATURAL]
    if oedometer.needed(journal, "scheme") == Scheme.MOISTURE_SERIES:
        roles += [Role.MOISTENED] * max(2, sum(specimen.role == Role.MOISTENED for specimen in journal.specimens))
    return roles


def _specimens(journal: CollapseJournal) -> Sequence[Mapping[str, Any]]:
    return oedometer.specimens_with_roles(journal, _roles(journal))


def _phases(test: Test, run: Run, pressures: Sequence[Decimal]) -> list[Phase]:
    if run.specimen.role == Role.SOAKED:
        return [_presoaking(test, run, Decimal(0)), *_loads(State.SOAKED, pressures)]
    if test.scheme == Scheme.COMBINED:
        at = _soaking_pressure(test.journal, run, pressures[-1])
        before, after = [p for p in pressures if p < at], [p for p in pressures if p > at]
        return [*_loads(State.UNSOAKED, [*before, at]), _presoaking(test, run, at), *_loads(State.SOAKED, after)]
    soaking = replace(_soaking(pressures[-1], "7.1"), optional=run.specimen.role == Role.MOISTENED)
    return [*_loads(State.UNSOAKED, pressures), soaking]


def _loads(state: State, pressures: Sequence[Decimal]) -> list[Phase]:
    return [Phase(EventKind.LOADED, state, p, oedometer.COLLAPSE_READINGS, "7.3", oedometer.SETTLED) for p in pressures]


def _soaking(pressure: Decimal, clause: str) -> Phase:
    hint = _("From below, with drinking water at 10–25 °C; keep its level at the top of the soil.")
    return Phase(
        EventKind.SOAKED, State.SOAKED, pressure, oedometer.COLLAPSE_READINGS, clause, oedometer.SETTLED, hint=hint
    )


def _presoaking(test: Test, run: Run, pressure: Decimal) -> Phase:
    """Plan a soaking that more load follows."""
    least = checks.least_soaking_min(test.journal)
    typed_as_enough = (run.specimen.soaking_h or 0) * 60 >= least
    phase = _soaking(pressure, CLAUSES[test.scheme] if pressure else "7.2")
    return replace(phase, least_min=0 if typed_as_enough else least)


def _soaking_pressure(journal: CollapseJournal, run: Run, final: Decimal) -> Decimal:
    """Return the pressure of soaking: where the specimen was soaked, else as planned, else the most that В.1 allows."""
    done = [step.pressure_kpa for step in run.loading(State.SOAKED)]
    done += [
        event.pressure_kpa
        for event in journal.events_of(run.specimen.id)
        if event.state == "soaked" and event.pressure_kpa
    ]
    pressure = min(done, default=journal.soaking_pressure_kpa or Decimal(checks.COMBINED_SOAKING_KPA))
    if pressure >= final and not done:
        raise InputError(_("The final pressure must be above the pressure of soaking, {p} kPa.", p=pressure))
    return pressure


def _rest(test: Test, run: Run) -> oedometer.Rest | None:
    """Plan a moistened specimen's rest in the desiccator.

    None for any other specimen, and where the journal already says how long it rested.
    """
    if run.specimen.role != Role.MOISTENED or run.specimen.rest_days is not None:
        return None
    detail = _("It rests there for 2–3 days.")
    for number, target, water, _reached in specimens.moistening(
        Result(), test, specimens.conditions_at_loading(Result(), test)
    ):
        if number == run.specimen.id and water is not None:
            amount = _("Add {water} cm³ of water, to reach {target} %.", water=round_to(water, "0.1"), target=target)
            detail = Text.join(" ", (amount, detail))
    return oedometer.Rest(_REST, detail, "Г.2", "moistened_ring_with_soil_g")


PROGRAMME = Programme(
    fields=(
        "scheme",
        "planned_pressure_kpa",
        "soaking_pressure_kpa",
        "soil_type",
        "natural_pressure_kpa",
        "dials_count_down",
    ),
    columns=oedometer.PROGRAMME_COLUMNS,
    specimens=_specimens,
)
