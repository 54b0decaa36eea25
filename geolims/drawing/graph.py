"""A `Figure` as SVG: the plot, with its axis titles, legend and scale around it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from markupsafe import Markup

from geolims.sdk import Axis, Figure, Mark, Point, Text, Translator

from . import svg
from .lettering import text_width, wrapped
from .pens import Pen, pens_for
from .placement import Box, Room
from .plot import Plot
from .scales import Scale, can_show, fit_scale
from .svg import INK, LINE_HEIGHT, TEXT_SIZE

_ = Translator(__name__)

_FONTS = "Geolims Sans, Liberation Sans, Arial, Helvetica, sans-serif"  # all have the same widths
_NARROWEST_MM = 86  # two stand side by side on A4
_RIGHT_MARGIN_MM = 5
_AXIS_MARGIN_MM = 6
_SWATCH_MM = 11


def figure_svg(
    figure: Figure, language: str, *, width_mm: float = 170, height_mm: float = 215, on_paper: bool = True
) -> Markup:
    """Draw a figure as SVG, sized in millimetres within `width_mm` by `height_mm`.

    An axis with `mm_per_unit` is at that scale, halved until it fits. On a page, give `svg.graph` the CSS
    `max-width: 100%; height: auto`, and turn off `on_paper`: a screen has no true scale to state.
    """
    curves = [[point for point in series.points if _can_plot(figure, point)] for series in figure.series]
    marks = [mark for mark in figure.marks if _can_mark(figure, mark)]
    pens = pens_for(figure.series)
    keys = [
        (pen, series.label.render(language))
        for series, pen, curve in zip(figure.series, pens, curves, strict=True)
        if series.label and curve
    ]
    points = [point for curve in curves for point in curve]
    plot, width = _lay_out(figure, points, marks, language, width_mm, height_mm - LINE_HEIGHT * len(keys))

    lines = [[(plot.across(x), plot.down(y)) for x, y in curve] for curve in curves]
    room = Room(plot.box)
    for pen, line in zip(pens, lines, strict=True):
        for stretch in [line] if pen.line else ([place, place] for place in line):
            room.avoid(stretch)
    drawn_marks, footnotes = plot.marks(marks, room, language)
    titles, top = _axis_titles(plot, width, language)
    legend, top = _legend(keys, width, top)
    left_out = sum(len(series.points) for series in figure.series) - len(points)
    notes = footnotes + [note.render(language) for note in _notes(plot, left_out, empty=not points, on_paper=on_paper)]
    note_lines = [line for note in notes for line in wrapped(note, TEXT_SIZE, width - 4)]
    height = top + LINE_HEIGHT * len(note_lines) + 1

    title = figure.title.render(language)
    parts = [
        svg.element("title", title),
        *plot.grid(),
        *plot.tick_labels(language),
        *titles,
        *map(Pen.stroke, pens, lines),
        *map(Pen.dots, pens, lines),
        *drawn_marks,
        *legend,
        *(svg.text(line, 2, top + TEXT_SIZE + LINE_HEIGHT * index) for index, line in enumerate(note_lines)),
    ]
    return svg.element(
        "svg",
        Markup().join(parts),
        xmlns="http://www.w3.org/2000/svg",
        class_="graph",
        role="img",
        aria_label=title,
        width=f"{svg.number(width)}mm",
        height=f"{svg.number(height)}mm",
        viewBox=f"0 0 {svg.number(width)} {svg.number(height)}",
        font_family=_FONTS,
        font_size=TEXT_SIZE,
        fill=INK,
    )


def _can_plot(figure: Figure, point: Point) -> bool:
    return can_show(figure.x, point[0]) and can_show(figure.y, point[1])


def _can_mark(figure: Figure, mark: Mark) -> bool:
    given = [(axis, value) for axis, value in ((figure.x, mark.x), (figure.y, mark.y)) if value is not None]
    return bool(given) and all(can_show(axis, value) for axis, value in given)


def _lay_out(
    figure: Figure, points: Sequence[Point], marks: Sequence[Mark], language: str, width: float, height: float
) -> tuple[Plot, float]:
    """Fit the scales, and return the plot and the width of the whole picture."""
    xs = [x for x, _y in points] + [mark.x for mark in marks if mark.x is not None]
    ys = [y for _x, y in points] + [mark.y for mark in marks if mark.y is not None]
    tallest = max(30.0, height - 2 * _AXIS_MARGIN_MM - 3 * LINE_HEIGHT)
    y = fit_scale(figure.y, ys, room=tallest, usual=min(tallest, 70), spacing=7)
    left = LINE_HEIGHT * len(_y_title(y, language)) + 4 + max(text_width(s, TEXT_SIZE) for s in y.labels(language))
    widest = max(30.0, width - left - _RIGHT_MARGIN_MM)
    x = fit_scale(figure.x, xs, room=widest, usual=widest, spacing=10 if figure.x.mm_per_unit else 14)
    used = left + x.length + _RIGHT_MARGIN_MM
    width = max(used, min(width, _NARROWEST_MM))
    top = _AXIS_MARGIN_MM + LINE_HEIGHT * len(_x_title(x, width, language)) if figure.y.reverse else 3
    return Plot(x, y, Box(left + (width - used) / 2, top, x.length, y.length)), width


def _title(axis: Axis, language: str) -> str:
    return Text.join(", ", filter(None, (axis.label, axis.unit))).render(language)


def _x_title(scale: Scale, width: float, language: str) -> list[str]:
    return wrapped(_title(scale.axis, language), TEXT_SIZE, width - 20)


def _y_title(scale: Scale, language: str) -> list[str]:
    return wrapped(_title(scale.axis, language), TEXT_SIZE, scale.length + 4)


def _axis_titles(plot: Plot, width: float, language: str) -> tuple[list[Markup], float]:
    """Draw the axes' titles, and return them with the level at which the legend may start."""
    box, on_top = plot.box, plot.y.axis.reverse
    across = _x_title(plot.x, width, language)
    top = 0.5 if on_top else box.bottom + _AXIS_MARGIN_MM - 0.5
    drawn = [
        svg.text(line, box.left + box.width / 2, top + TEXT_SIZE + LINE_HEIGHT * index, "middle")
        for index, line in enumerate(across)
    ]
    labels_start = box.left - 2 - max(text_width(label, TEXT_SIZE) for label in plot.y.labels(language))
    for index, line in enumerate(reversed(_y_title(plot.y, language))):
        x, y = labels_start - 2 - LINE_HEIGHT * index, box.top + box.height / 2
        turn = f"translate({svg.number(x)} {svg.number(y)}) rotate(-90)"
        drawn.append(svg.element("g", svg.text(line, 0, 0, "middle"), transform=turn))
    return drawn, box.bottom + 3 if on_top else top + LINE_HEIGHT * len(across) + 1.5


def _legend(keys: Sequence[tuple[Pen, str]], width: float, top: float) -> tuple[list[Markup], float]:
    """Draw the legend's keys, which flow like words, and return them with the level below them."""
    drawn, left, bottom = [], 2.0, top
    for pen, label in keys:
        lines = wrapped(label, TEXT_SIZE, width - _SWATCH_MM - 4) or [""]
        length = _SWATCH_MM + max(text_width(line, TEXT_SIZE) for line in lines)
        if left + length > width - 2:
            left, top = 2.0, bottom
        level = top + LINE_HEIGHT / 2
        drawn.append(pen.stroke([(left, level), (left + _SWATCH_MM - 2, level)]))
        drawn.append(pen.dots([(left + _SWATCH_MM / 2 - 1, level)] if pen.markers else []))
        for index, line in enumerate(lines):
            drawn.append(svg.text(line, left + _SWATCH_MM, top + TEXT_SIZE + LINE_HEIGHT * index))
        left, bottom = left + length + 5, max(bottom, top + LINE_HEIGHT * len(lines))
    return drawn, bottom


def _notes(plot: Plot, left_out: int, *, empty: bool, on_paper: bool) -> Iterator[Text]:
    scales = [_scale_text(scale, scale.mm_per_unit) for scale in (plot.x, plot.y) if scale.mm_per_unit]
    if scales and on_paper:
        yield _("Scale: {scales}", scales=Text.join("; ", scales))
    if left_out:
        yield _("Points that the axes cannot show: {count}", count=left_out)
    elif empty:
        yield _("No data yet")


def _scale_text(scale: Scale, mm_per_unit: Decimal) -> Text:
    if scale.axis.log:
        return _("one decade = {length} mm", length=mm_per_unit.normalize())
    amount = scale.axis.scale_unit or (scale.ticks[1] - scale.ticks[0]).normalize()
    measure = Text.join(" ", filter(None, (amount, scale.axis.unit)))
    return _("{amount} = {length} mm", amount=measure, length=(amount * mm_per_unit).normalize())
