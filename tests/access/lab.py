"""A small lab with a record of every kind, for the tests that visit every route."""

from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from functools import cached_property

from django.contrib.auth.models import Group, User
from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.utils import timezone

from geolims.access.clients import set_memberships
from geolims.access.tokens import new_token
from geolims.delivery.outbox import queue_mail
from geolims.equipment.models import Apparatus
from geolims.exchange.imports.services import upload
from geolims.exchange.workbooks import originals
from geolims.journals.review.checks import departures
from geolims.journals.review.services import act_on_journal, act_on_sample
from geolims.journals.services import start_journal, type_in_properties
from geolims.lab.models import Laboratory
from geolims.registry.models import MethodSetup
from geolims.reports.issued.services import issue_protocol
from geolims.reports.models import Report
from geolims.samples.models import Client, Location, Project, Sample
from geolims.samples.services import register_samples
from geolims.site.demo.mail import add_report_schedule

STAFF = ("technician", "engineer", "manager")


@dataclass
class Lab:
    """`client` owns the project, and `outsider` is the client of another. `nobody` has an account and no role."""

    now: object = field(default_factory=timezone.now)

    def __post_init__(self):
        self._add_people()
        self._add_site()
        self.apparatus = Apparatus.objects.create(kind="balance", number="1")
        today = self.now.date()
        self.apparatus.calibrations.create(calibrated_on=today - timedelta(days=360), valid_until=today)
        MethodSetup.objects.create(method_id="gost-5180")
        self.schedule = add_report_schedule(self.project, now=self.now)
        queue_mail(key="note", recipients=["client@example.org"], subject="Note", text="Note", now=self.now)

    def _add_people(self):
        Laboratory.objects.get_or_create(pk=1, defaults={"name": "Lab"})
        roles = {**{role: role for role in STAFF}, "client": "client", "outsider": "client", "nobody": ""}
        self.users = {}
        for name, role in roles.items():
            self.users[name] = User.objects.create_user(name, f"{name}@example.org", is_staff=name in STAFF)
            self.users[name].groups.set(Group.objects.filter(name=role))
        self.tokens = {name: new_token(user, name=name, now=self.now) for name, user in self.users.items()}

    def _add_site(self):
        for name in ("client", "outsider"):
            project = Project.objects.create(code=name, name=f"Site of {name}", client=Client.objects.create(name=name))
            set_memberships(self.users[name], clients=[project.client])
        self.project = Project.objects.order_by("pk").first()
        self.unit = self.project.units.create(code="1")
        for place in (2, 1):
            self.location = Location.objects.create(
                project=self.project, name=str(place), collar_elevation_m=100, northing_m=0, easting_m=30 * place
            )
            self.location.refresh_from_db()  # its numbers as decimals
            self.location.layers.create(top_m=0, base_m=8, unit=self.unit)

    @cached_property
    def upload(self):
        sheet = ContentFile(b"reference,depth_m,water_content_pct\n1,2,20\n", "lab.csv")
        return upload(sheet, code=self.project.code, answers={}, dry_run=True, author=None, now=self.now)

    def add_sample(self):
        sample = Sample(project=self.project, location=self.location, unit=self.unit, depth_m=Decimal(4))
        register_samples([sample], now=self.now)
        return sample

    def add_journal(self, method_id, typed):
        self.sample = self.add_sample()
        self.journal = start_journal(self.sample, method_id, author=self.users["technician"], now=self.now, typed=typed)
        return self.journal

    def act(self, journal, action, role, comment=""):
        journal.refresh_from_db()
        shown = {"digest": journal.result.digest, "reasons": dict.fromkeys(departures(journal.result), comment)}
        return act_on_journal(journal, action, author=self.users[role], now=self.now, comment=comment, **shown)

    def issue(self, journal, reason="Agreed"):
        self.act(journal, "submit", "technician")
        journal = self.act(journal, "approve", "engineer", reason)
        self.report = issue_protocol(journal, author=self.users["engineer"], now=self.now, site="http://testserver")
        return self.report

    def add_odds_and_ends(self, reason="Broken"):
        type_in_properties(
            self.sample, {"particle_density_g_cm3": "2.7"}, author=self.users["technician"], now=self.now
        )
        act_on_sample(self.add_sample(), "reject", author=self.users["engineer"], now=self.now, comment=reason)
        self.original = originals.original_of(self.journal, "log.csv", b"1")
        originals.keep(self.journal, self.original)
        assert self.upload.pk

    def parameters_of(self, route):
        """For the route's placeholders. `pk` is of the record that the route's beginning names."""
        journal, model = self.journal, route.admin_model
        subjects = {
            "journals/": journal,
            "bench/": journal,
            "journal/": journal,
            "reports/": self.report,
            "samples/": self.sample,
            "sample/": self.sample,
            "projects/": self.project,
            "section/": self.project,
            "clients/": self.project.client,
            "locations/": self.location,
            "column/": self.location,
            "units/": self.unit,
            "readings/": journal.readings.first(),
            "history/": self.sample,
            "q/a/": self.apparatus,
            "apparatus/": self.apparatus,
            "import/": self.upload,
            "imports/": self.upload,
            "workbooks/": journal,
            "studies/": self.project,
        }
        before_pk = route.pattern.partition("pk>")[0]
        nearest = max(subjects, key=before_pk.rfind)
        record = model._default_manager.order_by("pk").last() if model else subjects[nearest]
        return {
            "pk": journal.method_id if "/methods/" in route.pattern else record.pk,
            "object_id": record.pk if model else self.report.pk,
            "content_type_id": ContentType.objects.get_for_model(Report).pk,
            "id": record.pk,
            "journal_id": journal.pk,
            "project_id": self.project.pk,
            "property_id": self.sample.properties.first().pk,
            "method_id": "gost-5180",
            "owner_id": "gost-5180",
            "table": "moisture",
            "page": 1,
            "token": self.original.token,
            "uidb64": "MQ",
            "kind": "tin",
            "key": self.report.check_key,
            "lab_number": self.sample.lab_number,
            "app_label": "samples",
            "model": "sample",
            "url": "nowhere/",
        }
