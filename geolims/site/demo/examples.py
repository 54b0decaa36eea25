"""Making a finished journal from any method's example, with a sample and equipment that agree with it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import count
from typing import Any

from geolims.equipment.models import Apparatus, Calibration, CalibrationPoint
from geolims.journals.blanks import is_same
from geolims.journals.models import Journal
from geolims.journals.services import start_journal, type_in_properties
from geolims.journals.state import sample_state
from geolims.samples.models import Sample
from geolims.sdk import Equipment, Method
from geolims.sdk.forms import Form
from geolims.sdk.parsing import clean_cells
from geolims.sdk.properties import NAME, entered_properties

from .placing import free_place_in, typical_properties, unit_for
from .site import Site

_MEASURES = {"lever_ratio", "mass_g", "volume_cm3", "height_mm", "diameter_mm"}
_INSTRUMENTS = {"oedometer", "cone", "balance", "oven", "sieves", "hydrometer"}


def add_example(site: Site, method: Method, *, now: datetime) -> Journal:
    with sample_and_example(site, method, now=now) as (sample, journal):
        has_readings = any(table.readings for table in method.form.tables)
        journal["started_on"] = site.days_ago(43 if has_readings else 3)  # the longest example takes 38 days
        journal["finished_on"] = site.days_ago(3)
        return start_journal(sample, method.id, author=site.technician, now=now, typed=journal)


@contextmanager
def sample_and_example(site: Site, method: Method, *, now: datetime) -> Iterator[tuple[Sample, dict[str, Any]]]:
    """Yield a new sample, and the method's example with equipment registered for it.

    After the block, the sample gets the properties that it still lacks to be named.
    """
    journal = clean_cells(method.form.fields, method.example)[0]
    entered = {spec.name for spec in entered_properties().fields}
    properties = {name: journal[name] for name in method.needs if name in entered and name in journal}
    unit = unit_for(site, method, journal)
    hole, depth = free_place_in(site, unit, properties.get("natural_pressure_kpa"))
    sample = site.add_sample(hole, depth, properties, now=now)
    # What the sample already says is left blank, as a technician would leave it.
    for name, value in sample_state(sample).offered_to(method, {}).items():
        spec = method.form.get(name)
        if spec and name in journal and is_same(spec, journal[name], value):
            del journal[name]
    journal.setdefault("remarks", "Вымышленные данные. Invented data.")
    _assign_equipment(site, method.form, journal)
    yield sample, journal
    known = sample_state(sample).values
    if NAME.key not in known:  # such as a grading alone: the unit's usual properties complete it
        usual = {key: value for key, value in typical_properties(site, unit).items() if key not in known}
        type_in_properties(sample, properties | usual, author=site.technician, now=now)


def _assign_equipment(site: Site, form: Form, journal: dict[str, Any]) -> None:
    """Give each equipment field an item of the register that has the example's own measures and calibration."""
    referred_to = {column.refers_to for table in form.tables for column in table.columns}
    places = [(spec, journal) for spec in form.header]
    for table in form.tables:
        columns = [column for column in table.columns if f"{table.name}.{column.name}" not in referred_to]
        places += [(column, row) for row in journal.get(table.name, []) for column in columns]
    renumbered: dict[tuple[str, str], str] = {}
    for place, (spec, cells) in enumerate(places):
        if spec.equipment:
            key = spec.equipment.kind, cells.get(spec.name, f"unnumbered {place}")
            if key not in renumbered:
                renumbered[key] = _register_apparatus(site, spec.equipment, cells, journal).number
            cells[spec.name] = renumbered[key]


def _register_apparatus(site: Site, declared: Equipment, cells: dict[str, Any], journal: dict[str, Any]) -> Apparatus:
    """Register an apparatus with the measures taken out of `cells`, and calibrate it if it is an instrument."""
    # Numbers of their own, so that a real journal never fills in from an invented item.
    taken = set(Apparatus.objects.filter(kind=declared.kind).values_list("number", flat=True))
    serial = next(serial for serial in count(1) if f"Д-{serial}" not in taken)
    measures = {fact: cells.pop(name) for name, fact in declared.fills.items() if fact in _MEASURES and name in cells}
    if "lever_ratio" in declared.fills.values():
        measures.setdefault("lever_ratio", 10)
    apparatus = Apparatus.objects.create(
        kind=declared.kind,
        number=f"Д-{serial}",
        model="Демо" if declared.kind in _INSTRUMENTS else "",
        notes="Вымышленное оборудование. Invented equipment.",
        **measures,
    )
    if declared.kind in _INSTRUMENTS:
        calibrated_on = site.days_ago(345 if serial == 2 else 120)  # one is about to run out
        calibration = apparatus.calibrations.create(
            calibrated_on=calibrated_on, valid_until=calibrated_on + timedelta(days=365), certificate=f"ДЕМО-{serial}"
        )
        if declared.calibration_table:
            _move_calibration_points(journal.get(declared.calibration_table, []), cells.get("id"), calibration)
    return apparatus


def _move_calibration_points(rows: list[dict[str, Any]], specimen: str | None, calibration: Calibration) -> None:
    """Move a specimen's calibration rows out of the example and into the register."""
    own_rows = [row for row in rows if row.get("specimen") == specimen]
    points = []
    for row in own_rows:
        rows.remove(row)
        if Decimal(row["pressure_kpa"]):
            measures = {"pressure_kpa": row["pressure_kpa"], "deformation_mm": row["deformation_mm"]}
            points.append(CalibrationPoint(calibration=calibration, **measures))
    CalibrationPoint.objects.bulk_create(points)
