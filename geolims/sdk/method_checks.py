"""The parts of `check_method` that go beyond the calculation: guidance, templates and AGS4 rows."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from jinja2 import Environment, TemplateSyntaxError

from .actions import Action, Ask, Programme
from .ags import STANDARD, row_fault
from .calendars import WorkingCalendar
from .methods import Method
from .numbers import InputError
from .parsing import parse_journal
from .results import Result

_MONDAY_MORNING = datetime(2026, 3, 2, 9, tzinfo=UTC)
_ACTIONS_TRIED = 12


def guidance_faults(method: Method) -> Iterator[str]:
    """Ask for the next actions of several journals, and walk the first steps of the example's test."""
    if method.next_actions is None or method.programme is None:
        if method.next_actions or method.programme:
            yield "it needs both next_actions and programme, or neither"
        return
    if faults := list(_programme_faults(method, method.programme)):
        yield from faults
        return
    unread = {name: value for name, value in method.example.items() if not _is_readings(method, name)}
    try:
        for typed in (method.example, method.starter, {}):
            _next_actions(method, typed, _MONDAY_MORNING)
        yield from _walk(method, method.programme, deepcopy(unread))
    except Exception as error:
        yield f"next_actions: {type(error).__name__}: {error}"


def template_faults(method: Method) -> Iterator[str]:
    for name in filter(None, (method.report, method.journal_report, method.page)):
        file = next((each for each in _template_paths(method, name) if each.is_file()), None)
        if file is None:
            yield f"template {name} is not in the plugin's templates folder"
            continue
        try:
            Environment().parse(file.read_text(encoding="utf-8"))
        except TemplateSyntaxError as error:
            yield f"template {name}, line {error.lineno}: {error.message}"


def ags_faults(method: Method, example: Result) -> Iterator[str]:
    if method.ags is None:
        return
    declared = {heading.name for heading in method.ags.headings}
    try:
        rows = list(method.ags.rows(example))
    except Exception as error:
        yield f"ags: {type(error).__name__}: {error}"
        return
    for row in rows:
        if fault := row_fault(row):
            yield f"ags: {fault}"
            continue
        for each in (row, *row.children):
            for name in each.cells.keys() - STANDARD[each.group].keys() - declared:
                yield f"ags: {name} is neither a heading of {each.group} nor declared"


def _is_readings(method: Method, name: str) -> bool:
    spec = method.form.get(name)
    return bool(spec and spec.readings)


def _columns(method: Method, table: str) -> set[str]:
    spec = method.form.get(table)
    return {column.name for column in spec.columns} if spec else set()


def _programme_faults(method: Method, programme: Programme) -> Iterator[str]:
    for name in programme.fields:
        if method.form.get(name) is None:
            yield f"programme: the journal has no field {name}"
    for name in sorted({programme.key, *programme.columns} - _columns(method, programme.table)):
        yield f"programme: the table {programme.table} has no column {name}"


def _next_actions(method: Method, typed: Mapping[str, Any], now: datetime) -> Sequence[Action]:
    """Return the actions, or none where the method says what its programme lacks. Any other exception is its fault."""
    journal = parse_journal(method.journal, typed).journal
    try:
        if journal is None or method.next_actions is None or method.programme is None:
            return []
        method.programme.specimens(journal)
        return list(method.next_actions(journal, now, WorkingCalendar(zone=UTC)))
    except InputError:
        return []


def _walk(method: Method, programme: Programme, journal: dict[str, Any]) -> Iterator[str]:
    """Do the earliest expected action again and again, as the bench would."""
    now, done = _MONDAY_MORNING, set[str]()
    for _step in range(_ACTIONS_TRIED):
        actions = _next_actions(method, journal, now)
        keys = [action.key for action in actions]
        faults = [fault for action in actions for fault in _action_faults(method, programme, action)]
        faults += [f"the key {key} is given twice" for key in keys if keys.count(key) > 1]
        faults += [f"{key} is offered again after it was done" for key in keys if key in done]
        yield from (f"next_actions: {fault}" for fault in faults)
        expected = min((each for each in actions if not each.optional), key=lambda each: each.due_at, default=None)
        if faults or expected is None:
            return
        now = max(now, expected.due_at) + timedelta(seconds=1)
        try:
            entry = expected.entry({ask.spec.name: _plausible_answer(ask) for ask in expected.asks}, now, "A trial")
        except InputError:
            return  # it asks for something that cannot be made up
        journal.setdefault(entry.table, []).append(entry.row)
        for row in journal.get(programme.table, []):
            if str(row.get(programme.key)) == expected.specimen:
                row.update(entry.setup)
        done.add(expected.key)


def _action_faults(method: Method, programme: Programme, action: Action) -> Iterator[str]:
    if not _is_readings(method, action.table):
        yield f"{action.key} writes to {action.table}, which is not a table of readings"
        return
    if action.due_at.tzinfo is None:
        yield f"{action.key} is due at a time with no zone"
    written = {*action.row, action.time_column, action.elapsed_column, action.reason_column} - {""}
    written |= {ask.spec.name for ask in action.asks if not ask.setup}
    set_up = {ask.spec.name for ask in action.asks if ask.setup}
    for table, names in ((action.table, written), (programme.table, set_up)):
        for name in sorted(names - _columns(method, table)):
            yield f"{action.key} writes {name}, which is not a column of {table}"
    action.title.dump()


def _plausible_answer(ask: Ask) -> object:
    if not ask.required or ask.spec.kind not in ("number", "integer"):
        return None
    if ask.previous is not None:
        return ask.previous
    if ask.plausible:
        return ask.plausible[0]
    lower_limit = ask.spec.above or ask.spec.minimum or Decimal(0)
    return max(Decimal(1), lower_limit + 1)


def _template_paths(method: Method, name: str) -> Iterator[Path]:
    """Yield the places for a template: a `templates` folder at or above the modules that define the method."""
    for part in (method.journal, method.calculate):
        file = getattr(sys.modules.get(getattr(part, "__module__", "")), "__file__", None)
        yield from (folder / "templates" / name for folder in (Path(file).parents if file else ()))
