"""Merging clients, or boreholes, that were entered twice."""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from geolims.access.models import Membership
from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import localised
from geolims.reports.models import Report
from geolims.samples.models import Client, Layer, Location, Project, Sample, WaterLevel
from geolims.samples.services import check_layers

MOST_NAMED = 20

Record = TypeVar("Record", Client, Location)


@transaction.atomic
def merge_clients(kept: Client, twins: Sequence[Client]) -> None:
    """Give `kept` the twins' projects, users and the details that it lacks, and delete the twins."""
    kept, twins = _locked(kept, twins)
    _lock_samples(Sample.objects.filter(project__client__in=[kept, *twins]))
    is_changed = _take_details(kept, twins, ["address", "contacts", "email"])
    memberships = list(Membership.objects.filter(client__in=twins))
    affected = [kept, *twins] if is_changed or memberships else twins
    _refuse_if_issued(
        Q(client__in=affected) | Q(project__client__in=affected) | Q(sample__project__client__in=affected)
    )
    for project in Project.objects.select_for_update(no_key=True).filter(client__in=twins):
        visitors = list(Membership.objects.filter(project=project).values_list("user", flat=True))
        project.client = kept
        _save_revised(project)
        for user_id in visitors:  # a change of client ends their access, but this client is the same one
            Membership.objects.get_or_create(user_id=user_id, project=project)
    for membership in memberships:
        Membership.objects.get_or_create(user=membership.user, client=kept)
        membership.delete()
    _finish(kept, twins)


@transaction.atomic
def merge_locations(kept: Location, twins: Sequence[Location]) -> None:
    """Give `kept` the twins' samples, layers, water levels and the details that it lacks, and delete the twins."""
    kept, twins = _locked(kept, twins)
    if any(twin.project_id != kept.project_id for twin in twins):
        raise Refused(_("Choose two or more boreholes of one project."))
    samples = _lock_samples(Sample.objects.filter(location__in=[kept, *twins]))
    is_changed = _take_details(kept, twins, ["collar_elevation_m", "northing_m", "easting_m", "drilled_on"])
    _refuse_if_issued(Q(sample__location__in=[kept, *twins] if is_changed else twins))
    try:
        check_layers(Layer.objects.filter(location__in=[kept, *twins]))
    except ValidationError as error:
        raise Refused(error.messages[0]) from None
    for sample in samples:
        if sample.location_id != kept.pk:
            sample.location = kept
            _save_revised(sample)
    for model in (Layer, WaterLevel):
        model.objects.filter(location__in=twins).update(location=kept)
    kept.notes = "\n".join(dict.fromkeys(each.notes for each in (kept, *twins) if each.notes))
    for twin in twins:
        kept.external = twin.external | kept.external
    _finish(kept, twins)


def _locked(kept: Record, twins: Sequence[Record]) -> tuple[Record, list[Record]]:
    """Lock the records, so that nothing more is added to them, and return them as they now are."""
    ids = {kept.pk, *(twin.pk for twin in twins)}
    records = {each.pk: each for each in type(kept).objects.select_for_update().filter(pk__in=ids).order_by("pk")}
    if len(records) < len(ids):
        raise Conflict(_("One of these records has just been deleted."))
    if len(records) < 2:
        raise Refused(_("Choose two or more records to merge."))
    return records.pop(kept.pk), list(records.values())


def _lock_samples(samples: QuerySet[Sample]) -> list[Sample]:
    return list(samples.select_for_update(of=["self"], no_key=True).order_by("pk"))


def _take_details(kept: Any, twins: Sequence[Any], names: Sequence[str]) -> bool:
    """Fill in the blanks of `kept` from its twins, unsaved, and tell if any was filled. Refuses a disagreement."""
    is_changed = False
    for name in names:
        values = list(dict.fromkeys(getattr(each, name) for each in (kept, *twins)))
        known = [value for value in values if value not in (None, "")]
        if len(known) > 1:
            facts = {"field": kept._meta.get_field(name).verbose_name, "values": " / ".join(map(localised, known))}
            raise Refused(_("The records differ in “%(field)s”: %(values)s. Make them agree first.") % facts)
        if known and known[0] != getattr(kept, name):
            setattr(kept, name, known[0])
            is_changed = True
    return is_changed


def _refuse_if_issued(affected: Q) -> None:
    protocols = Report.objects.filter(affected, result__isnull=False).order_by("pk")
    numbers = [number or "…" for number in protocols.values_list("number", flat=True)[: MOST_NAMED + 1]]
    if numbers:
        named = ", ".join(numbers[:MOST_NAMED]) + ("…" if len(numbers) > MOST_NAMED else "")
        message = _("The merge would change what these protocols print, or who may see them: %(numbers)s.")
        raise Refused(message % {"numbers": named})


def _save_revised(record: Any) -> None:
    record.revision += 1
    record.save()


def _finish(kept: Client | Location, twins: Sequence[Client | Location]) -> None:
    _save_revised(kept)
    for twin in twins:
        twin.delete()
