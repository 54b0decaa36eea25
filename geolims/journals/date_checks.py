"""Findings about a test's dates: an error for the impossible, a warning for the doubtful."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language, localised
from geolims.lab.models import Laboratory
from geolims.samples.models import Sample
from geolims.sdk import Finding, InputError, Level, parse_number
from geolims.sdk.forms import FieldSpec, Form

from .days import FINISHED, STARTED, Days, days_of_result, days_of_test
from .models import Journal, Result

ELAPSED = "elapsed_min"
_MINUTES_A_DAY = 24 * 60
_LONG_STORAGE = timedelta(days=366)
_LONG_AGO = timedelta(days=3653)
_AGAINST_THE_SAMPLE = {"date_in_future", "before_sample", "long_after_sample", "long_before_registration"}


def date_findings(days: Days, sample: Sample, form: Form, inputs: Mapping[str, Any], now: datetime) -> list[Finding]:
    """Return the errors in a test's dates or, if there are none, the warnings."""
    return date_errors(days, sample, now) or [*_far_from_the_sample(days, sample), *_too_short(days, form, inputs)]


def date_errors(days: Days, sample: Sample, now: datetime) -> list[Finding]:
    """Return an error for each date of a test, or of its sample, that cannot be true."""
    today = Laboratory.current().date_of(now)
    return [*_in_the_future(days, sample, today), *_out_of_order(days), *_before_the_sample(days, sample)]


def impossible_dates(result: Result, *, now: datetime) -> list[str]:
    """Return a sentence for each impossible date of a stored result, set against its sample as it is now.

    An approved result keeps its findings, so they say nothing of a sample whose dates were changed afterwards.
    """
    return [localised(error.message) for error in date_errors(days_of_result(result), result.journal.sample, now)]


def date_findings_moved(journal: Journal, form: Form, now: datetime) -> bool:
    """Tell whether the sample's dates give a journal other findings than those in its stored result."""
    result, sample = journal.result, journal.sample
    if result is None:
        return False
    had_findings = bool(result.error_count or result.warning_count)
    if not (had_findings or sample.sampled_on or sample.received_on):
        return False
    fresh = date_findings(days_of_test(journal, form, journal.header), sample, form, {}, now)
    return _against_the_sample(fresh) != _against_the_sample(result.calculated.findings if had_findings else [])


def _against_the_sample(findings: Sequence[Finding]) -> list[object]:
    return [finding.message.dump() for finding in findings if finding.code in _AGAINST_THE_SAMPLE]


def _in_the_future(days: Days, sample: Sample, today: date) -> Iterator[Finding]:
    for day, field, message in (
        (days.typed_start, STARTED, gettext_noop("The start of the test, {day}, is in the future.")),
        (days.typed_finish, FINISHED, gettext_noop("The end of the test, {day}, is in the future.")),
        (sample.sampled_on, "", gettext_noop("The sample’s date of sampling, {day}, is in the future.")),
        (sample.received_on, "", gettext_noop("The sample’s date of receipt, {day}, is in the future.")),
    ):
        if day and day > today:
            yield _error("date_in_future", message, field, day=day)


def _out_of_order(days: Days) -> Iterator[Finding]:
    start, finish = days.typed_start, days.typed_finish
    if start and finish and finish < start:
        message = gettext_noop("The end of the test, {finish}, is before its start, {start}.")
        yield _error("finished_before_started", message, FINISHED, start=start, finish=finish)
        return
    if start and days.first_observed and days.first_observed < start:
        message = gettext_noop("A reading was observed on {day}, before the start of the test, {start}.")
        yield _error("observed_outside_test", message, STARTED, day=days.first_observed, start=start)
    if finish and days.last_observed and days.last_observed > finish:
        message = gettext_noop("A reading was observed on {day}, after the end of the test, {finish}.")
        yield _error("observed_outside_test", message, FINISHED, day=days.last_observed, finish=finish)


def _before_the_sample(days: Days, sample: Sample) -> Iterator[Finding]:
    if sample.received_on:
        earliest = sample.received_on
        of_test = gettext_noop("The test is dated {day}, before the sample was received, {earliest}.")
        of_reading = gettext_noop("A reading was observed on {day}, before the sample was received, {earliest}.")
    elif sample.sampled_on:
        earliest = sample.sampled_on
        of_test = gettext_noop("The test is dated {day}, before the sample was taken, {earliest}.")
        of_reading = gettext_noop("A reading was observed on {day}, before the sample was taken, {earliest}.")
    else:
        return
    for day, field, message in (
        (days.typed_start, STARTED, of_test),
        (days.typed_finish, FINISHED, of_test),
        (days.first_observed, "", of_reading),
    ):
        if day and day < earliest:
            yield _error("before_sample", message, field, day=day, earliest=earliest)
            return


def _far_from_the_sample(days: Days, sample: Sample) -> Iterator[Finding]:
    """Warn of a test dated long after its sample came or, if the sample has no dates, long before it was registered."""
    if not days.known:
        return
    first, last = min(days.known), max(days.known)
    arrived = sample.received_on or sample.sampled_on
    if arrived and last - arrived > _LONG_STORAGE:
        message = gettext_noop("The test is dated {day}, over a year after the sample was received, {arrived}.")
        if sample.received_on is None:
            message = gettext_noop("The test is dated {day}, over a year after the sample was taken, {arrived}.")
        yield _warning("long_after_sample", message, FINISHED if days.finished else STARTED, day=last, arrived=arrived)
    if not arrived and Laboratory.current().date_of(sample.registered_at) - first > _LONG_AGO:
        message = gettext_noop("The test is dated {day}, over ten years before the sample was registered.")
        yield _warning("long_before_registration", message, STARTED if days.started else FINISHED, day=first)


def _too_short(days: Days, form: Form, inputs: Mapping[str, Any]) -> Iterator[Finding]:
    """Warn if the readings of one specimen took longer than the days of the test can hold."""
    if days.started is None or days.finished is None:
        return
    timed = [table for table in form.tables if any(column.name == ELAPSED for column in table.columns)]
    minutes = max((_longest_run(table, inputs.get(table.name) or []) for table in timed), default=0.0)
    if minutes > ((days.finished - days.started).days + 1) * _MINUTES_A_DAY:
        message = gettext_noop(
            "The readings’ elapsed times add up to {hours} h, which does not fit between {start} and {finish}."
        )
        facts = {"hours": f"{minutes / 60:.0f}", "start": days.started, "finish": days.finished}
        yield _warning("shorter_than_readings", message, FINISHED, **facts)


def _longest_run(table: FieldSpec, rows: Sequence[Mapping[str, Any]]) -> float:
    """Return the most minutes that the rows of one specimen add up to.

    Rows are of one specimen if they refer to the same rows of other tables. Where the elapsed time falls, the clock was
    started again for a new step.
    """
    references = [column.name for column in table.columns if column.refers_to]
    latest: dict[str, float] = {}
    earlier_steps: dict[str, float] = {}
    for row in rows:
        minutes = _minutes(row.get(ELAPSED))
        if minutes is None:
            continue
        specimen = str([row.get(name) for name in references])
        if specimen in latest and minutes < latest[specimen]:
            earlier_steps[specimen] = earlier_steps.get(specimen, 0) + latest[specimen]
        latest[specimen] = minutes
    return max((earlier_steps.get(specimen, 0) + minutes for specimen, minutes in latest.items()), default=0.0)


def _minutes(cell: object) -> float | None:
    if cell is None:
        return None
    if isinstance(cell, str) and cell.replace(".", "", 1).isdecimal():  # as stored: a logger gives many thousands
        return float(cell)
    try:
        return float(parse_number(cell))
    except InputError:  # blank, or already reported as unreadable
        return None


def _error(code: str, message: str, field: str, **values: object) -> Finding:
    return Finding(Level.ERROR, code, in_every_language(message, **values), "", field)


def _warning(code: str, message: str, field: str, **values: object) -> Finding:
    return Finding(Level.WARNING, code, in_every_language(message, **values), "", field)
