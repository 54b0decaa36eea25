"""Creating the database's tables, and bringing them up to date."""

from typing import Any

from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState


def update_schema() -> None:
    """Create the tables of an empty database, or apply the migrations that an existing one lacks."""
    executor = MigrationExecutor(connection)
    last_migrations = executor.loader.graph.leaf_nodes()
    tables = set(connection.introspection.table_names())
    if not executor.loader.applied_migrations and tables <= {"django_migrations"}:
        create_tables(executor, last_migrations, send_post_migrate=True)
    elif executor.migration_plan(last_migrations):
        call_command("migrate", verbosity=0, interactive=False)


def create_tables(executor: MigrationExecutor, targets: Any, *, send_post_migrate: bool) -> ProjectState:
    """Create each table as the target migrations leave it, and mark them and those before them as applied.

    It is one transaction, and several times quicker than replaying the migrations. It skips `RunPython` and `RunSQL`,
    so rows and triggers that a new database needs must come from a `post_migrate` receiver.
    tests/site/test_startup.py compares the two ways.
    """
    graph = executor.loader.graph
    ordered = dict.fromkeys(key for target in targets for key in graph.forwards_plan(target))
    migrations = [graph.nodes[key] for key in ordered]
    state = executor.loader.project_state(targets)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in state.apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for migration in migrations:
            executor.record_migration(migration)
        executor.check_replacements()
        if send_post_migrate:
            plan = [(migration, False) for migration in migrations]
            emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias, apps=state.apps, plan=plan)
    return state
