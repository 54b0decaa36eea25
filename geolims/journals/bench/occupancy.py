"""Which specimen is in which apparatus. The database decides between two that claim one at once."""

from collections.abc import Mapping

from django.db import IntegrityError, transaction
from django.utils.translation import gettext_noop

from geolims.equipment.models import Apparatus
from geolims.equipment.numbers import find_items
from geolims.lab.language import in_every_language
from geolims.sdk import Action, Method, Text

from ..models import GuidedTest, RunningSpecimen

_OCCUPIED = gettext_noop("Apparatus {number} is occupied by specimen {specimen} of sample {sample}.")
_JUST_TAKEN = gettext_noop("Apparatus {number} has just been taken by another test.")
_OUT_OF_SERVICE = gettext_noop("Apparatus {number} is out of service.")
_UNKNOWN = gettext_noop("Apparatus {number} is not in the equipment register.")
_UNNAMED = gettext_noop("Name the apparatus for specimen {specimen}.")


def apparatus_kind(method: Method) -> str:
    """Return the kind of apparatus that a method's specimens go into; empty if they name no item of the register."""
    table = method.programme and method.form.get(method.programme.table)
    if not (method.programme and table):
        return ""
    named = (column for column in table.columns if column.name == method.programme.apparatus)
    return next((column.equipment.kind for column in named if column.equipment), "")


def place_specimens(
    test: GuidedTest, method: Method, first_actions: Mapping[str, Action]
) -> dict[str, RunningSpecimen]:
    """Make the test's specimens those of `first_actions`, each in its action's apparatus, and return them by name."""
    kind = apparatus_kind(method)
    named = {(kind, action.apparatus) for action in first_actions.values() if action.apparatus}
    register = find_items(named, test.journal.linked_equipment)
    specimens = {specimen.name: specimen for specimen in test.specimens.all()}
    for name in specimens.keys() - first_actions.keys():
        specimens.pop(name).delete()
    entering = []
    for name, action in first_actions.items():
        specimen = specimens.setdefault(name, RunningSpecimen(test=test, name=name))
        apparatus = register.get((kind, action.apparatus or ""))
        if specimen.occupies and action.occupies and apparatus and specimen.apparatus_id == apparatus.pk:
            continue
        problem = _why_unusable(apparatus, action) if kind else None
        specimen.apparatus, specimen.occupies, specimen.stored_problem = apparatus, False, problem and problem.dump()
        specimen.save()
        if apparatus and action.occupies and not problem:
            entering.append((apparatus, specimen))
    # After all have left, so that two can change places; in one order, so that two tests cannot deadlock.
    for apparatus, specimen in sorted(entering, key=lambda pair: pair[0].pk):
        _occupy(apparatus, specimen)
    return specimens


def _why_unusable(apparatus: Apparatus | None, action: Action) -> Text | None:
    if not action.apparatus:
        return in_every_language(_UNNAMED, specimen=action.specimen) if action.occupies else None
    if apparatus is None:
        return in_every_language(_UNKNOWN, number=action.apparatus)
    return None if apparatus.in_service else in_every_language(_OUT_OF_SERVICE, number=apparatus.number)


def _occupy(apparatus: Apparatus, specimen: RunningSpecimen) -> None:
    """Put the specimen into the apparatus or, if another is there, store that as the specimen's problem."""
    try:
        with transaction.atomic():
            RunningSpecimen.objects.filter(pk=specimen.pk).update(occupies=True)
        specimen.occupies = True
    except IntegrityError:
        specimen.stored_problem = _occupied_message(apparatus).dump()
        specimen.save(update_fields=["stored_problem"])


def _occupied_message(apparatus: Apparatus) -> Text:
    holders = RunningSpecimen.objects.filter(apparatus=apparatus, occupies=True)
    holder = holders.select_related("test__journal__sample").first()
    if holder is None:
        return in_every_language(_JUST_TAKEN, number=apparatus.number)
    sample = str(holder.test.journal.sample)
    return in_every_language(_OCCUPIED, number=apparatus.number, specimen=holder.name, sample=sample)
