"""Starting Django for a command, with the database created or brought up to date."""

import fcntl
import gc
import os

from .backup.in_use import share_data_folder
from .home import data_folder

SETTINGS_MODULE = "geolims.site.settings"


def collect_garbage_seldom() -> None:
    """At Python's default of 700 objects, a tenth of start-up and of page layout goes on looking for cycles."""
    gc.set_threshold(20_000)


def configure() -> None:
    import django

    collect_garbage_seldom()
    os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS_MODULE
    django.setup()


def refuse_untested_django() -> None:
    """Run the one system check that guards data. Commands skip the others, which are slow."""
    from geolims.history.checks import check_django_version

    for error in check_django_version():
        raise SystemExit(f"{error.msg} {error.hint}")


def start() -> None:
    configure()
    refuse_untested_django()
    share_data_folder()
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor
    from django.utils import timezone

    from geolims.journals.method_setup import apply_plugin_changes
    from geolims.lab.roles import apply_missing_roles

    from .environment.connections import check_connections

    with (data_folder() / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two commands may start at once
        check_connections()
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False)
        apply_missing_roles()
        apply_plugin_changes(now=timezone.now())
