"""Starting Django for a command, with the database created or brought up to date."""

import atexit
import fcntl
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

from .backup.folder_lock import share_data_folder
from .home import data_folder

SETTINGS_MODULE = "geolims.site.settings"


def collect_garbage_seldom() -> None:
    """Make Python look for reference cycles less often.

    At its default of every 700 objects, that takes a tenth of the time of laying out a page.
    """
    gc.set_threshold(20_000)


@contextmanager
def loading_code() -> Iterator[None]:
    """Keep the garbage collector away from what the block makes, both meanwhile and afterwards.

    Modules and classes live as long as the process. Searching them for cycles takes a quarter of a short command.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()


def configure() -> None:
    """Set Django up with the site's settings. The database is not opened."""
    collect_garbage_seldom()
    os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS_MODULE
    with loading_code():
        import django
        from django.db import connections

        django.setup()
    # The collector will not close a frozen connection, and SQLite folds its log into the main file only on closing.
    atexit.register(connections.close_all)


def refuse_untested_django() -> None:
    """Run the one system check that guards data. Commands skip the others, which are slow."""
    from geolims.history.checks import check_django_version

    for error in check_django_version():
        raise SystemExit(f"{error.msg} {error.hint}")


def start() -> None:
    """Set Django up, and bring the database in line with the installed code: its tables, roles and plugins.

    Nothing is remembered from an earlier start, so every start notices every change.
    """
    configure()
    refuse_untested_django()
    share_data_folder()
    with loading_code():
        from django.utils import timezone

        from geolims.journals.method_setup import apply_plugin_changes
        from geolims.lab.roles import apply_missing_roles
        from geolims.registry.plugins import registry

        from .environment.connections import check_connections
        from .schema import update_schema

        registry()

    with (data_folder() / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two commands may start at once
        check_connections()
        update_schema()
        apply_missing_roles()
        apply_plugin_changes(now=timezone.now())
