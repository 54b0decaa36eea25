"""Stored changes as people read them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext as _

from geolims.lab.language import localised
from geolims.lab.roles import ROLES
from geolims.sdk import Text

from .cells import Line, cell_lines, cell_text, label_of, row_label, typed_text, value_lines
from .labels import Methods, field_name, kind_name, property_spec
from .models import Change
from .policy import by_label
from .recording import HIDDEN, person_name

_FIELD_KINDS = ((models.DateTimeField, "datetime"), (models.DateField, "date"), (models.DecimalField, "number"))


@dataclass(frozen=True)
class HistoryEntry:
    at: datetime
    who: str
    channel: str
    action: str
    kind: str
    title: str
    reason: str
    lines: list[Line]

    @property
    def action_name(self) -> str:
        return str(Change.Action(self.action).label)


def record_url(reference: str) -> str:
    """Return the URL of a record's history, from a reference such as `samples.sample:7`."""
    label, _colon, key = reference.partition(":")
    return reverse("history:record", args=[*label.split("."), key])


def entry_of(change: Change, methods: Methods) -> HistoryEntry:
    lines = list(_lines(change, methods))
    channel, kind = change.get_channel_display(), kind_name(change.model)
    return HistoryEntry(
        change.at, change.user_name, channel, change.action, kind, title_of(change), change.reason, lines
    )


def title_of(change: Change) -> str:
    """Return the name of the changed record. A property is named by its sample alone: its lines say which it is."""
    return change.title.partition(" · ")[0] if change.model == "samples.sampleproperty" else change.title


def entry_of_reading(reading: Any, methods: Methods) -> HistoryEntry:
    """Return a reading as an entry of the history. `reading.number` must be its row's number in its table."""
    table = next((spec for spec in methods.of_journal(str(reading.journal_id)) if spec.name == reading.table), None)
    old = reading.supersedes.cells if reading.supersedes else None
    new = None if reading.is_struck_out else reading.cells
    lines = list(cell_lines(old, new, table.columns if table else ()))
    action = "deleted" if reading.is_struck_out else "changed" if reading.supersedes else "added"
    who = person_name(reading.author) if reading.author else ""
    title = row_label(localised(table.label) if table else reading.table, reading.number)
    return HistoryEntry(reading.recorded_at, who, "", action, _("Row of readings"), title, reading.reason, lines)


def _lines(change: Change, methods: Methods) -> Iterator[Line]:
    """Yield a line for each value of a change that is worth showing."""
    old, new = change.before or {}, change.after or {}
    tracked = by_label().get(change.model)
    fields = {field.name: field for field in tracked.fields} if tracked else {}
    parent = tracked.parent.name if tracked and tracked.parent else ""
    for name in dict.fromkeys([*fields, *old, *new]):
        field, was, now = fields.get(name), old.get(name), new.get(name)
        is_edit = change.action == Change.Action.CHANGED
        if name not in old | new:
            continue
        # Of an added or deleted record, its parent and its unticked boxes go without saying.
        if not is_edit and (name == parent or was is False or now is False):
            continue
        if tracked and name == tracked.rules.reason and not was and now == change.reason:
            continue
        if tracked and name in tracked.hidden:
            if is_edit:
                yield Line(
                    field_name(field), "", _("changed; the value is not kept") if now == HIDDEN else _("removed")
                )
        elif change.model == "samples.sampleproperty" and name in ("key", "value"):
            yield from _property_lines(change, name)
        elif (change.model, name) == ("journals.journal", "header"):
            yield from cell_lines(was, now, methods.of_journal(change.key))
        elif (change.model, name) == ("registry.methodsetup", "settings"):
            yield from cell_lines(was, now, methods.of_setup(change.key))
        elif field is None or (isinstance(field, models.JSONField) and name != "failure"):
            yield from value_lines(was, now, None, field_name(field) if field else name)
        else:
            yield Line(field_name(field), _field_text(field, was, methods), _field_text(field, now, methods))


def _property_lines(change: Change, name: str) -> Iterator[Line]:
    old, new = change.before or {}, change.after or {}
    spec = property_spec((new or old)["key"], change.key)
    if name == "value":
        yield from value_lines(old.get(name), new.get(name), spec, label_of(spec))
    elif "value" not in old | new:
        yield Line(_("Which property"), "", label_of(spec))


def _field_text(field: models.Field, value: Any, methods: Methods) -> str:
    if value is None or isinstance(value, bool):
        return cell_text(value)
    if isinstance(value, dict):
        if field.name == "failure":
            return localised(Text.load(value))
        return str(ROLES.get(value["title"], value["title"]) if field.name == "group" else value["title"])
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if field.name in ("method_id", "owner_id", "source", "classification"):
        return methods.title(value)
    return typed_text(value, next((kind for base, kind in _FIELD_KINDS if isinstance(field, base)), "text"))
