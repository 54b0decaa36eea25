"""Columns and sections as kinds of report. The page and the PDF are made from the same facts by the same macros."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import pgettext_lazy

from geolims.drawing.ground.column import draw_column
from geolims.drawing.ground.holes import metres
from geolims.drawing.ground.section import draw_section
from geolims.drawing.ground.symbols import legend
from geolims.lab.models import Laboratory
from geolims.reports.documents import Kind, register
from geolims.reports.letterhead import template_overrides
from geolims.reports.models import Report
from geolims.reports.render import Letterhead, render_pdf

from .facts import HOLES

Context = dict[str, Any]


def column_context(facts: Context, language: str) -> Context:
    (hole,) = HOLES.validate_python(facts["holes"])
    samples = [sample for layer in facts["layers"] for sample in layer["samples"]]
    figures = [figure for sample in samples for figure in sample["indices"]]
    figures += [figure for sample in samples for table in sample["tabulated"] for figure in table["figures"]]
    return {
        "facts": facts,
        "hole": hole,
        "metres": metres,
        "column": draw_column(hole, language, facts["scale"]),
        "legend": legend([hole], language),
        "symbols": {figure["symbol"]: figure["label"] for figure in figures},
    }


def section_context(facts: Context, language: str) -> Context:
    holes = HOLES.validate_python(facts["holes"])
    units = {
        layer.unit: layer.unit_name or layer.lithology_name for hole in holes for layer in hole.layers if layer.unit
    }
    return {
        "facts": facts,
        "route": " – ".join(hole.name for hole in holes),
        "section": draw_section(holes, language, facts["horizontal"], facts["vertical"]),
        "legend": legend(holes, language, section=True),
        "units": sorted(units.items(), key=lambda unit: (len(unit[0]), unit[0])),
    }


def _pdf_builder(template: str, context_of: Callable[[Context, str], Context]) -> Callable[[Report], bytes]:
    def build(report: Report) -> bytes:
        letterhead = Letterhead(**report.parameters["letterhead"], logo=bytes(Laboratory.current().logo) or None)
        context = {**context_of(report.parameters, report.language), "letterhead": letterhead}
        return render_pdf(
            template, {**context, "draft": report.is_draft}, report.language, overrides=template_overrides()
        )

    return build


COLUMN = register(
    Kind(
        id="column",
        title=pgettext_lazy("document", "Borehole column"),
        build=_pdf_builder("reports/column.html", column_context),
    )
)
SECTION = register(
    Kind(
        id="section",
        title=pgettext_lazy("document", "Geological section"),
        build=_pdf_builder("reports/section.html", section_context),
    )
)
