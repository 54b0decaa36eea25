"""Every role, and a stranger, against every route. A new route or admin action fails here until the table lists it."""

from contextlib import contextmanager

import pytest
from django.apps import apps
from django.contrib import admin
from django.db import transaction
from django.test import Client
from django.urls import reverse

from geolims.health.status import Part
from geolims.health.status import record as note_alive
from geolims.journals.models import ReviewStep
from geolims.journals.review.checks import departures
from geolims.journals.review.panel import REASON_PREFIX
from geolims.journals.review.services import act_on_sample
from geolims.registry.services import enabled_method
from geolims.reports.jobs import run_job
from geolims.reports.services import request_journal_report
from geolims.samples.models import SampleStep
from tests.access.lab import Lab
from tests.access.role_table import ACTIONS, ALL, NONE, ROUTES, STAFF, VIEWERS, WORKFLOW
from tests.access.routes import all_routes

WORKFLOW_ROUTES = {f"api:{kind}s-{action}" for kind, _state, action in WORKFLOW}


@pytest.fixture
def lab(db):
    lab = Lab()
    lab.issue(lab.add_journal("gost-5180", enabled_method("gost-5180").example))
    run_job(lab.report.pk, clock=lambda: lab.now)
    lab.add_odds_and_ends()
    note_alive(Part.CRON, now=lab.now)  # or /health/ says that no worker runs
    return lab


@pytest.fixture
def ask(lab):
    """Pages get the person's session, and the API their token. Sessions are stored, so they outlast a logout undone."""
    client, sessions = Client(raise_request_exception=False), {"stranger": ""}
    for name, user in lab.users.items():
        client.cookies.clear()
        client.force_login(user)
        sessions[name] = client.session.session_key

    def ask(who, method, address, data=None):
        client.cookies.clear()
        if not address.startswith("/api/"):
            client.cookies["sessionid"] = sessions[who]
            return getattr(client, method)(address, data)
        options = {"headers": {"Authorization": f"Token {lab.tokens[who]}"} if who in lab.tokens else {}}
        if method != "get":
            options |= {"data": data or {}, "content_type": "application/json"}
        return getattr(client, method)(address, **options)

    return ask


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def gets_through(response, route=""):
    """A complaint about the empty form is past the guard too."""
    assert response.status_code < 500, f"{response.request['PATH_INFO']}: {response.exc_info}"
    target = response.get("Location", "")
    turned_away = "login/?next=" in target or (route == "admin:logout" and target == "/admin/")
    return response.status_code not in (401, 403, 404, 405) and not turned_away


def differences(place, expected, admitted):
    if admitted == expected:
        return []
    return [f"{place}: lets in {sorted(admitted - expected)}, keeps out {sorted(expected - admitted)}"]


def test_every_role_against_every_route(lab, ask):
    routes = list(all_routes())
    unmatched = {route.name for route in routes} ^ (ROUTES.keys() | WORKFLOW_ROUTES)
    faults = [f"{name} is only in the site, or only in the table" for name in unmatched]
    autocomplete = {"app_label": "samples", "model_name": "sample", "field_name": "project"}
    for route in (each for each in routes if each.name in ROUTES):
        address, write = route.address(lab), "patch" if "patch" in getattr(route.view, "actions", ()) else "post"
        for method, expected in zip(("get", write), ROUTES[route.name], strict=True):
            # The admin tells one account that is not staff from another by nothing, and its routes are many.
            people, admitted = ALL - {"outsider", "nobody"} if route.admin_model else ALL, set()
            for who in people:
                with undone():
                    response = ask(who, method, address, autocomplete if "autocomplete" in address else None)
                if response.status_code >= 500:
                    faults.append(f"{method} {address} fails for {who}: {response.exc_info}")
                elif gets_through(response, route.name):
                    admitted.add(who)
                if who not in STAFF | {"client"} and lab.project.name in getattr(response, "text", ""):
                    faults.append(f"{method} {address} names the project to {who}")
            faults += differences(f"{method} {address} ({route.name})", expected, admitted)
    assert not faults, "\n".join(faults)


def test_every_role_against_every_step_of_the_workflow(lab, ask):
    faults = []
    for (kind, state, action), expected in WORKFLOW.items():
        record, sent = record_in(lab, kind, state), {"comment": "Because"}
        reasons = dict.fromkeys(departures(record.result), "Agreed") if action == "approve" else {}
        if action == "approve":
            sent["digest"] = record.result.digest
        requests = {
            reverse(f"review:{kind}", args=[record.pk]): {"action": action, **sent}
            | {REASON_PREFIX + code: text for code, text in reasons.items()},
            reverse(f"api:{kind}s-{action}", args=[record.pk]): sent | ({"reasons": reasons} if reasons else {}),
        }
        steps = (ReviewStep if kind == "journal" else SampleStep).objects
        before = steps.count()
        for address, data in requests.items():
            did = set()
            for who in ALL:
                with undone():
                    gets_through(ask(who, "post", address, data))
                    if steps.count() > before:
                        did.add(who)
            faults += differences(f"{action} a {state} {kind} at {address}", expected, did)
    assert not faults, "\n".join(faults)


def record_in(lab, kind, state):
    if kind == "sample":
        sample, action = lab.add_sample(), {"rejected": "reject", "disposed": "dispose"}.get(state)
        if action:
            sample = act_on_sample(sample, action, author=lab.users["manager"], now=lab.now, comment="Because")
        assert sample.status == state
        return sample
    journal = lab.add_journal("gost-5180", enabled_method("gost-5180").example)
    way = ["cancel"] if state == "cancelled" else ["submit", "approve", "retract"]
    while journal.status != state:
        action = way.pop(0)
        journal = lab.act(journal, action, "technician" if action == "submit" else "engineer", "Because")
    return journal


def test_admin_actions_and_autocompletion_follow_the_roles(lab, ask, rf):
    """Django runs only the actions that it offers."""
    faults, request = [], rf.get("/")
    for model, model_admin in admin.site._registry.items():
        name = model._meta.label_lower.replace(".", "_")
        for _function, action, _title in model_admin._get_base_actions() if model_admin.actions is not None else ():
            offered = set()
            for who in VIEWERS.get(name, STAFF):
                request.user = lab.users[who]
                if action in model_admin.get_actions(request):
                    offered.add(who)
            faults += differences(f"{name} {action}", ACTIONS.get((name, action), NONE), offered)
    relations = {field.related_model: field for model in apps.get_models() for field in model._meta.fields}
    for target, field in relations.items():
        if target in admin.site._registry and admin.site._registry[target].search_fields:
            meta = field.model._meta
            query = {"app_label": meta.app_label, "model_name": meta.model_name, "field_name": field.name}
            admitted = {who for who in ALL if gets_through(ask(who, "get", "/admin/autocomplete/", query))}
            faults += differences(str(field), VIEWERS[target._meta.label_lower.replace(".", "_")], admitted)
    assert not faults, "\n".join(faults)


def test_a_client_gets_no_draft_of_their_own_project_and_a_technician_no_history_of_users(lab, ask):
    draft = request_journal_report(lab.journal, "journal", author=lab.users["engineer"], now=lab.now)
    run_job(draft.pk, clock=lambda: lab.now)
    for name in ("reports:status", "reports:download", "api:reports-detail", "api:reports-download"):
        assert {who for who in ALL if gets_through(ask(who, "get", reverse(name, args=[draft.pk])))} == STAFF, name
    listed = {who: ask(who, "get", "/api/v1/reports/").json()["results"] for who in ("client", "outsider")}
    assert ([row["id"] for row in listed["client"]], listed["outsider"]) == ([lab.report.pk], [])
    history = reverse("history:record", args=["auth", "user", lab.users["manager"].pk])
    assert {who for who in ALL if gets_through(ask(who, "get", history))} == {"manager"}
