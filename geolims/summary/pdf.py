"""The summary sheet as PDF, set a few pages at a time, so that memory does not grow with the samples."""

import gc
from collections.abc import Iterator
from io import BytesIO
from itertools import islice
from typing import IO

from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from pypdf import PdfReader

from geolims.lab.language import current_language
from geolims.lab.models import Laboratory
from geolims.reports import render
from geolims.reports.bundles.joining import join_pdfs
from geolims.reports.letterhead import letterhead_of, template_overrides

from . import pages
from .content import Summary
from .setting import set_row

CELLS_AT_A_TIME = 20_000
_TITLE_MM, _LOGO_MM, _TEXT_LINE_MM, _SIGNATURES_MM = 18, 20, 4.2, 16


def write_pdf(summary: Summary, out: IO[bytes]) -> None:
    """Write the summary sheet as PDF. `out` must be empty and seekable."""
    document = _Document(summary)
    planned = sum(1 for _page in document.pages())
    join_pdfs(document.parts(planned), out, title=summary.title)
    if document.printed != planned:  # a lab's own template may need more room than was kept
        out.seek(0)
        out.truncate()
        join_pdfs(document.parts(document.printed), out, title=summary.title)


class _Document:
    def __init__(self, summary: Summary) -> None:
        lab = Laboratory.current()
        self._summary, self._layout = summary, pages.Layout(summary)
        self._letterhead = render.Letterhead(**letterhead_of(lab), logo=bytes(lab.logo) or None)
        self.printed = 0

    def pages(self) -> Iterator[pages.Page]:
        head, width = self._letterhead, self._layout.width
        lines = sum(len(text.splitlines()) for text in (head.name, head.accreditation, head.address, head.contacts))
        facts = sum(len(pages.lines_of(fact, 0.7 * width)) for fact in self._summary.facts)
        notes = sum(len(pages.lines_of(note, 0.95 * width)) for note in self._summary.notes)
        return self._layout.pages(
            top=_TITLE_MM + max(_LOGO_MM if head.logo else 0, lines * _TEXT_LINE_MM) + facts * _TEXT_LINE_MM,
            bottom=notes * (pages.LINE + 1) + _SIGNATURES_MM,
        )

    def parts(self, page_count: int) -> Iterator[tuple[str, bytes]]:
        layout, remaining = self._layout, self.pages()
        cells_a_page = len(layout.widths) * layout.paper[1] / (pages.LINE + pages.ROW_PADDING)
        self.printed = 0
        while chunk := list(islice(remaining, max(1, round(CELLS_AT_A_TIME / cells_a_page)))):
            first_page = self.printed + 1
            context = {
                "summary": self._summary,
                "layout": layout,
                "sizes": pages,
                "set_row": set_row,
                "pages": chunk,
                "first_page": first_page,
                "page_count": page_count,
                "letterhead": self._letterhead,
                "draft": self._summary.is_draft,
                "signers": (_("Compiled by"), pgettext("summary sheet", "Checked by")),
            }
            content = render.render_pdf(
                "reports/summary.html", context, current_language(), overrides=template_overrides()
            )
            with PdfReader(BytesIO(content)) as reader:
                self.printed += len(reader.pages)
            gc.collect()  # the laid-out boxes are cycles, and would pile up
            yield _("From page %(number)s") % {"number": first_page}, content
