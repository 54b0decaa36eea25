"""A small laboratory with every kind of stored thing in it. `keep_release.py` imports this once Django is set up."""

from datetime import datetime
from decimal import Decimal

from django.contrib.auth.models import User
from django.core.files.base import ContentFile

from geolims.access.models import Token
from geolims.access.tokens import new_token
from geolims.exchange.imports.services import save_mapping, upload
from geolims.exchange.workbooks import originals
from geolims.history import acting
from geolims.journals.flow import choose_property
from geolims.journals.models import Journal
from geolims.journals.readings import ReadingChange
from geolims.journals.review.checks import departures
from geolims.journals.review.services import act_on_journal, act_on_sample
from geolims.journals.services import save_journal, start_journal
from geolims.lab.sweeps import run_to_the_end
from geolims.registry.services import enabled_methods, enabled_studies, installed_method, record_check
from geolims.reports.issued.services import amend_protocol, issue_protocol
from geolims.samples.models import Project, Sample
from geolims.samples.services import register_samples
from geolims.site.demo import load_demo
from geolims.site.demo.users import add_users
from geolims.studies.rulings import overrule

REASON = "Вымышленная причина. An invented reason."
SHEET = "Проба;Скважина;Глубина, м;Влажность, %;Граница текучести, %;Граница раскатывания, %\n7-1;7;2,5;21,4;33;18\n"


def fill(now: datetime) -> None:
    """Store the demo and one of everything else, leaving no usable password or token."""
    add_users()
    load_demo(now=now)
    manager = User.objects.get(username="manager")
    with acting(manager, channel="import"):
        job = upload(
            ContentFile(SHEET.encode(), "samples.csv"), code="OLD", answers={}, dry_run=False, author=manager, now=now
        )
    project = Project.objects.get(code="OLD")
    save_mapping(job, {})
    for method in enabled_methods():
        if method.example:
            _approve(_start_example(project, method.id, now), now)
            _start_example(project, method.id, now)
    _add_corrections(project, now)
    _add_reviews(project, now)
    _add_decisions(manager, now)
    _add_amendment(project, now)
    new_token(manager, name="Revoked", now=now)
    Token.objects.update(revoked_at=now)
    for user in User.objects.all():
        user.set_unusable_password()
        user.save()
    _sweep(now)


def _start_example(project: Project, method_id: str, now: datetime) -> Journal:
    sample = Sample(project=project, depth_m=Decimal("2.50"), description="Вымышленная проба")
    register_samples([sample], now=now)
    typed = installed_method(method_id).example
    return start_journal(sample, method_id, author=User.objects.get(username="technician"), now=now, typed=typed)


def _act(journal: Journal, action: str, role: str, now: datetime) -> Journal:
    """Take a step of review as the user named after the role."""
    journal.refresh_from_db()
    assert journal.result is not None
    return act_on_journal(
        journal,
        action,
        author=User.objects.get(username=role),
        now=now,
        comment=REASON,
        digest=journal.result.digest,
        reasons=dict.fromkeys(departures(journal.result), REASON),
    )


def _approve(journal: Journal, now: datetime) -> Journal:
    return _act(_act(journal, "submit", "technician", now), "approve", "engineer", now)


def _add_corrections(project: Project, now: datetime) -> None:
    journal = _start_example(project, "gost-5180", now)
    first, second = journal.readings.filter(table="moisture").order_by("pk")[:2]
    entries = [
        ReadingChange("moisture", {**first.cells, "wet_g": str(Decimal(first.cells["wet_g"]) + 1)}, first.pk, REASON),
        ReadingChange("moisture", {}, second.pk, REASON),
    ]
    save_journal(journal, author=journal.created_by, now=now, entries=entries, key="balance-0001")
    originals.keep(journal, originals.original_of(journal, "balance.csv", b"wet_g;dry_g;tin_g\n140,1;120;20\n"))


def _add_reviews(project: Project, now: datetime) -> None:
    for action in ("retract", "retest"):
        _act(_approve(_start_example(project, "gost-5180", now), now), action, "engineer", now)
    cancelled = _act(_start_example(project, "gost-5180", now), "cancel", "technician", now)
    act_on_sample(cancelled.sample, "reject", author=User.objects.get(username="engineer"), now=now, comment=REASON)


def _add_decisions(manager: User, now: datetime) -> None:
    sample = Sample.objects.get(project__code="DEMO", reference="2-1")
    choose_property(sample, sample.properties.get(key="water_content_pct").pk, author=manager, now=now)
    for study in enabled_studies():
        key = "water_content_pct"
        overrule(sample.project, study, sample.lab_number, key, "exclude", reason=REASON, author=manager, now=now)
    result = Journal.objects.filter(method_id="gost-12536").earliest("pk").result
    assert result is not None
    key = installed_method("gost-12536").unverified[0].key
    record_check("gost-12536", key, version=result.method.version, edition="Invented", author=manager, now=now)


def _add_amendment(project: Project, now: datetime) -> None:
    engineer = User.objects.get(username="engineer")
    report = issue_protocol(_approve(_start_example(project, "gost-5180", now), now), author=engineer, now=now)
    _sweep(now)
    with acting(engineer, reason=REASON):
        project.name = "Вымышленный объект"
        project.save()
    report.refresh_from_db()
    amend_protocol(report, reason=REASON, author=engineer, now=now)


def _sweep(now: datetime) -> None:
    for error in run_to_the_end(clock=lambda: now).values():
        raise error
