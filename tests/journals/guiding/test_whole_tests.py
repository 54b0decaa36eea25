"""Real methods from start to end on a controlled clock, doing only what the stored due actions say."""

import json
from datetime import date, datetime, time, timedelta
from io import BytesIO
from itertools import pairwise
from zoneinfo import ZoneInfo

import pdfplumber
import pytest
from click.testing import CliRunner

from geolims.journals.bench import selectors, services
from geolims.journals.days import days_of_test
from geolims.journals.models import DueAction, Journal, RunningSpecimen
from geolims.journals.review.checks import obstacles
from geolims.journals.review.services import act_on_sample
from geolims.journals.selectors import inputs_of, typed_journal
from geolims.journals.services import start_journal
from geolims.lab.errors import Refused
from geolims.registry.plugins import registry
from geolims.registry.services import installed_method
from geolims.reports.jobs import run_job
from geolims.reports.services import request_journal_report, stored_content
from geolims.site.cli import calc
from tests.support.issuing import person
from tests.support.simulated_soil import RING, answer

RIGA = ZoneInfo("Europe/Riga")  # its clocks go forward on Sunday 29 March 2026
LOAM = {"soil_type": "loam", "natural_pressure_kpa": "50", "plasticity_index_pct": "9"}


def local(month, day, hour, minute=0):
    return datetime(2026, month, day, hour, minute, tzinfo=RIGA)


class Technician:
    """`done` lists (time on the lab's clock, action)."""

    def __init__(self, user, sample, method_id, fields, now):
        self.user, self.now, self.done = user, now, []
        self.journal = start_journal(sample, method_id, author=user, now=now)
        rows = selectors.specimens_to_start(self.journal, installed_method(method_id), fields)
        specimens = [{**row, **RING, "apparatus": row["id"]} for row in rows]
        services.start_guided_test(self.journal, fields=fields, specimens=specimens, author=user, now=now)

    def do(self, action, reason=""):
        typed = answer(action, typed_journal(self.journal), self.now)
        who_and_when = {"author": self.user, "now": self.now}
        assert services.record_action(
            self.journal, action.key, typed, **who_and_when, reason=reason, heed_findings=True
        )
        self.done.append((self.now.astimezone(RIGA), action))

    def follow(self, most=500):
        while len(self.done) < most and (due := DueAction.objects.first()):
            self.now = max(self.now, due.due_at)
            self.do(due.action)
        return Journal.objects.get(pk=self.journal.pk)

    def times(self, table, **cells):
        return [at for at, action in self.done if action.table == table and cells.items() <= action.row.items()]


def assert_finished_as_calc_has_it(journal, tmp_path):
    assert (journal.guided_test.status, RunningSpecimen.objects.count()) == ("finished", 0)
    file = tmp_path / "journal.json"
    file.write_text(json.dumps({"method": journal.method_id, "journal": inputs_of(journal.result)}))
    line = json.loads(CliRunner().invoke(calc.command, ["--json", str(file)], catch_exceptions=False).stdout)
    stored = journal.result.calculated
    values = {key: stored[key] for key in stored.values}
    assert line["values"] == json.loads(json.dumps(values, default=float))
    for key, table in stored.tables.items():
        assert line["tables"][key] == json.loads(json.dumps([dict(row) for row in table.rows], default=float))
    assert {finding["code"] for finding in line["findings"]} == stored.codes()
    assert not stored.has_errors
    return line


def test_two_curves_over_a_weekend_a_holiday_and_a_change_of_the_clocks(laboratory, technician, sample, tmp_path):
    laboratory.holidays = "30.03.2026"
    laboratory.save()
    fields = {**LOAM, "scheme": "two_curves", "planned_pressure_kpa": "200"}
    bench = Technician(technician, sample, "gost-23161", fields, local(3, 27, 15))
    journal = bench.follow()
    first_step = bench.times("readings", specimen="1", pressure_kpa="50")
    friday = [local(3, 27, 15) + timedelta(minutes=minutes) for minutes in (5, 10, 30, 60, 120, 180)]
    assert first_step == [*friday, local(3, 31, 9)]
    elapsed = [
        row.cells["elapsed_min"]
        for row in journal.readings.filter(table="readings").order_by("position")
        if row.cells["specimen"] == "1"
    ]
    assert elapsed[6] == str(89 * 60)  # 90 hours on the wall, less the one that the clocks skipped
    assert all(at.weekday() < 5 and time(9) <= at.time() <= time(18) for at, _action in bench.done)
    assert date(2026, 3, 30) not in {at.date() for at, _action in bench.done}
    assert journal.header["started_on"] == "2026-03-27"
    assert days_of_test(journal, registry().methods[journal.method_id].form, {}).finished == bench.done[-1][0].date()
    assert journal.header["finished_on"] == bench.done[-1][0].date().isoformat()
    line = assert_finished_as_calc_has_it(journal, tmp_path)
    # The simulated soil settles 0.004 mm/kPa more when soaked, and is 24.9 mm high at its natural pressure.
    strains = {row["pressure_kpa"]: row["collapse_strain"] for row in line["tables"]["collapse"]}
    assert [strains[pressure] for pressure in (50, 100, 150, 200)] == [0.008, 0.016, 0.024, 0.032]


def test_suffusion_over_six_weeks(technician, sample, tmp_path):
    fields = {**LOAM, "scheme": "one_curve", "planned_pressure_kpa": "50"}
    fields |= {"salinity_pct": "10", "salt_kind": "readily_soluble"}
    bench = Technician(technician, sample, "gost-12248-5", fields, local(3, 2, 9))
    journal = bench.follow()
    (start,) = bench.times("events", what="filtration")
    readings, filtrates = bench.times("readings", state="leaching"), bench.times("filtrates")
    assert [(at - start) / timedelta(minutes=1) for at in readings[:9]] == [15, 30, 45, 60, 120, 180, 240, 300, 360]
    assert readings[-1] - start >= timedelta(weeks=6)
    days = [start.date() + timedelta(days=offset) for offset in range(1, (readings[-1].date() - start.date()).days + 1)]
    assert [at.date() for at in readings if at.date() in days] == [day for day in days if day.weekday() < 5]
    assert {later - earlier for earlier, later in pairwise(filtrates[1:])} == {timedelta(days=7)}
    line = assert_finished_as_calc_has_it(journal, tmp_path)
    assert (line["values"]["collapse_strain"], line["values"]["suffusion_strain"]) == (0.008, 0.004)


def test_moving_on_early_needs_a_reason_which_the_protocol_prints(technician, sample):
    fields = {**LOAM, "scheme": "one_curve", "planned_pressure_kpa": "200"}
    bench = Technician(technician, sample, "gost-23161", fields, local(3, 2, 9))
    bench.follow(most=5)
    early = next(due.action for due in DueAction.objects.all() if due.action.row.get("what") == "loaded")
    with pytest.raises(services.Refused, match="needs a reason"):
        bench.do(early)
    bench.do(early, reason="Отключение воды <b>")
    report = request_journal_report(bench.follow(most=7), "protocol", author=technician, now=bench.now, language="ru")
    run_job(report.pk, clock=lambda: bench.now)
    report.refresh_from_db()
    with pdfplumber.open(BytesIO(stored_content(report))) as pdf:
        text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert "Отключение воды <b>" in text.partition("Отклонения от методики")[2]


def test_what_is_due_at_once_stays_due_overnight_and_a_running_test_is_not_closed(technician, sample):
    began = local(3, 5, 10)
    fields = {**LOAM, "scheme": "one_curve", "planned_pressure_kpa": "200"}
    test = Technician(technician, sample, "gost-23161", fields, began)
    for moment in (local(3, 5, 22), local(3, 6, 9, 1)):
        services.replan_running_tests(now=moment)
        assert DueAction.objects.get(key__endswith="assembled").due_at == began
    assert "still running" in obstacles(Journal.objects.get(pk=test.journal.pk))[0]
    technician.is_superuser = True
    with pytest.raises(Refused, match="Stop it first"):
        act_on_sample(sample, "dispose", author=technician, now=began, comment="Used up")


def test_a_test_that_is_given_up_reads_broken_off(technician, sample, client):
    fields = {**LOAM, "scheme": "one_curve", "planned_pressure_kpa": "200"}
    bench = Technician(technician, sample, "gost-23161", fields, local(3, 2, 9))
    bench.follow(most=5)
    bench.do(next(due.action for due in DueAction.objects.all() if due.action.ends), reason="Кольцо треснуло")
    client.force_login(person("Reader"))
    assert "<b>прервано</b>" in client.get(f"/journals/{bench.journal.pk}/").text
