"""Rendering protocols, journals and other documents as PDF.

`overrides` is the lab's folder of templates, laid out like `templates/`: `reports/protocol.html`.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import TemplateError

from geolims.registry.plugins import registry
from geolims.sdk import Translator

from .content import Content
from .facts import Letterhead, Report
from .pdf import RenderError, html_to_pdf
from .templating import render_html

_ = Translator(__name__)

_PROTOCOL = "reports/protocol.html"
_JOURNAL = "reports/journal.html"
_BASE_CONTEXT = {"letterhead": Letterhead(), "draft": False, "qr_svg": ""}


def render_pdf(
    template: str, context: Mapping[str, Any], language: str = "ru", *, overrides: Path | None = None
) -> bytes:
    """Render any template as a PDF.

    A template that extends `reports/base.html` may be given `letterhead`, `draft` and `qr_svg`.
    """
    return html_to_pdf([_html(template, context, language, overrides=overrides)])


def protocol_pdf(report: Report, *more: Report, language: str = "ru", overrides: Path | None = None) -> bytes:
    """Render one or more protocols as one PDF, in which each counts its own pages."""
    return html_to_pdf([_report_html(_PROTOCOL, each, language, overrides) for each in (report, *more)])


def journal_pdf(report: Report, *, language: str = "ru", overrides: Path | None = None) -> bytes:
    return html_to_pdf([_report_html(_JOURNAL, report, language, overrides)])


def blank_journal_pdf(report: Report, *, language: str = "ru", overrides: Path | None = None) -> bytes:
    """Render a journal to fill in by hand: what `report` already knows, its bench aids, and room for the rest."""
    return html_to_pdf([_report_html(_JOURNAL, report, language, overrides, blank=True)])


def _report_html(base: str, report: Report, language: str, overrides: Path | None, *, blank: bool = False) -> str:
    """Render a report with its method's own template, or with `base` if the method has none or is not installed."""
    context = {
        "report": report,
        "result": report.result,
        "page": Content(report, language, blank=blank),
        "letterhead": report.letterhead,
        "draft": report.draft and not blank,
        "qr_svg": report.qr_svg,
    }
    method = registry().methods.get(report.method.id)
    own_template = method and (method.report if base == _PROTOCOL else method.journal_report)
    if method and own_template:
        plugin = registry().plugin_of(method.id)
        folders = {"overrides": overrides, "plugin_folder": plugin.folder, "plugin_module": method.journal.__module__}
        try:
            return _html(own_template, context, language, **folders)
        except RenderError:
            # Another version's template may ask for what this result never had; the base one asks for nothing.
            if plugin.version == report.method.version:
                raise
    return _html(base, context, language, overrides=overrides)


def _html(template: str, context: Mapping[str, Any], language: str, **folders: Any) -> str:
    try:
        return render_html(template, {**_BASE_CONTEXT, **context}, language, **folders)
    except TemplateError as error:
        cause = f"{type(error).__name__}: {error}"
        raise RenderError(_("Template {name} cannot be used ({cause}).", name=template, cause=cause)) from error
