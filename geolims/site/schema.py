"""Creating the database's tables, and bringing them up to date."""

from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def update_schema() -> None:
    """Create the tables of an empty database, or apply the migrations that an existing one lacks."""
    executor = MigrationExecutor(connection)
    tables = set(connection.introspection.table_names())
    if not executor.loader.applied_migrations and tables <= {"django_migrations"}:
        _create_tables(executor)
    elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False)


def _create_tables(executor: MigrationExecutor) -> None:
    """Create each table as the last migration leaves it, and mark all migrations as applied, in one transaction.

    This is several times quicker than replaying them. It skips `RunPython` and `RunSQL`, so rows and triggers
    that a new database needs must come from a `post_migrate` receiver. tests/site/test_startup.py compares both ways.
    """
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    migrated_apps = executor.loader.project_state().apps
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in migrated_apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for migration, _backwards in plan:
            executor.record_migration(migration)
        executor.check_replacements()
        emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias, apps=migrated_apps, plan=plan)
