"""Runs inside the host project, whose settings cannot share a process with those of the other tests."""

import re
import sys
from dataclasses import replace
from io import BytesIO

from django.contrib.auth.models import Group
from django.core import mail
from django.core.management import call_command
from django.test import Client, override_settings
from django.urls import reverse
from people.models import Person
from pypdf import PdfReader

from geolims.access.tokens import new_token
from geolims.exchange.models import Import
from geolims.lab.models import Laboratory
from geolims.registry.services import enabled_method
from geolims.samples.models import SampleProperty
from tests.access.lab import STAFF, Lab
from tests.access.role_table import ROUTES
from tests.access.routes import all_routes

API = "/soil/lab/api/v1"


class HostedLab(Lab):
    def _add_people(self):
        Laboratory.objects.get_or_create(pk=1, defaults={"name": "Lab"})
        self.users = {}
        for name in (*STAFF, "client", "outsider"):
            self.users[name] = Person.people.create(address=f"{name}@example.org", is_staff=name in STAFF)
            self.users[name].groups.add(Group.objects.get(name=name.replace("outsider", "client")))
        self.tokens = {name: new_token(user, name=name, now=self.now) for name, user in self.users.items()}

    def browser_of(self, name):
        client = Client(headers={"Authorization": f"Token {self.tokens[name]}"}, raise_request_exception=False)
        client.force_login(self.users[name])
        return client


def post(client, path, **data):
    response = client.post(f"{API}/{path}/", data, content_type="application/json")
    assert response.status_code < 300, (path, response.exc_info or response.text)
    return response.json()


def work_on_samples(lab):
    technician, engineer, manager = map(lab.browser_of, STAFF)
    lab.add_journal("gost-5180", enabled_method("gost-5180").example)
    lab.issue(lab.journal)
    lab.add_odds_and_ends()
    sample = post(technician, "samples", project=lab.project.pk, reference="7")
    post(manager, "journals/order", samples=[sample["id"]], methods=["gost-5180"], assignee="technician@example.org")
    assigned = engineer.get(f"{API}/journals/", {"assignee": "technician@example.org"}).json()["results"]
    assert [journal["sample"] for journal in assigned] == [sample["id"]]


def import_a_sheet(lab):
    sheet = BytesIO(b"reference,depth_m,water_content_pct\n9,2,20\n")
    sheet.name = "lab.csv"
    response = lab.browser_of("engineer").post(f"{API}/imports/", {"file": sheet, "project": "IMPORTED"})
    assert response.status_code < 300, response.exc_info or response.text


def sweep(lab):
    call_command("geolims_sweep")
    assert {each.status for each in Import.objects.filter(project__code="IMPORTED")} == {"done"}
    assert SampleProperty.objects.get(sample__reference="9").author == lab.users["engineer"]
    download = lab.browser_of("client").get(reverse("reports:download", args=[lab.report.pk]))
    text = "".join(page.extract_text() for page in PdfReader(BytesIO(download.getvalue())).pages)
    assert lab.sample.lab_number in text and "technician@example.org" in "".join(text.split())
    assert "client@example.org" in {address for letter in mail.outbox for address in letter.to}
    assert lab.browser_of("outsider").get(reverse("reports:download", args=[lab.report.pk])).status_code in (403, 404)


@override_settings(GEOLIMS_SITE_URL="http://testserver")
def reset_a_password(lab):
    user, visitor = lab.users["outsider"], Client()
    user.set_password("forgotten")
    user.save()
    visitor.post("/soil/lab/password/reset/", {"email": user.address})
    call_command("geolims_sweep")
    (letter,) = [letter for letter in mail.outbox if letter.to == [user.address]]
    form_url = visitor.get(re.search(r"http://testserver/soil/lab/\S+", letter.body)[0]).url
    done = visitor.post(form_url, {"new_password1": "remembered", "new_password2": "remembered"})
    assert done.url == "/backstage/login/" and Person.people.get(pk=user.pk).check_password("remembered")


def open_every_page(lab):
    manager, faults = lab.browser_of("manager"), []
    for route in all_routes():
        at_home = replace(route, pattern=route.pattern.replace("backstage/", "admin/").removeprefix("soil/lab/"))
        if "manager" not in ROUTES.get(route.name, [()])[0] or route.name == "admin:autocomplete":
            continue
        address = at_home.address(lab)
        address = "/backstage" + address[6:] if address.startswith("/admin/") else "/soil/lab" + address
        response = manager.get(address, follow=True)
        if response.status_code not in (200, 400):
            faults.append(f"{address}: {response.status_code} {response.exc_info}")
        elif not response.streaming:
            links = re.findall(r"""(?:href|src|action|url)"?[=:] ?"(/[^"]*)""", response.text)
            faults += [f"{address}: {link}" for link in links if not re.match("/(soil/lab|backstage|assets)/", link)]
    assert not faults, "\n".join(faults)


def main():
    call_command("makemigrations", "people", verbosity=0)
    call_command("migrate", verbosity=0)
    call_command("check", fail_level="WARNING")
    call_command("makemigrations", check=True, dry_run=True)
    lab = HostedLab()
    for step in (work_on_samples, import_a_sheet, sweep, open_every_page, reset_a_password):
        step(lab)
    assert not {"geolims.site.settings", "geolims.site.celery", "axes", "kombu.transport.pyamqp"} & sys.modules.keys()
