"""What a reader of a passport must know before trusting it, in the active language."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from geolims.journals.agreement import undecided_rivalry
from geolims.journals.differences import overrides, value_text
from geolims.journals.models import Journal
from geolims.journals.selectors import checked_in
from geolims.journals.state import SampleState
from geolims.lab.language import localised
from geolims.registry.plugins import registry
from geolims.registry.services import lab_checked
from geolims.sdk import Finding, Level, Method

from .lines import journal_name


@dataclass(frozen=True)
class Remark:
    level: str
    level_label: str
    message: str
    source: str
    clause: str = ""
    journal_id: int | None = None


def why_unnamed(state: SampleState, journals: Iterable[Journal]) -> str:
    if state.classifier is None:
        return _("The project’s classification is not installed.")
    if errors := [finding for finding in state.classification.findings if finding.level == Level.ERROR]:
        causes = " ".join(localised(finding.message) for finding in errors)
        return _("The name and the derived values are withheld. %(causes)s") % {"causes": causes}
    if withheld := [journal_name(each) for each in journals if _withholds(each, state.classifier)]:
        return _("A journal with errors gives the sample no properties: %(names)s.") % {"names": "; ".join(withheld)}
    return _("It is named from its plasticity limits or its grading.")


def remarks_on(state: SampleState, journals: list[Journal]) -> list[Remark]:
    """Return the remarks on a sample's name and journals, the gravest first. A journal's notes stay in the journal."""
    remarks = [_remark(Level.WARNING, rivalry, "")] if (rivalry := undecided_rivalry(state)) else []
    if classifier := state.classifier:
        source = localised(classifier.standard)
        remarks += [_of_finding(finding, source) for finding in state.classification.findings]
        remarks += [_remark(Level.WARNING, text, source) for text in _out_of_range_messages(state, classifier, {})]
    for journal in journals:
        remarks += _of_journal(journal, state)
    levels = [level.value for level in Level]
    return sorted(dict.fromkeys(remarks), key=lambda remark: levels.index(remark.level))


def unverified_in(state: SampleState, journals: Iterable[Journal]) -> list[str]:
    """List what the name and the journals rely on that neither the plugin's author nor the lab has checked."""
    results = [(state.classification, lab_checked(state.classifier.id))] if state.classifier else []
    results += [(journal.result.calculated, checked_in(journal.result)) for journal in journals if journal.result]
    marks = (item for result, checked in results for item in result.unverified if item.key not in checked)
    return list(dict.fromkeys(f"{localised(item.title)} ({localised(item.source)})" for item in marks))


def _of_journal(journal: Journal, state: SampleState) -> Iterator[Remark]:
    source, method = journal_name(journal), registry().methods.get(journal.method_id)
    is_classifier = method is not None and method is state.classifier
    findings = journal.result.calculated.findings if journal.result else []
    for finding in findings:
        if finding.level != Level.NOTE and not (is_classifier and finding in state.classification.findings):
            yield _of_finding(finding, source, journal.pk)
    if journal.is_stale:
        message = _("The sample’s properties have changed since this journal was approved. It keeps its old result.")
        yield _remark(Level.WARNING, message, source, journal.pk)
    if method is None or method.shape != journal.shape:
        message = _("The method’s plugin is missing or of another version, so the journal keeps its last result.")
        yield _remark(Level.NOTE, message, source, journal.pk)
        return
    unfit = () if is_classifier else _out_of_range_messages(state, method, journal.header)
    for message in (*overrides(state, method, journal.header, findings), *unfit):
        yield _remark(Level.WARNING, message, source, journal.pk)
    for spec in method.form.fields if is_classifier else ():
        if spec.name in method.needs and spec.name in journal.header and spec.name not in state.measured:
            message = _("%(label)s: the name uses %(typed)s, which is typed in this journal only.")
            names = {"label": localised(spec.label), "typed": value_text(spec, journal.header[spec.name])}
            yield _remark(Level.NOTE, message % names, source, journal.pk)


def _out_of_range_messages(state: SampleState, method: Method, header: dict[str, Any]) -> Iterator[str]:
    unfit = state.unfit_for(method, header)
    for spec in (spec for spec in method.form.fields if spec.name in unfit):
        message = _("%(label)s: the sample’s value is outside what this method accepts, so it is left out.")
        yield message % {"label": localised(spec.label)}


def _withholds(journal: Journal, classifier: Method) -> bool:
    method = registry().methods.get(journal.method_id)
    feeds_classifier = method is not None and not set(method.provides).isdisjoint(classifier.needs)
    return feeds_classifier and journal.result is not None and journal.result.error_count > 0


def _of_finding(finding: Finding, source: str, journal_id: int | None = None) -> Remark:
    clause = "" if finding.clause in source else finding.clause
    return _remark(finding.level, localised(finding.message), source, journal_id, clause)


def _remark(level: Level, message: str, source: str, journal_id: int | None = None, clause: str = "") -> Remark:
    return Remark(level.value, localised(level), message, source, clause, journal_id)
