"""What a plugin can use is described, in the section where an author looks for it."""

import inspect
import re
from datetime import UTC, datetime

import pytest

from geolims import sdk
from geolims.sdk.classification import Rules
from geolims.sdk.testing import check_method
from tests.docs.public import PUBLIC_MODULES, ROOT, hook_names, public_names

REFERENCE = ROOT / "docs/plugins/reference.md"


def section(heading):
    """With the pages of docs/methods that it links to."""
    found = re.search(rf"^#+ {re.escape(heading)}\n(.*?)(?=^#|\Z)", REFERENCE.read_text("utf-8"), re.M | re.S)
    assert found, f"{REFERENCE.name} has no section “{heading}”"
    linked = re.findall(r"\]\((\.\./methods/[\w-]+\.md)", found.group(1))
    return "\n".join([found.group(1), *((REFERENCE.parent / link).read_text("utf-8") for link in linked)])


def undescribed(names, text):
    prose = re.sub(r"```.*?```", "", text, flags=re.S)
    return set(names) - set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", prose))))


def test_a_name_counts_only_as_inline_code():
    text = "plain, `call(option=)`, `longer_name`\n```python\nlisted\n```"
    assert undescribed(["plain", "call", "option", "longer", "listed"], text) == {"plain", "longer", "listed"}


def test_every_name_of_the_sdk():
    assert not undescribed(sdk.__all__, REFERENCE.read_text("utf-8"))


@pytest.mark.parametrize("module", PUBLIC_MODULES, ids=lambda module: module.__name__)
def test_every_name_of_a_public_module(module):
    assert not undescribed(public_names(module), section(module.__name__))


def test_every_hook():
    names = hook_names()
    assert names and not undescribed(names, section("Hooks"))


@pytest.mark.parametrize("name", ["Method", "Property", "Study", "field", "table", "Equipment"])
def test_every_option_and_no_other(name):
    first_column = " ".join(re.findall(r"^\| (`.*?) \|", section(name), re.M))
    assert set(re.findall(r"\w+", first_column)) == {
        option for option in inspect.signature(getattr(sdk, name)).parameters if not option.startswith("_")
    }


@pytest.mark.parametrize("name", ["Figure", "Axis", "Series", "Mark"])
def test_every_option_of_a_figure(name):
    row = re.search(rf"^\| `{name}` .*", section("Figures"), re.M).group()
    assert not undescribed(inspect.signature(getattr(sdk, name)).parameters, row)


def test_every_option_of_a_classification():
    assert not undescribed(inspect.signature(Rules).parameters, section("geolims.sdk.classification"))


def test_every_block_of_the_report_templates():
    source = "".join((ROOT / f"templates/reports/{name}.html").read_text() for name in ("base", "protocol", "journal"))
    blocks = re.findall(r"{% block (\w+)", source)
    assert blocks and not undescribed(blocks, section("Report templates"))


def test_the_worked_guided_test_passes_the_kit_and_runs_to_its_end():
    names = {}
    exec(re.search(r"```python\n(.*?)```", section("Guided tests"), re.S)[1], names)
    method, calendar = names["METHOD"], sdk.WorkingCalendar(zone=UTC)
    check_method(method)
    journal, now = {"specimens": [{"id": "1"}], "readings": []}, datetime(2026, 3, 6, 10, tzinfo=UTC)
    for dial in ("0", "0,4", "0,5", "0,5"):
        [action] = method.plan(journal, now, calendar).actions
        now = action.due_at
        journal["readings"].append(action.entry({"dial_mm": dial}, now).row)
    assert method.plan(journal, now, calendar) == sdk.Plan([])
    assert (now.day, str(method.run(journal)["swell_mm"])) == (11, "0.50")
