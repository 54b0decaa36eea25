"""HTML to PDF. WeasyPrint is imported on first use, and set up once a process."""

import contextlib
import io
import logging
import threading
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from geolims.drawing import FONT_FOLDER
from geolims.sdk import InputError, Translator

_ = Translator(__name__)

TEMPLATE_FOLDER = (Path(__file__).parents[2] / "templates").resolve()
_ASSET_FOLDER = TEMPLATE_FOLDER / "reports"
_ONE_AT_A_TIME = threading.Lock()  # Pango's font map is shared, and is not thread-safe


class RenderError(InputError):
    """A document cannot be made; `message` says why."""


def require_pdf_support() -> ModuleType:
    """Import and return WeasyPrint, or raise a `RenderError` that says how to install the libraries that it lacks."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # it prints a banner of its own
            import weasyprint
    except OSError as error:
        message = _(
            "PDF needs the Pango library. Debian, Ubuntu: {debian}; Fedora: {fedora}; macOS: {macos}",
            debian="sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
            fedora="sudo dnf install pango",
            macos="brew install pango",
        )
        raise RenderError(message) from error
    from PIL import ImageFile

    ImageFile.LOAD_TRUNCATED_IMAGES = False  # WeasyPrint turns it on for the whole process, uploads included
    return weasyprint


def html_to_pdf(documents: Sequence[str]) -> bytes:
    """Render several HTML documents as one PDF, in which each counts its own pages."""
    with _ONE_AT_A_TIME:
        weasyprint, options = _engine()
        with _raise_on_missing_files() as faults:
            fetcher = _fetcher(weasyprint, faults)
            base_url = f"{_ASSET_FOLDER.as_uri()}/"
            laid_out = [
                weasyprint.HTML(string=html, base_url=base_url, url_fetcher=fetcher).render(**options)
                for html in documents
            ]
            return laid_out[0].copy([page for document in laid_out for page in document.pages]).write_pdf()


@cache
def _engine() -> tuple[ModuleType, dict[str, Any]]:
    """Return WeasyPrint, and the options for `render` that give it the bundled fonts and the stylesheet."""
    weasyprint = require_pdf_support()
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    faces = "".join(
        f'@font-face {{ font-family: "Geolims Sans"; font-weight: {weight}; src: url("{file.as_uri()}") }}'
        for weight, file in (
            (400, FONT_FOLDER / "LiberationSans-Regular.ttf"),
            (700, FONT_FOLDER / "LiberationSans-Bold.ttf"),
        )
    )
    rules = faces + (_ASSET_FOLDER / "print.css").read_text(encoding="utf-8")
    with _raise_on_missing_files() as faults:
        stylesheet = weasyprint.CSS(string=rules, font_config=fonts, url_fetcher=_fetcher(weasyprint, faults))
    return weasyprint, {"font_config": fonts, "stylesheets": [stylesheet]}


def _fetcher(weasyprint: Any, faults: list[str]) -> object:
    """Return a URL fetcher that allows only `data:` URLs and packaged files, and adds any other URL to `faults`."""

    class PackagedOnly(weasyprint.URLFetcher):
        def fetch(self, url: str, headers: object = None) -> object:
            if url.startswith("data:"):
                return super().fetch(url, headers)
            file = _packaged_file(url)
            if file:
                return super().fetch(file.as_uri(), headers)
            faults.append(url)
            raise ValueError("not a packaged file")

    return PackagedOnly(allowed_protocols={"data", "file"})


def _packaged_file(url: str) -> Path | None:
    parts = urlsplit(url)
    if parts.scheme != "file" or parts.netloc:
        return None
    file = Path(url2pathname(parts.path)).resolve()
    return file if any(map(file.is_relative_to, (_ASSET_FOLDER, FONT_FOLDER))) and file.is_file() else None


@contextlib.contextmanager
def _raise_on_missing_files() -> Iterator[list[str]]:
    """Raise `RenderError` at the end of the block if a file could not be loaded or drawn.

    WeasyPrint only logs that, and a protocol with a hole in it must not go out. The block may add to the yielded
    list.
    """
    faults: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if str(record.msg).startswith("Failed"):
                faults.append(record.getMessage())

    logger, collector = logging.getLogger("weasyprint"), Collector(logging.ERROR)
    logger.addHandler(collector)
    try:
        yield faults
    finally:
        logger.removeHandler(collector)
    if faults and "data:" in faults[0]:
        raise RenderError(_("An image in the document, such as the logo, is damaged or is not PNG, JPEG or SVG."))
    if faults:
        raise RenderError(_("The document needs a file that is missing or not allowed: {file}", file=faults[0][:200]))
