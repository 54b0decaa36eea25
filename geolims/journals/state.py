"""A sample's state: the values in use, the journal that names it, and whether the name is provisional."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language
from geolims.registry.plugins import registry
from geolims.registry.services import classifications
from geolims.samples.models import Project, Sample, SampleProperty
from geolims.samples.properties import are_rivals, in_use, reported
from geolims.sdk import Basis, Method, Result, Text
from geolims.sdk.parsing import parse_journal
from geolims.sdk.properties import LIQUID_LIMIT, NAME
from geolims.sdk.results import Table, Value

from .blanks import is_same, offered
from .models import Journal
from .models import Result as StoredResult

_SAMPLE_KIND = "sample_kind"


@dataclass(frozen=True)
class ValueInUse:
    """One property of a sample, with its label and unit. `stored` is None if the classification derives it."""

    key: str
    reported: Value | Table
    stored: SampleProperty | None
    is_unapproved: bool

    @property
    def is_measured(self) -> bool:
        return self.reported.basis == Basis.MEASURED


@dataclass(frozen=True)
class SampleState:
    """All that is known of a sample. Pages, documents, exports and the API all read it from here.

    properties: of the stored values, the one that is used for each key.
    classifier, classification: the project's standard, and what it makes of those values.
    naming_journal: the sample's journal of that standard whose fields the classification has taken, if it has one.
    sample_kind: undisturbed or disturbed, for a journal that asks. Only `sample_state` sets it.
    stored: all the stored values, used or not.
    """

    properties: Mapping[str, SampleProperty]
    classifier: Method | None
    classification: Result
    naming_journal: Journal | None = None
    sample_kind: str = ""
    stored: Sequence[SampleProperty] = ()

    @cached_property
    def measured(self) -> dict[str, Any]:
        """The stored values in use, as stored JSON."""
        return {key: each.value for key, each in self.properties.items()}

    @cached_property
    def derived(self) -> dict[str, Any]:
        """What the classification gives, as stored JSON, less the tabulated values that a measured one outranks."""
        given = provided(self.classifier, self.classification) if self.classifier else {}
        return {key: value for key, value in given.items() if not self.is_outranked(key)}

    @property
    def values(self) -> dict[str, Any]:
        """All the values in use, as stored JSON. A derived one wins, so that no number contradicts the name."""
        return {**self.measured, **self.derived}

    @cached_property
    def in_use(self) -> dict[str, ValueInUse]:
        """All the values in use, with their labels and sources. The derived ones come first."""
        items = {
            key: ValueInUse(key, self.classified(key), None, self.is_provisional)
            for key in self.derived
            if self.is_derived(key)
        }
        for stored in sorted(self.properties.values(), key=lambda each: each.pk):
            if stored.key not in items:
                items[stored.key] = ValueInUse(stored.key, reported(stored), stored, stored.is_unapproved)
        return items

    @property
    def name(self) -> Text | None:
        return self.classification[NAME.key] if NAME.key in self.derived else None

    @cached_property
    def is_provisional(self) -> bool:
        """True if the name, and all else that is derived, rests on a journal that is not approved."""
        if self.classifier is None:
            return False
        journal = self.naming_journal
        if journal and journal.is_open:
            return True
        inputs = (key for key in self.classifier.needs if not (journal and key in journal.header))
        return any(self.properties[key].is_unapproved for key in inputs if key in self.properties)

    @cached_property
    def contested(self) -> list[str]:
        """The keys that different methods give differently, and for which nobody has chosen."""
        unchosen = (used for used in self.properties.values() if not used.chosen)
        return sorted(
            used.key
            for used in unchosen
            if any(are_rivals(used, other) and other.value != used.value for other in self.stored)
        )

    def seen_by(self, journal: Journal) -> "SampleState":
        """Return the state as it will be once this journal is approved.

        A journal is calculated from that, so that its own approval cannot change its inputs.
        """
        own = (each for each in self.stored if journal.pk and each.journal_id == journal.pk)
        if all(self.properties[each.key] is each for each in own):
            return self
        return self._with(in_use(self.stored, as_approved=journal.pk).values(), self.naming_journal)

    def approved_only(self) -> "SampleState":
        """Return the state as it would be without the journals that are not approved."""
        naming_journal = None if self.naming_journal and self.naming_journal.is_open else self.naming_journal
        return self._with([each for each in self.stored if not each.is_unapproved], naming_journal)

    def _with(self, values: Iterable[SampleProperty], naming_journal: Journal | None) -> "SampleState":
        state = state_from(values, filter(None, [naming_journal]), self.classifier)
        return replace(state, sample_kind=self.sample_kind)

    def classified(self, key: str) -> Value | Table:
        """Return a value or table as the classification reports it."""
        result = self.classification
        return result.values[key] if result[key] is not None else result.tables[key]

    def is_outranked(self, key: str) -> bool:
        """Tell whether the classification looks a value up in a table, though the sample has it measured."""
        looked_up = self.classification.values.get(key) or self.classification.tables.get(key)
        is_measured = key in self.properties and self.properties[key].is_measured
        return is_measured and looked_up is not None and looked_up.basis != Basis.MEASURED

    def is_derived(self, key: str) -> bool:
        """Tell whether the classification works a value out. It only repeats some, such as a declared kind of sand."""
        repeated = self.classifier and key in self.classifier.needs and self.measured.get(key) == self.derived.get(key)
        return key in self.derived and not repeated

    def offered_to(self, method: Method, typed: Mapping[str, Any]) -> dict[str, Any]:
        """Return the sample's values that fill the blanks of a journal of this method."""
        known = {**self.known_to(method), **self._derived_from(method, typed), _SAMPLE_KIND: self.sample_kind or None}
        return offered(method, [*method.needs, _SAMPLE_KIND], known, typed)

    def _derived_from(self, method: Method, typed: Mapping[str, Any]) -> dict[str, Any]:
        """Derive again what follows from the values that a journal types over the sample's.

        Otherwise it would print the sample's plasticity index beside its own limits.
        """
        if self.classifier is None or method.names_samples:
            return {}
        inputs = [key for key in self.classifier.needs if key in method.needs and key in self.measured and key in typed]
        own = offered(self.classifier, inputs, typed, {})
        if all(value == self.measured[key] for key, value in own.items()):
            return {}
        overriding = [
            SampleProperty(key=key, value=value, origin=SampleProperty.Origin.TYPED) for key, value in own.items()
        ]
        kept = [each for key, each in self.properties.items() if key not in own]
        derived = self._with([*kept, *overriding], self.naming_journal).derived
        return {key: derived.get(key) for key in self.derived if self.is_derived(key)}

    def changed_since(self, result: StoredResult, method: Method) -> dict[str, Any]:
        """Return the sample's present value, or None, for each input of a frozen result that has since changed.

        What only a later version of the method takes is no change of the sample.
        """
        present = self.offered_to(method, result.header)
        keys = [key for key in {**result.from_sample, **present} if result.from_sample.get(key) != present.get(key)]
        return {key: present.get(key) for key in keys if result.method.form.get(key)}

    def known_to(self, method: Method) -> Mapping[str, Any]:
        """Return the values that a method may take.

        A classification gets measured ones only: fed its own conclusions, it could never change its mind.
        """
        return self.measured if method.names_samples else self.values

    def unfit_for(self, method: Method, typed: Mapping[str, Any]) -> list[str]:
        """Return the needs that the sample has, and that stay blank because the journal's field cannot hold them."""
        known, fitting = self.known_to(method), self.offered_to(method, typed)
        return [key for key in method.needs if key in known and key not in fitting and key not in typed]

    def overridden_in(self, method: Method, header: Mapping[str, Any]) -> dict[str, Any]:
        """Return the sample's values that a journal's saved header replaces with different ones."""
        return {
            spec.name: value
            for key, value in self.offered_to(method, {}).items()
            if key in header and (spec := method.form.get(key)) and not is_same(spec, header[key], value)
        }


def classifier_of(project: Project) -> Method | None:
    """Return the standard that names a project's samples.

    None when the chosen one is gone: samples are then left unnamed, not silently named by another standard.
    """
    if project.classification:
        return registry().methods.get(project.classification)
    return next(iter(classifications()), None)


def sample_state(sample: Sample) -> SampleState:
    """Read a sample's state from the database. `project_states` reads many at once."""
    classifier = classifier_of(sample.project)
    journals = Journal.objects.filter(sample=sample, method_id=classifier.id if classifier else "")
    state = state_from(SampleProperty.objects.filter(sample=sample), journals, classifier)
    return replace(state, sample_kind=sample.kind)


def state_from(
    values: Iterable[SampleProperty], journals: Iterable[Journal], classifier: Method | None, *, quickly: bool = False
) -> SampleState:
    """Work a sample's state out from its stored values and its journals, with no query.

    `quickly` skips trying out the classification's texts, for a caller that goes through thousands of samples.
    """
    values = list(values)
    properties = in_use(values)
    naming_journal = _naming_journal(journals, classifier)
    typed = naming_journal.header if naming_journal else {}
    if classifier is None or not (properties or typed):
        return SampleState(properties, classifier, Result(), naming_journal, stored=values)
    measured = {key: each.value for key, each in properties.items()}
    inputs = {**typed, **offered(classifier, classifier.needs, measured, typed)}
    result = _run_quickly(classifier, inputs) if quickly else classifier.run(inputs)
    limit = properties.get(LIQUID_LIMIT.key)
    if limit and limit.source_method and limit.key not in typed and result[NAME.key] is not None:
        _mark_foreign_limit(result, limit.source_method)
    return SampleState(properties, classifier, result, naming_journal, stored=values)


def _naming_journal(journals: Iterable[Journal], classifier: Method | None) -> Journal | None:
    """Pick the newest approved journal of the classification, or else the newest open one.

    So a retest changes nothing until it is approved.
    """
    own = [each for each in journals if classifier and each.method_id == classifier.id]
    live = [each for each in own if each.status not in Journal.VOID]
    return max(live, key=lambda each: (not each.is_open, each.pk), default=None)


def _run_quickly(method: Method, typed: Mapping[str, Any]) -> Result:
    with suppress(Exception):  # `run` meets the same fault, and names it
        parsed = parse_journal(method.journal, typed)
        if parsed.journal is not None and not parsed.findings:
            return method.calculate(parsed.journal)
    return method.run(typed)


def _mark_foreign_limit(result: Result, method: str) -> None:
    """Say in the name itself that its liquid limit is another method's, so that nothing shows it unmarked."""
    name = result.values[NAME.key]
    remark = in_every_language(gettext_noop("(liquid limit by another method: {method})"), method=method[:80])
    result.values[NAME.key] = replace(name, value=Text.join(" ", (name.value, remark)))


def provided(method: Method, result: Result) -> dict[str, Any]:
    """Return the sample properties that a result gives, as stored JSON. A result with an error gives none."""
    if result.has_errors:
        return {}
    values: dict[str, Any] = {}
    for key in method.provides:
        if result[key] is not None:
            values[key] = result.values[key].quantity.dump(result[key])
        elif (table := result.tables.get(key)) and table.rows:
            values[key] = [{column.key: column.dump(row[column.key]) for column in table.columns} for row in table.rows]
    return values
