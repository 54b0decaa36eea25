"""A file's sample on its way in: checked and classified, with no database."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from geolims.journals.state import SampleState, state_from
from geolims.registry.plugins import catalogue
from geolims.samples.models import Sample, SampleProperty
from geolims.samples.models.samples import future_dates
from geolims.sdk import Method, Text, Translator, round_to
from geolims.sdk.parsing import clean_cells

from ..records import GivenValue, Level, Place, Problem, SampleRecord
from ..sheets.meanings import DERIVED, POROSITY, VOIDS

_ = Translator(__name__)

# Either of such a pair may be the wrong one, so neither is used.
_PARTNERS = {"liquid_limit_pct": "plastic_limit_pct", "density_g_cm3": "particle_density_g_cm3"}
_DEEPEST_M = 20_000
_DEPTH_STEP = Decimal("0.00001")
_SOURCE_LENGTH = 300


@dataclass(slots=True)
class Row:
    record: SampleRecord
    problems: list[Problem] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)  # what `Sample.values` will be
    action: str = "added"  # or updated, or unchanged
    sample: Sample | None = None

    def report(self, level: Level, message: Text, key: str = "") -> None:
        given = self.record.properties.get(key)
        self.problems.append(Problem(level, message, (given and given.place) or self.record.place))


@dataclass(slots=True)
class Imported:
    """A stand-in for a `SampleProperty` in ranking and classifying, at a fraction of a model's cost."""

    key: str
    value: Any
    source_method: str
    origin = SampleProperty.Origin.IMPORT
    source = ""
    chosen = is_approved = False
    is_measured = True
    journal_id = None


def checked_row(record: SampleRecord, classifier: Method | None) -> Row:
    row = Row(record)
    _check_facts(row)
    _check_ranges(row)
    state = _classify_without_impossible_values(row, classifier)
    for finding in state.classification.findings:
        key = finding.field.partition(".")[0]
        if finding.level != "note":
            row.report("warning", _detached(finding.message), key)
        elif finding.code == "soil_type_unknown":
            row.report("note", finding.message)
    _compare_derived(row, state)
    row.values = state.values
    return row


def imported_values(record: SampleRecord) -> list[Any]:
    return [Imported(key, given.value, given.method) for key, given in record.properties.items()]


def source_of(given: GivenValue, file_name: str) -> str:
    return " · ".join(filter(None, (file_name, given.method, given.remark)))[:_SOURCE_LENGTH]


def place_text(place: Place) -> Text:
    parts = [
        place.sheet and _("sheet “{name}”", name=place.sheet),
        place.row and _("row {number}", number=place.row),
        place.column and _("column {name}", name=place.column),
    ]
    return Text.join(", ", filter(None, parts))


def placed(message: Text, place: Place) -> Text:
    return message if place == Place() else Text.join(": ", (place_text(place), message))


def _detached(message: Text) -> Text:
    """Return a copy of a message that holds its words alone, and not the whole result that they were made from."""
    return Text.load(message.dump())


def _check_facts(row: Row) -> None:
    record = row.record
    for name in ("depth_m", "depth_base_m"):
        depth = getattr(record, name)
        if depth is not None and not 0 <= depth <= _DEEPEST_M:
            row.report("error", _("The depth {depth} m is impossible, and is left out.", depth=depth))
            setattr(record, name, None)
        elif depth is not None and depth != depth.quantize(_DEPTH_STEP):
            setattr(record, name, depth.quantize(_DEPTH_STEP))  # as it is stored, or it would not match next time
    if record.depth_m is not None and record.depth_base_m is not None and record.depth_base_m < record.depth_m:
        row.report("error", _("The interval ends above its top, so its end is left out."))
        record.depth_base_m = None
    if record.sampled_on and record.received_on and record.received_on < record.sampled_on:
        row.report("error", _("The date of receipt is before the date of sampling, and is left out."))
        record.received_on = None


def drop_future_dates(row: Row, today: date) -> None:
    for name in future_dates(row.record, today):
        row.report("error", _("The date {day} is in the future, and is left out.", day=getattr(row.record, name)))
        setattr(row.record, name, None)


def _check_ranges(row: Row) -> None:
    form, properties = catalogue().form, row.record.properties
    for key, given in list(properties.items()):
        if spec := form.get(key):
            cleaned, findings = clean_cells([spec], {key: given.value})
            if findings:
                row.report("error", _("{cause} The value is left out.", cause=findings[0].message), key)
            if findings or key not in cleaned:
                del properties[key]
            else:
                given.value = cleaned[key]


def _classify_without_impossible_values(row: Row, classifier: Method | None) -> SampleState:
    properties = row.record.properties
    while True:
        state = state_from(imported_values(row.record), (), classifier, quickly=True)
        count = len(properties)
        for finding in state.classification.findings:
            key = finding.field.partition(".")[0]
            if finding.level == "error" and key in properties:
                keys = [each for each in (key, _PARTNERS.get(key)) if each in properties]
                names = Text.join(", ", map(catalogue().label_of, keys))
                row.report("error", _detached(_("{cause} Left out: {names}.", cause=finding.message, names=names)), key)
                for each in keys:
                    del properties[each]
        if len(properties) == count:
            return state


def _compare_derived(row: Row, state: SampleState) -> None:
    """Warn where the file's own derived values differ from ours by more than rounding explains.

    Rounding explains one step of our value, and half a step of the file's.
    """
    values = state.classification.values
    for key, theirs in row.record.derived.items():
        source = values.get(VOIDS if key == POROSITY else key)
        if source is None or not isinstance(source.value, Decimal):
            continue
        ours, step, name = source.value, _last_digit(source.value), source.quantity.label
        if key == POROSITY:
            step = _porosity_pct(ours + step) - _porosity_pct(ours)
            ours, name = round_to(_porosity_pct(ours), "0.1"), DERIVED[POROSITY]
        if abs(ours - theirs) > step + _last_digit(theirs) / 2:
            message = _(
                "{name}: the file has {theirs}, but its own data give {ours}, which is used.",
                name=name,
                theirs=theirs,
                ours=ours,
            )
            row.report("warning", message)


def _porosity_pct(void_ratio: Decimal) -> Decimal:
    return 100 * void_ratio / (1 + void_ratio)


def _last_digit(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(min(int(number.as_tuple().exponent), 0))
