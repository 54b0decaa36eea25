"""A sample's depth, properties, grading and the file's own derived values."""

from decimal import Decimal

from geolims.registry.plugins import catalogue
from geolims.sdk import InputError, Text
from geolims.sdk.cells import dump_cell, parse_cell

from ..records import GivenValue, SampleRecord, remarks_by_name
from . import grading
from . import meanings as m
from .grid import cell_text
from .identity import Pairs
from .measures import NOT_PLASTIC, Measure, mean_of
from .messages import _
from .reading import Reading, Source, place_of
from .rows import Line
from .values import is_blank


def read_quantities(pairs: Pairs, sources: dict[str, Source], reading: Reading) -> None:
    lines = [line for line, _sample in pairs]
    measures = {key: Measure(source, lines, reading) for key, source in sources.items() if m.units_of(key)}
    depths = [measures.pop(key, None) for key in (m.DEPTH, m.BASE)]
    choices = [source for key, source in sources.items() if key in m.specs() and not m.units_of(key)]
    sizes = [key for key in measures if m.is_grading(key)]
    sieves = [key for key in sizes if key.startswith("sieve:")]
    convention = None
    if sieves:
        quiet = Reading(reading.answers, type(reading.records)())
        probes = {key: Measure(sources[key], lines, quiet) for key in sieves}
        convention = grading.sieve_convention(
            [sources[key] for key in sieves], [_values(line, probes) for line in lines[:200]], reading
        )
    has_pan = any(key.endswith(":") for key in sizes)
    lines_with_seconds = sum(bool(line.seconds) for line in lines)
    second_rows = sum(len(line.seconds) for line in lines)
    is_paired = lines_with_seconds * 3 > len(lines) and second_rows > 1
    for line, sample in pairs:
        _read_depth(line, sample, depths, reading)
        values = _values(line, measures)
        if line.seconds:
            _merge_further_rows(line, values, measures, is_paired, sources.get("reference"), reading)
        if shares := {key: values.pop(key) for key in sizes if key in values}:
            _read_grading(sample, shares, convention, has_pan, reading)
        _drop_contradictions(sample, values, reading)
        for key, value in values.items():
            if value is NOT_PLASTIC:
                sample.properties["non_plastic"] = GivenValue(True)
            elif key in m.DERIVED:
                sample.derived[key] = value
            else:
                conditions = sources[key].heading.conditions if catalogue()[key].conditions else ""
                sample.properties[key] = GivenValue(f"{value:f}", conditions=conditions)
        for source in choices:
            _read_choice(line, sample, source, reading)


def _values(line: Line, measures: dict[str, Measure]) -> dict[str, Decimal]:
    return {key: numbers[0] for key, measure in measures.items() if (numbers := measure.read(line))}


def _read_depth(line: Line, sample: SampleRecord, measures: list[Measure | None], reading: Reading) -> None:
    top, base = (measure.read(line) if measure else [] for measure in measures)
    if not top:
        return
    sample.depth_m = top[0]
    bottom = [*top[1:], *base]
    if bottom and bottom[-1] < top[0]:
        message = _(
            "The interval ends at {base} m, above its top at {top} m. Its end is left out.", base=bottom[-1], top=top[0]
        )
        reading.say("error", message, sample.place)
    elif bottom and bottom[-1] > top[0]:
        sample.depth_base_m = bottom[-1]


def _merge_further_rows(
    line: Line,
    values: dict[str, Decimal],
    measures: dict[str, Measure],
    is_paired: bool,
    reference: Source | None,
    reading: Reading,
) -> None:
    rows = [dict(values), *(_values(second, measures) for second in line.seconds)]
    found = {}
    for key in measures:
        numbers = [row[key] for row in rows if key in row]
        if numbers:
            found[key] = numbers
    place = place_of(line.grid, line.seconds[0].row)
    is_named = reference and line.seconds[0].cells[reference.index] != ""
    answer: str | None = "first"
    if any(len(set(numbers)) > 1 for numbers in found.values()):
        if not is_paired and not is_named:
            # Alone under a sample, such a row is likelier an average with no label.
            reading.say("warning", _("The row has numbers but does not name a sample. It is left out."), place)
            return
        options = {"first": _("The first"), "last": _("The last"), "mean": _("Their mean")}
        answer = reading.ask(
            "second_rows", _("A sample has several rows with different values. Which is taken?"), options, place
        )
    elif not is_paired:
        reading.say("warning", _("The row is read as a part of the sample above it."), place)
    for key, numbers in found.items():
        is_mean = answer == "mean" and len(numbers) > 1 and all(number is not NOT_PLASTIC for number in numbers)
        values[key] = mean_of(numbers) if is_mean else numbers[-1 if answer == "last" else 0]


def _read_grading(
    sample: SampleRecord, shares: dict[str, Decimal], convention: str | None, has_pan: bool, reading: Reading
) -> None:
    try:
        if any(key.startswith("sieve:") for key in shares):
            points = grading.from_sieves(shares, convention) if convention else []
        else:
            points = grading.from_fractions(shares, has_pan) if any(shares.values()) else []
    except InputError as error:
        reading.say("error", error.message, sample.place)
        return
    if points:
        rows = [{"size_mm": f"{size:f}", "passing_pct": f"{finer:f}"} for size, finer in points]
        sample.properties["grading"] = GivenValue(rows)


def _drop_contradictions(sample: SampleRecord, values: dict[str, Decimal], reading: Reading) -> None:
    liquid, plastic = values.get(m.LIQUID), values.get(m.PLASTIC)
    if liquid and plastic and 0 < liquid < plastic:
        message = _(
            "The plastic limit {plastic} % is above the liquid limit {liquid} %. Both are left out.",
            plastic=plastic,
            liquid=liquid,
        )
        reading.say("error", message, sample.place)
        del values[m.LIQUID], values[m.PLASTIC]
    water = values.get(m.WATER)
    if water and water < 1 and plastic and plastic > 10:
        reading.say(
            "warning",
            _("A water content of {water} % may be a fraction typed for a percentage.", water=water),
            sample.place,
        )


def _read_choice(line: Line, sample: SampleRecord, source: Source, reading: Reading) -> None:
    spec, text = m.specs()[source.column.meaning], cell_text(line.cells[source.index])
    try:
        if not is_blank(text):
            sample.properties.setdefault(spec.name, GivenValue(dump_cell(parse_cell(spec, text))))
    except InputError as error:
        reading.say("error", Text.join(": ", (spec.label, error.message)), place_of(line.grid, line.row, source.index))


def read_own_marks(pairs: Pairs, titles: list[str]) -> None:
    """Apply the columns in which our own CSV says what was only looked up, and what a value holds for."""
    not_measured, remarks = (titles.index(name) if name in titles else None for name in ("not_measured", "remarks"))
    for line, sample in pairs:
        if not_measured is not None:
            for key in cell_text(line.cells[not_measured]).split():
                sample.properties.pop(key, None)
        if remarks is not None:
            for key, remark in remarks_by_name(cell_text(line.cells[remarks])).items():
                if key in sample.properties and catalogue()[key].conditions:
                    sample.properties[key].conditions = remark
