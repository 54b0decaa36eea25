"""A batch of rows against the project's samples: what would change, and then changing it, in a few queries."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from geolims.journals.flow import refresh_sample
from geolims.journals.models import Journal
from geolims.journals.state import state_from
from geolims.lab.users import User
from geolims.registry.plugins import catalogue
from geolims.reports.models import Report
from geolims.samples.models import Sample, SampleProperty
from geolims.samples.properties import entered_report, in_use, reported
from geolims.samples.services import register_samples, untested_status
from geolims.sdk import Method, Text, Translator
from geolims.sdk.results import Value

from ..ags.merging import merged
from ..records import GivenValue
from .first_values import insert_values
from .ground import Ground, kept_text, storable
from .matching import fingerprint, is_same, name_key
from .rows import Row, source_of

_ = Translator(__name__)

IMPORT = SampleProperty.Origin.IMPORT
_FACTS = ("depth_base_m", "sampled_on", "received_on", "kind", "description", "unit")
_SAMPLE_COLUMNS = (*_FACTS, "external_key", "external", "as_imported", "values", "status", "revision", "search_text")
_VALUE_COLUMNS = ("value", "source", "source_method", "author", "recorded_at", "as_reported")


@dataclass(frozen=True)
class Source:
    """The file being imported: what is the same for all its batches.

    `keys` are the properties that it has for any sample.
    """

    name: str
    keys: Collection[str]
    ground: Ground
    classifier: Method | None
    author: User | None
    now: datetime


@dataclass
class Batch:
    source: Source
    added: list[Row] = field(default_factory=list)
    updated: list[Sample] = field(default_factory=list)
    new_values: list[SampleProperty] = field(default_factory=list)
    changed_values: list[SampleProperty] = field(default_factory=list)
    dropped_values: list[int] = field(default_factory=list)
    with_journals: set[int] = field(default_factory=set)

    def plan(self, rows: Sequence[Row], ids: Sequence[int | None], *, writing: bool) -> None:
        known = [pk for pk in ids if pk]
        query = Sample.objects.select_related("unit").order_by("pk")
        samples = (query.select_for_update(of=["self"], no_key=True) if writing else query).in_bulk(known)
        held = defaultdict(list)
        for value in SampleProperty.objects.filter(sample__in=known):
            held[value.sample_id].append(value)
        journals = set(Journal.objects.filter(sample__in=known).values_list("sample", "status"))
        self.with_journals = {pk for pk, _status in journals}
        protocols = defaultdict(list)
        for sample_id, number in Report.objects.valid().filter(sample__in=known).values_list("sample", "number"):
            protocols[sample_id].append(number)
        for row, pk in zip(rows, ids, strict=True):
            if pk and pk in samples:
                self._plan_known(row, samples[pk], held[pk])
                if row.action == "updated" and (pk, Journal.Status.APPROVED) in journals:
                    row.report("note", _("Approved results stay. Those that used a changed value are marked stale."))
                if row.action == "updated" and protocols[pk]:
                    message = _(
                        "The sample has issued protocols: {numbers}. Any that this changes will need amendment.",
                        numbers=", ".join(protocols[pk]),
                    )
                    row.report("warning", message)
            elif writing:
                self._plan_new(row)

    def save(self) -> None:
        now = self.source.now
        if self.added:
            register_samples([row.sample for row in self.added if row.sample], now=now)
            insert_values(self.added, file_name=self.source.name, author=self.source.author, now=now)
        SampleProperty.objects.filter(pk__in=self.dropped_values).delete()
        SampleProperty.objects.bulk_create(self.new_values)
        SampleProperty.objects.bulk_update(self.changed_values, _VALUE_COLUMNS, batch_size=100)
        for sample in self.updated:
            Sample._meta.get_field("search_text").pre_save(sample, add=False)
        Sample.objects.bulk_update(self.updated, _SAMPLE_COLUMNS, batch_size=50)
        for sample in self.updated:
            if sample.pk in self.with_journals:
                refresh_sample(sample.pk, now=now)

    def _plan_new(self, row: Row) -> None:
        record, ground = row.record, self.source.ground
        facts = self._facts_of(row)
        row.sample = Sample(
            project=ground.project,
            reference=record.reference,
            location=ground.location(record.location, record.place),
            depth_m=record.depth_m,
            external_key=record.external_key,
            external=record.external,
            as_imported=_comparable_facts({**facts, "fingerprint": fingerprint(record)}),
            values=row.values,
            **facts,
        )
        self.added.append(row)

    def _facts_of(self, row: Row) -> dict[str, Any]:
        facts = {name: getattr(row.record, name) for name in _FACTS}
        return {**facts, "unit": self.source.ground.unit(row.record.unit, row.record.place)}

    def _value(self, sample: Sample, key: str, given: GivenValue) -> SampleProperty:
        return SampleProperty(sample=sample, key=key, origin=IMPORT, **self._cells(key, given))

    def _cells(self, key: str, given: GivenValue) -> dict[str, Any]:
        source = self.source
        cells = (given.value, source_of(given, source.name), given.method, source.author, source.now)
        return dict(zip(_VALUE_COLUMNS, (*cells, entered_report(key, given.value, given.conditions)), strict=True))

    def _plan_known(self, row: Row, sample: Sample, held: list[SampleProperty]) -> None:
        row.sample = sample
        facts_changed, values_changed = self._plan_facts(row, sample, held), self._plan_values(row, sample, held)
        used = in_use(held)
        for key, given in row.record.properties.items():
            if used[key].origin != IMPORT and not is_same(used[key].value, given.value):
                message = _(
                    "{name}: the laboratory's own value, from a journal or typed in, stays in use.",
                    name=catalogue().label_of(key),
                )
                row.report("warning", message, key)
        if values_changed and (used.keys() != row.record.properties.keys() or len(held) != len(used)):
            state = state_from(held, (), self.source.classifier, quickly=True)
            row.values = state.values
            for finding in state.classification.findings:
                if finding.level == "error":
                    row.report("warning", _("With the values that the sample has: {cause}", cause=finding.message))
        if values_changed:
            sample.values = row.values
        row.values = sample.values
        row.action = "updated" if facts_changed or values_changed else "unchanged"
        if row.action == "updated":
            sample.revision += 1
            if sample.status == Sample.Status.REGISTERED:
                sample.status = untested_status(sample)
            self.updated.append(sample)

    def _plan_facts(self, row: Row, sample: Sample, values: list[SampleProperty]) -> bool:
        """Update a sample's dates, description and other facts from the row, and return whether any changed.

        A fact follows the file while it is blank, or still what a file last gave.
        """
        record, given, held = row.record, self._facts_of(row), {name: getattr(sample, name) for name in _FACTS}
        new, current = _comparable_facts(given), _comparable_facts(held)
        differing = [name for name in new if new[name] != current.get(name)]
        taken = {name: given[name] for name in differing if current.get(name) in (None, sample.as_imported.get(name))}
        after = {**held, **taken}
        if after["sampled_on"] and after["received_on"] and after["received_on"] < after["sampled_on"]:
            taken = {name: value for name, value in taken.items() if name not in ("sampled_on", "received_on")}
        if "depth_base_m" in taken and taken["depth_base_m"] < (sample.depth_m or 0):
            del taken["depth_base_m"]
        for name in differing:
            if name not in taken:
                row.report("warning", kept_text(sample, name, given[name]))
        sample.as_imported |= _comparable_facts(taken)
        is_correction = {_file_of(value) for value in values if value.origin == IMPORT} == {self.source.name}
        external = record.external if is_correction else merged(sample.external, record.external)
        client = {"external_key": record.external_key, "external": external}
        taken |= {name: value for name, value in client.items() if value and value != getattr(sample, name)}
        for name, value in taken.items():
            setattr(sample, name, value)
        return bool(taken)

    def _plan_values(self, row: Row, sample: Sample, held: list[SampleProperty]) -> bool:
        """Plan the changes to a sample's imported values, and return whether there are any.

        `held` is left as the sample's values will be.
        """
        imported = {value.key: value for value in held if value.origin == IMPORT}
        changed = False
        for key, given in row.record.properties.items():
            value = imported.pop(key, None)
            if value is None:
                held.append(self._value(sample, key, given))
                self.new_values.append(held[-1])
            elif _differs(value, given):
                row.report("note", _change_text(value, given), key)
                for name, cell in self._cells(key, given).items():
                    setattr(value, name, cell)
                self.changed_values.append(value)
            else:
                continue
            changed = True
        for key, value in imported.items():
            if row.record.known_id or key not in self.source.keys:
                continue
            if _file_of(value) == self.source.name:
                row.report("warning", _("{name}: no longer in the file, so withdrawn.", name=catalogue().label_of(key)))
                self.dropped_values.append(value.pk)
                held.remove(value)
                changed = True
            else:
                message = _(
                    "{name}: not in this file; the value from {file} stays.",
                    name=catalogue().label_of(key),
                    file=value.source,
                )
                row.report("warning", message)
        return changed


def plan_names(row: Row, ground: Ground) -> None:
    """Check the length of a row's names, and plan its borehole and unit, which must exist before its sample can."""
    record = row.record
    storable(Sample, "reference", record.reference, record.place)
    ground.location(record.location, record.place)
    ground.unit(record.unit, record.place)


def _file_of(value: SampleProperty) -> str:
    return value.source.partition(" · ")[0]


def _differs(held: SampleProperty, given: GivenValue) -> bool:
    if not is_same(held.value, given.value) or held.source_method != given.method:
        return True
    return bool(given.conditions) and given.conditions != str(reported(held).remark or "")


def _change_text(held: SampleProperty, given: GivenValue) -> Text:
    old, new = (reported(SampleProperty(key=held.key, value=value)) for value in (held.value, given.value))
    if isinstance(old, Value) and isinstance(new, Value):
        return Text.plain("{name}: {old} → {new}", name=catalogue().label_of(held.key), old=old.value, new=new.value)
    return _("{name}: replaced by the file's.", name=catalogue().label_of(held.key))


def _comparable_facts(facts: dict[str, Any]) -> dict[str, str]:
    """Return the facts as JSON that can be compared, without blanks."""
    comparable = {}
    for name, value in facts.items():
        if value in (None, ""):
            continue
        if name == "unit":
            comparable[name] = name_key(value.code)
        elif name == "depth_base_m":
            comparable[name] = str(value.normalize())
        else:
            comparable[name] = str(value)
    return comparable
