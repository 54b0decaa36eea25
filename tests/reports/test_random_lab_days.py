"""Random sequences of a lab's doings, after each of which all that it has issued must still be true or flagged."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from django.contrib.auth.models import Group, User
from django.db import transaction
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from geolims.access.clients import set_memberships
from geolims.journals.flow import choose_property
from geolims.journals.models import Journal
from geolims.journals.review.checks import departures
from geolims.journals.review.services import act_on_journal, act_on_sample
from geolims.journals.services import start_journal, type_in_properties
from geolims.journals.state import sample_state
from geolims.lab.errors import Refused
from geolims.office.queue import sections_of
from geolims.reports.bundles.services import request_bundle
from geolims.reports.documents import KINDS
from geolims.reports.issued.guard import guarding_protocols
from geolims.reports.issued.services import amend_protocol, issue_protocol
from geolims.reports.models import Report
from geolims.reports.selectors import reports_visible_to
from geolims.samples.models import Client, Project, Sample
from geolims.samples.services import register_samples
from tests.support.issuing import made


def tins(percent):
    return [{"tin_g": 20, "wet_g": 120 + percent + odd, "dry_g": 120} for odd in (0, Decimal("0.1"))]


# By weighing the soil is a loam, and by the cone a clay.
JOURNALS = {
    "gost-5180": {"moisture": tins(22), "liquid_limit": tins(30), "plastic_limit": tins(19)},
    "fall-cone": {"pastes": [{"depth_mm": 4, "water_content_pct": 19}, {"depth_mm": 22.5, "water_content_pct": 38}]},
    "stb-943": {},
}
TYPE_BY_METHOD = {"gost-5180": "loam", "fall-cone": "clay"}
STEPS = ("submit", "approve", "return", "reopen", "cancel", "restore")
any_one = st.integers(0, 11)


def one_of(records, number):
    records = list(records.order_by("pk"))
    return records[number % len(records)] if records else None


def user_with(role, name):
    user = User.objects.create_user(name, first_name=name, is_staff=role != "client")
    user.groups.add(Group.objects.get(name=role))
    return user


class LabDays(RuleBasedStateMachine):
    """Each rule asks for something that may be refused. `done` counts what went through, over all the runs."""

    def __init__(self, now, done):
        super().__init__()
        self.now, self.done, self.undoing = now, done, transaction.atomic()
        self.undoing.__enter__()
        self.technician, self.engineer = user_with("technician", "Technician"), user_with("engineer", "Engineer")
        self.manager = user_with("manager", "Manager")
        self.clients, self.facts_in_view = {}, []
        for name in ("First", "Second"):
            client = Client.objects.create(name=name)
            self.clients[name] = user_with("client", name)
            set_memberships(self.clients[name], clients=[client])
            project = Project.objects.create(code=name, name=f"{name} site", client=client, classification="stb-943")
            register_samples([Sample(project=project, depth_m=Decimal(1))], now=now)

    def teardown(self):
        transaction.set_rollback(True)
        self.undoing.__exit__(None, None, None)

    def attempt(self, name, act):
        with suppress(Refused):
            act()
            self.done.add(name)

    def step(self, journal, action):
        journal = Journal.objects.get(pk=journal.pk)
        shown = {"digest": journal.result.digest, "reasons": dict.fromkeys(departures(journal.result), "Seen")}
        author = self.technician if action == "submit" else self.engineer
        act_on_journal(journal, action, author=author, now=self.now, comment="Because", **shown)
        self.done.add(action)

    def start(self, sample, method_id):
        return start_journal(sample, method_id, author=self.technician, now=self.now, typed=JOURNALS[method_id])

    def edit_as_engineer(self, name, edit):
        def guarded():
            with guarding_protocols(author=self.engineer, reason="Corrected"):
                edit()

        self.attempt(name, guarded)

    @initialize(method_id=st.sampled_from(list(TYPE_BY_METHOD)))
    def begin_with_a_protocol(self, method_id):
        journal = self.start(Sample.objects.earliest("pk"), method_id)
        self.step(journal, "submit")
        self.step(journal, "approve")
        made(issue_protocol(journal, author=self.engineer, now=self.now), self.now)
        self.step(self.start(Sample.objects.latest("pk"), method_id), "submit")

    @rule(number=any_one, method_id=st.sampled_from(list(JOURNALS)), steps=st.integers(0, 2))
    def test_a_sample(self, number, method_id, steps):
        def run():
            journal = self.start(one_of(Sample.objects, number), method_id)
            for action in ("submit", "approve")[:steps]:
                self.step(journal, action)

        self.attempt("start", run)

    @rule(number=any_one, action=st.sampled_from(STEPS))
    def move_a_journal_on(self, number, action):
        sources = {"submit": "in_progress", "approve": "submitted", "reopen": "retracted"}
        fitting = Journal.objects.filter(status=sources[action]) if action in sources else Journal.objects
        if journal := one_of(fitting, number):
            self.attempt(action, lambda: self.step(journal, action))

    @rule(number=any_one, approves_again=st.booleans())
    def retract(self, number, approves_again):
        def run():
            for action in ("retract", "reopen", "submit", "approve") if approves_again else ("retract",):
                self.step(journal, action)

        if journal := one_of(Journal.objects.filter(status="approved"), number):
            self.attempt("retract", run)

    @rule(number=any_one)
    def retest(self, number):
        if journal := one_of(Journal.objects.filter(status="approved"), number):
            self.attempt("retest", lambda: self.step(journal, "retest"))

    @rule(number=any_one, action=st.sampled_from(("reject", "restore", "dispose")))
    def set_a_sample_aside(self, number, action):
        sample = one_of(Sample.objects, number)
        self.attempt(action, lambda: act_on_sample(sample, action, author=self.manager, now=self.now, comment="Unfit"))

    @rule(number=any_one, water=st.sampled_from((None, 15, 29)), depth=st.integers(1, 2))
    def edit_a_sample(self, number, water, depth):
        def edit():
            sample = one_of(Sample.objects, number)
            sample.depth_m = depth
            sample.save()
            type_in_properties(sample, {"water_content_pct": water}, author=self.engineer, now=self.now)

        self.edit_as_engineer("edit", edit)

    @rule(number=any_one, place=any_one)
    def move_a_sample(self, number, place):
        moved = Sample.objects.filter(pk=one_of(Sample.objects, number).pk)
        self.edit_as_engineer("move", lambda: moved.update(project=one_of(Project.objects, place)))

    @rule(number=any_one, owner=any_one, is_closed=st.booleans())
    def close_or_hand_over_a_project(self, number, owner, is_closed):
        def edit():
            project = one_of(Project.objects, number)
            project.client, project.is_closed = one_of(Client.objects, owner), is_closed
            project.save()

        self.edit_as_engineer("close", edit)

    @rule(number=any_one, is_active=st.booleans())
    def assign_to_someone_who_may_leave(self, number, is_active):
        leaver = User.objects.filter(username="Leaver").first() or user_with("technician", "Leaver")
        Journal.objects.filter(pk=one_of(Journal.objects, number).pk).update(assignee=leaver)
        User.objects.filter(pk=leaver.pk).update(is_active=is_active)

    @rule(number=any_one)
    def choose_a_limit(self, number):
        sample = Sample.objects.earliest("pk")
        if value := one_of(sample.properties.filter(key="liquid_limit_pct"), number):
            self.attempt("choose", lambda: choose_property(sample, value.pk, author=self.engineer, now=self.now))

    @rule(number=any_one, accept_stale=st.booleans())
    def issue(self, number, accept_stale):
        if journal := one_of(Journal.objects.filter(status__in=["submitted", "approved"], reports=None), number):
            self.attempt("approve", lambda: self.step(journal, "approve"))
            options = {"author": self.engineer, "now": self.now, "accept_stale": accept_stale}
            self.attempt("issue", lambda: made(issue_protocol(journal, **options), self.now))

    @rule(number=any_one, accept_stale=st.booleans())
    def amend(self, number, accept_stale):
        report = one_of(Report.objects.current(), number)
        options = {"author": self.engineer, "now": self.now, "accept_stale": accept_stale, "reason": "Corrected"}
        self.attempt("amend", lambda: made(amend_protocol(report, **options), self.now))

    @rule(number=any_one)
    def bundle(self, number):
        project = one_of(Project.objects, number)
        with suppress(Refused):
            bundle = request_bundle(project, "protocols_zip", author=self.engineer, now=self.now)
            printed = [part.report.parameters["subject"] for part in bundle.parts.all()]
            assert {(each["client"], each["site"]) for each in printed} == {(project.client.name, project.name)}
            self.done.add("bundle")

    @invariant()
    def a_valid_protocol_agrees_with_the_facts_or_is_flagged(self):
        for report in Report.objects.fit_to_send():
            printed, sample = report.parameters["subject"], report.sample
            state, result = sample_state(sample), report.result
            assert (printed["client"], printed["site"]) == (sample.project.client.name, sample.project.name)
            assert Decimal(printed["depth_m"]) == sample.depth_m
            assert sample.status != Sample.Status.REJECTED
            if printed["soil_name"]:
                assert printed["soil_name"].removesuffix(" (предварительно)") == state.name.render("ru")
            if soil_type := result.from_sample.get("soil_type"):
                assert soil_type == state.values.get("soil_type", soil_type)

    @invariant()
    def no_client_reaches_anothers_protocol(self):
        for name, user in self.clients.items():
            own = {report for report in Report.objects.issued() if report.parameters["subject"]["client"] == name}
            assert set(reports_visible_to(user)) == own

    @invariant()
    def every_open_test_is_in_someones_view(self):
        journals = Journal.objects.filter(status__in=Journal.OPEN)
        facts = list(
            journals.values_list("pk", "status", "assignee__is_active", "sample__status", "sample__project__is_closed")
        )
        if facts == self.facts_in_view:  # the queues are slow to ask for
            return
        self.facts_in_view, unseen = facts, set(journals)
        for user in User.objects.filter(is_active=True, is_staff=True).order_by("pk") if unseen else ():
            for section in sections_of(user, now=self.now, rows=100):
                unseen -= set(section.journals)
            if not unseen:
                return
        assert not unseen

    @invariant()
    def the_name_does_not_depend_on_approvals(self):
        for sample in Sample.objects.all():
            limits = list(sample.properties.filter(key="liquid_limit_pct"))
            methods = [each.source for each in limits if each.chosen] or sorted(
                {e.source for e in limits}, reverse=True
            )
            assert sample.values.get("soil_type") == (TYPE_BY_METHOD[methods[0]] if methods else None)


def test_random_sequences_keep_protocols_true(db, now, monkeypatch):
    monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=lambda report: report.number.encode()))
    done = set()
    seeded = settings(
        max_examples=9,
        stateful_step_count=30,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: LabDays(now, done), settings=seeded)
    assert len(done) > 8, done  # a run in which nearly all was refused would prove nothing
