"""What exports and statistics say of a sample, read a batch at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import F

from geolims.journals.models import Journal
from geolims.journals.state import SampleState, classifier_of, classify
from geolims.samples.models import Project, Sample, SampleProperty
from geolims.samples.properties import reported
from geolims.sdk import Basis, Method
from geolims.sdk.results import Table, Value

BATCH = 500


@dataclass(frozen=True)
class Item:
    """A value in use. `stored` is None for one that the classification derives."""

    key: str
    reported: Value | Table
    stored: SampleProperty | None
    is_unapproved: bool

    @property
    def is_measured(self) -> bool:
        return self.reported.basis == Basis.MEASURED


@dataclass(frozen=True)
class Entry:
    """A key is in `items` twice if it was both measured and looked up; the measured one is then the later."""

    sample: Sample
    state: SampleState
    items: Sequence[Item]
    journals: Sequence[Any]  # those that give a value, annotated as in `_journals`
    has_withheld: bool


def entries_of(project: Project, ids: Sequence[int] | None = None, *, approved_only: bool = False) -> Iterator[Entry]:
    """In the order of `ids`, or as registered. `approved_only` classifies as if open journals did not exist."""
    classifier = classifier_of(project)
    if ids is None:
        ids = list(project.samples.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        samples = Sample.objects.select_related("location", "unit").defer("values", "external").in_bulk(batch)
        values, journals = defaultdict(list), defaultdict(list)
        for value in SampleProperty.objects.filter(sample__in=batch).order_by("pk"):
            values[value.sample_id].append(value)
        for journal in _journals(batch):
            journals[journal.sample_id].append(journal)
        for pk in filter(samples.__contains__, batch):
            yield _entry(samples[pk], values[pk], journals[pk], classifier, approved_only)


def _journals(sample_ids: Sequence[int]) -> Any:
    journals = Journal.objects.filter(sample__in=sample_ids).exclude(status__in=Journal.VOID)
    return journals.annotate(version=F("result__method__version"), unverified=F("result__output__unverified"))


def _entry(
    sample: Sample, values: list[SampleProperty], journals: list[Any], classifier: Method | None, approved_only: bool
) -> Entry:
    namings = [journal for journal in journals if classifier and journal.method_id == classifier.id]
    count = len(values) + len(namings)
    if approved_only:
        values = [value for value in values if not _is_unapproved(value)]
        namings = [journal for journal in namings if not journal.is_open]
    naming = max(namings, key=lambda journal: (not journal.is_open, journal.pk), default=None)
    state = classify(values, classifier, naming.header if naming else {}, for_showing=False)
    items = _items(state, naming_is_open=bool(naming and naming.is_open))
    sources = {item.stored.journal_id for item in items if item.stored}
    used = [journal for journal in journals if journal.pk in sources]
    return Entry(sample, state, items, used, has_withheld=len(values) + len(namings) < count)


def _items(state: SampleState, *, naming_is_open: bool) -> list[Item]:
    stored, result = state.properties, state.classification
    needs = state.classifier.needs if state.classifier else ()
    provisional = naming_is_open or any(_is_unapproved(stored[key]) for key in needs if key in stored)
    derived = [
        Item(key, result.values[key] if result[key] is not None else result.tables[key], None, provisional)
        for key in state.derived
        if state.is_derived(key)
    ]
    replaced = {item.key for item in derived if item.is_measured}
    kept = (key for key in sorted(stored, key=lambda key: stored[key].pk) if key not in replaced)
    return derived + [Item(key, reported(stored[key]), stored[key], _is_unapproved(stored[key])) for key in kept]


def _is_unapproved(value: SampleProperty) -> bool:
    return value.journal_id is not None and not value.is_approved
