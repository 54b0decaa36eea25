"""A journal's documents are made from a copy taken when they are asked for, so later edits change nothing in them."""

import json
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.contrib.auth import get_user_model
from django.utils.translation import gettext as _

from geolims.equipment.models import kind_choices
from geolims.history.recording import person_name
from geolims.journals.blanks import equipment_mentions
from geolims.journals.days import FINISHED, STARTED, days_of_result
from geolims.journals.models import Result
from geolims.journals.selectors import checked_in, inputs_of
from geolims.journals.state import sample_state
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.samples.models import Sample
from geolims.sdk.cells import dump_cell

from . import render
from .letterhead import appearance_of, letterhead_of

# Readings are append-only, so `last_reading_id` stands for a copy of them all.
_RESULT_COLUMNS = (
    "journal_id",
    "method_id",
    "header",
    "last_reading_id",
    "from_sample",
    "from_lab",
    "equipment",
    "output",
)


def snapshot_of(result: Result, *, now: datetime, blank: bool = False) -> dict[str, Any]:
    """Copy all that a journal's document prints, as JSON in the active language.

    A `blank` one leaves out the readings and who took them.
    """
    lab = Laboratory.current()
    columns = {name: getattr(result, name) for name in _RESULT_COLUMNS}
    return {
        "result": {**columns, "last_reading_id": 0} if blank else columns,
        "subject": {**subject_of(result.journal.sample), **({} if blank else _people(result))},
        "reasons": result.reasons,
        "letterhead": letterhead_of(lab),
        "issued_on": lab.date_of(now).isoformat(),
        "checked": sorted(checked_in(result)),
        "test_days": None if blank else _test_days(result),
        "appearance": appearance_of(lab),
    }


def printed_facts(snapshot: dict[str, Any]) -> Any:
    """Return what a document says of the test, apart from its date and the lab's stationery."""
    facts = [snapshot.get(key) for key in ("result", "subject", "reasons", "checked")]
    return json.loads(json.dumps([*facts, _printed_days(snapshot)]))


def _printed_days(snapshot: dict[str, Any]) -> list[str | None]:
    """Return the start and the end of the test that a snapshot prints. One of 0.1.0 has them only in parts."""
    if "test_days" in snapshot:
        return snapshot["test_days"] or []
    if not snapshot.get("worked_between"):
        return []
    header, (first, last) = snapshot["result"]["header"], snapshot["worked_between"]
    first, last = header.get(STARTED, first), header.get(FINISHED, last)
    return [first, last] if first <= last else [header.get(STARTED), header.get(FINISHED)]


def printable(snapshot: dict[str, Any], *, number: str = "", draft: bool = False) -> render.Report:
    result = Result(**snapshot["result"])
    method, inputs, subject = result.method, inputs_of(result), snapshot["subject"]
    typed = {
        "depth_m": None if subject["depth_m"] is None else Decimal(str(subject["depth_m"])),
        "sampled_on": _date(subject["sampled_on"]),
        "received_on": _date(subject["received_on"]),
    }
    days = [date.fromisoformat(day) for day in snapshot.get("worked_between", [])]
    known = snapshot.get("test_days")
    return render.Report(
        method=render.MethodInfo(
            id=method.method_id, title=method.title, standard=method.standard, version=method.version
        ),
        form=method.form,
        inputs=inputs,
        result=result.calculated,
        letterhead=render.Letterhead(**snapshot["letterhead"], logo=bytes(Laboratory.current().logo) or None),
        subject=render.Subject(**{**subject, **typed}),
        equipment=_instruments(result, inputs),
        number=number,
        issued_on=_date(snapshot["issued_on"]),
        draft=draft,
        reasons=snapshot.get("reasons", {}),
        checked=snapshot.get("checked", ()),
        worked_between=(days[0], days[1]) if days else None,
        test_days=(_date(known[0]), _date(known[1])) if known else None,
    )


def subject_of(sample: Sample) -> dict[str, Any]:
    project, client = sample.project, sample.project.client
    return {
        "client": client.name if client else "",
        "client_contacts": _listed(client.address, client.contacts, client.email) if client else "",
        "site": _listed(project.name, project.address),
        "structure": project.structure,
        "location": str(sample.location or ""),
        "depth_m": dump_cell(sample.depth_m),
        "geological_unit": str(sample.unit or ""),
        "lab_number": sample.lab_number,
        "reference": sample.reference,
        "soil_name": _soil_name(sample),
        "condition": str(sample.get_kind_display()),
        "sampled_on": dump_cell(sample.sampled_on),
        "received_on": dump_cell(sample.received_on),
    }


def _soil_name(sample: Sample) -> str:
    """Return the name, marked if it rests on other journals that are not approved."""
    state = sample_state(sample)
    name = localised(state.name or "")
    return _("%(name)s (provisional)") % {"name": name} if name and state.is_provisional else name


def _people(result: Result) -> dict[str, str]:
    """Name who tested and who approved. The workflow has no separate check, so there is no checker."""
    approver = person_name(result.approved_by) if result.is_standing and result.approved_by else ""
    return {"performer": _performers(result), "approver": approver}


def _test_days(result: Result) -> list[str | None]:
    days = days_of_result(result)
    return [day.isoformat() if day else None for day in (days.started, days.finished)]


def _performers(result: Result) -> str:
    """Name those who entered the readings; or else who filled the journal in, submitted it or started it."""
    journal = result.journal
    readings = journal.readings.filter(id__lte=result.last_reading_id).values("author")
    users = get_user_model()._default_manager
    people = list(users.filter(pk__in=readings).order_by("pk")) or list(journal.entered_by.order_by("pk"))
    people = people or list(filter(None, [journal.submitted_by or journal.created_by]))
    return _listed(*(person_name(person) for person in people))


def _instruments(result: Result, inputs: dict[str, Any]) -> list[render.Instrument]:
    """List the equipment that the journal names. What is not in the register has no calibration."""
    registered = {(item["kind"], item["number"]): item for item in result.equipment}
    named = {mention.key: registered.get(mention.key, {}) for mention in equipment_mentions(result.method.form, inputs)}
    kinds = dict(kind_choices())
    return [
        render.Instrument(
            name=f"{kinds.get(kind, kind)} {item.get('model', '')}".strip(),
            number=number,
            certificate=item.get("certificate", ""),
            calibrated_on=_date(item.get("calibrated_on")),
            valid_until=_date(item.get("valid_until")),
        )
        for (kind, number), item in named.items()
    ]


def _listed(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _date(stored: str | None) -> date | None:
    return date.fromisoformat(stored) if stored else None
