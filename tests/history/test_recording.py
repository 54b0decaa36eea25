import json
from decimal import Decimal

import django
import pytest
from django.apps import apps
from django.contrib.auth.models import Group, User
from django.core import checks
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from geolims import history
from geolims.access.models import Token
from geolims.history import policy
from geolims.history.models import Change
from geolims.lab.history_rules import HistoryRules
from geolims.lab.models import Laboratory
from geolims.samples.models import Client, Layer, Location, Project, Sample, SampleProperty


def last():
    return Change.objects.latest("id")


def test_every_model_is_tracked_but_for_these():
    everything = apps.get_models(include_auto_created=True)
    ours = [model for model in everything if model._meta.app_config.name.startswith("geolims.")]
    assert {model._meta.model_name for model in ours if not policy.tracking_of(model)} == {
        *("change", "reading", "methodversion", "submission", "runningspecimen", "dueaction", "journal_entered_by"),
        *("import", "part", "lastdigest", "counter", "heartbeat", "creation"),
    }


def test_rules_that_name_no_field_are_refused(monkeypatch):
    assert checks.run_checks(tags=["models"]) == []
    monkeypatch.setattr(Sample, "history_rules", HistoryRules(ignored={"renamed"}))
    assert [(error.obj, error.id) for error in checks.run_checks(tags=["models"])] == [(Sample, "geolims_history.E002")]


def test_a_django_that_the_hooks_were_not_tested_on_is_refused(monkeypatch):
    assert checks.run_checks(tags=["compatibility"]) == []
    monkeypatch.setattr(django, "VERSION", (6, 0, 1, "final", 0))
    [error] = checks.run_checks(tags=["compatibility"])
    assert error.is_serious()
    assert "Django 6.0.1" in error.msg


def test_each_way_of_writing_is_recorded_as_the_database_has_it(sample):
    stale, rows = Sample.objects.get(), Sample.objects.all()
    assert rows.filter(depth_m__lt=5).update(depth_m=F("depth_m") + 1) == 1
    assert (last().before, last().after) == ({"depth_m": "4.5"}, {"depth_m": "5.5"})
    stale.save()
    assert (last().before, last().after) == ({"depth_m": "5.5"}, {"depth_m": "4.5"})
    stale.reference, stale.description = "2", "never saved"
    rows.bulk_update([stale], ["reference"])
    assert last().after == {"reference": "2"}
    sample.location.samples.clear()
    assert (last().before["location"]["key"], last().after) == (sample.location_id, {"location": None})

    count = Change.objects.count()
    Sample.objects.get().save()
    rows.update(values={"cache": 1}, revision=9)
    Project.objects.bulk_create([Project(code="P-1", name="twice")], ignore_conflicts=True)
    assert Change.objects.count() == count

    both = [Project(code="P-1", name="renamed"), Project(code="P-2", name="new")]
    Project.objects.bulk_create(both, update_conflicts=True, unique_fields=["code"], update_fields=["name"])
    found = {(each.action, each.after["name"]) for each in Change.objects.order_by("id")[count:]}
    assert found == {("changed", "renamed"), ("added", "new")}


def test_a_cascade_keeps_what_the_children_held(project):
    location = Location.objects.create(project=project, name="7")
    owner = f"samples.location:{location.pk}"
    Layer.objects.create(location=location, top_m=0, base_m=Decimal("1.50"))
    location.delete()
    deleted = {each.model: each for each in Change.objects.filter(action="deleted")}
    assert deleted.keys() == {"samples.location", "samples.layer"}
    layer = deleted["samples.layer"]
    assert (layer.owner, layer.before["top_m"], layer.before["base_m"]) == (owner, "0", "1.5")


def test_a_bulk_insert_takes_a_few_queries(sample):
    rows = [SampleProperty(sample=sample, key=f"k{n}", value=n, origin="import") for n in range(300)]
    with CaptureQueriesContext(connection) as queries, history.acting(channel="import", reason="a.xlsx"):
        SampleProperty.objects.bulk_create(iter(rows))
    assert len(queries) < 12
    assert Change.objects.filter(channel="import", reason="a.xlsx", owner=f"samples.sample:{sample.pk}").count() == 300


def test_secrets_are_only_said_to_have_changed(db, now):
    user = User.objects.create_user("someone", password="first")
    hashes = [user.password]
    user.set_password("second")
    user.save()
    assert last().after == {"password": "***"}
    Token.objects.create(user=user, name="logger", digest="d" * 64, created_at=now)
    Laboratory(pk=1, name="Lab", logo=b"logo-bytes").save()
    stored = json.dumps(list(Change.objects.values()), default=str)
    assert not [secret for secret in (*hashes, user.password, "d" * 64, "logo-bytes") if secret in stored]


def test_roles_are_recorded_from_either_side(db):
    user, group = User.objects.create_user("someone"), Group.objects.create(name="visitor")
    user.groups.add(group)
    user.groups.add(group)
    group.user_set.clear()
    links = Change.objects.filter(model="auth.user_groups", owner=f"auth.user:{user.pk}").order_by("id")
    assert [each.action for each in links] == ["added", "deleted"]


def test_acting_nests(admin_user):
    with history.acting(admin_user, channel="api", reason="outer"):
        with history.acting(reason="inner\0"):
            Client.objects.create(name="a")
        Client.objects.create(name="b")
    Client.objects.create(name="c")
    found = Change.objects.filter(model="samples.client").order_by("id").values_list("user_name", "channel", "reason")
    assert list(found) == [("admin", "api", "inner"), ("admin", "api", "outer"), ("", "command", "")]


def test_a_change_and_its_entry_stand_or_fall_together(transactional_db, monkeypatch):
    Client.objects.create(name="kept")
    monkeypatch.setattr("geolims.history.recording._insert", lambda *_: 1 / 0)
    rows = Client.objects.all()
    for write in (
        lambda: rows.create(name="lost"),
        lambda: rows.bulk_create([Client(name="lost")]),
        lambda: rows.update(name="lost"),
        rows.delete,
    ):
        with pytest.raises(ZeroDivisionError):
            write()
    assert [each.name for each in Client.objects.all()] == ["kept"]


def test_the_database_guards_the_history_also_after_a_flush(transactional_db):
    Client.objects.create(name="a")
    call_command("flush", interactive=False)
    assert not Change.objects.exists()
    Client.objects.create(name="b")
    for write in (lambda: Change.objects.update(reason="forged"), Change.objects.all().delete):
        with pytest.raises(IntegrityError, match="cannot be edited"), transaction.atomic():
            write()
    assert Change.objects.get().reason == ""
