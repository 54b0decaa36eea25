"""An engineer's decisions to keep or exclude a value."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict, Refused
from geolims.lab.users import User
from geolims.reports.models import Ruling
from geolims.samples.models import GeologicalUnit, Project
from geolims.samples.services import lock_sample
from geolims.sdk import Study

from .population import Member, accepted_samples, members_of

LONGEST_REASON = 1000


def rulings_in(project: Project, study: Study) -> dict[int, dict[str, Ruling]]:
    """Return a project's latest rulings, by sample and key; not those that were withdrawn."""
    latest: dict[int, dict[str, Ruling]] = {}
    for ruling in Ruling.objects.filter(sample__project=project, study_id=study.id).select_related("author"):
        of_sample = latest.setdefault(ruling.sample_id, {})
        of_sample[ruling.key] = ruling
        if ruling.verdict == Ruling.Verdict.WITHDRAW:
            del of_sample[ruling.key]
    return latest


def holds(ruling: Ruling, unit: GeologicalUnit, member: Member) -> bool:
    """Tell whether a ruling still holds: the value and the unit are the same as when it was made.

    It was said of one number among certain others.
    """
    item = member.values.get(ruling.key)
    return item is not None and ruling.unit_id == unit.pk and Decimal(ruling.value) == item.value


@transaction.atomic
def overrule(
    project: Project,
    study: Study,
    lab_number: str,
    key: str,
    verdict: str,
    *,
    reason: str,
    author: User,
    now: datetime,
    seen: str = "",
) -> Ruling:
    """Record an engineer's decision on one value of a sample.

    `seen` is the value that the author had before them, if they had one.
    """
    reason = reason.replace("\0", " ").strip()
    if verdict not in Ruling.Verdict.values:
        raise Refused(_("Choose whether to keep the value or exclude it."))
    if not 0 < len(reason) <= LONGEST_REASON:
        raise Refused(_("Give the reason, in up to %(limit)s characters.") % {"limit": LONGEST_REASON})
    samples = accepted_samples(project).filter(lab_number=lab_number.replace("\0", ""))
    for pk in samples.values_list("pk", flat=True):
        lock_sample(pk)
    found = [(unit, member) for unit, members in members_of(project, samples).items() for member in members]
    unit, member = found[0] if found else (None, None)
    if unit is None or member is None:
        raise Refused(_("Sample %(number)s is in no geological unit of this project.") % {"number": lab_number})
    if key not in member.values:
        raise Refused(_("Sample %(number)s has no measured value of this property.") % {"number": lab_number})
    value = f"{member.values[key].value:f}"
    if seen and seen != value:
        raise Conflict(_("The value has changed since you opened the page. Nothing was saved."))
    decision = {"verdict": verdict, "comment": reason, "author": author, "at": now}
    return Ruling.objects.create(sample=member.sample, unit=unit, study_id=study.id, key=key, value=value, **decision)
