"""All that is known of a sample: its properties in use, and what its project's classification makes of them."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Case, When
from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language
from geolims.registry.plugins import registry
from geolims.registry.services import classifications
from geolims.samples.models import Project, Sample, SampleProperty
from geolims.samples.properties import in_use
from geolims.sdk import Method, Result, Text
from geolims.sdk.parsing import parse_journal
from geolims.sdk.properties import LIQUID_LIMIT, NAME

from .blanks import is_same, offered
from .models import Journal

_APPROVED_FIRST = Case(When(status=Journal.Status.APPROVED, then=0), default=1)


@dataclass(frozen=True)
class SampleState:
    properties: Mapping[str, SampleProperty]
    classifier: Method | None
    classification: Result
    measured: Mapping[str, Any]
    derived: Mapping[str, Any]

    @property
    def values(self) -> dict[str, Any]:
        """Where both have a key the derived value is used, so that no number contradicts the name."""
        return {**self.measured, **self.derived}

    def is_derived(self, key: str) -> bool:
        """False for what the classification only repeats, such as a declared kind of sand."""
        repeated = self.classifier and key in self.classifier.needs and self.measured.get(key) == self.derived.get(key)
        return key in self.derived and not repeated

    def offered_to(self, method: Method, typed: Mapping[str, Any]) -> dict[str, Any]:
        return offered(method, method.needs, self.known_to(method), typed)

    def known_to(self, method: Method) -> Mapping[str, Any]:
        """A classification gets measured values only: fed its own conclusions, it could never change its mind."""
        return self.measured if method.names_samples else self.values

    def unfit_for(self, method: Method, typed: Mapping[str, Any]) -> list[str]:
        """The needs that the sample has, and that stay blank because the journal's field cannot hold them."""
        known, fitting = self.known_to(method), self.offered_to(method, typed)
        return [key for key in method.needs if key in known and key not in fitting and key not in typed]

    def overridden_in(self, method: Method, header: Mapping[str, Any]) -> dict[str, Any]:
        """The sample's values that a journal's saved header replaces with different ones."""
        return {
            spec.name: value
            for key, value in self.offered_to(method, {}).items()
            if key in header and (spec := method.form.get(key)) and not is_same(spec, header[key], value)
        }


def classifier_of(project: Project) -> Method | None:
    """None when the chosen one is gone: samples are then left unnamed, not silently named by another standard."""
    if project.classification:
        return registry().methods.get(project.classification)
    return next(iter(classifications()), None)


def sample_state(sample: Sample) -> SampleState:
    classifier = classifier_of(sample.project)
    journals = Journal.objects.filter(sample=sample, method_id=classifier.id if classifier else "")
    approved_first = journals.exclude(status__in=Journal.VOID).order_by(_APPROVED_FIRST, "-pk")
    typed = approved_first.values_list("header", flat=True).first() or {}
    return classify(SampleProperty.objects.filter(sample=sample), classifier, typed)


def classify(
    values: Iterable[SampleProperty], classifier: Method | None, typed: Mapping[str, Any], *, for_showing: bool = True
) -> SampleState:
    """`typed` is the header of the sample's classification journal, if it has one. No database is used.

    A result that is not `for_showing` is much quicker, as its texts are not tried out.
    """
    properties = in_use(values)
    measured = {key: each.value for key, each in properties.items()}
    if classifier is None or not (measured or typed):
        return SampleState(properties, classifier, Result(), measured, {})
    journal = {**typed, **offered(classifier, classifier.needs, measured, typed)}
    result = classifier.run(journal) if for_showing else _run_quickly(classifier, journal)
    limit = properties.get(LIQUID_LIMIT.key)
    if limit and limit.source_method and limit.key not in typed and result[NAME.key] is not None:
        _mark_foreign_limit(result, limit.source_method)
    return SampleState(properties, classifier, result, measured, provided(classifier, result))


def _run_quickly(method: Method, typed: Mapping[str, Any]) -> Result:
    with suppress(Exception):  # `run` meets the same fault, and names it
        parsed = parse_journal(method.journal, typed)
        if parsed.journal is not None and not parsed.findings:
            return method.calculate(parsed.journal)
    return method.run(typed)


def _mark_foreign_limit(result: Result, method: str) -> None:
    """In the name itself, so that no list or document can show one without the other."""
    name = result.values[NAME.key]
    remark = in_every_language(gettext_noop("(liquid limit by another method: {method})"), method=method[:80])
    result.values[NAME.key] = replace(name, value=Text.join(" ", (name.value, remark)))


def provided(method: Method, result: Result) -> dict[str, Any]:
    """The sample properties that a result gives, as stored JSON. A result with an error gives none."""
    if result.has_errors:
        return {}
    values: dict[str, Any] = {}
    for key in method.provides:
        if result[key] is not None:
            values[key] = result.values[key].quantity.dump(result[key])
        elif (table := result.tables.get(key)) and table.rows:
            values[key] = [{column.key: column.dump(row[column.key]) for column in table.columns} for row in table.rows]
    return values
