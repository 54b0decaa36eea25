"""Writing and reading tables as lines of JSON, the same on every database.

The models used are those of the backup's own migrations.
"""

import json
from base64 import b64encode
from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from typing import Any

from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.state import ProjectState
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

from geolims.sdk import InputError, Translator

from ..schema import create_tables
from .archive import Archive, Manifest, Table, table_member_name, too_new
from .databases import Database

_ = Translator(__name__)

_BATCH = 500


def dump_records(archive: Archive, database: Database) -> set[str]:
    """Write every table into the archive, and return the names of the stored files that the records refer to."""
    files: set[str] = set()
    with database.snapshot():
        loader = MigrationLoader(connection)
        applied = sorted(key for key in loader.applied_migrations if key[0] in loader.migrated_apps)
        if not applied:
            raise nothing_to_back_up()
        if not _knows_migrations(loader, applied):
            raise InputError(_("The database belongs to a newer geolims. Make the backup with that version."))
        archive.manifest.migrations = applied
        for name, model in _tables(loader.project_state(_graph_nodes(loader, applied))).items():
            fields = _fields(model)
            table = Table(columns=list(fields), rows=0, last_id=database.last_id(model))
            archive.add(table_member_name(name), _lines(model, table))
            archive.manifest.tables[name] = table
            for field in fields.values():
                if isinstance(field, models.FileField):
                    files.update(filter(None, model._base_manager.values_list(field.attname, flat=True)))
    return files


def nothing_to_back_up() -> InputError:
    return InputError(_("There is no laboratory here to back up. Check GEOLIMS_HOME and GEOLIMS_DATABASE_URL."))


def require_known_migrations(manifest: Manifest) -> None:
    if not _knows_migrations(MigrationLoader(None), manifest.migrations):
        raise too_new(manifest.version)


def load_records(archive: Archive, database: Database) -> None:
    """Create the backup's tables in a database that has none, and fill them.

    The history's triggers come only with the `migrate` command that follows.
    """
    manifest = archive.manifest
    executor = MigrationExecutor(connection)
    targets = _graph_nodes(executor.loader, manifest.migrations)
    tables = _tables(create_tables(executor, targets, send_post_migrate=False))
    if tables.keys() != manifest.tables.keys():
        raise ValueError(", ".join(sorted(tables.keys() ^ manifest.tables.keys())))
    with transaction.atomic():
        for name, model in tables.items():
            _insert(archive, name, model)
        connection.check_constraints()
        for name, model in tables.items():
            if manifest.tables[name].last_id:
                database.set_last_id(model, manifest.tables[name].last_id)


def _knows_migrations(loader: MigrationLoader, migrations: list[tuple[str, str]]) -> bool:
    """Return whether this version has all these migrations, on their own or squashed."""
    replaced = {key for migration in loader.replacements.values() for key in migration.replaces}
    return set(migrations) <= loader.disk_migrations.keys() | replaced


def _graph_nodes(loader: Any, migrations: list[tuple[str, str]]) -> Any:
    """Return those of the migrations that are in the loader's graph, undoing squashes if need be."""
    if any(key not in loader.graph.nodes and key in loader.disk_migrations for key in migrations):
        loader.replace_migrations = False  # they have been squashed since
        loader.build_graph()
    return [key for key in migrations if key in loader.graph.nodes]


def _tables(state: ProjectState) -> dict[str, Any]:
    every = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in every if model._meta.managed and not model._meta.proxy}


def _fields(model: Any) -> dict[str, Any]:
    return {field.column: field for field in model._meta.local_concrete_fields if not field.generated}


def _lines(model: Any, table: Table) -> Iterator[bytes]:
    # JSON goes as its text, which tells JSON's null from SQL's.
    columns = [
        Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField) else field.attname
        for field in _fields(model).values()
    ]
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(_BATCH):
        table.rows += 1
        yield json.dumps(row, default=_as_text).encode() + b"\n"


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


def _insert(archive: Archive, name: str, model: Any) -> None:
    """Insert a table's rows by plain SQL.

    Saving a model would set its timestamps and search text anew, and add to the history.
    """
    table = archive.manifest.tables[name]
    quote = connection.ops.quote_name
    by_column = _fields(model)
    fields = [by_column[column] for column in table.columns]
    places = ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(name)} ({', '.join(map(quote, table.columns))}) VALUES ({places})"
    with archive.members.open(table_member_name(name)) as lines, connection.cursor() as cursor:
        while batch := list(islice(lines, _BATCH)):
            rows = [[_database_value(*cell) for cell in zip(fields, json.loads(line), strict=True)] for line in batch]
            cursor.executemany(statement, rows)
    if model._base_manager.count() != table.rows:
        raise ValueError(name)


def _database_value(field: Any, value: Any) -> Any:
    """Return a value from the backup in the form that the database takes."""
    if value is None or isinstance(field, models.JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)
