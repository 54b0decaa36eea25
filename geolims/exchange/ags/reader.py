"""An AGS4 file as records. The rows of the groups that we read go into `external["ags"]`, to be given back."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from geolims.exchange import limits
from geolims.exchange.records import Level, LocationRecord, Place, Problem, Records, SampleRecord, UnitRecord
from geolims.sdk import InputError, Text, Translator
from geolims.sdk.ags import PARENTS

from .cells import date_of, number_in, number_of, standardise
from .dictionary import GROUPS, KEYS, NOWHERE, NUMERIC_KEYS, SAMPLE_KEY, SPECIMEN_KEY, TESTS, is_standard
from .ground import add_layers, read_location
from .syntax import Group, Row, cut_short, read_groups
from .values import properties_of

_ = Translator(__name__)

_SERVICE_GROUPS = ("TRAN", "UNIT", "TYPE", "ABBR", "DICT")
_SAMPLE_KINDS = {
    **dict.fromkeys(("U", "UT", "TW", "P", "BLK", "M", "MOS"), "undisturbed"),
    **dict.fromkeys(("B", "D", "LB", "AMAL", "SPTLS"), "disturbed"),
}

Key = tuple[str, ...]


def read_ags(source: bytes | Path, name: str = "") -> Records:
    """Read an AGS4 file as records.

    The content alone decides, whatever its `name`. Raises `InputError` for what is not a whole AGS4 file.
    """
    records = Records()
    groups = read_groups(limits.read_bytes(source), records.problems)
    if sum(group.count for group in groups if group.name == "SAMP") > limits.MAX_ROWS:
        raise limits.too_many_rows()
    _Reader(groups, records).read()
    records.problems.sort(key=lambda problem: problem.place.row or 0)
    return records


def _key(row: Row, headings: Iterable[str]) -> Key:
    """Return a row's cells under these headings as a key, in which 1.5 and 1.50 are one depth."""

    def part(heading: str) -> str:
        number = number_in(row[heading]) if heading in NUMERIC_KEYS else None
        return row[heading] if number is None else f"{number.normalize():f}"

    return tuple(map(part, headings))


def _without_sample_key(row: Row) -> dict[str, str]:
    return {name: cell for name, cell in row.cells.items() if name not in SAMPLE_KEY}


class _Reader:
    def __init__(self, groups: Sequence[Group], records: Records) -> None:
        self.groups, self.records, self.problems = groups, records, records.problems
        self.rows: dict[str, list[Row]] = defaultdict(list)
        self.locations: dict[str, LocationRecord] = {}
        self.codes: dict[str, dict[str, str]] = defaultdict(dict)

    def read(self) -> None:
        self._gather()
        self._read_project()
        for row in self._distinct("LOCA"):
            self.locations[row["LOCA_ID"]] = read_location(row, self.problems)
        self._read_layers()
        self._read_samples()
        self.records.locations = [each for each in self.locations.values() if each.notes != NOWHERE]
        used = [row["GEOL_GEOL"] for row in self.rows["GEOL"]] + [sample.unit for sample in self.records.samples]
        names = self.codes["GEOL_GEOL"]
        self.records.units = [UnitRecord(code, names.get(code, "")) for code in dict.fromkeys(used) if code]

    def _report(self, level: Level, message: Text, place: Place) -> None:
        self.problems.append(Problem(level, message, place))

    def _gather(self) -> None:
        for group in self.groups:
            if group.name in GROUPS:
                standardise(group, self.problems)
            elif group.name not in _SERVICE_GROUPS:
                self.records.left_out.append(_("Group {group} (rows: {rows})", group=group.name, rows=group.count))
            self.rows[group.name] += group.rows
        names = {group.name for group in self.groups}
        for parent, children in (("LOCA", ("GEOL", "SAMP", *TESTS)), ("SAMP", TESTS)):
            if parent not in names and names.intersection(children):
                raise cut_short(_("it has no {group} group", group=parent))
        if "LOCA" not in names:
            raise InputError(_("The file has no locations and no samples. It may be cut short."))
        if missing := [name for name in ("PROJ", "TRAN", "UNIT", "TYPE") if name not in names]:
            message = _(
                "Required groups are missing: {groups}. Check that the file is whole.", groups=", ".join(missing)
            )
            self._report("warning", message, Place())
        if self.rows["CONS"]:
            message = _("Oedometer steps are kept for export. No modulus is calculated from them.")
            self._report("note", message, self.rows["CONS"][0].place())

    def _read_project(self) -> None:
        for row in self.rows["ABBR"]:
            self.codes[row["ABBR_HDNG"]][row["ABBR_CODE"]] = row["ABBR_DESC"]
        described = {row["DICT_HDNG"]: row["DICT_DESC"] for row in self.rows["DICT"]}
        row = next(iter(self.rows["PROJ"]), Row("PROJ", 0, {}))
        project = self.records.project
        project.code, project.name = row["PROJ_ID"], row["PROJ_NAME"]
        project.address, project.client = row["PROJ_LOC"], row["PROJ_CLNT"]
        ours = [(group, name) for group in self.groups if group.name in GROUPS for name in group.headings]
        added = {
            name: [group.units.get(name, ""), described.get(name, "")]
            for group, name in ours
            if not is_standard(group.name, name)
        }
        codes = {name: self.codes[name] for _group, name in ours if name in self.codes}
        project.external = {"ags": {"PROJ": row.cells, "ABBR": codes, "DICT": added}}

    def _distinct(self, group: str) -> list[Row]:
        """Return a group's rows, one for each key. A second specimen under the same key gets a reference of its own."""
        seen: dict[Key, Row] = {}
        for row in self.rows[group]:
            if not row["LOCA_ID"]:
                self._report("error", _("The row names no location, and is left out."), row.place("LOCA_ID"))
                continue
            first = seen.setdefault(_key(row, KEYS[group]), row)
            if first is row:
                continue
            if row.cells == first.cells:
                self._report("note", _("The row repeats line {line}.", line=first.line), row.place())
            elif group in TESTS and group not in (*PARENTS, *PARENTS.values()):
                row.cells["SPEC_REF"] = f"{row['SPEC_REF']}~{row.line}"
                seen[_key(row, KEYS[group])] = row
                message = _("Line {line} has the same key. This specimen is kept under another.", line=first.line)
                self._report("warning", message, row.place("SPEC_REF"))
            else:
                message = _("Line {line} has the same key and other values. This row is left out.", line=first.line)
                self._report("error", message, row.place(KEYS[group][-1]))
        return list(seen.values())

    def _check_not_cut(self, parent: str, row: Row) -> None:
        """Refuse the file if the parent row that `row` refers to seems to have been cut off.

        A cut between two lines leaves one trace: rows that refer to the lost end of the last group.
        """
        if self.groups[-1].name == parent and self.groups[-1].count == len(self.groups[-1].rows):
            sign = _(
                "it ends in {parent}, which lacks the row that line {line} of {group} refers to",
                parent=parent,
                line=row.line,
                group=row.group,
            )
            raise cut_short(sign)

    def _location_of(self, row: Row) -> LocationRecord:
        name = row["LOCA_ID"]
        if name not in self.locations:
            self._check_not_cut("LOCA", row)
            self._report("warning", _("“{name}” is not in LOCA, and is added.", name=name), row.place("LOCA_ID"))
            self.locations[name] = read_location(Row(row.group, row.line, {"LOCA_ID": name}), self.problems)
        return self.locations[name]

    def _read_layers(self) -> None:
        logs = defaultdict(list)
        for row in self._distinct("GEOL"):
            logs[self._location_of(row).name].append(row)
        for name, rows in logs.items():
            add_layers(self.locations[name], rows, self.codes["GEOL_LEG"], self.problems)
        layers = sum(len(location.layers) for location in self.locations.values())
        if layers != (count := sum(group.count for group in self.groups if group.name == "GEOL")):
            self._report("note", _("Rows: {rows}; layers made: {layers}.", rows=count, layers=layers), Place("GEOL"))

    def _read_samples(self) -> None:
        samples = {_key(row, SAMPLE_KEY): {"SAMP": [row]} for row in self._distinct("SAMP")}
        for group in TESTS:
            for row in self._distinct(group):
                if (rows := samples.get(_key(row, SAMPLE_KEY))) is None:
                    self._check_not_cut("SAMP", row)
                    key = " | ".join(row[heading] for heading in SAMPLE_KEY)
                    message = _("SAMP has no sample “{key}”. The row is left out.", key=key)
                    self._report("error", message, row.place("SAMP_REF"))
                    continue
                if group in PARENTS:
                    self._attach(row, rows.setdefault(PARENTS[group], []))
                rows.setdefault(group, []).append(row)
        self.records.samples = [self._sample(key, rows) for key, rows in samples.items()]

    def _attach(self, row: Row, specimens: list[Row]) -> None:
        """Spell the row's specimen as its parent does; make the parent if the file has none."""
        key = _key(row, SPECIMEN_KEY)
        parent = next((each for each in specimens if _key(each, SPECIMEN_KEY) == key), None)
        if parent is None:
            group = PARENTS[row.group]
            self._check_not_cut(group, row)
            self._report("warning", _("The specimen is not in {group}, and is added.", group=group), row.place())
            specimens.append(Row(group, row.line, {name: row[name] for name in SPECIMEN_KEY if row[name]}))
        elif parent["SPEC_DPTH"]:
            row.cells["SPEC_DPTH"] = parent["SPEC_DPTH"]

    def _sample(self, key: Key, rows: dict[str, list[Row]]) -> SampleRecord:
        row = rows["SAMP"][0]
        location = self._location_of(row)
        top, base = number_of(row, "SAMP_TOP", self.problems), number_of(row, "SAMP_BASE", self.problems)
        if top is not None and top < 0:
            self._report("error", _("{value} is negative, and is left out.", value=top), row.place("SAMP_TOP"))
            top = base = None
        if top is not None and base is not None and base < top:
            message = _("The base, {base} m, is above the top, {top} m, and is not used.", base=base, top=top)
            self._report("warning", message, row.place("SAMP_BASE"))
            base = None
        kept: dict[str, Any] = {}
        for group, group_rows in rows.items():
            kept[group] = [_without_sample_key(each) for each in group_rows]
        return SampleRecord(
            reference=row["SAMP_REF"] or row["SAMP_ID"],
            location="" if location.notes == NOWHERE else location.name,
            depth_m=top,
            depth_base_m=base,
            sampled_on=date_of(row, "SAMP_DTIM", self.problems),
            kind=_SAMPLE_KINDS.get(row["SAMP_TYPE"].upper(), ""),
            unit=row["SAMP_EGE"],
            description=row["SAMP_DESC"],
            properties=properties_of(rows, self.problems),
            lab_number=row["SAMP_ID"],
            external_key=json.dumps(key, ensure_ascii=False),
            external={"ags": kept | {"SAMP": row.cells}},
            place=row.place(),
        )
