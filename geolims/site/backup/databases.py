"""The steps of backup and restore that differ between SQLite and PostgreSQL."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.db import DatabaseError, connection, transaction

from geolims.sdk import InputError, Translator

from ..environment.connections import check_connections

_ = Translator(__name__)

# Starting geolims, or trying to log in, fills these in a lab that nobody has used.
_AUTOMATIC_TABLE_PREFIXES = (
    "django_",
    "auth_permission",
    "auth_group",
    "axes_",
    "geolims_health_",
    "history_",
    "registry_",
    "lab_laboratory",
)


def _run(statement: str, *parameters: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else []


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)


def _has_records() -> bool:
    """Return whether anyone has stored anything, beyond what geolims fills in by itself."""
    tables = [name for name in connection.introspection.table_names() if not name.startswith(_AUTOMATIC_TABLE_PREFIXES)]
    return any(_run(f"SELECT 1 FROM {_quoted(name)} LIMIT 1") for name in tables)


class SQLite:
    def __init__(self) -> None:
        self.file = Path(connection.settings_dict["NAME"]).resolve()

    def exists(self) -> bool:
        return self.file.exists()

    def has_data(self) -> bool:
        try:
            return self.exists() and _has_records()
        except DatabaseError:  # a damaged file may hold anything
            return True

    def require_idle(self) -> None:
        """Do nothing: the lock on the data folder already keeps other processes out."""

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Let the block read the database as of one moment, while others go on writing."""
        _run("BEGIN DEFERRED")  # `atomic` begins as a writer, and would hold up the lab
        try:
            yield
        finally:
            connection.close()

    @contextmanager
    def replacement(self, kept: Path) -> Iterator[None]:
        """Give the block an empty database, which replaces the present one if all goes well.

        The present one's files then move to `kept`.
        """
        connection.close()
        with tempfile.TemporaryDirectory(dir=self.file.parent, prefix=".restoring-") as folder:
            draft = connection.settings_dict["NAME"] = Path(folder) / self.file.name
            try:
                yield
            finally:
                connection.close()
                connection.settings_dict["NAME"] = self.file
            for part in (Path(f"{self.file}{suffix}") for suffix in ("", "-wal", "-shm")):
                if part.exists():
                    shutil.move(part, kept / part.name)
            draft.replace(self.file)

    def last_id(self, model: Any) -> int:
        """Return the highest id that the table has ever given out.

        It may be a deleted record's, which history and printed labels still name.
        """
        rows = _run("SELECT seq FROM sqlite_sequence WHERE name = %s", model._meta.db_table)
        return rows[0][0] if rows and model._meta.auto_field else 0

    def set_last_id(self, model: Any, last: int) -> None:
        _run("DELETE FROM sqlite_sequence WHERE name = %s", model._meta.db_table)
        _run("INSERT INTO sqlite_sequence VALUES (%s, %s)", model._meta.db_table, last)


class PostgreSQL:
    def __init__(self) -> None:
        check_connections()

    def exists(self) -> bool:
        return bool(connection.introspection.table_names())

    def has_data(self) -> bool:
        return _has_records()

    def require_idle(self) -> None:
        """Refuse if anything else is connected to the database: geolims may be running on another machine."""
        if _run(
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database()"
            " AND pid <> pg_backend_pid() AND backend_type = 'client backend'"
        ):
            raise InputError(_("Something else is connected to the database. Stop geolims everywhere, then restore."))

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        with transaction.atomic():
            _run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield

    @contextmanager
    def replacement(self, kept: Path) -> Iterator[None]:
        """Give the block an empty database, in one transaction.

        The present tables, and their triggers' functions, move to a schema named as `kept`.
        """
        with transaction.atomic():
            if tables := connection.introspection.table_names():
                schema = _quoted(kept.name)
                _run(f"CREATE SCHEMA {schema}")
                for (function,) in _run(
                    "SELECT oid::regprocedure::text FROM pg_proc WHERE prorettype = 'trigger'::regtype"
                    " AND pronamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())"
                    " AND oid IN (SELECT tgfoid FROM pg_trigger)"
                ):
                    _run(f"ALTER FUNCTION {function} SET SCHEMA {schema}")
                for name in tables:
                    _run(f"ALTER TABLE {_quoted(name)} SET SCHEMA {schema}")
                (kept / "database.txt").write_text(f"The replaced tables are in the PostgreSQL schema {kept.name}.\n")
            yield

    def last_id(self, model: Any) -> int:
        if not model._meta.auto_field:
            return 0
        query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
        return _run(query, model._meta.db_table, model._meta.auto_field.column)[0][0] or 0

    def set_last_id(self, model: Any, last: int) -> None:
        _run("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", model._meta.db_table, model._meta.pk.column, last)


Database = SQLite | PostgreSQL


def current_database() -> Database:
    return SQLite() if connection.vendor == "sqlite" else PostgreSQL()
