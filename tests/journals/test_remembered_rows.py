"""Rows are parsed once a process. Whatever happens to a journal, its result equals one calculated from nothing."""

import json
from copy import deepcopy
from decimal import Decimal

import pytest
from django.db import transaction
from pydantic import field_validator

from geolims import sdk
from geolims.journals.calculation import calculate
from geolims.journals.models import Reading
from geolims.journals.readings import ReadingChange
from geolims.journals.selectors import inputs_of, typed_journal
from geolims.journals.services import save_journal, start_journal
from geolims.journals.state import sample_state
from geolims.registry.plugins import registry
from geolims.sdk import WorkingCalendar, parsing
from geolims.sdk.stored_rows import stored_row

LABEL = sdk.Text.plain("x")


@pytest.fixture
def method():
    return registry().method("gost-23161")


@pytest.fixture
def journal(sample, method, now):
    return start_journal(sample, method.id, author=None, now=now, typed=method.example)


def as_stored(journal):
    return {
        name: [stored_row(json.dumps(row)) for row in value] if isinstance(value, list) else value
        for name, value in journal.items()
    }


def test_the_result_equals_a_cold_calculation_after_every_kind_of_change(journal, method, now):
    last = method.example["readings"][-1]
    outputs = []

    def save(*entries, **options):
        result = save_journal(journal, author=None, now=now, entries=entries, **options).result
        cold = json.loads(json.dumps(inputs_of(result)))
        assert result.output == method.run(cold).dump()
        assert result.output not in outputs[-1:], "the step changed nothing, so it proves nothing"
        outputs.append(result.output)
        return journal.readings.latest("pk")

    def reading(minutes, dial, **options):
        return ReadingChange("readings", {**last, "elapsed_min": minutes, "dial1_mm": dial}, **options)

    save()
    with transaction.atomic():  # SQLite gives the next row the same id
        save(reading("500", "4.50"))
        transaction.set_rollback(True)
    added = save(reading("500", "4.70"))
    corrected = save(reading("500", "4.90", replaces=added.pk, reason="misread"))
    save(ReadingChange("readings", {}, replaces=corrected.pk, reason="another specimen's"))

    # Behind this process's back: as another process adds a row, and as a restored backup changes one.
    cells = reading("600", "5.10").cells
    other = Reading.objects.create(
        journal=journal, table="readings", position=999, cells=cells, observed_at=now, recorded_at=now
    )
    save()
    Reading.objects.filter(pk=other.pk).update(cells={**cells, "dial1_mm": "5.30"})
    save()

    save(reading("700", None))
    assert "incomplete_row" in {finding["code"] for finding in outputs[-1]["findings"]}
    save(reading("600", "5.40"))  # its finding points past the incomplete row
    save(
        header={**journal.header, "specimens": journal.header["specimens"][:1]},
        revision=journal.revision,
        reason="spoilt",
    )
    assert "invalid_input" in {finding["code"] for finding in outputs[-1]["findings"]}


def test_only_a_new_reading_is_parsed(journal, method, now, monkeypatch):
    parsed, parse = [], parsing._parse_alone
    monkeypatch.setattr(parsing, "_parse_alone", lambda kind, row: parsed.append(row) or parse(kind, row))
    cells = {**method.example["readings"][-1], "elapsed_min": "431.25"}
    save_journal(journal, author=None, now=now, entries=[ReadingChange("readings", cells)])
    assert parsed == [cells]


def test_a_shared_row_cannot_be_changed_but_its_copy_can(journal, method, now):
    typed = typed_journal(journal)
    before = calculate(journal, method, typed, sample_state(journal.sample), now=now).result.dump()
    with pytest.raises(TypeError):
        typed["readings"][-1]["dial1_mm"] = "9"
    deepcopy(typed)["readings"][-1]["dial1_mm"] = "9"
    assert (
        calculate(journal, method, typed_journal(journal), sample_state(journal.sample), now=now).result.dump()
        == before
    )


def test_every_method_calculates_remembered_rows_as_typed_ones():
    for method in registry().methods.values():
        typed = parsing.clean_cells(method.form.fields, method.example)[0]
        for _time in range(2):
            assert method.run(as_stored(typed)).dump() == method.run(typed).dump(), method.id


def journal_class(**limits):
    class Weighing(sdk.Row):
        mass_g: Decimal | None = sdk.field(LABEL, **limits)

    class Weighings(sdk.Journal):
        rows: list[Weighing] = sdk.table(LABEL, readings=True)

    return Weighings


def test_a_new_version_of_a_plugin_parses_the_same_rows_by_its_own_rules():
    stored = as_stored({"rows": [{"mass_g": "5"}, {"mass_g": "50.0"}, {"mass_g": "50"}]})
    old = parsing.parse_journal(journal_class(), stored)
    assert [str(row.mass_g) for row in old.journal.rows] == ["5", "50.0", "50"]
    new = parsing.parse_journal(journal_class(maximum=10), stored)
    assert (new.journal, [finding.field for finding in new.findings]) == (None, ["rows.1.mass_g", "rows.2.mass_g"])


def test_a_journals_own_validator_still_gets_cells():
    class Filtered(journal_class()):
        @field_validator("rows", mode="before")
        @classmethod
        def without_zeros(cls, rows):
            return [row for row in rows if row["mass_g"] != "0"]

    stored = as_stored({"rows": [{"mass_g": "0"}, {"mass_g": "5"}]})
    assert [row.mass_g for row in parsing.parse_journal(Filtered, stored).journal.rows] == [5]


def test_a_logged_step_is_sketched_from_its_first_reading_to_its_last(method, now):
    last = method.example["readings"][-1]
    logged = [{**last, "elapsed_min": str(minutes)} for minutes in range(421, 1421)]
    typed = {**method.example, "readings": [*method.example["readings"], *logged]}
    plot = next(each.plot for each in method.plan(typed, now, WorkingCalendar()).actions if each.specimen == "2")
    times = [minutes for minutes, _travel in plot]
    assert (times[0], times[-1], times) == (5, 1420, sorted(set(times))) and len(times) <= 120
