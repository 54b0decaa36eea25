"""What a start notices and mends, and what it does without."""

import sqlite3
from contextlib import closing

import pytest
from django.contrib import admin
from django.core import checks

from geolims.samples.models import Client
from tests.support.services import new_database

MIGRATE = 'from django.core.management import call_command; call_command("migrate", verbosity=0)\n'
START = "from geolims.site.startup import start; start()\n"
# Names that Django makes up, and the order of columns, depend on the way by which a table came to be.
DESCRIBE = """
from django.apps import apps
from django.contrib.auth.models import Group, Permission
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

metas = [model._meta for model in apps.get_models()]
named = {each.name for meta in metas for each in (*meta.constraints, *meta.indexes)}
introspection, answer = connection.introspection, {}
with connection.cursor() as cursor:
    for table in introspection.table_names():
        columns = sorted(map(repr, introspection.get_table_description(cursor, table)))
        constraints = sorted(
            repr([name if name in named else "", sorted(details.items())])
            for name, details in introspection.get_constraints(cursor, table).items()
        )
        cursor.execute(f"SELECT count(*) FROM {table}")
        answer[table] = {"columns": columns, "constraints": constraints, "rows": cursor.fetchone()[0]}
    cursor.execute(
        "SELECT name FROM sqlite_master WHERE type = 'trigger'" if connection.vendor == "sqlite" else
        "SELECT tgname FROM pg_trigger WHERE NOT tgisinternal"
    )
    answer["triggers"] = sorted(cursor.fetchall())
answer["migrations"] = sorted(MigrationRecorder(connection).applied_migrations())
answer["groups"] = list(Group.objects.order_by("pk").values_list("pk", "name"))
answer["grants"] = sorted(map(repr, Permission.objects.values_list("group__name", "codename")))
"""


def test_a_new_database_is_what_the_migrations_make(geolims):
    created = geolims.evaluate(START + DESCRIBE)
    (geolims.home / "geolims.sqlite3").unlink()
    assert created == geolims.evaluate(MIGRATE + START + DESCRIBE)
    assert created["triggers"] and created["samples_sample"]["constraints"]


@pytest.mark.services
def test_a_new_postgresql_database_is_what_the_migrations_make(geolims):
    described = []
    for way in (START, MIGRATE + START):
        with new_database() as url:
            geolims.environment["GEOLIMS_DATABASE_URL"] = url
            described.append(geolims.evaluate(way + DESCRIBE))
    assert described[0] == described[1]


def test_a_start_applies_a_pending_migration_restores_roles_and_loads_little(geolims):
    geolims.with_demo()
    counts = "SELECT count(*), (SELECT count(*) FROM auth_group_permissions) FROM django_migrations"
    with closing(sqlite3.connect(geolims.home / "geolims.sqlite3")) as database:
        before = database.execute(counts).fetchone()
        database.executescript("DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'")
        geolims.run("token", "manager")
        assert database.execute("SELECT count(*) FROM django_session").fetchone() == (0,)

        database.executescript("DELETE FROM auth_group_permissions")
        loaded = geolims.evaluate(START + "import sys; answer = list(sys.modules)")
        assert database.execute(counts).fetchone() == before
    heavy = {"babel", "celery", "jinja2", "PIL", "pypdf", "rest_framework.views", "weasyprint", "geolims.office.admin"}
    assert not heavy & set(loaded)


def test_a_command_reaches_the_sites_broker_and_leaves_the_database_in_one_file(geolims):
    geolims.run("demo")
    assert list(geolims.home.glob("queue/*.msg"))
    assert [file.name for file in geolims.home.glob("geolims.sqlite3*")] == ["geolims.sqlite3"]


def test_every_kind_of_document_is_found_without_the_pages(geolims):
    without_pages, with_pages = geolims.evaluate("""
        from django.urls import reverse
        from geolims.reports.documents import KINDS
        answer = [sorted(KINDS)]
        reverse("login")
        answer.append(sorted(KINDS))
    """)
    assert without_pages == with_pages
    assert {"protocol", "project_status"} <= set(without_pages)


def test_a_worker_records_its_changes_as_background_work(geolims):
    assert (
        geolims.evaluate("""
        import os
        from geolims.history.context import current_actor
        from geolims.site.celery import app
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        app.loader.import_default_modules()
        @app.task
        def channel():
            return str(current_actor().channel)
        answer = channel.apply().get()
    """)
        == "sweep"
    )


def test_the_admin_classes_are_checked(monkeypatch):
    monkeypatch.setattr(admin.site.get_model_admin(Client), "list_display", ["absent"])
    assert [error.id for error in checks.run_checks(tags=[checks.Tags.admin])] == ["admin.E108"]
