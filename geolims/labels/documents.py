"""Labels as a kind of report. Lengths are in millimetres."""

from dataclasses import dataclass
from typing import Any

import segno
from django.utils.translation import pgettext_lazy

from geolims.drawing import text_width
from geolims.reports.documents import Kind, register
from geolims.reports.letterhead import template_overrides
from geolims.reports.models import Report
from geolims.reports.render import render_pdf

TEXT_SIZE = 2.9
TITLE_SIZES = (7.0, 6.0, 5.0, 4.0, 3.2)
PADDING = 3.0


@dataclass(frozen=True)
class Paper:
    page_width: float
    page_height: float
    width: float
    height: float
    columns: int = 1
    rows: int = 1

    @property
    def places(self) -> int:
        return self.columns * self.rows

    def corner_of(self, place: int) -> dict[str, float]:
        """Return the top left corner of a label. Places go row by row, in a grid that is centred on the page."""
        row, column = divmod(place, self.columns)
        return {
            "left": (self.page_width - self.columns * self.width) / 2 + column * self.width,
            "top": (self.page_height - self.rows * self.height) / 2 + row * self.height,
        }


PAPERS = {"a4": Paper(210, 297, 70, 37, columns=3, rows=8), "roll": Paper(58, 40, 58, 40)}


def labels_pdf(parameters: dict[str, Any], language: str) -> bytes:
    paper = PAPERS[parameters["paper"]]
    # An office printer cannot reach the edge of a sheet.
    inset = PADDING + 2 if paper.places > 1 else PADDING
    drawn = [_with_qr_code(label, paper.width - 2 * inset) for label in parameters["labels"]]
    copies = [label for label in drawn for _copy in range(parameters["copies"])]
    pages: dict[int, list[dict[str, Any]]] = {}
    for index, label in enumerate(copies, parameters["start"] - 1):
        page, place = divmod(index, paper.places)
        pages.setdefault(page, []).append(label | paper.corner_of(place))
    context = {"paper": paper, "pages": list(pages.values()), "inset": inset, "text_size": TEXT_SIZE}
    return render_pdf("reports/labels.html", context, language, overrides=template_overrides())


def _with_qr_code(label: dict[str, Any], width: float) -> dict[str, Any]:
    """Return the label with its QR code, and the largest size of title that fits `width`."""
    code = segno.make_qr(label["url"], error="m")
    fitting = (size for size in TITLE_SIZES if text_width(label["title"], size, bold=True) <= width)
    svg = code.svg_data_uri(border=0, omitsize=True)
    return {**label, "qr": svg, "title_size": next(fitting, TITLE_SIZES[-1])}


def _build(report: Report) -> bytes:
    return labels_pdf(report.parameters, report.language)


LABELS = register(Kind(id="labels", title=pgettext_lazy("document", "Labels"), build=_build))
