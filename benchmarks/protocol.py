"""One two-curve protocol, against the same HTML with matplotlib's graphs and a fresh WeasyPrint set-up.

Both sides are warm: imports and compiled templates are not counted for either.
"""

import gc
import time
from base64 import b64encode
from collections.abc import Callable
from importlib import import_module
from io import BytesIO
from statistics import median
from unittest.mock import patch

from markupsafe import Markup

from geolims import sdk
from geolims.drawing import FONT_FOLDER
from geolims.registry.plugins import registry
from geolims.reports.render import MethodInfo, Report, documents, protocol_pdf, require_pdf_support, templating
from geolims.reports.render.pdf import TEMPLATE_FOLDER
from geolims.sdk.parsing import clean_cells

from ._figures import Figure

ROUNDS = 7
TARGET = 0.6
_INCH_MM = 25.4


def two_curve_report() -> Report:
    method = registry().method("gost-23161")
    inputs = clean_cells(method.form.fields, method.example)[0]
    return Report(method=MethodInfo.of(method, "1"), form=method.form, inputs=inputs, result=method.run(method.example))


def matplotlib_graph(figure: sdk.Figure, language: str, **_size: float) -> Markup:
    """Draw a figure with matplotlib's defaults, at about the size of ours."""
    picture = import_module("matplotlib.figure").Figure(figsize=(86 / _INCH_MM, 100 / _INCH_MM), layout="tight")
    axes = picture.subplots()
    for series in figure.series:
        xs, ys = ([float(point[index]) for point in series.points] for index in (0, 1))
        label = series.label.render(language) if series.label else None
        axes.plot(xs, ys, linestyle=series.line, marker="o" if series.markers else "", label=label)
    for mark in figure.marks:
        x, y = float(mark.x or 0), float(mark.y or 0)
        if mark.x is not None:
            axes.axvline(x, linestyle="dashed")
        if mark.y is not None:
            axes.axhline(y, linestyle="dashed")
        axes.annotate(mark.label.render(language), (x, y))
    for axis, drawn in ((figure.x, axes.xaxis), (figure.y, axes.yaxis)):
        drawn.set_label_text(", ".join(text.render(language) for text in (axis.label, axis.unit) if text))
        drawn.set_inverted(axis.reverse)
    axes.grid()
    if any(series.label for series in figure.series):
        axes.legend()
    svg = BytesIO()
    picture.savefig(svg, format="svg")
    return Markup('<img src="data:image/svg+xml;base64,{}">').format(b64encode(svg.getvalue()).decode())


def usual_pdf(report: Report) -> bytes:
    """Make the protocol in the usual way: with matplotlib's graphs and a fresh WeasyPrint set-up."""
    with patch.object(templating, "figure_svg", matplotlib_graph):
        html = documents._report_html("reports/protocol.html", report, "ru", None)
    weasyprint, fonts = require_pdf_support(), import_module("weasyprint.text.fonts").FontConfiguration()
    faces = "".join(
        f'@font-face {{ font-family: "Geolims Sans"; font-weight: {weight}; src: url("{file.as_uri()}") }}'
        for weight, file in zip((700, 400), sorted(FONT_FOLDER.glob("*.ttf")), strict=True)
    )
    rules = faces + (TEMPLATE_FOLDER / "reports/print.css").read_text(encoding="utf-8")
    stylesheet = weasyprint.CSS(string=rules, font_config=fonts)
    return weasyprint.HTML(string=html).write_pdf(font_config=fonts, stylesheets=[stylesheet])


def _seconds(make: Callable[[Report], bytes], report: Report) -> float:
    """Return the CPU time of making one PDF. Each side pays for collecting its own garbage."""
    started = time.process_time()
    make(report)
    gc.collect()
    return time.process_time() - started


def run(size: float) -> list[Figure]:
    report, ways = two_curve_report(), (protocol_pdf, usual_pdf)
    for make in ways:
        make(report)
    gc.collect()
    gc.freeze()
    rounds = [[_seconds(make, report) for make in ways] for _round in range(max(3, round(ROUNDS * size)))]
    ours, usual = map(median, zip(*rounds, strict=True))
    measured = f"{ours / usual:.2f}× ({ours * 1000:.0f} ms against {usual * 1000:.0f} ms)"
    target = f"at most {TARGET}× matplotlib SVG and a fresh WeasyPrint set-up"
    return [Figure("One two-curve protocol", target, measured, ours <= TARGET * usual)]
