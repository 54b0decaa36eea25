"""Making a running test of any guided method: its example, begun some days ago and followed action by action."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import groupby
from typing import Any

from geolims import sdk
from geolims.journals.bench.selectors import programme_of
from geolims.journals.bench.services import start_guided_test
from geolims.journals.models import Reading, Result
from geolims.journals.selectors import inputs_of
from geolims.journals.services import save_journal, start_journal
from geolims.lab.calendar import working_calendar
from geolims.sdk import Action, Ask, InputError, Method, interpolate, parse_number
from geolims.sdk.actions import minutes_between
from geolims.sdk.stored_rows import stored_row

from .examples import sample_and_example
from .site import Site

_WORKING_DAYS = 2
_MOST_ACTIONS = 300


def add_running_test(site: Site, method: Method, *, now: datetime) -> None:
    """Add a guided test of the method that is still in progress.

    Its first specimen has been left since the last morning, so that something is due at whatever hour.
    """
    openings = _openings_until(now)
    begun = openings[-_WORKING_DAYS:][0]
    with sample_and_example(site, method, now=begun) as (sample, example):
        journal = start_journal(
            sample, method.id, author=site.technician, now=begun, typed=_before_the_test(method, example)
        )
    typed = inputs_of(Result.objects.get(journal=journal))
    set_up: dict[str, dict[str, Any]] = {}
    soil = _ExampleSoil(method, example)
    readings: list[Reading] = []
    for moment, action, entry in _replay_actions(method, typed, soil, moment=begun, left_at=openings[-1], now=now):
        stamp = {"author": site.technician, "observed_at": moment, "recorded_at": moment}
        readings.append(
            Reading(journal=journal, table=entry.table, cells=entry.row, position=len(readings) + 1, **stamp)
        )
        set_up.setdefault(action.specimen, {programme_of(method).key: action.specimen}).update(entry.setup)
    # Unlike `record_action`, this calculates once for all the readings, which keeps the demo quick to load.
    Reading.objects.bulk_create(readings)
    start_guided_test(journal, fields={}, specimens=list(set_up.values()), author=site.technician, now=begun)
    save_journal(journal, author=site.technician, now=now)


def _openings_until(now: datetime) -> list[datetime]:
    """Return the times at which the lab opened, from when the samples were received until now."""
    calendar = working_calendar()
    openings = [calendar.next_opening(now - timedelta(days=13))]
    while (following := calendar.next_opening(openings[-1])) <= now:
        openings.append(following)
    return openings


def _before_the_test(method: Method, example: Mapping[str, Any]) -> dict[str, Any]:
    """Return the example as it stood before the test began.

    It has no readings, and none of the specimens' seldom filled cells, among which are those of after the test.
    """
    programme = programme_of(method)
    tables = {table.name: table for table in method.form.tables}
    columns = tables[programme.table].columns
    kept = {column.name for column in columns if not column.secondary} | set(programme.columns)
    header = {name: value for name, value in example.items() if not (name in tables and tables[name].readings)}
    specimens = [{name: row[name] for name in row.keys() & kept} for row in example.get(programme.table, [])]
    return {**header, programme.table: specimens}


def _replay_actions(
    method: Method, typed: dict[str, Any], soil: "_ExampleSoil", *, moment: datetime, left_at: datetime, now: datetime
) -> Iterator[tuple[datetime, Action, sdk.Entry]]:
    """Yield each action with its time and its entry, short of those that would end the test.

    `typed` grows as a journal would.
    """
    programme, calendar = programme_of(method), working_calendar()
    specimens = {row[programme.key]: row for row in typed[programme.table]}
    until = dict.fromkeys(specimens, now)
    first_specimen = next(iter(specimens))
    until[first_specimen] = left_at
    for _count in range(_MOST_ACTIONS):
        actions = method.plan(typed, moment, calendar).actions
        routine = (each for each in actions if not (each.optional or each.ends or each.needs_reason))
        action = next((each for each in routine if each.due_at < until[each.specimen]), None)
        if action is None:
            return
        moment = max(moment, action.due_at)
        entry = action.entry(soil.answer(action, moment), moment)
        typed.setdefault(entry.table, []).append(stored_row(json.dumps(entry.row)))  # parsed once, not at each plan
        specimens[action.specimen].update(entry.setup)
        yield moment, action, entry


@dataclass
class _ExampleSoil:
    """Answers a guided test's questions as the example's specimens did."""

    method: Method
    example: Mapping[str, Any]
    at_start: dict[object, Decimal | None] = field(default_factory=dict)

    def answer(self, action: Action, moment: datetime) -> dict[str, Any]:
        return {
            ask.spec.name: self._set_up_value(action, ask) if ask.setup else self._reading(action, ask, moment)
            for ask in action.asks
        }

    def _set_up_value(self, action: Action, ask: Ask) -> Any:
        programme = programme_of(self.method)
        row = next(row for row in self.example[programme.table] if row[programme.key] == action.specimen)
        return row.get(ask.spec.name, _unchanged_answer(ask) if ask.required else None)

    def _reading(self, action: Action, ask: Ask, moment: datetime) -> Any:
        """Return a reading interpolated between the example's readings of this step.

        The scale is the fourth root of time, which makes the first minutes count most.
        """
        name, time = ask.spec.name, action.elapsed_column
        stretches = groupby(
            self.example.get(action.table, []), lambda row: name in row and _row_matches(row, action.row)
        )
        rows = next((list(rows) for matches, rows in stretches if matches), [])  # a later one would be an unloading
        if not rows:
            return _unchanged_answer(ask)
        if action.since is None or any(time not in row for row in rows):
            return rows[-1][name]
        start = self.at_start.setdefault((action.specimen, action.since, name), ask.previous)
        points = {Decimal(0): Decimal(rows[0][name]) if start is None else start}
        points |= {Decimal(row[time]).sqrt().sqrt(): Decimal(row[name]) for row in rows}
        value = interpolate(sorted(points.items()), minutes_between(action.since, moment).sqrt().sqrt())
        return rows[-1][name] if value is None else value.quantize(Decimal(rows[-1][name]))


def _unchanged_answer(ask: Ask) -> Decimal:
    """Return an answer that shows no change: the previous one, or zero."""
    return Decimal("0.00") if ask.previous is None else ask.previous


def _row_matches(row: Mapping[str, Any], cells: Mapping[str, Any]) -> bool:
    """Return whether the row agrees with these cells, in the columns that it has."""
    return all(_comparable(row[name]) == _comparable(cell) for name, cell in cells.items() if name in row)


@cache
def _comparable(cell: Any) -> object:
    with suppress(InputError):
        return parse_number(cell)
    return cell
