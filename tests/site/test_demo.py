import re
from collections import Counter

import pytest
from click.testing import CliRunner
from django.apps import apps
from django.contrib.auth.models import User
from django.utils import timezone

from geolims.journals.bench.selectors import due_actions, running_tests
from geolims.journals.models import Journal
from geolims.passport.content import journals_of, passport_of
from geolims.registry.services import enabled_methods
from geolims.reports.models import Report
from geolims.samples.models import Location, Project
from geolims.sdk import Level
from geolims.site.cli import demo


@pytest.fixture
def run_demo(db, monkeypatch):
    monkeypatch.setattr(demo, "start", lambda: None)  # the tests' database is ready

    def run(*options):
        output = CliRunner().invoke(demo.command, options, catch_exceptions=False).output
        return output, dict(re.findall(r"^  (\w+) +(\w+)$", output, re.MULTILINE))

    return run


def test_the_demo_has_the_worked_example_and_a_sound_journal_of_every_method(run_demo):
    run_demo()
    borehole = Location.objects.get(collar_elevation_m="135.6")
    assert [str(borehole.collar_elevation_m - layer.base_m) for layer in borehole.layers.all()] == ["133.4", "128.3"]
    sand, loam = (sample.values for sample in borehole.samples.order_by("depth_m"))
    assert (sand["void_ratio"], sand["saturation"], sand["r0_kpa"]) == ("0.46", "0.99", "300")
    assert (loam["liquidity_index"], loam["void_ratio"], loam["r0_kpa"]) == ("0.29", "0.71", "228")
    for method in (method for method in enabled_methods() if method.example):
        journal = Journal.objects.get(method_id=method.id, guided_test=None, due_on=None)
        stored, expected = journal.result.calculated, method.run(method.example)
        assert not stored.has_errors
        assert stored.codes(Level.WARNING) <= expected.codes(Level.WARNING)
        assert "unknown_equipment" not in stored.codes()
        sample = journal.sample
        layer = sample.location.layers.get(top_m__lte=sample.depth_m, base_m__gt=sample.depth_m)
        assert sample.values["soil_type"] == layer.lithology, method.id
        remarks = passport_of(sample, journals_of(sample))["remarks"]
        assert [remark["message"] for remark in remarks if remark["journal_id"]] == [], method.id
        assert {key: stored[key] for key in method.provides} == {key: expected[key] for key in method.provides}
    running = {test.journal.method_id: test for test in running_tests()}
    assert running.keys() >= {"gost-23161", "gost-12248-5"}
    for test in running.values():
        assert (test.problem, test.journal.result.error_count) == ("", 0)
        assert test.journal.readings.count() > 10
        assert all(specimen.occupies for specimen in test.specimens.all())
    assert due_actions(timezone.now())
    states = Counter(Journal.objects.values_list("status", flat=True))
    assert (states["submitted"], states["returned"]) == (1, 1) and states["approved"] > 2
    assert Journal.objects.filter(assignee__username="technician", due_on__isnull=False).count() == 3
    assert Report.objects.filter(result__approved_by__username="engineer", status="queued").count() == 2


def test_a_second_run_adds_nothing_and_loses_nothing(run_demo):
    def counts():
        return {model: model.objects.count() for model in apps.get_models()}

    _output, first = run_demo()
    assert set(first) == {"manager", "engineer", "technician", "client"}
    Project.objects.update(name="Edited")
    before = counts()
    output, second = run_demo()
    assert (counts(), second, Project.objects.get().name) == (before, {}, "Edited")
    assert "demo --new-passwords" in output
    manager = User.objects.get(username="manager")
    assert manager.check_password(first["manager"]) and not manager.is_superuser
    _output, renewed = run_demo("--new-passwords")
    manager.refresh_from_db()
    assert manager.check_password(renewed["manager"]) and not manager.check_password(first["manager"])
