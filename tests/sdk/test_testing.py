import json
from dataclasses import replace
from decimal import Decimal

import pytest

from geolims.sdk import AgsRow, AgsTest, Journal, Method, Quantity, Result, Text, field
from geolims.sdk.testing import check_case, check_method
from tests.journals.guiding import daily_plugin

WORDS = Text.of(en="Mass", ru="Масса")
MASS = Quantity.number("mass_g", WORDS, step="0.1")


class Weighing(Journal):
    mass_g: Decimal | None = field(WORDS)


def calculate(journal):
    result = Result()
    result.report(MASS, journal.mass_g)
    result.tabulate("masses", WORDS, [MASS], [(journal.mass_g,)])
    result.note("weighed", WORDS)
    return result


def needs_a_mass(journal):
    return calculate(journal) if journal.mass_g > 0 else Result()


METHOD = Method(
    id="weighing",
    title=WORDS,
    standard=Text.plain("ISO 1"),
    journal=Weighing,
    calculate=calculate,
    provides=["mass_g", "masses"],
    example={"mass_g": 1.25},
)


def test_a_case_lists_every_difference(tmp_path):
    check_case(METHOD, {"journal": {"mass_g": "1,25"}, "expect": {"values": {"mass_g": 1.3}, "findings": ["weighed"]}})
    expect = {
        "values": {"mass_g": 1.2},
        "tables": {"masses": [{"mass_g": 2}, {}]},
        "errors": ["too_light"],
        "findings": ["dusty"],
        "no_findings": ["weighed"],
        "value": {},
    }
    file = tmp_path / "wrong.json"
    file.write_text(json.dumps({"method": "weighing", "journal": {"mass_g": 1.25}, "expect": expect}))
    with pytest.raises(AssertionError) as failure:
        check_case(METHOD, file)
    assert [line.strip() for line in str(failure.value).splitlines()] == [
        "weighing differs from wrong.json:",
        "expect.value: not a part of a case",
        "values.mass_g: expected 1.2, got 1.3",
        "tables.masses: expected 2 rows, got 1",
        "tables.masses[0].mass_g: expected 2, got 1.3",
        "errors: expected ['too_light'], got []",
        "missing finding dusty",
        "unwanted finding weighed",
    ]


def test_an_unexpected_error_fails_a_case():
    with pytest.raises(AssertionError, match="invalid_input at “mass_g”"):
        check_case(METHOD, {"journal": {"mass_g": "heavy"}, "expect": {}})


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"example": {}}, "no example"),
        ({"example": {"mass_g": "heavy"}}, "example: invalid_input"),
        ({"starter": {"volume": 1}}, "starter: invalid_input"),
        ({"calculate": needs_a_mass}, "empty journal: plugin_failed"),
        ({"provides": ["volume"]}, "provides volume"),
        ({"needs": ["volume"]}, "needs volume"),
        ({"names_samples": True}, "has no name"),
        ({"instructions": [Text.plain("Weigh it")]}, "not translated to Russian: 'Weigh it'"),
    ],
)
def test_each_breach_of_the_contract_is_named(change, fault):
    check_method(METHOD)
    with pytest.raises(AssertionError, match=fault):
        check_method(replace(METHOD, **change))


GUIDED = replace(daily_plugin.register_methods()[0], example={"specimens": [{"id": "1"}]})


def changed(**changes):
    return lambda *state: [replace(action, **changes) for action in daily_plugin.next_actions(*state)][:1]


def fails_later(journal, now, calendar):
    assert len(journal.readings) < 2, "the second morning"
    return daily_plugin.next_actions(journal, now, calendar)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"next_actions": lambda *_state: 1 / 0}, "next_actions: ZeroDivisionError"),
        ({"next_actions": lambda *_state: None}, "next_actions: TypeError"),
        ({"next_actions": fails_later}, "the second morning"),
        ({"next_actions": changed(table="specimens")}, "not a table of readings"),
        ({"next_actions": changed(time_column="when")}, "writes when, which is not a column of readings"),
        ({"next_actions": changed(key="same")}, "same is offered again"),
        ({"programme": None}, "both next_actions and programme"),
        ({"programme": replace(GUIDED.programme, columns=["ring"])}, "has no column ring"),
        ({"report": "daily/lost.html"}, "template daily/lost.html is not in"),
        ({"page": "daily/lost.html"}, "template daily/lost.html is not in"),
        ({"ags": AgsTest(lambda _result: [AgsRow("CONG", {"CONG_NEW": 1})])}, "CONG_NEW is neither"),
        ({"ags": AgsTest(lambda _result: [AgsRow("CONS", {})])}, "CONS is not an AGS4 group of specimens"),
    ],
)
def test_broken_guidance_templates_and_ags_rows_fail_the_check(changes, fault):
    with pytest.raises(AssertionError) as sound:
        check_method(GUIDED)  # its labels have no Russian
    assert fault not in str(sound.value)
    with pytest.raises(AssertionError, match=fault):
        check_method(replace(GUIDED, **changes))
