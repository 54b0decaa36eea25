"""Keeping a sample up to date: results become its properties, and whatever depends on them is recalculated."""

from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict, Refused
from geolims.lab.users import User
from geolims.registry.plugins import registry
from geolims.samples.models import Sample, SampleProperty
from geolims.samples.properties import are_rivals, mark_chosen, store_values
from geolims.samples.services import check_sample, lock_sample, untested_status
from geolims.sdk import Method

from .bench.planning import replan_sample
from .calculation import store_result
from .date_checks import date_findings_moved
from .models import Journal
from .state import SampleState, provided, sample_state

# Methods may feed each other (collapsibility needs Ip and then joins the name), so passes repeat until all is still.
MOST_PASSES = 6


@transaction.atomic
def refresh_sample(sample_id: int, *, now: datetime, changed: Collection[int] = ()) -> None:
    """Recalculate the `changed` journals and the open ones whose inputs moved; flag approved ones as stale.

    Every change of a journal comes through here, so this is also where guided tests learn what is next.
    """
    sample = lock_sample(sample_id)
    journals = _calculable_journals(sample)
    state = sample_state(sample)
    pending = set(changed)
    for journal, method in journals:
        if journal.is_open and journal.pk not in pending and date_findings_moved(journal, method.form, now):
            pending.add(journal.pk)
    compared: dict[int, dict[str, Any]] = {}  # by journal: the overridden values that it was calculated against
    for _pass in range(MOST_PASSES):
        before = state
        for journal, method in journals:
            if not journal.is_open:
                continue
            seen = state.seen_by(journal)
            if journal.pk in pending or _inputs_moved(journal, method, seen, compared):
                pending.discard(journal.pk)
                compared[journal.pk] = seen.overridden_in(method, journal.header)
                if _recalculate(sample, journal, method, state, now):
                    state = sample_state(sample)
        if state is before:
            break
    for journal, method in journals:
        stale = journal.status == Journal.Status.APPROVED and _is_stale(journal, method, state)
        if stale != journal.is_stale:
            journal.is_stale = stale
            journal.save(update_fields=["is_stale"])
    if sample.values != state.values:
        Sample.objects.filter(pk=sample.pk).update(values=state.values)
    update_sample_status(sample)
    if finished := replan_sample(sample.pk, now=now):
        refresh_sample(sample.pk, now=now, changed=finished)


def update_sample_status(sample: Sample) -> None:
    """Set the status that its journals and its date of receipt give. The caller holds the sample's lock."""
    if not sample.is_set_aside and (status := _status_by_journals(sample)) != sample.status:
        sample.status = status
        sample.save(update_fields=["status"])


def _status_by_journals(sample: Sample) -> str:
    """Work the status out. A retracted test is still owed, until another journal of its method is approved."""
    journals = list(sample.journals.exclude(status=Journal.Status.CANCELLED).values_list("method_id", "status"))
    if not journals:
        return untested_status(sample)
    approved = {method_id for method_id, status in journals if status == Journal.Status.APPROVED}
    owed = any(status in Journal.OPEN or method_id not in approved for method_id, status in journals)
    return Sample.Status.IN_TEST if owed else Sample.Status.DONE


@transaction.atomic
def choose_property(sample: Sample, property_id: int, *, author: User, now: datetime) -> None:
    """Use this one of a property's values from now on, whatever other sources give.

    The choice between two methods is made once: it takes all that the same rival also measured, such as both limits.
    """
    sample = lock_sample(sample.pk)
    value = sample.properties.filter(pk=property_id).first()
    if value is None:
        raise Conflict(_("That value has been withdrawn since you opened the page. Nothing was changed."))
    state = sample_state(sample)
    if state.is_derived(value.key):
        raise Refused(_("The classification derives this property. Choose among the values that it is derived from."))
    if not value.is_measured and state.properties[value.key].is_measured:
        raise Refused(_("This value is from a table. The sample has a measured one, which is always used."))
    rival_journals = {other.journal_id for other in state.stored if are_rivals(value, other)}
    rivals = [other for other in state.stored if other.journal_id in rival_journals]
    for own in state.stored:
        if own == value or (own.journal_id == value.journal_id and any(are_rivals(own, other) for other in rivals)):
            mark_chosen(own, author=author, now=now)
    refresh_sample(sample.pk, now=now)


def _calculable_journals(sample: Sample) -> list[tuple[Journal, Method]]:
    """Pair the sample's journals with their methods, in the methods' order.

    A journal whose plugin is gone, or is of another shape, is left out and keeps its last result.
    """
    methods = registry().methods
    pairs = [
        (journal, methods[journal.method_id])
        for journal in sample.journals.select_related("result").defer("result__output")
        if journal.method_id in methods and journal.shape == methods[journal.method_id].shape
    ]
    return sorted(pairs, key=lambda pair: (pair[1].order, pair[0].pk))


def _inputs_moved(journal: Journal, method: Method, state: SampleState, compared: dict[int, dict[str, Any]]) -> bool:
    """Tell whether an open journal may now calculate differently, or differ from its sample otherwise than it did."""
    result = journal.result
    if result is None or result.from_sample != state.offered_to(method, journal.header):
        return True
    if journal.header.keys().isdisjoint(method.needs):
        return False
    overridden = state.overridden_in(method, journal.header)
    if journal.pk in compared:
        return overridden != compared[journal.pk]
    return bool(overridden or result.warning_count)


def _is_stale(journal: Journal, method: Method, state: SampleState) -> bool:
    return journal.result is None or bool(state.changed_since(journal.result, method))


def _recalculate(sample: Sample, journal: Journal, method: Method, state: SampleState, now: datetime) -> bool:
    """Store a journal's result and the properties that it gives. Returns whether those changed.

    A classification's values are derived, so they are never stored.
    """
    result = store_result(journal, method, state, now=now)
    values = {} if method.names_samples else provided(method, result)
    origin = SampleProperty.Origin.JOURNAL
    return store_values(sample, values, origin=origin, source=method.id, journal_id=journal.pk, result=result, now=now)


@transaction.atomic
def update_samples(samples: QuerySet[Sample], changes: Mapping[str, Any], *, now: datetime) -> list[Sample]:
    """Give all the samples the same changes, or refuse them all."""
    updated = [lock_sample(pk) for pk in samples.order_by("pk").values_list("pk", flat=True)]
    for sample in updated:
        for name, value in changes.items():
            setattr(sample, name, value)
        try:
            check_sample(sample)
            sample.clean()
            sample.validate_constraints()
        except ValidationError as error:
            raise Refused(f"{sample}: {' '.join(error.messages)}") from None
        sample.revision += 1
        sample.save(update_fields=[*changes, "revision"])
        refresh_sample(sample.pk, now=now)
    return updated
