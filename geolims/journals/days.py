"""The days of a test: which are known, and which stand in for them when a calibration is looked up."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import F, Max, Min, Q

from geolims.lab.models import Laboratory
from geolims.sdk.forms import Form
from geolims.sdk.parsing import clean_cells

from .models import Journal, Result
from .models.readings import ReadingQuerySet

STARTED, FINISHED = "started_on", "finished_on"


@dataclass(frozen=True)
class Days:
    """What a journal says of when its test was done. None stands for a day that it does not give."""

    typed_start: date | None = None
    typed_finish: date | None = None
    first_observed: date | None = None
    last_observed: date | None = None

    @property
    def started(self) -> date | None:
        return self.typed_start or self.first_observed

    @property
    def finished(self) -> date | None:
        return self.typed_finish or self.last_observed

    @property
    def known(self) -> list[date]:
        return [day for day in (self.started, self.finished) if day]


def days_of_test(journal: Journal, form: Form, header: Mapping[str, Any], *, up_to: int | None = None) -> Days:
    """Return the days that are typed in a header, and those on which the journal's readings were observed.

    With `up_to`, the readings are those that stood when the one with that id was the last.
    """
    specs = [spec for spec in form.header if spec.name in (STARTED, FINISHED)]
    cells = clean_cells(specs, {spec.name: header.get(spec.name) for spec in specs})[0]
    typed = {name: date.fromisoformat(day) for name, day in cells.items() if day}
    observed = _span(_timed_readings(journal, up_to)) if journal.pk else None
    return Days(typed.get(STARTED), typed.get(FINISHED), *(observed or ()))


def days_of_result(result: Result) -> Days:
    """Return the days of the test as they were when this result was calculated."""
    return days_of_test(result.journal, result.method.form, result.header, up_to=result.last_reading_id)


def calibration_days(journal: Journal, days: Days) -> tuple[date, date]:
    """Return the first and the last day on which the test's equipment must have been in calibration.

    With no day known, they are those on which the readings were typed, or else the journal was last saved. The day of
    the order will not do, as a test is ordered days earlier. These days are never printed as the test's.
    """
    if days.known:
        return min(days.known), max(days.known)
    if journal.pk and (typed_between := _span(journal.readings.all())):
        return typed_between
    saved_on = Laboratory.current().date_of(journal.updated_at or journal.created_at)
    return saved_on, saved_on


def _timed_readings(journal: Journal, up_to: int | None) -> ReadingQuerySet:
    """Return the standing readings that were given a time of observation, or were taken during a guided test.

    Any other is stored as observed at the moment of typing, and its corrections inherit that moment. A row that a
    plugin's upgrade added has the moment at which the journal was begun.
    """
    moments_of_typing = journal.readings.filter(observed_at=F("recorded_at")).values("observed_at")
    given_a_time = ~Q(observed_at__in=moments_of_typing) & ~Q(observed_at=journal.created_at)
    not_ended = Q(journal__guided_test__ended_at=None) | Q(journal__guided_test__ended_at__gte=F("observed_at"))
    guided = Q(journal__guided_test__started_at__lte=F("observed_at")) & not_ended
    return journal.readings.standing(up_to).filter(given_a_time | guided)


def _span(readings: ReadingQuerySet) -> tuple[date, date] | None:
    moments = readings.aggregate(first=Min("observed_at"), last=Max("observed_at"))
    if moments["first"] is None:
        return None
    lab = Laboratory.current()
    return lab.date_of(moments["first"]), lab.date_of(moments["last"])
