from collections.abc import Iterator
from datetime import date, datetime

from django.conf import settings
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.equipment.models import Calibration
from geolims.history.recording import person_name
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.reports.letterhead import letterhead_of

from .agenda import Agenda, Item


def digest_of(agenda: Agenda, lab: Laboratory, now: datetime) -> tuple[str, str]:
    """Return a digest's subject and text, in the lab's language and time zone."""
    with translation.override(lab.language):
        late = [item for item in agenda.own if item.due.is_overdue(now)]
        due = [item for item in agenda.own if not item.due.is_overdue(now)]
        sections = {
            _("Overdue actions"): [_action(item, lab) for item in late],
            _("Actions due now"): [_action(item, lab) for item in due],
            _("Not done by others"): [f"{_action(item, lab)}\n  {_responsible(item)}" for item in agenda.escalated],
            _("Calibrations to renew"): [_calibration(each, lab.date_of(now)) for each in agenda.calibrations],
        }
        filled = {title: lines for title, lines in sections.items() if lines}
        subject = " · ".join(f"{title}: {len(lines)}" for title, lines in filled.items())
        blocks = ["\n".join([f"{title}:", *(f"• {line}" for line in lines)]) for title, lines in filled.items()]
        return subject, "\n\n".join([*blocks, *_closing(agenda, lab, now)]) + "\n"


def _action(item: Item, lab: Laboratory) -> str:
    specimen = item.due.specimen
    sample = specimen.test.journal.sample
    facts = _("Due %(time)s. Sample %(sample)s, specimen %(specimen)s, project %(project)s.") % {
        "time": _moment(item.due.due_at, lab),
        "sample": sample,
        "specimen": specimen.name,
        "project": sample.project.code,
    }
    return f"{specimen.apparatus} — {item.due}\n  {facts}" if specimen.apparatus else f"{item.due}\n  {facts}"


def _responsible(item: Item) -> str:
    names = {"name": person_name(item.due.specimen.test.responsible)}
    if item.unreachable:
        return _("Responsible: %(name)s, who gets no reminders (no mail address, or the account is off).") % names
    return _("Responsible: %(name)s.") % names


def _calibration(calibration: Calibration, today: date) -> str:
    facts = {"apparatus": calibration.apparatus, "date": localised(calibration.valid_until)}
    if calibration.valid_until < today:
        return _("%(apparatus)s — expired, was valid until %(date)s.") % facts
    return _("%(apparatus)s — valid until %(date)s.") % facts


def _closing(agenda: Agenda, lab: Laboratory, now: datetime) -> Iterator[str]:
    site = getattr(settings, "GEOLIMS_SITE_URL", "")
    if site and (agenda.own or agenda.escalated):
        yield _("Record them on the bench board: %(url)s") % {"url": site + reverse("bench:board")}
    as_of = _("As things stood at %(time)s.") % {"time": _moment(now, lab)}
    yield f"{as_of}\n{letterhead_of(lab)['name']}".strip()


def _moment(moment: datetime, lab: Laboratory) -> str:
    return f"{localised(lab.date_of(moment))} {moment.astimezone(lab.zone):%H:%M}"
