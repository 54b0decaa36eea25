"""A sample's properties, each with all its values and where they come from, in the active language."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.history.recording import person_name
from geolims.journals.models import Journal
from geolims.journals.state import SampleState
from geolims.lab.language import current_language, localised
from geolims.lab.users import User
from geolims.registry.plugins import catalogue
from geolims.reports.render.entries import heading
from geolims.samples.models import PropertyChoice, Sample, SampleProperty
from geolims.samples.properties import latest_choices, reported
from geolims.sdk import Basis
from geolims.sdk.properties import NAME
from geolims.sdk.results import Table, Value

_TABLE_ROWS_ABREAST = 13
_LONGEST_DESIGNATION = 30


@dataclass(kw_only=True)
class Line:
    """One value of one property. A table has `strips` instead: its columns laid as rows, each led by its heading."""

    key: str
    label: str
    basis: str
    remark: str
    value: str = ""
    symbol: str = ""
    unit: str = ""
    strips: list[list[list[str]]] = field(default_factory=list)
    origin: str = ""
    recorded: str = ""
    journal_id: int | None = None
    caution: str = ""
    unapproved: str = ""  # says so, if it is from a journal that is not approved, or is derived from one
    in_use: bool = True
    standing: str = ""  # whether it is used and why; empty when it is the only value
    choice_id: int | None = None  # the stored value, if it can be chosen


def property_groups(sample: Sample, state: SampleState, journals: Mapping[int, Journal]) -> list[dict[str, Any]]:
    """Group the lines: what was measured or derived, then what was only looked up."""
    lines = list(_lines(sample, state, journals))
    groups = [
        {
            "measured": basis is Basis.MEASURED,
            "title": _("Properties") if basis is Basis.MEASURED else localised(basis),
            "lines": [vars(line) for line in lines if line.basis == basis],
        }
        for basis in Basis
    ]
    return [group for group in groups if group["lines"]]


def name_caution(state: SampleState) -> str:
    """Return the mark for the name and all else that is derived; empty unless it is provisional."""
    return _("from unapproved values") if state.is_provisional else ""


def line_of(key: str, item: Value | Table) -> Line:
    language = current_language()
    line = Line(key=key, label="", basis=item.basis.value, remark=localised(item.remark or ""))
    if isinstance(item, Table):
        line.label, line.strips = localised(item.title), _strips(item, language)
    else:
        quantity = item.quantity
        line.label, line.symbol, line.unit = localised(quantity.label), quantity.symbol, localised(quantity.unit or "")
        line.value = quantity.show(item.value, language)
    return line


def _lines(sample: Sample, state: SampleState, journals: Mapping[int, Journal]) -> Iterator[Line]:
    stored = list(sample.properties.select_related("author").order_by("pk"))
    choices = latest_choices(sample)
    for key in dict.fromkeys([*catalogue(), *state.derived, *(each.key for each in stored)]):
        rivals = [each for each in stored if each.key == key]
        if not state.is_derived(key):
            yield from _stored_lines(rivals, state, choices.get(key), journals)
        elif key != NAME.key:
            yield from _derived_lines(key, state, [_stored_line(each, journals) for each in rivals])


def _derived_lines(key: str, state: SampleState, rivals: Sequence[Line]) -> Iterator[Line]:
    line = line_of(key, state.classified(key))
    wording = (
        _("Derived by %(standard)s")
        if line.basis == Basis.MEASURED
        else _("Looked up when classifying by %(standard)s")
    )
    line.origin = wording % {"standard": localised(state.classifier and state.classifier.standard)}
    line.standing = _("used: the name rests on it") if rivals else ""
    line.unapproved = name_caution(state)
    yield line
    for rival in rivals:
        rival.in_use, rival.standing = False, pgettext("passport", "not used")
        yield rival


def _stored_lines(
    values: Sequence[SampleProperty],
    state: SampleState,
    choice: PropertyChoice | None,
    journals: Mapping[int, Journal],
) -> Iterator[Line]:
    for value in sorted(values, key=lambda each: each != state.properties[each.key]):
        line, used = _stored_line(value, journals), state.properties[value.key]
        if value != used:
            line.in_use, line.standing, line.choice_id = False, pgettext("passport", "not used"), value.pk
            if used.is_measured and not value.is_measured:
                line.choice_id = None
        elif value.key in state.contested:
            line.standing, line.choice_id = _("used until one is chosen"), value.pk
        elif choice and not choice.is_of(value):
            line.standing = _("used while the chosen source gives no value")
        elif choice:
            line.standing = _("used by choice: %(who)s") % {"who": _author_and_time(choice.author, choice.chosen_at)}
        elif len(values) > 1:
            line.standing = _("used")
        yield line


def _stored_line(value: SampleProperty, journals: Mapping[int, Journal]) -> Line:
    line = line_of(value.key, reported(value))
    journal = journals.get(value.journal_id or 0)
    if journal and journal.result:
        line.origin, line.journal_id = journal_name(journal), journal.pk
        line.recorded = _author_and_time(journal.created_by, value.recorded_at)
        line.caution = _("inputs changed") if journal.is_stale else ""
        line.unapproved = _("not approved") if value.is_unapproved else ""
    else:
        line.origin = ": ".join(filter(None, [str(value.get_origin_display()), value.source]))
        line.recorded = _author_and_time(value.author, value.recorded_at)
    return line


def journal_name(journal: Journal) -> str:
    """Name a journal by its standard, or by its method where the standard has a title in place of a designation."""
    standard = localised(journal.result.method.standard) if journal.result else journal.method_id
    if journal.result and len(standard) > _LONGEST_DESIGNATION:
        standard = localised(journal.result.method.title)
    return _("%(standard)s, journal %(number)s") % {"standard": standard, "number": journal.pk}


def _author_and_time(user: User | None, moment: datetime) -> str:
    return ", ".join([*([person_name(user)] if user else []), localised(timezone.localtime(moment))])


def _strips(table: Table, language: str) -> list[list[list[str]]]:
    strips = []
    for start in range(0, len(table.rows), _TABLE_ROWS_ABREAST):
        rows = table.rows[start : start + _TABLE_ROWS_ABREAST]
        strip = []
        for column in table.columns:
            cells = [column.show(row[column.key], language) for row in rows]
            strip.append([heading(column, language), *cells])
        strips.append(strip)
    return strips
