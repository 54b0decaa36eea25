"""The four ways by which the ORM writes, each wrapped so that a change and its entry share a transaction.

Signals miss `update` and `bulk_create`, and a manager of our own would miss users, many-to-many links and cascades.
`bulk_update`, `SET_NULL` and related managers all end in these four. Models that are not tracked pass straight through.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import wraps
from inspect import signature
from typing import Any

from django.db import connections, router, transaction
from django.db.models import Model, QuerySet
from django.db.models.deletion import Collector

from .policy import Tracked, tracking_of
from .recording import batches, read_rows, record
from .signals import rows_written

Method = Callable[..., Any]


def install() -> None:
    """Wrap the ORM's writing methods. A second call changes nothing."""
    for owner, name, wrapper in (
        (Model, "save_base", _wrap_save),
        (QuerySet, "update", _wrap_update),
        (QuerySet, "bulk_create", _wrap_bulk_create),
        (Collector, "delete", _wrap_delete),
    ):
        original = getattr(owner, name)
        if not hasattr(original, "keeps_history"):
            wrapped: Any = wraps(original)(wrapper(original))
            wrapped.keeps_history = True
            setattr(owner, name, wrapped)


def _wrap_save(original: Method) -> Method:
    def save_base(self: Any, *args: Any, **options: Any) -> Any:
        tracked, only = tracking_of(type(self)), options.get("update_fields")
        if not tracked or (only and not tracked.records_any(only)):
            return original(self, *args, **options)
        using = options.get("using") or router.db_for_write(type(self), instance=self)
        with transaction.atomic(using, savepoint=False):
            before = read_rows(tracked, using, [] if self.pk is None else [self.pk], lock=True)
            original(self, *args, **options)
            record(tracked, using, before, read_rows(tracked, using, [self.pk]))
        return None

    return save_base


def _wrap_update(original: Method) -> Method:
    def update(self: Any, **values: Any) -> int:
        tracked = tracking_of(self.model)
        if not tracked or not tracked.records_any(values) or self.query.is_sliced or self.query.combinator:
            return original(self, **values)
        self._for_write = True
        using = self.db
        with transaction.atomic(using, savepoint=False):
            keys = list(self.order_by("pk").values_list("pk", flat=True))
            before = read_rows(tracked, using, keys, lock=True)
            # Where others write meanwhile, a row that has only now come to match would change unrecorded.
            rows = self.filter(pk__in=keys) if connections[using].features.has_select_for_update else self
            count = original(rows, **values)
            self._result_cache = None
            if count:
                record(tracked, using, before, read_rows(tracked, using, keys))
        return count

    return update


def _wrap_bulk_create(original: Method) -> Method:
    parameters = signature(original)

    def bulk_create(self: Any, objs: Iterable[Any], *args: Any, **options: Any) -> Any:
        tracked = tracking_of(self.model)
        if not tracked or not (objs := list(objs)):
            return original(self, objs, *args, **options)
        given = parameters.bind(self, objs, *args, **options).arguments
        self._for_write = True
        using = self.db
        with transaction.atomic(using, savepoint=False):
            if given.get("ignore_conflicts") or given.get("update_conflicts"):
                unique = list(given.get("unique_fields") or ())
                before = read_rows(tracked, using, _keys_that_may_conflict(tracked, using, objs, unique), lock=True)
                created = original(self, objs, *args, **options)
                record(
                    tracked,
                    using,
                    before,
                    read_rows(tracked, using, _keys_that_may_conflict(tracked, using, objs, unique)),
                )
            else:
                created = original(self, objs, *args, **options)
                for batch in batches(row.pk for row in created):
                    record(tracked, using, {}, read_rows(tracked, using, batch))
        return created

    return bulk_create


def _keys_that_may_conflict(tracked: Tracked, using: str, rows: list[Model], unique: list[str]) -> list[Any]:
    """Return the keys of the stored rows that share one column's value with any of `rows`.

    With conflicts the database does not say what it wrote, so all of these are compared.
    """
    name = unique[0] if unique else (tracked.parent or tracked.fields[0]).name
    column = "pk" if name == "pk" else tracked.model._meta.get_field(name).attname
    values = {getattr(row, column) for row in rows}
    stored = tracked.model._base_manager.using(using).values_list("pk", flat=True)
    keys = [key for batch in batches(values) for key in stored.filter(**{f"{column}__in": batch})]
    return [*keys, *stored.filter(**{column: None})] if None in values else keys


def _wrap_delete(original: Method) -> Method:
    def delete(self: Any) -> Any:
        keys_to_delete: dict[Any, set[Any]] = defaultdict(set)
        if not any(map(tracking_of, (*self.data, *(rows.model for rows in self.fast_deletes)))):
            return original(self)
        with transaction.atomic(self.using, savepoint=False):
            for model, instances in self.data.items():
                keys_to_delete[model].update(row.pk for row in instances)
            for rows in self.fast_deletes:
                if tracking_of(rows.model):
                    keys_to_delete[rows.model].update(rows.values_list("pk", flat=True))
            # First, while all that names them is still there.
            deleted = {}
            for model, keys in keys_to_delete.items():
                if tracked := tracking_of(model):
                    before = read_rows(tracked, self.using, sorted(keys), lock=True)
                    record(tracked, self.using, before, {})
                    deleted[tracked.model] = [(row, None, tracked.fields) for row in before.values()]
            counts = original(self)
            for model, changes in deleted.items():
                rows_written.send(model, changes=changes)
            return counts

    return delete
