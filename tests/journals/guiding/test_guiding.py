from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from threading import Barrier

import pytest
from django.contrib.auth.models import User
from django.db import IntegrityError, connection
from django.utils import timezone

from geolims.equipment.models import Apparatus
from geolims.journals.bench import selectors, services
from geolims.journals.models import DueAction, GuidedTest, Journal, RunningSpecimen
from geolims.journals.readings import ReadingChange
from geolims.journals.services import save_journal, start_journal
from geolims.lab.errors import Conflict, Refused
from geolims.lab.sweeps import SWEEPS
from geolims.registry.plugins import Registry, registry
from geolims.registry.plugins.discovery import Candidate, candidates
from geolims.samples.models import Sample
from geolims.samples.services import register_samples
from tests.office.test_records import LABORATORY

DAY = timedelta(days=1)


@pytest.fixture(autouse=True)
def daily(monkeypatch):
    extended = Registry([*candidates(), Candidate("daily", "1.0", "tests.journals.guiding.daily_plugin", [])])
    for name, value in vars(extended).items():
        monkeypatch.setattr(registry(), name, value)


@pytest.fixture
def new_journal(project, technician, now):
    def make():
        sample = Sample(project=project, reference=f"S{Sample.objects.count()}")
        register_samples([sample], now=now)
        return start_journal(sample, "daily", author=technician, now=now)

    return make


@pytest.fixture
def start(new_journal, technician, now):
    def guided(*numbers, journal=None):
        journal = journal or new_journal()
        specimens = [{"id": str(index), "apparatus": number} for index, number in enumerate(numbers, start=1)]
        fields = {"count": len(numbers)}
        services.start_guided_test(journal, fields=fields, specimens=specimens, author=technician, now=now)
        return journal

    return guided


@pytest.fixture
def journal(start, technician, now):
    """In apparatus 1 and set up; its first reading is due in a day."""
    journal = start("1")
    services.record_action(journal, "1/0", {"zero_mm": "0,5"}, author=technician, now=now)
    return journal


def due():
    return [(row.key, row.due_at) for row in selectors.expected_actions()]


def occupied():
    return sorted(RunningSpecimen.objects.filter(occupies=True).values_list("apparatus__number", flat=True))


def edit(journal, now, **changes):
    journal.refresh_from_db()
    return save_journal(journal, author=None, now=now, header=journal.header | changes, revision=journal.revision)


def at_once(*calls):
    barrier = Barrier(len(calls))

    def run(call):
        barrier.wait()
        try:
            return call()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_a_test_runs_to_its_end_and_frees_its_apparatus(journal, technician, now):
    assert (due(), occupied()) == ([("1/1", now + DAY)], ["1"])
    assert [each.number for each in selectors.free_apparatus()] == ["2", "3"]
    late = now + DAY + timedelta(hours=3)
    assert [len(selectors.overdue_actions(moment)) for moment in (now + DAY, late)] == [0, 1]
    services.record_action(journal, "1/1", {"dial_mm": "0,61"}, author=technician, now=late)
    paper = {"now": now + 3 * DAY, "observed_at": now + 2 * DAY}
    services.record_action(journal, "1/2", {"dial_mm": "0.62"}, author=technician, **paper)
    assert list(journal.readings.order_by("pk").values_list("cells__dial_mm", "observed_at", "recorded_at"))[2][1:] == (
        now + 2 * DAY,
        now + 3 * DAY,
    )
    assert journal.readings.get(position=2).cells == {"specimen": "1", "at": late.isoformat(), "dial_mm": "0.61"}
    assert Journal.objects.get().result.header == {
        "count": 1,
        "specimens": [{"id": "1", "apparatus": "1", "zero_mm": "0.5"}],
        "started_on": "2026-03-02",
        "finished_on": "2026-03-04",
    }
    assert (due(), occupied(), GuidedTest.objects.get().status) == ([], [], "finished")


@pytest.mark.parametrize(
    ("key", "typed", "hours", "message"),
    [
        ("1/1", "abc", 0, "Dial: "),
        ("1/1", "", 0, "Dial: fill it in"),
        ("1/1", "61", 0, "unlikely jump"),
        ("1/1", "1", 0.02, "in the future"),
        ("1/1", "1", -25, "last recorded"),
        ("1/abandon", "", 0, "needs a reason"),
        ("1/7\0", "1", 0, "no longer due"),
    ],
)
def test_a_refused_action_changes_nothing(journal, technician, now, key, typed, hours, message):
    times = {"now": now + DAY, "observed_at": now + DAY + timedelta(hours=hours)}
    with pytest.raises(Refused, match=message):
        services.record_action(journal, key, {"dial_mm": typed}, author=technician, **times)
    assert (journal.readings.count(), due()) == (1, [("1/1", now + DAY)])


def test_a_jump_is_recorded_once_confirmed_and_only_once(journal, technician, engineer, now):
    def record(author, typed="6,1", **options):
        return services.record_action(journal, "1/1", {"dial_mm": typed}, author=author, now=now + DAY, **options)

    with pytest.raises(services.Doubtful):
        record(technician)
    assert [record(technician, confirmed=True), record(technician, confirmed=True)] == [True, False]
    for author, typed in ((engineer, "6,1"), (technician, "0,61")):
        with pytest.raises(Conflict, match=r"already been done.*technician, 2026-03-03 09:00"):
            record(author, typed)
    assert journal.readings.count() == 2
    strike = ReadingChange("readings", {}, replaces=journal.readings.latest("pk").pk, reason="The wrong dial")
    save_journal(journal, author=technician, now=now + DAY, entries=[strike])
    assert due() == [("1/1", now + DAY)]
    assert record(technician, confirmed=True)


def test_an_apparatus_that_cannot_be_used_is_refused_by_name(journal, start, new_journal):
    Apparatus.objects.filter(number="3").update(in_service=False)
    second = new_journal()
    for numbers, message in [
        (["2", "1"], f"Apparatus 1 is occupied by specimen 1 of sample {journal.sample}"),
        (["2", "2"], "Apparatus 2 is occupied"),
        (["3"], "Apparatus 3 is out of service"),
        (["9"], "Apparatus 9 is not in"),
        ([""], "Name the apparatus"),
    ]:
        with pytest.raises(Refused, match=message):
            start(*numbers, journal=second)
    assert (Journal.objects.get(pk=second.pk).header, occupied()) == (second.header, ["1"])
    with pytest.raises(Conflict, match="already running"):
        start("2", journal=journal)
    with pytest.raises(IntegrityError):
        RunningSpecimen.objects.create(
            test=journal.guided_test, name="2", apparatus=Apparatus.objects.get(number="1"), occupies=True
        )


def test_a_specimen_moved_on_the_journal_page_waits_for_its_apparatus(journal, start, technician, now):
    second = start("2", "3")
    edit(second, now, specimens=[{"id": "1", "apparatus": "3"}, {"id": "2", "apparatus": "2"}])
    assert occupied() == ["1", "2", "3"]
    edit(second, now, specimens=[{"id": "1", "apparatus": "1"}, {"id": "2", "apparatus": "2"}])
    with pytest.raises(Refused, match="Apparatus 1 is occupied"):
        services.record_action(second, "1/0", {"zero_mm": "0"}, author=technician, now=now)
    services.record_action(journal, "1/abandon", {}, reason="Cracked", author=technician, now=now)
    assert occupied() == ["2"]
    SWEEPS["bench"].function(clock=lambda: now, dispatch=None)
    assert occupied() == ["1", "2"]
    assert services.record_action(second, "1/0", {"zero_mm": "0"}, author=technician, now=now)


@pytest.mark.parametrize("fault", ["crash", "twice"])
def test_a_failing_plugin_is_named_and_harms_nothing(journal, now, fault):
    assert edit(journal, now, remarks=fault).header["remarks"] == fault
    assert "The plugin of method daily failed" in GuidedTest.objects.get().problem
    assert (due(), occupied()) == ([], ["1"])
    edit(journal, now, remarks="")
    assert (GuidedTest.objects.get().problem, due()) == ("", [("1/1", now + DAY)])


def test_a_removed_plugin_leaves_the_apparatus_occupied_until_guiding_is_stopped(journal, technician, now):
    del registry().methods["daily"]
    SWEEPS["bench"].function(clock=lambda: now, dispatch=None)
    assert ("not installed" in GuidedTest.objects.get().problem, occupied()) == (True, ["1"])
    services.stop_guiding(journal, author=technician, now=now)
    assert occupied() == []


def test_an_action_that_is_always_due_at_once_becomes_overdue(start, now):
    start("1")
    SWEEPS["bench"].function(clock=lambda: now + DAY, dispatch=None)
    assert [row.due_at for row in selectors.overdue_actions(now + DAY)] == [now]


def test_a_test_is_handed_over_stopped_and_taken_up(journal, start, engineer, now):
    with pytest.raises(Refused, match="cannot be responsible"):
        services.change_responsible(journal, User.objects.create_user("visitor"))
    services.change_responsible(journal, engineer)
    assert selectors.expected_actions().get().specimen.test.responsible == engineer
    services.stop_guiding(journal, author=engineer, now=now)
    edit(journal, now, remarks="By hand")
    assert (due(), occupied()) == ([], [])
    start("2", journal=journal)
    assert (due(), occupied()) == ([("1/1", now + DAY)], ["2"])


def test_an_open_journal_page_overwrites_nothing_from_the_bench(start, technician, now):
    page = Journal.objects.get(pk=start("1").pk)
    services.record_action(page, "1/0", {"zero_mm": "0,5"}, author=technician, now=now)
    with pytest.raises(Conflict):  # on which the page merges
        save_journal(page, author=technician, now=now, header=page.header | {"remarks": "x"}, revision=page.revision)
    page.refresh_from_db()
    services.record_action(page, "1/1", {"dial_mm": "1"}, author=technician, now=now + DAY)
    save_journal(page, author=technician, now=now, header=page.header | {"remarks": "x"}, revision=page.revision)
    assert page.readings.count() == 2


def test_a_holiday_entered_in_the_admin_moves_due_times(
    journal, admin_client, now, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(timezone, "now", lambda: now)
    before = set(DueAction.objects.values_list("pk", flat=True))
    calendar = {"holidays": "03.03–06.03 Spring", "extra_days": "07.03.2026", "opens_at": "8:30"}
    with django_capture_on_commit_callbacks(execute=True):
        admin_client.post("/admin/lab/laboratory/1/change/", LABORATORY | calendar)
    assert due() == [("1/1", datetime(2026, 3, 7, 5, 30, tzinfo=UTC))]
    assert set(DueAction.objects.values_list("pk", flat=True)) == before


def test_the_bench_is_read_in_two_queries_without_plugins(journal, start, django_assert_num_queries):
    start("2", "3")
    registry().methods.clear()
    with django_assert_num_queries(2):
        shown = [
            (
                each.apparatus.number,
                str(each),
                str(each.test.responsible),
                each.actions.all()[0].action.asks[0].spec.name,
            )
            for each in selectors.running_specimens()
        ]
    assert [(row[0], row[3]) for row in shown] == [("1", "dial_mm"), ("2", "zero_mm"), ("3", "zero_mm")]


@pytest.mark.django_db(transaction=True)
def test_of_those_who_act_at_once_one_succeeds(start, new_journal, technician, now):
    rivals = [(new_journal(), numbers) for numbers in ("12", "21", "32", "23")]
    outcomes = at_once(*(lambda each=each, numbers=numbers: start(*numbers, journal=each) for each, numbers in rivals))
    (winner,) = [outcome for outcome in outcomes if not isinstance(outcome, Refused)]
    assert (len(occupied()), GuidedTest.objects.count()) == (2, 1)
    clicks = [lambda: services.record_action(winner, "1/0", {"zero_mm": "0"}, author=technician, now=now)] * 4
    assert (sorted(at_once(*clicks)), winner.readings.count()) == ([False, False, False, True], 1)
