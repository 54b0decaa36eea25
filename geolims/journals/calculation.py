"""Calculating one journal, and keeping its result."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import Max

from geolims import sdk
from geolims.equipment.selectors import equipment_on
from geolims.registry.services import lab_settings, version_of

from .blanks import Supplied, equipment_mentions, filled_in, offered
from .date_checks import date_findings
from .days import calibration_days, days_of_test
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


def calculate(
    journal: Journal, method: sdk.Method, typed: Mapping[str, Any], state: SampleState, *, now: datetime
) -> Calculation:
    """Fill a journal's blanks and calculate it. Nothing is stored, so a page can call it with what is not saved yet."""
    form, state = method.form, state.seen_by(journal)
    mentions = list(equipment_mentions(form, typed))
    settings = lab_settings(method)
    days = days_of_test(journal, form, typed)
    started, finished = calibration_days(journal, days)
    register = equipment_on(started, {mention.key for mention in mentions}, journal.linked_equipment)
    supplied = Supplied(
        from_sample=state.offered_to(method, typed),
        from_lab=offered(method, list(settings), settings, typed),
        equipment=with_kept_tares(journal, register),
    )
    inputs = filled_in(form, typed, supplied)
    result = method.run(inputs)
    check_against_sample(result, state, method, typed)
    check_equipment(result, list(equipment_mentions(form, inputs)), register)
    check_fitness(result, mentions, register, started, finished)
    result.findings.extend(date_findings(days, journal.sample, form, inputs, now))
    return Calculation(supplied, inputs, result)


def date_of_test(journal: Journal, method: sdk.Method, typed: Mapping[str, Any]) -> date:
    """Return the day whose calibrations the test uses."""
    return calibration_days(journal, days_of_test(journal, method.form, typed))[0]


def fitness_moved(journal: Journal, method: sdk.Method) -> bool:
    """Tell whether a journal's equipment has gone into or out of service or calibration since it was calculated."""
    if journal.result is None or journal.shape != method.shape:
        return False
    state = sample_state(journal.sample)
    fresh = calculate(journal, method, typed_journal(journal), state, now=journal.result.calculated_at).result
    return fresh.dump().get("findings") != journal.result.output.get("findings")


def store_result(journal: Journal, method: sdk.Method, state: SampleState, *, now: datetime) -> sdk.Result:
    """Recalculate a journal from what is saved, and store the result. The caller holds the sample's lock."""
    calculation = calculate(journal, method, typed_journal(journal), state, now=now)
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
