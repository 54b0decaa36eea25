"""The states of a project's samples, read a batch at a time, for exports and statistics."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import F

from geolims.samples.models import Project, Sample, SampleProperty
from geolims.sdk import Method

from .models import Journal
from .state import SampleState, classifier_of, state_from

BATCH = 500


@dataclass(frozen=True)
class ListedSample:
    """A sample with its state.

    sources: the journals that give a value in use, each with its result's `version` and `unverified`.
    has_withheld: something was left out because it is not approved.
    """

    sample: Sample
    state: SampleState
    sources: Sequence[Any]
    has_withheld: bool


def listed_samples(
    project: Project, ids: Sequence[int] | None = None, *, approved_only: bool = False
) -> Iterator[ListedSample]:
    """Yield the samples in the order of `ids`, or as registered. `approved_only` ignores journals that are open."""
    classifier = classifier_of(project)
    if ids is None:
        ids = list(project.samples.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        samples = Sample.objects.select_related("location", "unit").defer("values", "external").in_bulk(batch)
        values, journals = defaultdict(list), defaultdict(list)
        for value in SampleProperty.objects.filter(sample__in=batch).order_by("pk"):
            values[value.sample_id].append(value)
        for journal in _live_journals(batch):
            journals[journal.sample_id].append(journal)
        for pk in batch:
            if pk in samples:  # it may have been deleted since the ids were read
                yield _listed(samples[pk], values[pk], journals[pk], classifier, approved_only)


def _live_journals(sample_ids: Sequence[int]) -> Any:
    journals = Journal.objects.filter(sample__in=sample_ids).exclude(status__in=Journal.VOID)
    return journals.annotate(version=F("result__method__version"), unverified=F("result__output__unverified"))


def _listed(
    sample: Sample, values: list[SampleProperty], journals: list[Any], classifier: Method | None, approved_only: bool
) -> ListedSample:
    has_withheld = False
    if approved_only:
        has_open_naming = any(each.is_open and classifier and each.method_id == classifier.id for each in journals)
        has_withheld = has_open_naming or any(value.is_unapproved for value in values)
        values = [value for value in values if not value.is_unapproved]
        journals = [journal for journal in journals if not journal.is_open]
    state = state_from(values, journals, classifier, quickly=True)
    source_ids = {item.stored.journal_id for item in state.in_use.values() if item.stored}
    return ListedSample(sample, state, [journal for journal in journals if journal.pk in source_ids], has_withheld)
