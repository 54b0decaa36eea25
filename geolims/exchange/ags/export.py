"""A project as an AGS4 file. What came from the client goes back as it came, unless the lab has changed it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

from django.db.models import Prefetch
from django.utils import timezone

from geolims.journals.models import Journal
from geolims.lab.models import Laboratory
from geolims.samples.models import Layer, Location, Project, Sample, SampleProperty
from geolims.samples.properties import in_use

from .cells import cell_of, date_in, number_in
from .dictionary import EDITION, NOWHERE, SAMPLE_KEY, Cells, carried_in
from .specimens import Specimens
from .transliteration import Names, to_ascii
from .writer import Writer

_BATCH = 500
_LOCATION_TYPES = {"borehole": "EH", "pit": "TP", "outcrop": "EXP"}
_SAMPLE_TYPES = {"undisturbed": "U", "disturbed": "D"}


def write_ags(project: Project, out: IO[bytes], *, now: datetime | None = None) -> bool:
    """Write the project as AGS4, and return whether the file is a draft: some value in it is not approved."""
    kept = _received_ags(project)
    units = list(project.units.all())
    unit_codes = Names(unit.code for unit in units)
    codes = defaultdict(dict, {heading: dict(listed) for heading, listed in kept.get("ABBR", {}).items()})
    codes["GEOL_GEOL"] |= {unit_codes[unit.code]: unit.name for unit in units if unit.name}
    with Writer(codes, kept.get("DICT", {})) as writer:
        export = _Export(project, writer, unit_codes)
        export.add_project()
        export.add_ground()
        is_draft = export.add_samples()
        writer.add("TRAN", _transmission(project, is_draft, now or timezone.now()))
        writer.write(out)
    return is_draft


def _received_ags(record: Project | Location | Layer | Sample) -> dict[str, Any]:
    return record.external.get("ags", {})


def _location_id(location: Location) -> str:
    return _received_ags(location).get("LOCA", {}).get("LOCA_ID", location.name)


def _transmission(project: Project, is_draft: bool, now: datetime) -> Cells:
    lab = Laboratory.current()
    return {
        "TRAN_ISNO": "1",
        "TRAN_DATE": lab.date_of(now).isoformat(),
        "TRAN_PROD": to_ascii(lab.name_en or lab.name) or "Not stated",
        "TRAN_STAT": "Draft" if is_draft else "Final",
        "TRAN_AGS": EDITION,
        "TRAN_RECV": to_ascii(project.client.name if project.client else "") or "Not stated",
        "TRAN_DLIM": "|",
        "TRAN_RCON": "+",
    }


def _metres(value: Decimal | None, given: str = "") -> str:
    """Spell a length as the client did, if the value is still theirs; else with at least two decimals."""
    if value == number_in(given):
        return given
    if value is None:
        return ""
    whole, _point, decimals = f"{value:f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}"


def _day(value: date | None, given: str = "") -> str:
    if value == date_in(given):
        return given
    return value.isoformat() if value else ""


class _Export:
    def __init__(self, project: Project, writer: Writer, unit_codes: Names) -> None:
        self.project, self.writer, self.unit_codes = project, writer, unit_codes
        self.locations = list(project.locations.order_by("pk").prefetch_related("layers__unit"))
        given = defaultdict(set)
        for reference, row in project.samples.values_list("reference", "external__ags__SAMP").iterator(_BATCH):
            for heading in SAMPLE_KEY:
                given[heading].add((row or {"SAMP_REF": reference}).get(heading, ""))
        self.references, self.sample_ids = Names(given["SAMP_REF"]), Names(given["SAMP_ID"])
        self.location_names = Names([*given["LOCA_ID"], *map(_location_id, self.locations)])
        self.location_ids: dict[int | None, str] = {}
        self.written_locations: set[str] = set()

    def add_project(self) -> None:
        project, given = self.project, _received_ags(self.project).get("PROJ", {})
        ours = {"PROJ_NAME": project.name, "PROJ_LOC": project.address, "PROJ_CLNT": str(project.client or "")}
        self.writer.add("PROJ", {"PROJ_ID": project.code} | {name: cell for name, cell in ours.items() if cell} | given)

    def add_ground(self) -> None:
        for location in self.locations:
            given = _received_ags(location).get("LOCA", {})
            name = self.location_names[_location_id(location)]
            if name in self.written_locations:  # renamed, and its old name given to another
                name = self.location_names.new(name)
            self.location_ids[location.pk] = name
            row = {
                "LOCA_GL": _metres(location.collar_elevation_m, given.get("LOCA_GL", "")),
                "LOCA_NATN": _metres(location.northing_m, given.get("LOCA_NATN", "")),
                "LOCA_NATE": _metres(location.easting_m, given.get("LOCA_NATE", "")),
                "LOCA_STAR": _day(location.drilled_on, given.get("LOCA_STAR", "")),
                "LOCA_REM": location.notes,
            }
            self._add_location(name, (given or {"LOCA_TYPE": _LOCATION_TYPES[location.kind]}) | row)
            log: dict[tuple[str | None, ...], Cells] = {}
            for each in (*map(self._layer, location.layers.all()), *_received_ags(location).get("GEOL", ())):
                log.setdefault((each.get("GEOL_TOP"), each.get("GEOL_BASE")), each)
            for each in log.values():
                self.writer.add("GEOL", each | {"LOCA_ID": name})

    def _add_location(self, name: str, row: Cells) -> None:
        if name not in self.written_locations:
            self.written_locations.add(name)
            self.writer.add("LOCA", row | {"LOCA_ID": name})

    def _layer(self, layer: Layer) -> Cells:
        given = _received_ags(layer).get("GEOL", {})
        row = given | {
            "GEOL_TOP": _metres(layer.top_m, given.get("GEOL_TOP", "")),
            "GEOL_BASE": _metres(layer.base_m, given.get("GEOL_BASE", "")),
            "GEOL_DESC": layer.description,
            "GEOL_GEOL": self.unit_codes[layer.unit.code] if layer.unit else "",
            "GEOL_STRI": layer.stratigraphic_index,
        }
        return row if layer.lithology == _received_ags(layer).get("lithology") else row | {"GEOL_LITH": layer.lithology}

    def add_samples(self) -> bool:
        is_draft = False
        for sample, values, journals in _samples_of(self.project):
            key = self._key(sample)
            given = _received_ags(sample).get("SAMP", {})
            base = given.get("SAMP_BASE", "")
            row = {
                "SAMP_BASE": base if sample.depth_base_m is None else _metres(sample.depth_base_m, base),
                "SAMP_DTIM": _day(sample.sampled_on, given.get("SAMP_DTIM", "")),
                "SAMP_DESC": sample.description,
                "SAMP_EGE": self.unit_codes[sample.unit.code] if sample.unit else "",
                **{
                    heading: cell_of(values[name].value)
                    for heading, name in carried_in("SAMP").items()
                    if name in values and values[name].is_measured
                },
            }
            if sample.status == Sample.Status.REJECTED:
                row["SAMP_COND"] = "Rejected by the laboratory"
            self.writer.add("SAMP", given | row | key)
            specimens = Specimens(_received_ags(sample), values, journals, key["SAMP_TOP"])
            is_draft |= specimens.is_draft
            for group, rows in specimens.rows.items():
                references = Names(each.get("SPEC_REF", "") for each in rows)
                for each in rows:
                    self.writer.add(group, each | key | {"SPEC_REF": references[each.get("SPEC_REF", "")]})
        return is_draft

    def _key(self, sample: Sample) -> Cells:
        if given := _received_ags(sample).get("SAMP"):
            key = {heading: given.get(heading, "") for heading in SAMPLE_KEY}
            key["LOCA_ID"] = self.location_names[key["LOCA_ID"]]
            key["SAMP_REF"], key["SAMP_ID"] = self.references[key["SAMP_REF"]], self.sample_ids[key["SAMP_ID"]]
            self._add_location(key["LOCA_ID"], {} if sample.location_id else {"LOCA_REM": NOWHERE})
            return key
        if sample.location_id not in self.location_ids:
            self.location_ids[None] = self.location_names.new("UNKNOWN")
            self._add_location(self.location_ids[None], {"LOCA_REM": NOWHERE})
        return {
            "LOCA_ID": self.location_ids[sample.location_id],
            "SAMP_TOP": _metres(sample.depth_m),
            "SAMP_REF": self.references[sample.reference],
            "SAMP_TYPE": _SAMPLE_TYPES.get(sample.kind, ""),
            "SAMP_ID": self.sample_ids.new(sample.lab_number),
        }


def _samples_of(project: Project) -> Iterator[tuple[Sample, dict[str, SampleProperty], list[Journal]]]:
    samples = project.samples.order_by("pk").select_related("unit").defer("values")
    standing = Journal.objects.exclude(status__in=Journal.VOID).select_related("result__method").order_by("pk")
    for sample in samples.prefetch_related("properties", Prefetch("journals", standing)).iterator(_BATCH):
        yield sample, in_use(sample.properties.all()), list(sample.journals.all())
