"""The work in hand. The landing page and the lists' filters share these, so their counts agree."""

from datetime import date, datetime, timedelta

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet

from geolims.equipment.models import Apparatus
from geolims.journals.bench.selectors import due_actions, overdue_actions, running_specimens
from geolims.journals.models import Journal
from geolims.reports.models import Report
from geolims.samples.models import Project, Sample

CALIBRATION_NOTICE = timedelta(days=30)

WITH_ERRORS = Q(result__error_count__gt=0)
WITH_DEPARTURES = Q(result__warning_count__gt=0)
UNTESTED = ~Exists(Journal.objects.filter(sample=OuterRef("pk")).exclude(status=Journal.Status.CANCELLED))


def listed(journals: QuerySet[Journal]) -> QuerySet[Journal]:
    """Prepare journals for a list: load all that a row shows, and leave out the bulky columns."""
    bulky = ["header", "result__output", "result__header", "result__equipment"]
    related = journals.select_related("result", "sample__project", "sample__location", "assignee")
    # An ordered journal's blanks are errors to its method, but nobody has made a mistake yet.
    entered = Exists(Journal.entered_by.through.objects.filter(journal=OuterRef("pk")))
    untouched = Q(~entered, status=Journal.Status.IN_PROGRESS, created_by__isnull=False, updated_at=F("created_at"))
    return related.annotate(is_untouched=untouched).defer(*bulky).prefetch_related("result__method")


def awaiting_issue() -> QuerySet[Journal]:
    """Return the approved journals with no protocol issued or on its way for their result, longest waiting first."""
    protocols = Report.objects.filter(result=OuterRef("result")).exclude(status=Report.Status.FAILED)
    # From the open projects down. Nearly every journal is approved, yet asked so, SQLite would go by that status.
    current = Sample.objects.filter(project__in=Project.objects.filter(is_closed=False))
    approved = Journal.objects.filter(sample__in=current).exclude(status__in=[*Journal.OPEN, *Journal.VOID])
    return approved.filter(~Exists(protocols)).order_by("result__approved_at", "pk")


def bench_counts(now: datetime) -> dict[str, int]:
    """Count the running, due and overdue specimens, as the board counts them."""
    specimens = running_specimens()
    overdue = specimens.filter(pk__in=overdue_actions(now).values("specimen")).count()
    due = specimens.filter(pk__in=due_actions(now).values("specimen")).count()
    return {"running": specimens.count(), "due": due - overdue, "overdue": overdue}


def untested_samples() -> QuerySet[Sample]:
    waiting = (Sample.Status.REGISTERED, Sample.Status.RECEIVED)  # indexed, so years of finished samples are not read
    samples = Sample.objects.filter(UNTESTED, status__in=waiting, project__is_closed=False)
    return samples.select_related("project", "location")


def with_validity(apparatus: QuerySet[Apparatus]) -> QuerySet[Apparatus]:
    """Annotate apparatus with `valid_until`, the day on which its last calibration ends."""
    return apparatus.annotate(valid_until=Max("calibrations__valid_until"))


def calibration_due(today: date) -> Q:
    """Return the condition that a calibration has expired or soon will, for a queryset `with_validity`."""
    return Q(in_service=True, valid_until__lte=today + CALIBRATION_NOTICE)
