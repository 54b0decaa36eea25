"""A sample's properties from the rows of its specimens."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from geolims.exchange.records import GivenValue, Problem, remarks_by_name
from geolims.registry.plugins import catalogue
from geolims.sdk import InputError, Translator
from geolims.sdk.ags import PROPERTY_GROUPS
from geolims.sdk.cells import parse_cell
from geolims.sdk.conversion import ags_spelling
from geolims.sdk.forms import FieldSpec
from geolims.sdk.grading import GradingCurve, GradingError

from .cells import ASSUMED, number_in, number_of
from .dictionary import OTHER, SPECIMEN_KEY, carried_in
from .syntax import Row
from .transliteration import to_ascii

_ = Translator(__name__)

Properties = dict[str, GivenValue]
Rows = Mapping[str, Sequence[Row]]

UNSTATED_METHOD = "AGS4"
_NON_PLASTIC = re.compile(r"n[./]?p\.?|non[- ]?plastic", re.IGNORECASE)
_OUR_METHOD = re.compile(r"(GOST|ГОСТ)\s*5180", re.IGNORECASE)
_FINEST_SIEVE_MM = Decimal("0.075")


def properties_of(rows: Rows, problems: list[Problem]) -> Properties:
    """Read one sample's properties from its rows, which are by group."""
    found = _other_properties(rows.get(OTHER, ()), problems)
    for group in PROPERTY_GROUPS:
        for heading, key in carried_in(group).items():
            found |= _choose_specimen(
                [(row, _read_property(row, heading, key, problems)) for row in rows.get(group, ())], problems
            )
    if "water_content_pct" not in found:
        moist = [(row, _read_property(row, "LDEN_MC", "water_content_pct", problems)) for row in rows.get("LDEN", ())]
        found |= _choose_specimen(moist, problems)
    found |= _choose_specimen([(row, _limits(row, problems)) for row in rows.get("LLPL", ())], problems)
    points = rows.get("GRAT", ())
    gradings = [(row, _grading(row, points, problems)) for row in rows.get("GRAG", ())]
    return found | (
        _join_gradings([each for each in gradings if each[1]], problems) or _choose_specimen(gradings, problems)
    )


def _join_gradings(gradings: Sequence[tuple[Row, Properties]], problems: list[Problem]) -> Properties:
    """Join two gradings into one curve: some labs report a test's sieving and sedimentation as two specimens."""
    if len(gradings) != 2 or any(row["GRAG_USED"] for row, _values in gradings):
        return {}
    if len({number_in(row["SPEC_DPTH"]) for row, _values in gradings} - {None}) > 1:
        return {}
    fine, coarse = sorted(
        (values["grading"] for _row, values in gradings), key=lambda one: Decimal(one.value[0]["size_mm"])
    )
    upper, lower = coarse.value[-1], fine.value[0]
    if Decimal(lower["size_mm"]) >= min(Decimal(upper["size_mm"]), _FINEST_SIEVE_MM):
        return {}
    if Decimal(lower["passing_pct"]) > Decimal(upper["passing_pct"]):
        return {}
    first, second = (row.line for row, _values in gradings)
    message = _(
        "The sieving and the sedimentation (lines {first}, {second}) are joined into one curve.",
        first=first,
        second=second,
    )
    problems.append(Problem("note", message, gradings[0][0].place()))
    return {"grading": GivenValue(coarse.value + fine.value, coarse.method, place=coarse.place)}


def specimen_of(row: Row) -> tuple[str, ...]:
    return tuple(row[heading] for heading in SPECIMEN_KEY)


def _choose_specimen(candidates: Sequence[tuple[Row, Properties]], problems: list[Problem]) -> Properties:
    """Pick one specimen's values.

    The one marked as used; else measured before assumed, the fuller, one that names its method, the earlier.
    """

    def rank(candidate: tuple[Row, Properties]) -> tuple[object, ...]:
        row, values = candidate
        is_assumed = any(value.remark == "assumed" for value in values.values())
        size = sum(len(value.value) if isinstance(value.value, list) else 1 for value in values.values())
        return row[f"{row.group}_USED"] != "Y", is_assumed, -size, not row[f"{row.group}_METH"]

    usable = [candidate for candidate in candidates if candidate[1]]
    if not usable:
        return {}
    row, values = min(usable, key=rank)
    if len(usable) > 1:
        message = _(
            "The sample has several specimens (lines {lines}). All are kept; the one on line {line} is used.",
            lines=", ".join(str(other.line) for other, _values in usable),
            line=row.line,
        )
        problems.append(Problem("warning", message, next(iter(values.values())).place or row.place()))
    return values


def _read_property(row: Row, heading: str, key: str, problems: list[Problem]) -> Properties:
    cell, place = row[heading], row.place(heading)
    if not cell:
        return {}
    if row["LNMC_ISNT"].upper() == "N" or row["LDEN_COND"].upper().startswith(("REMOULD", "RECOMPACT", "COMPACT")):
        problems.append(Problem("note", _("Not of the soil's natural state: kept, but not used."), place))
        return {}
    declared = catalogue()[key]
    if not declared.entered:
        return {}
    is_text = not declared.quantity.numeric
    value = cell if is_text else number_of(row, heading, problems)
    if value is None or not _is_possible(declared.field, value, row, heading, problems):
        return {}
    if cell.startswith(ASSUMED):
        problems.append(Problem("warning", _("{value} is assumed, not measured.", value=value), place))
    elif key.endswith("density_g_cm3") and "." not in cell:
        problems.append(Problem("warning", _("The density {value} has no decimals: check it.", value=value), place))
    remark = "assumed" if cell.startswith(ASSUMED) else row["CONG_REM"]
    conditions = remarks_by_name(row[f"{row.group}_REM"]).get(heading, "") if declared.conditions else ""
    return {key: GivenValue(cell if is_text else f"{value:f}", row[f"{row.group}_METH"], remark, place, conditions)}


def _other_properties(rows: Sequence[Row], problems: list[Problem]) -> Properties:
    """Read the group in which we export the properties that have no heading."""
    by_key: dict[str, list[tuple[Row, Properties]]] = {}
    for row in rows:
        key = row["XPRO_KEY"]
        declared = catalogue().entered.get(key)
        if declared and row["XPRO_UNIT"] == to_ascii(ags_spelling(declared.quantity.unit)):
            by_key.setdefault(key, []).append((row, _read_property(row, "XPRO_VAL", key, problems)))
        else:
            message = _("No installed method has the property “{key}” in this unit: kept, but not used.", key=key[:60])
            problems.append(Problem("warning", message, row.place("XPRO_KEY")))
    return {
        key: value for candidates in by_key.values() for key, value in _choose_specimen(candidates, problems).items()
    }


def _is_possible(spec: FieldSpec, value: object, row: Row, heading: str, problems: list[Problem]) -> bool:
    try:
        parse_cell(spec, value)
    except InputError as error:
        message = _("{cause} The value is left out.", cause=error.message)
        problems.append(Problem("error", message, row.place(heading)))
        return False
    return True


def _limits(row: Row, problems: list[Problem]) -> Properties:
    """Read both plasticity limits from one specimen."""
    found: Properties = {}
    for heading, key in (("LLPL_LL", "liquid_limit_pct"), ("LLPL_PL", "plastic_limit_pct"), ("LLPL_PI", "")):
        is_zero = bool(key) and number_in(row[heading]) == 0
        if is_zero and not found.get("non_plastic"):
            problems.append(Problem("note", _("A limit of 0 is read as non-plastic."), row.place(heading)))
        if is_zero or _NON_PLASTIC.fullmatch(row[heading]):
            found["non_plastic"] = GivenValue(True, place=row.place(heading))
        elif key:
            found |= _read_property(row, heading, key, problems)
    method = row["LLPL_METH"] or row["LLPL_TYPE"] or UNSTATED_METHOD
    for value in found.values():
        value.method = "" if row["LLPL_GOST"] == "Y" or _OUR_METHOD.match(method) else method
    return found


def _grading(specimen: Row, rows: Sequence[Row], problems: list[Problem]) -> Properties:
    points = list(_points([row for row in rows if specimen_of(row) == specimen_of(specimen)], problems))
    if not points:
        if any(specimen[heading] for heading in ("GRAG_GRAV", "GRAG_SAND", "GRAG_FINE")):
            message = _("No curve in GRAT. The fractions of GRAG have other bounds than ours, and are not used.")
            problems.append(Problem("warning", message, specimen.place()))
        return {}
    try:
        curve = GradingCurve((size, passing) for _row, size, passing in points)
    except GradingError as error:
        row, size, passing = points[error.row]
        message = _(
            "The grading is left out: {passing} % finer than {size} mm contradicts the next sieve.",
            passing=passing,
            size=size,
        )
        problems.append(Problem("error", message, row.place("GRAT_PERP")))
        return {}
    table = [{"size_mm": f"{size:f}", "passing_pct": f"{passing:f}"} for size, passing in reversed(curve.points)]
    return {"grading": GivenValue(table, specimen["GRAG_METH"], place=specimen.place())}


def _points(rows: Sequence[Row], problems: list[Problem]) -> Iterator[tuple[Row, Decimal, Decimal]]:
    size_spec, passing_spec = catalogue()["grading"].field.columns
    for row in rows:
        size, passing = number_of(row, "GRAT_SIZE", problems), number_of(row, "GRAT_PERP", problems)
        if (
            size is not None
            and passing is not None
            and _is_possible(size_spec, size, row, "GRAT_SIZE", problems)
            and _is_possible(passing_spec, passing, row, "GRAT_PERP", problems)
        ):
            yield row, size, passing
