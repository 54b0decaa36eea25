"""Guided tests: what the bench does next, and what doing it writes into the journal."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal
from typing import Any

from .calendars import in_utc
from .cells import dump_cell, is_blank, parse_cell
from .curves import Point
from .forms import FieldSpec
from .numbers import InputError, round_to
from .text import Text, Translator

_ = Translator(__name__)

# Codes of the findings by which a method says that a test was given up, or is not yet over.
BROKEN_OFF, UNFINISHED = "test_abandoned", "test_unfinished"


@dataclass(frozen=True, kw_only=True)
class Ask:
    """One value that the technician types.

    spec: the column, with its name, label, unit and range.
    setup: it goes into the specimen's own row (a dial zero, a final mass), not into the action's new row.
    previous: the value last time, to show beside the box.
    plausible: the least and greatest value to expect. One outside is still recorded, once the technician confirms it.
    """

    spec: FieldSpec
    required: bool = True
    setup: bool = False
    previous: Decimal | None = None
    plausible: tuple[Decimal, Decimal] | None = None


@dataclass(frozen=True)
class Entry:
    """What doing an action writes, as stored JSON.

    row: to append to the readings table `table`.
    setup: cells to set in the row of `Programme.table` whose `Programme.key` is the action's specimen.
    doubts: implausible values. Show them and have them confirmed before writing.
    """

    table: str
    row: dict[str, Any]
    setup: dict[str, Any]
    doubts: list[Text]


@dataclass(frozen=True, kw_only=True)
class Action:
    """One thing to do to one specimen. A specimen whose test is not over has at least one that is not `optional`.

    key: unique in its journal, at most 100 characters. It stays the same until the action is done, and then never
        comes back unless what it wrote is struck out. So a repeated request finds its key gone.
    due_at: in UTC. An action that was missed keeps its time; it may also be done early, and records the true time.
    grace: it is overdue once this long has passed since `due_at`.
    apparatus, occupies: the apparatus's number, and whether the specimen is in it, or goes into it with this action.
    optional: an alternative that is never due and never reminded of: an extra reading, moving on early, abandoning.
    table, row: the readings table that gets a row, and the cells of that row that are known beforehand.
    asks: what the technician types, in order. With none, the action is only confirmed.
    time_column, zone: the column gets the moment of observation, as that zone's clock shows it.
    since, elapsed_column: the column gets the true minutes from `since` to the observation.
    not_before: an observation cannot be earlier than this, nor than `since`.
    needs_reason, reason_column: a departure from the standard, and the column that keeps its reason.
    plot: the current step so far, as (minutes, settlement in mm).
    ends: the specimen's test is over once this is done, and its apparatus is free.
    """

    key: str
    specimen: str
    title: Text
    due_at: datetime
    table: str
    row: Mapping[str, Any] = field(default_factory=dict)
    detail: Text | None = None
    clause: str = ""
    grace: timedelta = timedelta(minutes=30)
    apparatus: str | None = None
    occupies: bool = True
    optional: bool = False
    asks: Sequence[Ask] = ()
    time_column: str = ""
    zone: tzinfo = UTC
    since: datetime | None = None
    elapsed_column: str = ""
    not_before: datetime | None = None
    needs_reason: bool = False
    reason_column: str = ""
    plot: Sequence[Point] = ()
    ends: bool = False

    def entry(self, typed: Mapping[str, object], observed_at: datetime, reason: str = "") -> Entry:
        """Return what doing this action writes into the journal; nothing is changed here.

        `typed` is by column name, as typed; other names are ignored. Raises `InputError` with the cause.
        """
        observed_at = in_utc(observed_at)
        if any(limit and observed_at < limit for limit in (self.since, self.not_before)):
            raise InputError(_("The time must be later than what was last recorded for the specimen."))
        if self.needs_reason and not reason.strip():
            raise InputError(_("This departs from the standard, so it needs a reason."))
        entry = Entry(self.table, {name: dump_cell(cell) for name, cell in self.row.items()}, {}, [])
        for ask in self.asks:
            value = _read(ask, typed.get(ask.spec.name))
            if value is not None:
                (entry.setup if ask.setup else entry.row)[ask.spec.name] = dump_cell(value)
                entry.doubts.extend(_doubts(ask, value))
        if self.time_column:
            entry.row[self.time_column] = dump_cell(observed_at.astimezone(self.zone))
        if self.elapsed_column and self.since:
            entry.row[self.elapsed_column] = dump_cell(minutes_between(self.since, observed_at))
        if self.reason_column and reason.strip():
            entry.row[self.reason_column] = reason.strip()
        return entry


@dataclass(frozen=True, kw_only=True)
class Programme:
    """What the form that starts a guided test asks. It shows what the journal already holds.

    fields: header fields, in order.
    columns: columns of the specimens' table, asked for each specimen.
    specimens: pure, from the journal with `fields` filled in to the rows that its scheme needs: those that it has
        and the scheme uses, and new ones. Only `key` and what the scheme decides (the role) are given.
    table, key, apparatus: the specimens' table, and its columns for a specimen's name and its apparatus's number.
    """

    fields: Sequence[str]
    columns: Sequence[str]
    specimens: Callable[[Any], Sequence[Mapping[str, Any]]]
    table: str = "specimens"
    key: str = "id"
    apparatus: str = "apparatus"


@dataclass(frozen=True)
class Plan:
    """The next actions of a guided test, or the problem that stops it.

    `actions` has the expected ones first, by time. With neither actions nor a `problem`, the test is over.
    """

    actions: Sequence[Action] = ()
    problem: Text | None = None


def minutes_between(start: datetime, end: datetime) -> Decimal:
    """Return the true time between two moments, to 0.01 min."""
    seconds = Decimal(str((in_utc(end) - in_utc(start)).total_seconds()))
    return Decimal(f"{round_to(seconds / 60, '0.01').normalize():f}")


def _read(ask: Ask, typed: object) -> Any:
    if is_blank(typed):
        if ask.required:
            raise InputError(_("{label}: fill it in.", label=ask.spec.label))
        return None
    try:
        return parse_cell(ask.spec, typed)
    except InputError as error:
        raise InputError(Text.join(": ", (ask.spec.label, error.message))) from error


def _doubts(ask: Ask, value: Any) -> list[Text]:
    if ask.plausible is None or ask.plausible[0] <= value <= ask.plausible[1]:
        return []
    low, high = ask.plausible
    message = _("{value} is an unlikely jump; from {low} to {high} was expected.", value=value, low=low, high=high)
    return [Text.join(": ", (ask.spec.label, message))]
