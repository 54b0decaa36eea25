"""API_EXAMPLES=200 makes the Schemathesis run a long one."""

import json
import os

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from geolims.api import limits, openapi

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = int(os.environ.get("API_EXAMPLES", "2"))


@pytest.fixture
def application(monkeypatch):
    """Keeps the test's connection open between requests, as Django's own test client does."""
    monkeypatch.setattr(limits, "REQUESTS_A_MINUTE", 10**6)
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.fixture
def ids(api, sample, journal, guided):
    """A record of each kind, so that generated requests get further than 404."""
    api.patch(f"samples/{sample.pk}/", {"revision": 1, "properties": {"liquid_limit_pct": 30, "plastic_limit_pct": 18}})
    api.post(journal + "readings/", {"readings": [{"table": "moisture", "cells": {"wet_g": 140, "dry_g": 120}}]})
    api.post("units/", {"project": sample.project_id, "code": "1"})
    api.post("reports/", {"kind": "passport", "sample": sample.pk}, 202)
    names = ("client", "project", "location", "unit", "sample", "journal", "report")
    found = {name: api.get(f"{name}s/")["results"][0]["id"] for name in names}
    reading = api.get(journal + "readings/")["results"][0]["id"]
    return found | {"reading": reading, "journal_id": found["journal"], "method": "gost-5180", "table": "moisture"}


def with_ids(body, ids):
    if isinstance(body, list):
        return [with_ids(each, ids) for each in body]
    if isinstance(body, dict):
        return {name: ids.get(name) or with_ids(value, ids) for name, value in body.items()}
    return body


def test_the_description_is_valid_and_has_no_warnings():
    openapi.description.cache_clear()
    GENERATOR_STATS.reset()
    validate_schema(json.loads(openapi.description("/api/v1/")))
    assert not GENERATOR_STATS


def test_schemathesis_finds_no_500_and_no_mismatch(api, ids, application):
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    statuses = set()

    def attempt(case, real):
        if real:
            owner = "reading" if "readings" in case.path else case.path.split("/")[3].removesuffix("s")
            case.path_parameters = with_ids(case.path_parameters, ids | {"id": ids.get(owner)})
            case.body = with_ids(case.body, ids | {"revision": 2 if owner == "sample" else 1})
        with transaction.atomic():
            response = case.call(headers={"Authorization": f"Token {api.token}"})
            transaction.set_rollback(True)
        statuses.add(response.status_code)
        case.validate_response(response, checks=CHECKS)

    modes = list(schemathesis.GenerationMode) if EXAMPLES > 2 else [schemathesis.GenerationMode.POSITIVE]
    quick = {"deadline": None, "database": None, "phases": [Phase.generate], "suppress_health_check": list(HealthCheck)}
    for operation in (each.ok() for each in schema.get_all_operations()):
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in modes])
        real = st.sampled_from([True, True, False])
        settings(max_examples=EXAMPLES, derandomize=True, **quick)(given(case=cases, real=real)(attempt))()
    assert {200, 201, 400, 409} <= statuses


@pytest.mark.browser
def test_the_viewer_works_offline(page, live_server):
    page.goto(f"{live_server.url}/api/v1/")
    page.get_by_text("/api/v1/samples/bulk/").click()
    page.get_by_text("Create all of these records, or none.").wait_for()
    assert page.locator(".errors-wrapper").count() == 0
