import hashlib

from jsonschema import Draft202012Validator

from geolims.access.models import Membership
from geolims.journals.services import start_journal
from geolims.registry.plugins import registry


def weighing(dry_g=120, **more):
    return {"table": "moisture", "cells": {"wet_g": 140, "dry_g": dry_g, "tin_g": 20}, **more}


def test_each_example_fits_its_schema_and_gives_the_calculated_result(api, sample):
    for listed in api.get("methods/")["results"]:
        method = api.get(f"methods/{listed['id']}/")
        Draft202012Validator.check_schema(method["schema"])
        Draft202012Validator(method["schema"]).validate(method["example"])
    fits = Draft202012Validator(api.get("methods/gost-5180/schema/")).is_valid
    assert [fits({"moisture": [{"wet_g": mass}]}) for mass in (1.5, "1,5", "1.5", "x", -1)] == [1, 1, 1, 0, 0]

    method = registry().methods["gost-5180"]
    made = api.post("journals/", {"sample": sample.pk, "method": method.id, "journal": method.example})
    assert made["result"]["values"] == method.run(method.example).summary("en")["values"]
    broken = {"sample": sample.pk, "method": method.id, "journal": {"moisture": [{}, {"wet_g": "x"}]}}
    assert api.faults("journals/", broken) == ["journal.moisture.1.wet_g"]
    assert api.faults("journals/", {**broken, "method": "none"}) == ["method"]


def test_a_sample_cannot_be_received_in_the_future(api, sample):
    future = {"received_on": "2962-03-02"}
    assert api.faults("samples/", {"project": sample.project_id, **future}) == ["received_on"]
    assert api.faults(f"samples/{sample.pk}/", {"revision": sample.revision, **future}, "PATCH") == ["received_on"]


def test_a_header_change_needs_the_revision(api, journal):
    assert api.patch(journal, {"revision": 1, "header": {"started_on": "02.03.2026"}})["revision"] == 2
    api.patch(journal, {"revision": 1, "header": {"started_on": "2026-03-01"}}, 409)
    assert api.faults(journal, {"revision": 2, "header": {"started_on": "soon"}}, "PATCH") == ["header.started_on"]
    changed = api.patch(journal, {"revision": 2, "header": {"finished_on": "2026-03-03"}})
    assert changed["header"] == {"started_on": "2026-03-02", "finished_on": "2026-03-03"}


def test_batches_are_idempotent_and_corrections_keep_the_old_reading(api, journal):
    path = journal + "readings/"
    batch = '{"readings": [{"table": "moisture", "cells": {"wet_g": 140.10, "dry_g": "120,0", "tin_g": 20}}]}'
    assert api.post(path, batch, key="a") == api.post(path, batch, key="a")
    api.post(path, {"readings": [weighing()]}, 409, key="a")
    for row, field in [
        (weighing("x"), "cells.dry_g"),
        (weighing(table="none"), "table"),
        (weighing(cells={"wet_g": None}), "cells"),
        (weighing(observed_at="2026-03-02T10:00"), "observed_at"),
        (weighing(observed_at="2199-01-01T00:00Z"), "observed_at"),
    ]:
        assert api.faults(path, {"readings": [weighing(), row]}) == [f"readings.1.{field}"]
    api.post(path, {"readings": [weighing(observed_at="2020-03-02T07:00Z")]})
    first, second = api.get(path)["results"]
    assert first["cells"] == {"wet_g": "140.10", "dry_g": "120.0", "tin_g": "20"}
    assert second["observed_at"] == "2020-03-02T10:00:00+03:00"

    correct, cells = f"{path}{first['id']}/correct/", weighing(116)["cells"]
    assert api.faults(correct, {"cells": cells}) == ["reason"]
    api.post(correct, {"cells": cells, "reason": "Описка"})
    api.post(correct, {"cells": cells, "reason": "Описка"}, 409)
    assert api.post(f"{path}{second['id']}/strike-out/", {"reason": "Просыпано"})["reading_count"] == 1
    (standing,) = api.get(path + "?standing=true")["results"]
    assert (standing["supersedes"], standing["position"], api.get(path)["count"]) == (first["id"], 1, 4)
    assert api.get(journal)["result"]["values"]["water_content_pct"] == 25


def test_a_due_action_is_recorded_once(api, guided):
    due = api.get(f"due-actions/?journal={guided.pk}&optional=false")["results"][0]
    assert (due["apparatus"], due["asks"][0]["name"]) == ("К-1", "dial1_zero_mm")
    sent = {"journal": guided.pk, "key": due["key"], "values": {"dial1_zero_mm": 0.5, "dial2_zero_mm": "0,5"}}
    assert api.faults("due-actions/record/", {**sent, "values": {"dial_mm": 1}}) == ["values.dial_mm"]
    done, again = (api.post("due-actions/record/", sent, 200) for _attempt in range(2))
    assert (done["recorded"], again["recorded"]) == (True, False)
    assert due["key"] not in [each["key"] for each in done["next_actions"]]
    api.post("due-actions/record/", {**sent, "values": {"dial1_zero_mm": 1}}, 409)


def test_from_submitting_to_the_clients_download(api, api_of, journal, project, make_report):
    engineer, client, stranger = api_of("engineer"), api_of("client"), api_of("client", "stranger")
    Membership.objects.create(user=client.user, client=project.client)
    api.post(journal + "readings/", {"readings": [weighing(), weighing(116)]})
    submitted = api.post(journal + "submit/", status=200)
    assert "approve" not in submitted["actions"]
    assert api.post(journal + "readings/", {"readings": [weighing()]}, 400)["code"] == "refused"
    issue, approval = {"journal": submitted["id"]}, {"digest": submitted["result"]["digest"]}
    api.post("reports/issue/", issue, 400)
    api.post(journal + "approve/", approval, 403)
    engineer.post(journal + "approve/", {"digest": "other"}, 409)
    codes = {each["code"] for each in submitted["result"]["findings"] if each["level"] == "warning"}
    assert set(engineer.faults(journal + "approve/", approval)) == {"reasons", *(f"reasons.{code}" for code in codes)}
    approved = engineer.post(journal + "approve/", {**approval, "reasons": dict.fromkeys(codes, "Мало грунта")}, 200)
    assert approved["result"]["approved_by"] == "engineer"

    report = engineer.post("reports/issue/", issue, 202)
    path = f"reports/{report['id']}/"
    client.get(path, 404)
    make_report(report)
    (seen,) = client.get("reports/")["results"]
    download = client.client.get(seen["download_url"], headers={"Accept": "application/pdf"})
    assert (hashlib.sha256(download.getvalue()).hexdigest(), seen["standing"]) == (seen["sha256"], "valid")
    stranger.get(path + "download/", 404)
    client.get(journal, 403)

    api.patch(f"projects/{project.pk}/", {"revision": 1, "name": "Школа"})
    client.post(path + "amend/", {"reason": "Название"}, 403)
    assert engineer.post(path + "amend/", {"reason": "Название"}, 202)["supersedes"] == report["id"]
    assert api.faults("reports/", {"kind": "passport", **issue}) == ["journal", "sample"]


def test_a_choice_between_methods_is_made_through_the_api(api, sample, now):
    pastes = [{"depth_mm": "4.0", "water_content_pct": 19}, {"depth_mm": "22.5", "water_content_pct": 38}]
    cone = start_journal(sample, "fall-cone", author=None, now=now, typed={"pastes": pastes})
    start_journal(sample, "gost-5180", author=None, now=now, typed=registry().methods["gost-5180"].example)
    url = f"samples/{sample.pk}/"
    assert api.get(url)["contested"] == ["liquid_limit_pct", "plastic_limit_pct"]
    assert api.faults(url + "choose/", {"key": "density_g_cm3", "journal": cone.pk}) == ["journal"]
    chosen = api.post(url + "choose/", {"key": "liquid_limit_pct", "journal": cone.pk}, 200)
    assert (chosen["contested"], chosen["values"]["plasticity_index_pct"]) == ([], 19)
