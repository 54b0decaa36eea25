"""Comparing protocols with the present records. What differs is stored in `Report.differences`.

`watching` compares a protocol whenever a record that it prints is written. The sweep compares those that no write
announces: new ones, those of an earlier release, and all of them once a classification has been updated.
"""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.journals.models import Journal
from geolims.journals.state import sample_state
from geolims.registry.plugins import registry
from geolims.registry.services import classifications
from geolims.samples.models import Sample, SampleStep
from geolims.samples.services import lock_sample

from ..models import Report, ReportQuerySet
from ..snapshot import subject_of

# By the key of a fact: what the protocol prints, and what the records say.
Differences = dict[str, list[Any]]

REJECTED, STALE = "rejected", "stale"
ACCEPTED_INPUTS = "accepted_inputs"  # in a snapshot: the changed inputs with which a stale result was confirmed


@dataclass
class Shift:
    """A protocol's differences before and after an edit."""

    before: Differences | None
    after: Differences | None


_shifts: ContextVar[dict[int, Shift] | None] = ContextVar("shifts", default=None)


@contextmanager
def noting_shifts() -> Iterator[dict[int, Shift]]:
    """Collect, by report id, how the writes in this block change the protocols' differences.

    Inside another such block it collects nothing, and leaves all to the outer one.
    """
    shifts: dict[int, Shift] = {}
    outer = _shifts.get()
    token = _shifts.set(shifts if outer is None else outer)
    try:
        yield shifts
    finally:
        _shifts.reset(token)


def compare_protocols(reports: ReportQuerySet) -> None:
    """Bring up to date the differences of those reports that are valid or pending protocols."""
    sample_ids = reports.in_force().exclude(compared_under=None).order_by().values_list("sample", flat=True)
    for sample_id in sorted(set(sample_ids)):
        _compare_protocols_of(sample_id)


def compare_owed(reports: ReportQuerySet, *, most: int = 500) -> int:
    """Compare up to `most` protocols not yet compared under the installed classifications. Return how many."""
    edition = _naming_edition()
    owed = reports.filter(Q(compared_under__lt=edition) | Q(compared_under__gt=edition))  # "not equal" uses no index
    ids = list(owed.order_by().values_list("pk", flat=True)[:most])
    if ids:
        batch = Report.objects.filter(pk__in=ids)
        compare_protocols(batch)
        batch.update(compared_under=edition)
    return len(ids)


def compare_all_owed(reports: ReportQuerySet) -> None:
    """Do what the sweep has yet to do for these reports, before they are sent anywhere."""
    while compare_owed(reports):
        pass


def is_rejected(sample: Sample) -> bool:
    """Tell whether a sample is rejected, or was when it was disposed of."""
    if sample.status != Sample.Status.DISPOSED:
        return sample.status == Sample.Status.REJECTED
    disposal = sample.steps.filter(action=SampleStep.Action.DISPOSE).last()
    return disposal is not None and disposal.previous_status == Sample.Status.REJECTED


def changed_inputs(journal: Journal) -> dict[str, Any]:
    """Return the sample's present value of each input that has changed since the journal's approval."""
    method = registry().methods.get(journal.method_id)
    if method is None or journal.result is None:
        return {}
    return sample_state(journal.sample).changed_since(journal.result, method)


@transaction.atomic
def _compare_protocols_of(sample_id: int) -> None:
    sample = lock_sample(sample_id)
    shifts = _shifts.get()
    subjects: dict[str, dict[str, Any]] = {}  # by language
    for report in Report.objects.filter(sample=sample).in_force().exclude(compared_under=None):
        with translation.override(report.language):
            if report.language not in subjects:
                subjects[report.language] = subject_of(sample)
            found = _differences_of(report, sample, subjects[report.language]) or None
        if found == report.differences:
            continue
        Report.objects.filter(pk=report.pk).update(differences=found)
        if shifts is not None:
            shifts.setdefault(report.pk, Shift(report.differences, found)).after = found


def _differences_of(report: Report, sample: Sample, present: dict[str, Any]) -> Differences:
    printed = report.parameters["subject"]
    shared = [key for key in present if key in printed]
    found = {key: [printed[key], present[key]] for key in shared if not _agrees(key, printed[key], present[key])}
    # Two projects, or two clients, may have one name.
    if report.project_id != sample.project_id:
        found["project"] = [report.project.code if report.project else "", sample.project.code]
    if report.client_id != sample.project.client_id:
        found["client"] = [printed["client"], present["client"]]
    if is_rejected(sample):
        found[REJECTED] = []
    journal = report.journal
    if journal and journal.is_stale and changed_inputs(journal) != report.parameters.get(ACCEPTED_INPUTS):
        found[STALE] = []
    return found


def _agrees(key: str, printed: Any, present: Any) -> bool:
    """Tell whether a printed fact is still true.

    A protocol that names no soil is not contradicted by a later name, nor a name by its becoming final.
    """
    if key == "soil_name":
        mark = _("%(name)s (provisional)") % {"name": ""}
        return not printed or printed.removesuffix(mark) == present.removesuffix(mark)
    if key == "depth_m" and printed is not None and present is not None:
        return float(printed) == float(present)  # 4.5 and 4.50
    return bool(printed == present)


def _naming_edition() -> str:
    """Return a checksum of the classifications and their versions, which may rename a soil with no record written."""
    installed = [method.id for method in registry().methods.values() if method.names_samples]
    versions = [(method_id, registry().plugin_of(method_id).version) for method_id in installed]
    offered = [method.id for method in classifications()]
    return hashlib.sha256(repr([versions, offered]).encode()).hexdigest()
