"""Markup and template syntax, typed into every text field, come out as text. A new field is covered by itself."""

import threading
from html import unescape
from html.parser import HTMLParser
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.db import models
from django.db.models.signals import pre_save
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from geolims.boreholes.forms import place_field
from geolims.boreholes.services import request_column, request_section
from geolims.history.policy import by_label
from geolims.journals.models import Journal
from geolims.lab.sweeps import run_to_the_end
from geolims.labels.services import request_labels
from geolims.passport.documents import request_passport
from geolims.registry.services import enabled_methods
from geolims.reports.issued.services import amend_protocol
from geolims.reports.jobs import run_job
from geolims.reports.models import Report
from geolims.reports.render import RenderError, require_pdf_support
from geolims.reports.render.pdf import html_to_pdf
from geolims.reports.services import request_journal_report, stored_content
from geolims.sdk.parsing import clean_cells
from tests.access.lab import Lab
from tests.access.routes import all_routes

# Were it not escaped, it would make an element or an attribute called zz, wherever it stood. It fits every field.
MARK = """<zz>{{7*7}}{% x %}" zz ' zz """
SECRET = "contents-of-a-local-file"
# Text that the product writes itself, or that only a strict form accepts.
NOT_FREE_TEXT = {
    *("method_id", "owner_id", "key", "table", "version", "digest", "series", "classification", "message_id"),
    *("sample_number_format", "protocol_number_format"),
    *("username", "password", "email", "recipients", "time_zone", "weekdays", "holidays", "extra_days"),
    *("delivery.delivery.address", "delivery.mail", "reports.report", "history.change", "geolims_health.heartbeat"),
}


@pytest.fixture
def bait(tmp_path):
    """Markup that points at a local file and at a server of ours, and the requests that the server has had."""
    asked, file = [], tmp_path / "local.svg"
    file.write_text(f'<svg xmlns="http://www.w3.org/2000/svg"><text y="20">{SECRET}</text></svg>')

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield [f'<img src="http://127.0.0.1:{server.server_port}/">', f'<img src="{file.as_uri()}">'], asked
        server.shutdown()


@pytest.fixture
def markup(bait):
    def fitting(room=None, multiline=True):
        text = MARK
        for piece in ("</title></textarea><script zz>1</script>", *bait[0], "\r\nBcc: zz@example.org" * multiline):
            text += piece if room is None or len(text + piece) <= room else ""
        return text.strip()

    return fitting


@pytest.fixture
def typed_everywhere(markup):
    def type_in(sender, instance, **signal):
        meta = sender._meta
        if not (sender is User or meta.app_config.name.startswith("geolims.")) or not instance._state.adding:
            return
        for field in meta.fields:
            is_text = isinstance(field, models.CharField | models.TextField) and field.editable and not field.choices
            if is_text and not {field.name, meta.label_lower, f"{meta.label_lower}.{field.name}"} & NOT_FREE_TEXT:
                own = getattr(instance, field.name)[:8]  # keeps unique fields apart
                setattr(instance, field.name, own + markup(field.max_length and field.max_length - len(own)))

    pre_save.connect(type_in)
    yield
    pre_save.disconnect(type_in)


@pytest.fixture
def laid_out(monkeypatch):
    """The HTML, with its SVG, of each PDF."""
    weasyprint, sources = require_pdf_support(), []
    real = weasyprint.HTML
    monkeypatch.setattr(weasyprint, "HTML", lambda **given: sources.append(given["string"]) or real(**given))
    return sources


def with_markup(specs, cells, markup):
    """A row's name keeps its own beginning, so that rows still differ, and references to them still hold."""
    typed = dict(cells)
    for spec in specs:
        if spec.kind == "table":
            typed[spec.name] = [with_markup(spec.columns, row, markup) for row in cells.get(spec.name, [])]
        elif spec.kind == "text" and spec.multiline:
            typed[spec.name] = markup()
        elif spec.kind == "text" and (spec.name in cells or not spec.refers_to):
            typed[spec.name] = f"{cells.get(spec.name, '')}{MARK.strip()}"
    return typed


class Elements(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.injected, self.inline_scripts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "zz" or "zz" in attrs:
            self.injected.append(self.get_starttag_text())
        runs = tag == "script" and "src" not in attrs and "json" not in attrs.get("type", "")
        if runs or any(name.startswith("on") for name in attrs):
            self.inline_scripts.append(self.get_starttag_text())


def shows_as_text(html, place):
    """Fails if the markup took effect. False if it is not there at all."""
    elements = Elements(html)
    assert not elements.injected, place
    assert not elements.inline_scripts, f"{place}: the Content-Security-Policy would stop it"
    assert "<zz>" not in html, place
    assert "<zz>49" not in unescape(html), place
    return "<zz>{{7*7}}{% x %}" in unescape(html)


def fill(lab, markup):
    asking = {"author": lab.users["engineer"], "now": lab.now}
    for method in enabled_methods():
        if method.example:
            example = clean_cells(method.form.fields, method.example)[0]
            journal = lab.add_journal(method.id, with_markup(method.form.fields, example, markup))
            assert journal.result.error_count == 0, (method.id, journal.result.output["findings"])
            lab.issue(journal, markup())
            run_job(lab.report.pk, clock=lambda: lab.now)
    lab.add_odds_and_ends(markup())
    for action, role in [("retract", "engineer"), ("reopen", "technician"), ("submit", "technician")]:
        lab.act(journal, action, role, markup())
    lab.act(journal, "approve", "engineer", markup())
    amend_protocol(lab.report, reason=markup(), **asking)
    request_journal_report(journal, "journal", **asking)
    request_passport(lab.sample, **asking)
    request_column(lab.location, **asking)
    request_section(lab.project, list(lab.project.locations.all()), **asking)
    request_labels([lab.sample, lab.apparatus], address="http://testserver", **asking)
    assert run_to_the_end(clock=lambda: lab.now) == {}


def text_of(report):
    content = BytesIO(stored_content(report))
    if report.file.name.endswith(".xlsx"):
        return "".join(str(cell) for sheet in load_workbook(content) for row in sheet.values for cell in row)
    return "".join(page.extract_text() for page in PdfReader(content).pages)


def pages_of(lab):
    yield from (route.address(lab) for route in all_routes() if not route.name.startswith("api:"))
    holes = "&".join(f"{place_field(hole)}={place}" for place, hole in enumerate(lab.project.locations.all(), 1))
    yield f"{reverse('ground:section', args=[lab.project.pk])}?{holes}"
    for journal in Journal.objects.all():
        yield from (reverse(name, args=[journal.pk]) for name in ("journals:detail", "bench:start"))
        yield reverse("passport:detail", args=[journal.sample_id])
    for label, tracked in by_label().items():
        if record := tracked.model._base_manager.last():
            yield reverse("history:record", args=[*label.split("."), record.pk])
    for model in admin.site._registry:
        yield f"/admin/{model._meta.label_lower.replace('.', '/')}/?q={MARK}"


def test_markup_comes_out_as_text(db, client, typed_everywhere, markup, bait, laid_out, mailoutbox):
    lab = Lab()
    fill(lab, markup)

    client.force_login(lab.users["manager"])
    showing = set()
    for address in pages_of(lab):
        response = client.get(address)
        if response["Content-Type"].startswith("text/html") and response.content:
            assert "default-src 'self'" in response["Content-Security-Policy"], address
            if shows_as_text(response.text, address):
                showing.add(address.split("/")[1])
    assert showing >= {"admin", "journals", "samples", "ground", "history", "reports", "bench", "my-reports"}

    assert all([shows_as_text(html, f"the source of PDF {place}") for place, html in enumerate(laid_out)])  # noqa: C419
    for report in Report.objects.all():
        assert report.is_done, (report.kind, report.cause)
        text = "".join(text_of(report).split())
        assert ("<zz>" in text, "<zz>49" in text, SECRET in text) == (True, False, False), report.kind
    assert bait[1] == []

    assert mailoutbox
    for mail in mailoutbox:
        assert "zz@example.org" not in mail.recipients()
        assert "Bcc" not in mail.message()
        assert "<zz>{{7*7}}" in mail.body  # a text part is not escaped
        assert shows_as_text(mail.alternatives[0].content, mail.subject)


def test_even_unescaped_markup_pulls_nothing_into_a_pdf(bait):
    images, asked = bait
    for image in images:
        with pytest.raises(RenderError):
            html_to_pdf([image])
    assert asked == []
