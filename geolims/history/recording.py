"""Turning rows as they were and as they are into entries."""

import json
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db import connections
from django.utils import timezone

from geolims.lab.users import User
from geolims.sdk.cells import fold

from .context import current_actor
from .models import Change
from .policy import Tracked
from .signals import rows_written

Rows = Mapping[Any, Any]  # instances by primary key

HIDDEN = "***"
_BATCH = 900  # under the oldest SQLite's limit on parameters
_TITLE_LENGTH = 300
_OWN_COLUMNS = ("action", "model", "key", "title", "search_text", "owner", "before", "after", "reason")
_COMMON_COLUMNS = ("at", "user_key", "user_name", "channel")


def batches(items: Iterable[Any]) -> Iterator[list[Any]]:
    listed = list(items)
    return (listed[start : start + _BATCH] for start in range(0, len(listed), _BATCH))


def read_rows(tracked: Tracked, using: str, keys: Iterable[Any], *, lock: bool = False) -> dict[Any, Any]:
    """Read rows from the database, by primary key. An instance in memory may be stale, or hold what was never saved."""
    keys = list(keys)
    if not keys:
        return {}
    rows = tracked.model._base_manager.using(using).filter(tracked.rules.only)
    rows = rows.order_by("pk") if len(keys) > 1 else rows.order_by()  # an ordering is slow for Django to compile
    if lock:
        rows = rows.select_for_update(no_key=True)
    return {row.pk: row for batch in batches(keys) for row in rows.filter(pk__in=batch)}


def person_name(user: User) -> str:
    """Return the user's full name, or else the username."""
    return str(getattr(user, "get_full_name", str)() or user.get_username())


def record(tracked: Tracked, using: str, before: Rows, after: Rows) -> None:
    """Write an entry for each row that differs between `before` and `after`. The caller holds a transaction."""
    changes = []
    for key in {**before, **after}:
        old, new = before.get(key), after.get(key)
        fields = _changed_fields(tracked, old, new)
        if fields is not None:
            changes.append((old, new, fields))
    if not changes:
        return
    _load_links(tracked, using, [row for old, new, _fields in changes for row in (old, new) if row is not None])
    _insert(using, [_entry(tracked, *change) for change in changes])
    if after:  # a deletion is recorded before it happens, so its hook sends the signal
        rows_written.send(tracked.model, changes=changes)


def _changed_fields(tracked: Tracked, old: Any, new: Any) -> list[Any] | None:
    """Return the fields to record: those that differ, or all filled ones of an added or deleted row.

    None means that the row needs no entry.
    """
    if old is None or new is None:
        row = new if old is None else old
        return [field for field in tracked.fields if getattr(row, field.attname) not in (None, "", b"", {}, [])]
    return [field for field in tracked.fields if getattr(old, field.attname) != getattr(new, field.attname)] or None


def _load_links(tracked: Tracked, using: str, rows: list[Any]) -> None:
    """Load the records that the rows link to, with one query for each foreign key.

    A link may lead nowhere yet, as constraints are checked at commit.
    """
    for field in (field for field in tracked.fields if field.is_relation):
        keys = {getattr(row, field.attname) for row in rows} - {None}
        related = field.related_model._base_manager.using(using).order_by()
        targets = related.in_bulk(keys, field_name=field.target_field.name)
        for row in rows:
            field.set_cached_value(row, targets.get(getattr(row, field.attname)))


def _entry(tracked: Tracked, old: Any, new: Any, fields: list[Any]) -> tuple[Any, ...]:
    """Return one entry's values, in the order of `_OWN_COLUMNS`."""
    row = old if new is None else new
    action = "added" if old is None else "deleted" if new is None else "changed"
    owner, title = f"{tracked.label}:{row.pk}", "" if row._meta.auto_created else str(row)
    parent = tracked.parent
    if parent:
        owner = f"{parent.related_model._meta.label_lower}:{getattr(row, parent.attname)}"
        parent_title = str(parent.get_cached_value(row) or "")
        if parent_title not in title:
            title = f"{parent_title} · {title}" if title else parent_title
    title = title[:_TITLE_LENGTH]
    stored = (getattr(new, field.name, "") for field in fields if field.name == tracked.rules.reason)
    reason = str(next(filter(None, stored), current_actor().reason)).replace("\0", "").strip()
    sides = [None if side is None else _fields_as_json(tracked, side, fields) for side in (old, new)]
    return action, tracked.label, str(row.pk), title, fold(title), owner, *sides, reason


def _fields_as_json(tracked: Tracked, row: Any, fields: list[Any]) -> str:
    naming = tracked.rules.named_by
    values = {naming: getattr(row, naming)} if naming else {}
    for field in fields:
        value = getattr(row, field.attname)
        if field.name in tracked.hidden:
            value = HIDDEN if value else None
        elif field.is_relation and value is not None:
            target = field.get_cached_value(row) or value
            value = {"key": value, "title": person_name(target) if hasattr(target, "get_username") else str(target)}
        values[field.name] = value
    return json.dumps(values, default=_as_text, ensure_ascii=False, separators=(",", ":"))


def _as_text(value: Any) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _insert(using: str, entries: list[tuple[Any, ...]]) -> None:
    """Store the entries under the current actor.

    Plain SQL is several times quicker than `bulk_create` for the rows of a large import.
    """
    connection, actor = connections[using], current_actor()
    user = actor.user() if callable(actor.user) else actor.user
    who = (str(user.pk), person_name(user)[:_TITLE_LENGTH]) if user and user.is_authenticated else ("", "")
    at = connection.ops.adapt_datetimefield_value(timezone.now())
    common = (at, *who, str(actor.channel))
    columns = [connection.ops.quote_name(name) for name in (*_OWN_COLUMNS, *_COMMON_COLUMNS)]
    marks = ", ".join(["%s"] * len(columns))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {Change._meta.db_table} ({', '.join(columns)}) VALUES ({marks})",
            [(*entry, *common) for entry in entries],
        )
