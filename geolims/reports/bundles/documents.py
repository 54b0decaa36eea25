"""Making a bundle. A worker runs it twice: first to request its parts, then, after the last part, to join them."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZipFile, ZipInfo

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from geolims.jobs.failures import log_failure
from geolims.lab.errors import Refused
from geolims.lab.models import Laboratory
from geolims.lab.sweeps import Clock

from ..documents import Kind, register
from ..letterhead import template_overrides
from ..models import Part, Report
from ..render import render_pdf
from ..services import draft_protocol, stored_content

_LONGEST_NAME = 110  # letters; a file system allows 255 bytes, and a Cyrillic letter takes two


def _request_drafts(bundle: Report, clock: Clock) -> None:
    """Request a draft protocol for each part that has no report yet.

    Each part has a transaction of its own, so that people saving readings are never locked out for long.
    """
    unrequested = bundle.parts.filter(report=None, failure__isnull=True)
    for part in list(unrequested.select_related("journal").defer("journal__header")):
        row = unrequested.filter(pk=part.pk)
        try:
            with transaction.atomic():
                protocol = draft_protocol(
                    part.journal, author=bundle.requested_by, now=clock(), language=bundle.language
                )
                row.update(report=protocol)
        except Exception as error:  # the other parts go on
            row.update(failure=log_failure(error, f"Journal {part.journal_id} of report {bundle.pk}").dump())


def _build_bundle(write: Callable[[Report, IO[bytes]], None], bundle: Report) -> IO[bytes]:
    """Write the bundle to a temporary file and return that open. Refuse if a part failed or is no longer valid."""
    missing = bundle.parts.exclude(report__status=Report.Status.DONE).count()
    if missing:
        counts = {"missing": missing, "total": bundle.parts.count()}
        raise Refused(_("Protocols that failed: %(missing)s of %(total)s.") % counts)
    issued = bundle.parts.filter(report__is_draft=False)
    outdated = issued.exclude(report__in=Report.objects.fit_to_send()).for_listing().first()
    if outdated:
        message = _("%(protocol)s is no longer valid. Ask for the project's protocols anew.")
        raise Refused(message % {"protocol": outdated.report})
    file = TemporaryFile()  # noqa: SIM115 (the job closes it)
    try:
        write(bundle, file)
    except BaseException:
        file.close()
        raise
    return file


def _write_pdf(bundle: Report, file: IO[bytes]) -> None:
    from .joining import join_pdfs  # pypdf is slow to import

    parts = ((f"{protocol} · {part.journal}", content) for part, protocol, content in _read_parts(bundle))
    join_pdfs(chain(_cover_sheets(bundle), parts), file, title=f"{bundle} · {bundle.project}")


def _cover_sheets(bundle: Report) -> list[tuple[str, bytes]]:
    """Return the title and PDF of a first sheet that lists drafts and left-out tests, or nothing if there are none."""
    drafts = [str(part.journal) for part in bundle.parts.filter(report__is_draft=True).for_listing()]
    if not (drafts or bundle.parameters["left_out"]):
        return []
    lists = [
        (_("Drafts in this file, which are not issued and must not be used"), drafts),
        (_("Tests left out of this file, which have no valid protocol"), bundle.parameters["left_out"]),
    ]
    context = {"title": str(bundle), "project": str(bundle.project), "lists": lists, "draft": bundle.is_draft}
    sheet = render_pdf("reports/bundle_cover.html", context, bundle.language, overrides=template_overrides())
    return [(_("Read this first"), sheet)]


def _write_zip(bundle: Report, file: IO[bytes]) -> None:
    zone, digits = Laboratory.current().zone, len(str(bundle.parts.count()))
    with ZipFile(file, "w") as archive:

        def add(position: int, title: str, report: Report, content: bytes) -> None:
            words = re.findall(r"[\w-]+", title.replace("/", "-"))
            name = f"{position:0{digits}} {' '.join(words)[:_LONGEST_NAME].strip()}.pdf"
            made = (report.finished_at or report.requested_at).astimezone(zone)
            entry = ZipInfo(name, made.timetuple()[:6])
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content)

        for title, content in _cover_sheets(bundle):
            add(0, title, bundle, content)
        for part, protocol, content in _read_parts(bundle):
            add(part.position, f"{protocol} {part.journal}", protocol, content)


def _read_parts(bundle: Report) -> Iterator[tuple[Part, Report, bytes]]:
    """Yield each part with its protocol and that protocol's stored file, in order."""
    for part in list(bundle.parts.for_listing()):
        assert part.report is not None
        try:
            content = stored_content(part.report)
        except Refused as refusal:
            raise Refused(f"{part.report} · {part.journal}. {refusal}") from None
        yield part, part.report, content


PROTOCOLS_PDF = Kind(
    id="protocols_pdf",
    title=gettext_lazy("All protocols, PDF"),
    prepare=_request_drafts,
    build=partial(_build_bundle, _write_pdf),
)
PROTOCOLS_ZIP = Kind(
    id="protocols_zip",
    title=gettext_lazy("All protocols, ZIP"),
    prepare=_request_drafts,
    build=partial(_build_bundle, _write_zip),
    extension="zip",
)
BUNDLE_KINDS = {kind.id: register(kind) for kind in (PROTOCOLS_PDF, PROTOCOLS_ZIP)}
