"""What each person should be reminded of now, regardless of what they have been told already."""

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

ASSUMED_AT_APPARATUS = timedelta(minutes=30)


@dataclass(frozen=True)
class Item:
    """A due action on someone's agenda.

    One that is not urgent yet causes no digest, but is included in any that is written. `unreachable` means that
    the person responsible gets no mail.
    """

    key: str
    due: DueAction
    is_urgent: bool = True
    unreachable: bool = False


@dataclass
class Agenda:
    """A person's own due actions and, for a manager, others' overdue actions and the calibrations to renew."""

    user: User
    own: list[Item] = field(default_factory=list)
    escalated: list[Item] = field(default_factory=list)
    calibrations: list[Calibration] = field(default_factory=list)


def agendas(lab: Laboratory, calendar: WorkingCalendar, now: datetime) -> list[Agenda]:
    """Return an agenda for each manager, and for each other person who has a due action and gets mail."""

    def has_passed(minutes: int, since: datetime) -> bool:
        return calendar.add_working(since, timedelta(minutes=minutes)) <= now

    expiring = _expiring_calibrations(lab, now)
    in_charge = managers()
    by_user = {user.pk: Agenda(user, calibrations=expiring) for user in in_charge}
    for due in due_actions(now):
        unattended_from = _unattended_from(due)
        if unattended_from > now:
            continue
        person = due.specimen.test.responsible
        reachable = person.is_active and is_address(address_of(person))
        is_urgent = has_passed(lab.remind_after_min, unattended_from)
        if reachable:
            by_user.setdefault(person.pk, Agenda(person)).own.append(Item(f"own {due.pk}", due, is_urgent))
        if is_urgent and (not reachable or has_passed(lab.escalate_after_min, due.overdue_at)):
            for manager in in_charge:
                if manager != person or not reachable:
                    by_user[manager.pk].escalated.append(Item(f"escalated {due.pk}", due, unreachable=not reachable))
    return list(by_user.values())


def _unattended_from(due: DueAction) -> datetime:
    """Return the time from which an action counts as waiting for someone.

    Just after a load or a reading, the technician is assumed to be at the apparatus with a stopwatch.
    """
    last_touched = max(filter(None, (due.action.since, due.action.not_before)), default=due.specimen.test.started_at)
    return max(due.due_at, last_touched + ASSUMED_AT_APPARATUS)


def _expiring_calibrations(lab: Laboratory, now: datetime) -> list[Calibration]:
    """Return the calibrations that have expired or soon will, of apparatus in service that has no newer one."""
    newer = Calibration.objects.filter(apparatus=OuterRef("apparatus"), calibrated_on__gt=OuterRef("calibrated_on"))
    horizon = lab.date_of(now) + timedelta(days=lab.calibration_notice_days)
    expiring = Calibration.objects.filter(~Exists(newer), apparatus__in_service=True, valid_until__lte=horizon)
    return list(expiring.select_related("apparatus").order_by("valid_until", "pk"))
