"""Which column is read for each meaning, and in which unit."""

import re
from collections import defaultdict
from decimal import Decimal
from statistics import median

from geolims.sdk import InputError, Text

from ..records import SourceColumn
from . import meanings as m
from .grid import Cell, cell_text, column_letter
from .headings import Heading
from .messages import _
from .reading import Reading, Source, place_of
from .tables import Table, is_numbering
from .values import is_blank, readings_of

_EVIDENCE = 2000
_LEAVE_OUT = _("Leave it out")
# No soil's density is above this, and few soils' particles are below it.
_DENSEST_SOIL = Decimal("2.5")


def choose_columns(table: Table, reading: Reading) -> dict[str, Source]:
    step = len(table.body) // _EVIDENCE + 1
    rows = [grid.rows[row] for grid, row in table.body[::step] if not is_numbering(grid.rows[row])]
    candidates: dict[str, list[Source]] = defaultdict(list)
    for index, (title, heading) in enumerate(zip(table.titles, table.headings, strict=True)):
        letter = column_letter(index)
        texts = [text for row in rows if not is_blank(text := cell_text(row[index]))]
        if not title and not texts:
            continue
        place = place_of(table.grid, table.header[-1], index)
        source = Source(index, heading, SourceColumn(letter, title, examples=texts[:3], place=place))
        reading.records.columns.append(source.column)
        if m.is_grading(heading.meaning):
            reading.records.meanings[heading.meaning] = m.label_of(heading.meaning)
        _tell_densities_apart(source, texts)
        if letter in reading.answers:
            source.heading = _as_told(reading.answers[letter], heading, reading)
        elif heading.other_state:
            source.explain(_("Not the natural state of the soil."))
            continue
        elif not texts and step == 1:
            heading.rank, heading.doubtful = -9, False
        if source.heading.meaning:
            candidates[source.heading.meaning].append(source)
        else:
            source.explain(
                _("Left out as you chose.") if letter in reading.answers else _("Not a heading that is imported.")
            )
    chosen = {meaning: best for meaning, rivals in candidates.items() if (best := _choose(rivals, rows, reading))}
    for meaning, source in chosen.items():
        source.column.meaning = meaning
    for column in reading.records.columns:
        if not column.meaning and column.examples:
            note = _("Column {letter} “{heading}”: {why}", letter=column.key, heading=column.heading, why=column.note)
            reading.records.left_out.append(note)
    if others := [
        column_letter(i)
        for i, h in enumerate(table.headings)
        if h.other_state and column_letter(i) not in reading.answers
    ]:
        message = _("Only the natural state is taken. Columns {letters} are of another.", letters=", ".join(others))
        reading.say("note", message, place_of(table.grid, table.header[0]))
    return chosen


def _as_told(meaning: str, found: Heading, reading: Reading) -> Heading:
    if m.is_grading(meaning):
        reading.records.meanings[meaning] = m.label_of(meaning)
    elif meaning and meaning not in m.labels():
        raise InputError(_("A column cannot mean “{meaning}”.", meaning=meaning))
    unit = found.unit if found.unit in m.units_of(meaning) else ""
    return Heading(meaning, unit, rank=9, words=found.words, conditions=found.conditions)


def _numbers(texts: list[str]) -> list[Decimal]:
    numbers = []
    for text in texts:
        try:
            numbers += [] if text.endswith("%") else readings_of(text)[:1]
        except InputError:
            continue
    return [number for number in numbers if number > 0]


def _tell_densities_apart(source: Source, texts: list[str]) -> None:
    """Check by its values whether a column of density is that of the particles.

    «Удельный вес» is the particles' in older sheets, and the soil's in newer ones.
    """
    heading = source.heading
    if heading.meaning == m.DENSITY and heading.rank < 3 and (numbers := _numbers(texts)):
        unit = _density_unit(median(numbers))
        if unit and median(numbers) * m.DENSITIES[unit] > _DENSEST_SOIL:
            if re.search(r"\bуд\w* вес", heading.words):
                heading.meaning = m.PARTICLE
                source.explain(_("By its values, this is the particles' density."))
            else:
                heading.doubtful = True


def _choose(rivals: list[Source], rows: list[list[Cell]], reading: Reading) -> Source | None:
    def weight(source: Source) -> tuple[bool, bool, int]:
        return source.heading.rank > -9, not source.heading.doubtful, source.heading.rank

    best = [source for source in rivals if weight(source) == max(map(weight, rivals))]
    first: Source | None = best[0]
    meaning, column = best[0].heading.meaning, best[0].column
    label = m.label_of(meaning)
    differ = any(row[source.index] != row[best[0].index] for source in best[1:] for row in rows)
    if differ and (meaning not in (*m.DERIVED, "description")):
        options = {s.column.key: Text.plain("{key}: {title}", key=s.column.key, title=s.column.heading) for s in best}
        message = _("Several columns could be “{meaning}”. Which is it?", meaning=label)
        letter = reading.ask(f"column.{meaning}", message, options | {"": _LEAVE_OUT}, column.place)
        first = next((source for source in best if source.column.key == letter), None)
    elif best[0].heading.doubtful:
        message = _("Is “{heading}” the sample's “{meaning}”?", heading=column.heading, meaning=label)
        options = {meaning: label, "": _LEAVE_OUT}
        if meaning == m.DENSITY:
            options[m.PARTICLE] = m.labels()[m.PARTICLE]
        reading.ask(column.key, message, options, column.place)
        first = None
    for source in rivals:
        if source is not first:
            taken = _("Column {letter} is read instead.", letter=first.column.key) if first else None
            source.explain(taken or _("Its meaning is not certain."))
    return first


def settle_units(sources: dict[str, Source], rows: list[list[Cell]], reading: Reading) -> None:
    """Decide each column's unit: by the heading, else by values that allow one unit only.

    Values that contradict the heading are asked about.
    """
    rows = rows[:: len(rows) // _EVIDENCE + 1]
    # The limits go first: they say how the lab writes a water content.
    for meaning in sorted(sources, key=lambda meaning: meaning not in (m.LIQUID, m.PLASTIC)):
        source, units = sources[meaning], m.units_of(meaning)
        if not units:
            continue
        stated, key = source.heading.unit, f"{source.column.key}.unit"
        numbers = _numbers([cell_text(row[source.index]) for row in rows])
        limits = next(
            (sources[k].heading.unit for k in (m.LIQUID, m.PLASTIC) if k in sources and sources[k].column.examples), ""
        )
        evident = _evident_unit(meaning, numbers, stated, limits) if numbers else stated or next(iter(units))
        unit = reading.answer(key, units)
        if unit is None and evident and stated in ("", evident):
            unit = evident
            if not stated and numbers and (units is m.SHARES or units is m.DENSITIES) and not m.is_grading(meaning):
                message = _(
                    "No unit is given; by its values the column is in {unit}.", unit=m.unit_label(unit, meaning)
                )
                reading.say("note", message, source.column.place)
        elif unit is None and meaning in m.DERIVED and evident:
            unit = evident
        elif unit is None:
            message = _(
                "In which unit is “{heading}”? Its values are such as {example}.",
                heading=source.column.heading,
                example=numbers[0],
            )
            reading.ask(key, message, {name: m.unit_label(name, meaning) for name in units}, source.column.place)
        source.heading.unit = unit or ""
        if unit:
            source.explain(_("Unit: {unit}.", unit=m.unit_label(unit, meaning)))


def _density_unit(typical: Decimal) -> str:
    return "g/cm3" if typical < 4 else "kN/m3" if 8 < typical < 35 else "kg/m3" if 500 < typical < 4000 else ""


def _evident_unit(meaning: str, numbers: list[Decimal], stated: str, limits: str) -> str:
    typical, units = median(numbers), m.units_of(meaning)
    if units is m.DENSITIES:
        if stated == "kg/m3" and typical < 4:
            return stated  # 1,950: thousands
        return stated if stated and len(numbers) < 3 else _density_unit(typical) or stated
    if meaning in (m.LIQUID, m.PLASTIC, m.POROSITY):
        return "fraction" if typical < 1.5 else "percent" if typical >= 8 else stated
    if meaning == m.PLASTICITY:
        return "fraction" if max(numbers) < 1 else "percent"
    if meaning == m.SATURATION:
        return "percent" if typical > 2 else "fraction"
    if meaning == m.WATER:
        # Dry sand holds under 1 %, and peat several times its weight.
        if typical < 1:
            many = len(numbers) >= 3 and typical < 0.7
            if stated == "fraction" or (stated == "percent" and not many and limits != "fraction"):
                return stated
            return "fraction" if limits == "fraction" or (many and limits != "percent") else ""
        if typical >= 15 or (not stated and (limits == "percent" or (not limits and typical >= 10))):
            return "percent"
        return stated
    if meaning in (m.ORGANIC, m.SALINITY):
        return "percent" if typical > 1 or (not stated and max(numbers) > 1) else stated
    is_plain = meaning not in m.specs() or (len(units) == 1 and not (m.OWN_UNIT in units and m.specs()[meaning].unit))
    return stated or (next(iter(units)) if is_plain else "")
