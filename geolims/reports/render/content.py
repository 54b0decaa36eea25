"""A report's parts in one language, as the protocol and journal templates ask for them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from geolims.sdk import Basis, Finding, Level, Text, Translator, Unverified
from geolims.sdk.results import Table, Value
from geolims.sdk.text import display

from . import entries
from .entries import Fact
from .facts import Report
from .grids import Grid, PrintedColumn
from .thinning import grid_of_printed_rows, printed_rows

_ = Translator(__name__)

_PRINTED_APART = {"started_on", "finished_on", "departures", "remarks"}
_MOST_INPUT_ROWS_IN_PROTOCOL = 30


@dataclass(frozen=True)
class PrintedFinding:
    message: Text
    clause: str
    place: Text | None
    reason: str


class Content:
    """The sections of a protocol or a journal, ready to print. Templates know it as `page`.

    With `blank`, lines whose values are not known yet are kept, as room to write in.
    """

    def __init__(self, report: Report, language: str, *, blank: bool = False) -> None:
        self._report = report
        self._language = language
        self.blank = blank
        form, inputs = report.form, report.inputs
        self.subject = report.subject or entries.subject_in(form, inputs)
        self.equipment = entries.equipment_in(form, inputs) if report.equipment is None else report.equipment
        self.uses_equipment = bool(self.equipment) or entries.uses_equipment(form)

    def entered(self, name: str) -> object:
        """Return the value of one of the journal's header fields, or None if it is blank."""
        spec = self._report.form.get(name)
        return entries.entered(spec, self._report.inputs) if spec else None

    def origin(self) -> list[Fact]:
        """Return the lines about the client and the sample. Those that a protocol must have are kept when empty."""
        subject, fact = self.subject, self._fact
        started, finished = self._test_dates()
        return [
            *fact(_("Client"), subject.client, always=True, wide=True),
            *fact(_("Client’s contacts"), subject.client_contacts, wide=True),
            *fact(_("Site"), subject.site, always=True, wide=True),
            *fact(_("Structure"), subject.structure, always=self.blank, wide=True),
            *fact(_("Soil name"), subject.soil_name, always=self.blank, wide=True),
            *fact(_("Condition of the sample"), subject.condition, wide=True),
            *fact(_("Borehole or pit"), subject.location, always=True),
            *fact(_("Sampling depth, m"), subject.depth_m, always=True),
            *self._date(_("Date of sampling"), subject.sampled_on),
            *self._date(_("Date of receipt"), subject.received_on),
            *self._date(_("Test started"), started),
            *self._date(_("Test finished"), finished),
            *fact(_("Lab number"), subject.lab_number, always=True),
            *fact(_("Client’s sample number"), subject.reference),
            *fact(_("Geological unit"), subject.geological_unit),
            *fact(_("Sampled by"), subject.sampled_by),
        ]

    def method(self) -> list[Fact]:
        return [
            *self._fact(_("Test method"), self._report.method.standard, wide=True),
            *self._fact(_("Place of testing"), self._report.letterhead.address, wide=True),
        ]

    def conditions(self) -> list[Fact]:
        """Return the lines for the method's own header fields."""
        facts = [
            entries.header_fact(spec, self._report.inputs, self._language, blank=self.blank)
            for spec in self._report.form.header
            if spec.source != "records" and spec.name not in _PRINTED_APART
            if not (self.blank and spec.source == "lab")
        ]
        return [fact for fact in facts if fact.value or self.blank]

    def journal_tables(self) -> list[Grid]:
        """Return the journal's tables: as they were filled in, or with empty rows for a blank journal."""
        form, inputs = self._report.form, self._report.inputs
        if self.blank:
            tables = [table for table in form.tables if table.source != "lab"]
            return [entries.blank_grid(table, inputs, self._language) for table in tables]
        return _not_empty(entries.filled_grid(table, inputs, self._language) for table in form.tables)

    def specimen_tables(self) -> list[Grid]:
        """Return the typed tables that describe what was tested, for the protocol.

        Readings, calibrations, long tables and a table that the result restates under the same key stay in the
        journal.
        """
        form, inputs = self._report.form, self._report.inputs
        left_out = entries.calibration_tables(form) | {
            key for key, table in self._report.result.tables.items() if table.in_protocol
        }
        grids = [
            entries.filled_grid(table, inputs, self._language)
            for table in form.tables
            if not table.readings and table.source != "lab" and table.name not in left_out
            if len(inputs.get(table.name, [])) <= _MOST_INPUT_ROWS_IN_PROTOCOL
        ]
        return _not_empty(grids)

    def values(self, basis: str) -> list[Value]:
        """Return the result's values of one basis.

        A missing value is left out unless it has a remark; a finding says why it is missing.
        """
        items = self._report.result.values.values()
        return [item for item in items if item.basis == basis and (item.value is not None or item.remark)]

    def tables(self, basis: str, *, bench_aids: bool = False) -> list[Grid]:
        tables = [table for table in self._report.result.tables.values() if table.in_protocol or bench_aids]
        return _not_empty(self._grid(table) for table in tables if table.basis == basis)

    def bench_aids(self) -> list[Grid]:
        """Return the result's tables that help at the bench and are not part of the protocol."""
        tables = self._report.result.tables.values()
        return _not_empty(self._grid(table) for table in tables if not table.in_protocol)

    @property
    def unmeasured_bases(self) -> list[Basis]:
        return [basis for basis in Basis if basis != Basis.MEASURED]

    def findings(self, level: str) -> list[PrintedFinding]:
        """Return the findings of one level, without repeats."""
        printed = (self._printed(finding) for finding in self._report.result.findings if finding.level == level)
        return list(dict.fromkeys(printed))

    def unverified(self) -> Sequence[Unverified]:
        """Return what has not been checked against its standard, except what the lab has checked itself."""
        return [item for item in self._report.result.unverified if item.key not in self._report.checked]

    def _test_dates(self) -> tuple[object, object]:
        """Return the dates on which the test started and finished.

        In a document of 0.1.0, one that was not typed comes from the records, unless the test would then end before it
        began.
        """
        if self._report.test_days and not self.blank:
            return self._report.test_days
        started, finished = self.entered("started_on"), self.entered("finished_on")
        if self.blank or self._report.worked_between is None:
            return started, finished
        first, last = self._report.worked_between
        if isinstance(started, date):
            first = started
        if isinstance(finished, date):
            last = finished
        return (first, last) if first <= last else (started, finished)

    def _date(self, label: Text, day: object) -> list[Fact]:
        """Return the line of a date. An unknown one reads "not stated", except on a blank or a document of 0.1.0."""
        if day is None and self._report.test_days and not self.blank:
            day = _("not stated").render(self._language)
        return self._fact(label, day, always=True)

    def _fact(self, label: Text, value: object, *, always: bool = False, wide: bool = False) -> list[Fact]:
        """Return a list of one labelled line, or an empty list if there is no value and the line is optional."""
        shown = "" if value is None else display(value, self._language)
        return [Fact(label.render(self._language), shown, wide=wide)] if shown or always else []

    def _printed(self, finding: Finding) -> PrintedFinding:
        place = entries.place_of(self._report.form, finding.field) if finding.level == Level.ERROR else None
        reason = self._report.reasons.get(finding.code, "") if finding.level == Level.WARNING else ""
        return PrintedFinding(finding.message, finding.clause, place, reason)

    def _grid(self, table: Table) -> Grid:
        language, printed = self._language, printed_rows(len(table.rows))
        columns = [
            PrintedColumn(
                entries.heading(quantity, language),
                [quantity.show(table.rows[index][quantity.key], language) for index in printed],
                typed=not quantity.choices and any(isinstance(row[quantity.key], str) for row in table.rows),
                prose=any(isinstance(row[quantity.key], Text) for row in table.rows),
            )
            for quantity in table.columns
            if any(row[quantity.key] is not None for row in table.rows)
        ]
        remarks = [table.remark.render(language)] if table.remark else []
        return grid_of_printed_rows(
            table.key, table.title.render(language), columns, printed, len(table.rows), language, *remarks
        )


def _not_empty(grids: Iterable[Grid]) -> list[Grid]:
    return [grid for grid in grids if grid.parts]
