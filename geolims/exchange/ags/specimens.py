"""A sample's test rows: the client's as they came, and our own for each value in use that those do not give."""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import count, starmap
from typing import Any

from geolims.journals.models import Journal
from geolims.registry.plugins import registry
from geolims.samples.models import SampleProperty
from geolims.samples.properties import reported
from geolims.sdk import AgsRow, InputError, Translator, parse_number
from geolims.sdk.ags import row_fault
from geolims.sdk.conversion import ags_spelling
from geolims.sdk.results import Table

from .cells import cell_of, number_in
from .dictionary import LIMITS, OTHER, TESTS, Cells, ags_test_of, carried_in
from .syntax import Row
from .values import properties_of

_ = Translator(__name__)


class Specimens:
    """One sample's test rows.

    `rows` are by group, without the sample's key. `is_draft` if any is from a journal not yet approved.
    """

    def __init__(
        self, kept: Mapping[str, Any], values: Mapping[str, SampleProperty], journals: Sequence[Journal], depth: str
    ) -> None:
        self.rows: dict[str, list[Cells]] = {group: [dict(row) for row in kept.get(group, ())] for group in TESTS}
        self._journals = {journal.pk: journal for journal in journals}
        self._values = {key: value for key, value in values.items() if value.is_measured}
        self._depth = depth
        self.is_draft = any(self._is_open(value.journal_id) for value in self._values.values())
        given = properties_of({name: [Row(name, 0, row) for row in rows] for name, rows in self.rows.items()}, [])
        # The values in use that the client's rows do not give, less those that have been written.
        self._new = {
            key: value
            for key, value in self._values.items()
            if value.origin != SampleProperty.Origin.IMPORT
            or key not in given
            or not _is_same_value(given[key].value, value.value)
        }
        self._add_limits()
        self._add_grading()
        self._add_tests()
        for group in TESTS:
            self._add_values(group)
        elsewhere = {*LIMITS, "grading", *carried_in("SAMP").values()}
        for key in sorted(self._new.keys() - elsewhere):
            self._add_other(self._new[key])

    def _is_open(self, journal_id: int | None) -> bool:
        journal = self._journals.get(journal_id or 0)
        return journal is not None and (journal.status != Journal.Status.APPROVED or journal.is_stale)

    def _add(self, group: str, cells: Cells) -> Cells:
        taken = {row.get("SPEC_REF") for row in self.rows[group]}
        references = (f"L{number}" for number in count(1))
        reference = next(name for name in references if name not in taken)
        key = {"SPEC_REF": reference, "SPEC_DPTH": self._depth}
        self.rows[group].append(key | cells)
        return key

    def _mark_in_use(self, group: str, by_heading: Mapping[str, SampleProperty]) -> Cells:
        """Return the method, remark and status of a row of values in use, and take that mark from its rivals."""
        values = list(by_heading.values())
        for row in self.rows[group]:
            if row.keys() & by_heading.keys() & carried_in(group).keys():
                row.pop(f"{group}_USED", None)
        is_open = any(self._is_open(value.journal_id) for value in values)
        if is_open:
            status = "Draft"
        elif all(value.journal_id for value in values):
            status = "Approved"
        else:
            status = ""
        return {
            f"{group}_METH": "; ".join(dict.fromkeys(filter(None, map(self._method, values)))),
            f"{group}_REM": "; ".join(filter(None, starmap(_remark, by_heading.items()))),
            f"{group}_USED": "Y" if self.rows[group] else "",
            "TEST_STAT": status,
        }

    def _method(self, value: SampleProperty) -> str:
        journal = self._journals.get(value.journal_id or 0)
        return _standard_of(journal) if journal else value.source_method

    def _take(self, group: str, journal_id: int | None) -> Cells:
        """Return the cells of one source's values that this group carries, and count those values as written."""
        keys = {heading: key for heading, key in carried_in(group).items() if key in self._new}
        values = {
            heading: self._new.pop(key) for heading, key in keys.items() if self._new[key].journal_id == journal_id
        }
        if not values:
            return {}
        return {heading: cell_of(value.value) for heading, value in values.items()} | self._mark_in_use(group, values)

    def _add_limits(self) -> None:
        values = {key: self._values[key] for key in LIMITS if key in self._values and self._values[key].value}
        if not values or not self._new.keys() & LIMITS:
            return
        liquid, plastic = (cell_of(values[key].value) if key in values else "" for key in LIMITS[:2])
        if "non_plastic" in values:
            limits = {"LLPL_PI": "NP", "LLPL_PL": plastic} if plastic else {"LLPL_PL": "NP"}
        else:
            upper, lower = number_in(liquid), number_in(plastic)
            limits = {"LLPL_PL": plastic, "LLPL_PI": cell_of(upper - lower) if upper and lower else ""}
        is_western = any(value.source_method for value in values.values())
        self._unmark("LLPL")
        marks = self._mark_in_use("LLPL", values) | {"LLPL_GOST": "" if is_western else "Y"}
        self._add("LLPL", {"LLPL_LL": liquid} | limits | marks)

    def _unmark(self, group: str) -> None:
        for row in self.rows[group]:
            row.pop(f"{group}_USED", None)

    def _add_grading(self) -> None:
        if grading := self._new.get("grading"):
            self._unmark("GRAG")
            key = self._add(
                "GRAG", self._mark_in_use("GRAG", {"GRAT": grading}) | self._take("GRAG", grading.journal_id)
            )
            points = {parse_number(point["size_mm"]): point["passing_pct"] for point in grading.value}
            for size in sorted(points):
                self.rows["GRAT"].append(key | {"GRAT_SIZE": cell_of(size), "GRAT_PERP": cell_of(points[size])})

    def _add_tests(self) -> None:
        """Add the specimens that methods describe. A test's values in use stand on the row of its first specimen."""
        for journal in self._journals.values():
            for row in _rows_of(journal):
                is_open = self._is_open(journal.pk)
                self.is_draft |= is_open
                method_and_status = {
                    f"{row.group}_METH": _standard_of(journal),
                    "TEST_STAT": "Draft" if is_open else "Approved",
                }
                values = self._take(row.group, journal.pk)
                specimen = self._add(row.group, _cells_of(row) | method_and_status | values)
                for child in row.children:
                    self.rows[child.group].append(specimen | _cells_of(child))

    def _add_values(self, group: str) -> None:
        """Add a row for each source of the values that this group's headings carry."""
        sources = dict.fromkeys(self._new[key].journal_id for key in carried_in(group).values() if key in self._new)
        for journal_id in sources:
            self._add(group, self._take(group, journal_id))

    def _add_other(self, value: SampleProperty) -> None:
        item = reported(value)
        label, unit = (item.title, None) if isinstance(item, Table) else (item.quantity.label, item.quantity.unit)
        rivals = [row for row in self.rows[OTHER] if row.get("XPRO_KEY") == value.key]
        for row in rivals:
            row.pop("XPRO_USED", None)
        cells = {
            "XPRO_KEY": value.key,
            "XPRO_DESC": str(label),
            "XPRO_VAL": json.dumps(value.value) if isinstance(item, Table) else cell_of(item.value),
            "XPRO_UNIT": ags_spelling(unit),
        }
        self._add(OTHER, cells | self._mark_in_use(OTHER, {"XPRO_VAL": value}) | {"XPRO_USED": "Y" if rivals else ""})


def _rows_of(journal: Journal) -> list[AgsRow]:
    """Return the rows that a journal's method makes of its result. A journal with an error has none."""
    if journal.result is None or journal.result.error_count:
        return []
    try:
        rows = list(ags_test_of(registry().methods.get(journal.method_id)).rows(journal.result.calculated))
        if fault := next(filter(None, map(row_fault, rows)), None):
            raise TypeError(fault)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        message = _(
            "The plugin of method {id} failed to export journal {number} ({cause}).",
            id=journal.method_id,
            number=journal.pk,
            cause=cause,
        )
        raise InputError(message) from error
    return rows


def _cells_of(row: AgsRow) -> Cells:
    return {heading: cell_of(cell) for heading, cell in row.cells.items()}


def _remark(heading: str, value: SampleProperty) -> str:
    """Say what a value holds for, such as the pressure of a collapse strain."""
    remark = reported(value).remark if value.as_reported else None
    return f"{heading}: {remark}" if remark else ""


def _standard_of(journal: Journal) -> str:
    return str(journal.result.method.standard) if journal.result else journal.method_id


def _is_same_value(first: object, second: object) -> bool:
    def plain(value: object) -> object:
        if isinstance(value, list):
            return sorted((Decimal(point["size_mm"]), Decimal(point["passing_pct"])) for point in value)
        number = number_in(str(value))
        return value if number is None else number

    return plain(first) == plain(second)
