"""A project's own summary sheet or AGS4 file, brought back: only what was changed in it is new."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from geolims.samples.models import Project, Sample
from geolims.sdk.grading import GradingCurve, GradingError

from ..ags.transliteration import Names, to_ascii
from ..records import Records, SampleRecord
from .matching import is_same, name_key

_BATCH = 900
_SHEET_STEP_PCT = Decimal("0.1")


def recognise_own(records: Records, project: Project) -> None:
    """Recognise the rows of the project's own export, and keep only what was changed in them.

    It sets `known_id` where a row has a sample's lab number, borehole and depth.
    """
    if records.project.external:
        _restore_names(records, project)
    numbers = dict(project.samples.values_list("lab_number", "pk"))
    numbered = []
    for record in records.samples:
        pk = numbers.pop(record.lab_number, None)
        if pk:
            numbered.append((record, pk))
    for start in range(0, len(numbered), _BATCH):
        batch = numbered[start : start + _BATCH]
        samples = Sample.objects.select_related("location").in_bulk([pk for _record, pk in batch])
        for record, pk in batch:
            if pk in samples and _is_at(record, samples[pk]):
                _keep_only_changes(record, samples[pk])
    if any(record.known_id for record in records.samples):
        records.project.external, records.project.address = {}, ""
        known = set(project.locations.values_list("name", flat=True))
        for location in records.locations:
            if location.name in known:
                location.external, location.notes = {}, ""


def _is_at(record: SampleRecord, sample: Sample) -> bool:
    location = sample.location.name if sample.location else ""
    return record.depth_m == sample.depth_m and name_key(record.location) == name_key(location)


def _restore_names(records: Records, project: Project) -> None:
    """Give boreholes and units back the project's own names: AGS4 has `Skv. 1` for `Скв. 1`."""
    locations = _by_spelling(project.locations.order_by("pk").values_list("name", flat=True))
    units = _by_spelling(project.units.values_list("code", flat=True))
    for unit in records.units:
        unit.code = units.get(unit.code, unit.code)
    for location in records.locations:
        location.name = locations.get(location.name, location.name)
        for layer in location.layers:
            layer.unit = units.get(layer.unit, layer.unit)
    for sample in records.samples:
        sample.location = locations.get(sample.location, sample.location)
        sample.unit = units.get(sample.unit, sample.unit)


def _by_spelling(names: Iterable[str]) -> dict[str, str]:
    listed = list(names)
    spellings = Names(listed)
    return {spellings[name]: name for name in listed}


def _keep_only_changes(record: SampleRecord, sample: Sample) -> None:
    names = tuple(sample.values.get("name", {}).values())
    repeated = (to_ascii(sample.description), sample.values.get("soil_type"))
    if record.description in repeated or record.description.startswith(names):
        record.description = ""
    record.known_id, record.reference = sample.pk, sample.reference
    record.external_key, record.external, record.derived = "", {}, {}
    record.properties = {
        key: given for key, given in record.properties.items() if not _repeats(key, given.value, sample.values.get(key))
    }


def _repeats(key: str, given: Any, held: Any) -> bool:
    if is_same(given, held):
        return True
    if key != "grading" or not held:
        return False
    try:
        curve = GradingCurve(_points(held))
    except GradingError:
        return False
    # The sheet's fractions are read off the curve, and must not replace it.
    for size, finer in _points(given):
        ours = curve.passing(size)
        agrees = finer in (0, 100) if ours is None else abs(ours - finer) <= _SHEET_STEP_PCT
        if not agrees:
            return False
    return True


def _points(rows: list[dict[str, str]]) -> list[tuple[Decimal, Decimal]]:
    return [(Decimal(row["size_mm"]), Decimal(row["passing_pct"])) for row in rows]
