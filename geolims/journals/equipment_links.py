"""Keeping open journals linked to their equipment, when it is registered or renumbered."""

from collections.abc import Collection
from datetime import datetime

from django.db import transaction

from geolims.equipment.models import Apparatus
from geolims.equipment.numbers import plain_number
from geolims.lab.search import json_may_hold
from geolims.registry.plugins import registry

from .blanks import equipment_mentions
from .equipment_checks import UNKNOWN
from .models import Journal
from .selectors import typed_journal
from .services import lock_journal, recalculate_journal


@transaction.atomic
def link_other_spellings(items: Collection[Apparatus], *, now: datetime) -> int:
    """Recalculate the open journals that found no item for another spelling of these numbers. Returns how many."""
    methods, count = registry().methods, 0
    exact = {(item.kind, item.number) for item in items}
    plain = {(kind, plain_number(number)) for kind, number in exact}
    unlinked = Journal.objects.filter(json_may_hold("result__output", UNKNOWN), status__in=Journal.OPEN)
    for journal in unlinked.filter(method_id__in=list(methods)).order_by("sample_id"):
        named = {each.key for each in equipment_mentions(methods[journal.method_id].form, typed_journal(journal))}
        if any((kind, plain_number(number)) in plain for kind, number in named - exact):
            recalculate_journal(journal, now=now)
            count += 1
    return count


@transaction.atomic
def unlink_item(item: Apparatus, *, now: datetime) -> None:
    """Make the open journals look up anew the numbers that led to an item which was registered under a wrong one."""
    linked = Journal.objects.filter(json_may_hold("result__equipment", item.pk, key="id"), status__in=Journal.OPEN)
    for found in linked.order_by("sample_id"):
        result = lock_journal(found).result
        if result and not result.is_frozen:
            result.equipment = [each | {"id": None} if each["id"] == item.pk else each for each in result.equipment]
            result.save(update_fields=["equipment"])
            recalculate_journal(found, now=now)
