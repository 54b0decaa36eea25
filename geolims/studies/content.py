"""All that a study says of a project, as JSON in the active language: the page shows it, and a report keeps it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from geolims.history.recording import person_name
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.registry.plugins import registry
from geolims.registry.services import enabled_studies, lab_checked
from geolims.reports.models import Ruling
from geolims.samples.models import GeologicalUnit, Project, Sample
from geolims.sdk import Result, StudiedSample, Study
from geolims.sdk.results import Table, Value

from .population import Member, accepted_samples, members_of
from .rulings import holds, rulings_in

Rulings = Mapping[int, Mapping[str, Ruling]]


def enabled_study(study_id: str = "") -> Study:
    """Return the enabled study with this id, or the first if none is named."""
    for study in enabled_studies():
        if study_id in ("", study.id):
            return study
    raise Refused(_("This method of statistics is not installed, or is switched off in this lab."))


def study_of(project: Project, study: Study) -> dict[str, Any]:
    groups, rulings = members_of(project, accepted_samples(project)), rulings_in(project, study)
    units = [_unit(study, unit, members, rulings) for unit, members in groups.items() if unit]
    checked = lab_checked(study.id)
    relied_on = (item for unit in units for item in unit.pop("unverified") if item.key not in checked)
    return {
        "title": localised(study.title),
        "standard": localised(study.standard),
        "project": str(project),
        "client": str(project.client or ""),
        "unverified": list(dict.fromkeys(f"{localised(item.title)} ({localised(item.source)})" for item in relied_on)),
        "units": units,
        "left_out": list(_left_out(project, len(groups[None]))),
        "legends": list(
            dict.fromkeys(localised(table.remark) for unit in units for table in tables_of(unit) if table.remark)
        ),
        "is_draft": any(unit["unapproved"] or unit["has_errors"] for unit in units),
    }


def tables_of(unit: Mapping[str, Any]) -> list[Table]:
    return list(Result.load(unit["tabulated"]).tables.values())


def _left_out(project: Project, without_unit: int) -> Iterator[str]:
    if without_unit:
        yield _("Samples in no geological unit, which are left out: %(count)s.") % {"count": without_unit}
    if rejected := project.samples.filter(status=Sample.Status.REJECTED).count():
        yield _("Rejected samples, which are left out: %(count)s.") % {"count": rejected}


def _unit(study: Study, unit: GeologicalUnit, members: Sequence[Member], rulings: Rulings) -> dict[str, Any]:
    studied = [_studied(unit, member, rulings.get(member.sample.pk, {})) for member in members]
    result = study.run(studied)
    places = {
        sample.field_of(key): (member, key)
        for member, sample in zip(members, studied, strict=True)
        for key in member.values
    }
    messages_by_field: dict[str, list[str]] = {}
    for finding in result.findings:
        messages_by_field.setdefault(finding.field, []).append(localised(finding.message))
    return {
        "id": unit.pk,
        "name": str(unit),
        "samples": [member.sample.lab_number for member in members],
        "properties": {
            key: localised(item.quantity.label) for member in members for key, item in member.values.items()
        },
        "tabulated": Result(tables=result.tables).dump(),
        "findings": [
            {"level": finding.level.value, "message": localised(finding.message)}
            for finding in result.findings
            if finding.field not in places
        ],
        "singled_out": [
            _singled_out(unit, member, key, messages_by_field.get(field, []), ruling)
            for field, (member, key) in places.items()
            if (ruling := rulings.get(member.sample.pk, {}).get(key)) or field in messages_by_field
        ],
        "unapproved": [_unapproved(member) for member in members if member.unapproved],
        "unverified": result.unverified,
        "has_errors": result.has_errors,
    }


def _studied(unit: GeologicalUnit, member: Member, rulings: Mapping[str, Ruling]) -> StudiedSample:
    kept = {key: each.verdict == Ruling.Verdict.KEEP for key, each in rulings.items() if holds(each, unit, member)}
    return StudiedSample(member.sample.lab_number, member.values, kept, registry().declared_properties)


def _singled_out(
    unit: GeologicalUnit, member: Member, key: str, findings: list[str], ruling: Ruling | None
) -> dict[str, Any]:
    sample, item = member.sample, member.values[key]
    depth = "" if sample.depth_m is None else _("%(depth)s m") % {"depth": localised(sample.depth_m)}
    return {
        "sample_id": sample.pk,
        "lab_number": sample.lab_number,
        "place": ", ".join(filter(None, [str(sample.location or ""), depth])),
        "key": key,
        "property": _property_label(item),
        "value": f"{item.value:f}",
        "shown": localised(item.value),
        "finding": " ".join(findings),
        "ruling": _ruling(ruling, holds(ruling, unit, member)) if ruling else "",
    }


def _ruling(ruling: Ruling, in_force: bool) -> str:
    moment = localised(timezone.localtime(ruling.at))
    text = f"{ruling.get_verdict_display()}: {ruling.comment} ({person_name(ruling.author)}, {moment})"
    return text if in_force else _("Lapsed, as the value or the unit has changed. %(ruling)s") % {"ruling": text}


def _property_label(item: Value) -> str:
    name = ", ".join(localised(part) for part in (item.quantity.label, item.quantity.unit) if part)
    return f"{name} ({localised(item.remark)})" if item.remark else name


def _unapproved(member: Member) -> dict[str, Any]:
    labels = [localised(item.quantity.label) for key, item in member.values.items() if key in member.unapproved]
    return {"sample_id": member.sample.pk, "lab_number": member.sample.lab_number, "properties": "; ".join(labels)}
