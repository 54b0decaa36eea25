"""All that a passport says, as JSON in the active language: the page shows it, and a report keeps it."""

from decimal import Decimal
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from geolims.journals.models import Journal
from geolims.journals.state import SampleState, sample_state
from geolims.lab.language import localised
from geolims.samples.models import Sample
from geolims.sdk import Figure, Result
from geolims.sdk.grading import GradingCurve, GradingError

from .lines import name_caution, property_groups
from .remarks import remarks_on, unverified_in, why_unnamed


def journals_of(sample: Sample) -> list[Journal]:
    return list(sample.journals.select_related("result__method", "created_by").order_by("pk"))


def passport_of(sample: Sample, journals: list[Journal]) -> dict[str, Any]:
    state = sample_state(sample)
    name = state.name
    groups = property_groups(sample, state, {journal.pk: journal for journal in journals})
    unapproved = name_caution(state) if name else ""
    live = [journal for journal in journals if journal.status not in Journal.VOID]
    return {
        "is_draft": bool(unapproved) or any(line["unapproved"] for group in groups for line in group["lines"]),
        "name_unapproved": unapproved,
        "lab_number": sample.lab_number,
        "name": capfirst(localised(name or "")),
        "named_by": localised(state.classifier.standard) if state.classifier else "",
        "why_unnamed": "" if name else why_unnamed(state, live),
        "facts": _facts(sample),
        "groups": groups,
        "remarks": [vars(remark) for remark in remarks_on(state, live)],
        "unverified": unverified_in(state, live),
        "journals": [_journal(journal) for journal in journals],
        "drawn": Result(figures=_grading_curve(state)).dump(),
    }


def figures_of(passport: dict[str, Any]) -> list[Figure]:
    return Result.load(passport["drawn"]).figures


def _facts(sample: Sample) -> list[dict[str, Any]]:
    project, depths = sample.project, (sample.depth_m, sample.depth_base_m)
    facts = {
        "project": (_("project"), project),
        "client": (_("client"), project.client),
        "location": (_("borehole or pit"), sample.location),
        "depth": (_("depth, m"), "–".join(localised(depth) for depth in depths if depth is not None)),
        "reference": (_("client's reference"), sample.reference),
        "unit": (_("geological unit"), sample.unit),
        "sampled_on": (_("date of sampling"), sample.sampled_on),
        "received_on": (_("date of receipt"), sample.received_on),
        "kind": (_("Condition of the sample"), sample.get_kind_display()),
        "status": (_("status"), sample.get_status_display() if sample.is_set_aside else ""),
        "description": (_("description"), sample.description),
    }
    return [
        {"key": key, "label": capfirst(label), "value": localised(fact)} for key, (label, fact) in facts.items() if fact
    ]


def _journal(journal: Journal) -> dict[str, str]:
    states = [str(journal.get_status_display())]
    if journal.result and journal.result.error_count:
        states.append(_("has errors, and gives no properties"))
    if journal.is_stale:
        states.append(_("inputs changed"))
    method = journal.result.method if journal.result else None
    title = f"{localised(method.title)}. {localised(method.standard)}" if method else journal.method_id
    return {"number": str(journal.pk), "title": title, "state": "; ".join(states)}


def _grading_curve(state: SampleState) -> list[Figure]:
    """Draw the grading, by the classification's own figure if it has one. A contradictory grading is not drawn."""
    if drawn := [figure for figure in state.classification.figures if figure.key == "grading"]:
        return drawn
    rows = state.measured.get("grading", [])
    points = [(Decimal(row["size_mm"]), Decimal(row["passing_pct"])) for row in rows if row.get("passing_pct")]
    try:
        return [GradingCurve(points).figure()] if points else []
    except GradingError:
        return []
