"""Who should hear of what, whatever they have heard already."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef

from geolims.equipment.models import Calibration
from geolims.journals.bench.selectors import due_actions
from geolims.journals.models import DueAction
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.sdk import WorkingCalendar

from ..addresses import is_address
from ..people import address_of, managers

STANDING_BY = timedelta(minutes=30)


@dataclass(frozen=True)
class Item:
    """One that is not `pressing` yet only goes along in a digest that is written for another reason."""

    key: str
    due: DueAction
    pressing: bool = True
    unreachable: bool = False


@dataclass
class Agenda:
    user: User
    own: list[Item] = field(default_factory=list)
    escalated: list[Item] = field(default_factory=list)
    calibrations: list[Calibration] = field(default_factory=list)


def agendas(lab: Laboratory, calendar: WorkingCalendar, now: datetime) -> list[Agenda]:
    def has_passed(minutes: int, since: datetime) -> bool:
        return calendar.add_working(since, timedelta(minutes=minutes)) <= now

    expiring, in_charge = _expiring(lab, now), managers()
    found = {user.pk: Agenda(user, calibrations=expiring) for user in in_charge}
    for due in due_actions(now):
        unattended_from = _unattended_from(due)
        if unattended_from > now:
            continue
        person = due.specimen.test.responsible
        reachable = person.is_active and is_address(address_of(person))
        pressing = has_passed(lab.remind_after_min, unattended_from)
        if reachable:
            found.setdefault(person.pk, Agenda(person)).own.append(Item(f"own {due.pk}", due, pressing))
        if pressing and (not reachable or has_passed(lab.escalate_after_min, due.overdue_at)):
            for manager in in_charge:
                if manager != person or not reachable:
                    found[manager.pk].escalated.append(Item(f"escalated {due.pk}", due, unreachable=not reachable))
    return list(found.values())


def _unattended_from(due: DueAction) -> datetime:
    """Just after a load or a reading, the technician is at the apparatus with a stopwatch."""
    last_touched = max(filter(None, (due.action.since, due.action.not_before)), default=due.specimen.test.started_at)
    return max(due.due_at, last_touched + STANDING_BY)


def _expiring(lab: Laboratory, now: datetime) -> list[Calibration]:
    """Or expired, of apparatus in service that has no newer calibration."""
    newer = Calibration.objects.filter(apparatus=OuterRef("apparatus"), calibrated_on__gt=OuterRef("calibrated_on"))
    horizon = lab.date_of(now) + timedelta(days=lab.calibration_notice_days)
    found = Calibration.objects.filter(~Exists(newer), apparatus__in_service=True, valid_until__lte=horizon)
    return list(found.select_related("apparatus").order_by("valid_until", "pk"))
