"""Calculating one journal, and keeping its result."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import Max, Min

from geolims import sdk
from geolims.equipment.selectors import equipment_on
from geolims.lab.models import Laboratory
from geolims.registry.services import lab_settings, version_of
from geolims.sdk.parsing import clean_cells

from .blanks import Supplied, equipment_mentions, filled_in, offered
from .differences import check_against_sample
from .equipment_checks import check_equipment, check_fitness
from .models import Journal, Result
from .selectors import typed_journal
from .state import SampleState, sample_state
from .tares import with_kept_tares


@dataclass(frozen=True)
class Calculation:
    supplied: Supplied
    inputs: dict[str, Any]
    result: sdk.Result


def calculate(journal: Journal, method: sdk.Method, typed: Mapping[str, Any], state: SampleState) -> Calculation:
    """Fill a journal's blanks and calculate it. Nothing is stored, so a page can call it with what is not saved yet."""
    form, state = method.form, state.seen_by(journal)
    mentions = list(equipment_mentions(form, typed))
    settings = lab_settings(method)
    started, finished = days_of_test(journal, method, typed)
    register = equipment_on(started, {mention.key for mention in mentions})
    supplied = Supplied(
        from_sample=state.offered_to(method, typed),
        from_lab=offered(method, list(settings), settings, typed),
        equipment=with_kept_tares(journal, register),
    )
    inputs = filled_in(form, typed, supplied)
    result = method.run(inputs)
    check_against_sample(result, state, method, typed)
    check_equipment(result, list(equipment_mentions(form, inputs)), register)
    check_fitness(result, mentions, started, finished)
    return Calculation(supplied, inputs, result)


def date_of_test(journal: Journal, method: sdk.Method, typed: Mapping[str, Any]) -> date:
    """Return the day whose calibrations the test uses."""
    return days_of_test(journal, method, typed)[0]


def days_of_test(journal: Journal, method: sdk.Method, typed: Mapping[str, Any]) -> tuple[date, date]:
    """Return the first and the last day of a test.

    They are as typed; with neither typed, those of the readings. The day of the order will not do, as a test is ordered
    days earlier.
    """
    dates = clean_cells(method.form.header, {name: typed.get(name) for name in ("started_on", "finished_on")})[0]
    days = [date.fromisoformat(day) for day in dates.values() if day]
    if not days:
        span = journal.readings.aggregate(Min("observed_at"), Max("observed_at")).values() if journal.pk else ()
        moments = [moment for moment in span if moment] or [journal.updated_at or journal.created_at]
        days = list(map(Laboratory.current().date_of, moments))
    return min(days), max(days)


def fitness_moved(journal: Journal, method: sdk.Method) -> bool:
    """Tell whether a journal's equipment has gone into or out of service or calibration since it was calculated."""
    if journal.result is None or journal.shape != method.shape:
        return False
    fresh = calculate(journal, method, typed_journal(journal), sample_state(journal.sample)).result
    return fresh.dump().get("findings") != journal.result.output.get("findings")


def store_result(journal: Journal, method: sdk.Method, state: SampleState, *, now: datetime) -> sdk.Result:
    """Recalculate a journal from what is saved, and store the result. The caller holds the sample's lock."""
    calculation = calculate(journal, method, typed_journal(journal), state)
    result = calculation.result
    levels = [finding.level for finding in result.findings]
    stored = Result(
        pk=journal.result.pk if journal.result and not journal.result.is_frozen else None,
        journal=journal,
        method=version_of(method),
        header=journal.header,
        last_reading_id=journal.readings.aggregate(last=Max("id"))["last"] or 0,
        from_sample=calculation.supplied.from_sample,
        from_lab=calculation.supplied.from_lab,
        equipment=calculation.supplied.equipment,
        output=result.dump(),
        error_count=levels.count(sdk.Level.ERROR),
        warning_count=levels.count(sdk.Level.WARNING),
        calculated_at=now,
    )
    stored.save()
    if stored.pk != journal.result_id:
        Journal.objects.filter(pk=journal.pk).update(result=stored)
    journal.result = stored
    return result
