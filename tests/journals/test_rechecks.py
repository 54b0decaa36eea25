import pytest
from django.contrib.auth.models import Group, User
from django.utils import translation

from geolims.history.models import Change
from geolims.journals.models import Result
from geolims.journals.rechecks import awaiting_recheck, open_rechecks, sweep_rechecks
from geolims.journals.services import start_journal
from tests.support.changing_plugin import FIRST, LABEL, SECOND, installer, reporting
from tests.support.issuing import approve, issued, retract


def stricter(journal):
    """Rounds each depth up to 2 mm, and warns of a deep drop."""
    result = reporting(sum(max(row.depth_mm, 2) for row in journal.drops))
    if any(row.depth_mm > 9 for row in journal.drops):
        result.warn("outlier", LABEL)
    return result


@pytest.fixture
def install(monkeypatch):
    return installer(monkeypatch)


@pytest.fixture
def approved(install, sample, now, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    install("1.0", FIRST)
    typed = ({"drops": [{"depth_mm": depth}]} for depth in ("1.5", "5", "10"))
    return [approve(start_journal(sample, "dropping", author=None, now=now, typed=each), now) for each in typed]


def swept():
    sweep_rechecks(clock=None, dispatch=None)
    with translation.override("en"):
        return {each.result.journal_id: each.lines for each in open_rechecks()}


def test_the_manager_sees_what_a_new_version_would_change_and_nothing_approved_moves(approved, install, client, now):
    changed, _same, warned = approved
    protocol = issued(changed, now)
    frozen = list(Result.objects.order_by("pk").values())
    assert swept() == {}

    install("1.1", FIRST, calculate=stricter)
    assert awaiting_recheck().count() == 3
    assert swept() == {changed.pk: ["label: 1.5 → 2.0"], warned.pk: ["Departure. label"]}
    assert (awaiting_recheck().count(), list(Result.objects.order_by("pk").values())) == (0, frozen)

    manager = User.objects.create(username="manager", is_staff=True)
    manager.groups.add(Group.objects.get(name="manager"))
    client.force_login(manager)
    assert 'href="/rechecks/"' in client.get("/").text
    page = client.get("/rechecks/").text
    assert "1,5 → 2,0" in page and protocol.number in page

    recheck = {"recheck": open_rechecks().get(result=warned.result).pk}
    client.post("/rechecks/accept/", recheck | {"comment": " "})
    assert len(swept()) == 2
    client.post("/rechecks/accept/", recheck | {"comment": "Сверено с тетрадью"})
    assert Change.objects.filter(model="journals.recheck").get().reason == "Сверено с тетрадью"
    retract(changed, now)
    assert swept() == {}
    assert 'href="/rechecks/"' not in client.get("/").text


def test_a_new_shape_is_compared_through_its_upgrade_and_a_failing_one_is_named(approved, install):
    install("2.0", SECOND)
    assert swept() == {}
    install("2.1", SECOND, upgrades=[lambda _old: 1 / 0])
    assert ["ZeroDivisionError" in lines[-1] for lines in swept().values()] == [True] * 3
