"""Rows in any order become a valid AGS4 file. They wait on disk, as a column's TYPE is known only after its last."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import datetime
from tempfile import TemporaryFile
from typing import IO

from geolims.sdk.ags import Definition

from .dictionary import GROUPS, KEYS, OTHER, Cells, headings_of, is_standard
from .transliteration import to_ascii

_NUMBER = re.compile(r"-?\d+(?:\.(\d+))?")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d)?)?")
_MOMENT_UNIT = "yyyy-mm-ddThh:mm:ss"
_MIDNIGHT = "0000-00-00T00:00:00"
_TYPES = {
    "ID": "Unique identifier",
    "X": "Text",
    "XN": "Text or number",
    "U": "Number with a variable format",
    "PA": "Text listed in the ABBR group",
    "PT": "Text listed in the TYPE group",
    "PU": "Text listed in the UNIT group",
    "DT": "Date and time",
    "YN": "Yes or no",
}
_UNIT_DESCRIPTIONS = {
    "m": "metre",
    "mm": "millimetre",
    "%": "percent",
    "Mg/m3": "megagrams per cubic metre",
    "kPa": "kilopascal",
    "MPa": "megapascal",
    "m2/MN": "square metres per meganewton",
    "m2/yr": "square metres per year",
    "DegC": "degree Celsius",
}
_CODES = {
    "DICT_TYPE": {name: f"Flag to indicate definition is a {name}" for name in ("HEADING", "GROUP")},
    "DICT_STAT": {"OTHER": "Other field", "KEY": "Key field"},
    "LOCA_TYPE": {"EH": "Exploratory Hole", "TP": "Trial pit/trench", "EXP": "Logged exposure"},
    "SAMP_TYPE": {"U": "Undisturbed sample - open drive", "D": "Small disturbed sample"},
    "CONG_TYPE": {"OEDOMETER": "Oedometer", "SETTLESAT": "Settlement on saturation"},
}


@dataclass
class _Column:
    heading: Definition
    shapes: set[int | None] = field(default_factory=set)  # decimals of numbers, lengths of dates; None for a misfit

    def note(self, cell: str) -> None:
        if self.heading.kind == "N":
            number = _NUMBER.fullmatch(cell)
            self.shapes.add(len(number[1] or "") if number else None)
        elif self.heading.kind == "DT":
            self.shapes.add(len(cell) if _is_moment(cell) else None)
        elif self.heading.kind == "YN" and cell.upper() not in ("Y", "N"):
            self.shapes.add(None)

    @property
    def type(self) -> str:
        """The narrowest AGS4 type that holds every cell as it is: nothing is rounded, and no zero is added."""
        if self.heading.kind != "N":
            return "X" if None in self.shapes else self.heading.kind
        if None in self.shapes:
            return "XN"
        return "U" if len(self.shapes) > 1 else f"{next(iter(self.shapes), 2)}DP"

    @property
    def unit(self) -> str:
        if self.type == "DT":
            return _MOMENT_UNIT[: max(length or 0 for length in self.shapes)]
        return to_ascii(self.heading.unit)


def _is_moment(cell: str) -> bool:
    try:
        return bool(_MOMENT.fullmatch(cell) and datetime.fromisoformat(cell))
    except ValueError:
        return False


class Writer(ExitStack):
    """A writer that gathers rows, and then writes them as an AGS4 file.

    `codes` describes abbreviations by heading; `added` gives the unit and description of the client's headings.
    """

    def __init__(self, codes: Mapping[str, Mapping[str, str]], added: Mapping[str, Sequence[str]]) -> None:
        super().__init__()
        self._descriptions, self._added = codes, added
        self._spools: dict[str, IO[str]] = {}
        self._columns: dict[str, dict[str, _Column]] = defaultdict(dict)
        self._codes: dict[tuple[str, str], None] = {}
        self._sample_ids: set[str] = set()

    def add(self, group: str, row: Cells) -> None:
        if group not in self._spools:
            self._spools[group] = self.enter_context(TemporaryFile("w+", encoding="ascii"))  # noqa: SIM115
        cells = {name: text for name, cell in row.items() if (text := to_ascii(cell))}
        for name in (*KEYS.get(group, ()), *cells):
            if name not in self._columns[group]:
                self._columns[group][name] = _Column(headings_of(group).get(name) or self._clients_heading(name))
        for name, cell in cells.items():
            column = self._columns[group][name]
            column.note(cell)
            if column.heading.kind == "PA":
                self.list_code(name, cell)
        if group == "SAMP" and "SAMP_ID" in cells:
            if cells["SAMP_ID"] in self._sample_ids:  # the client's, so it stays; but the column is no longer an ID
                self._columns[group]["SAMP_ID"].shapes.add(None)
            self._sample_ids.add(cells["SAMP_ID"])
        self._spools[group].write(json.dumps(cells) + "\n")

    def list_code(self, heading: str, cell: str) -> None:
        self._codes.update(dict.fromkeys((heading, code) for code in cell.split("+") if code))

    def write(self, out: IO[bytes]) -> None:
        self._define_headings()
        self._define_codes()
        self._define_types_and_units()
        for group in ("PROJ", "TRAN", "DICT", "ABBR", "TYPE", "UNIT", *GROUPS[1:]):
            if group in self._spools:
                self._write_group(group, out)

    def _clients_heading(self, name: str) -> Definition:
        unit, description = self._added.get(name, ("", ""))
        return Definition("X", unit, description or "As in the file received")

    def _ordered(self, group: str) -> dict[str, _Column]:
        columns = self._columns[group]
        order = dict.fromkeys([*headings_of(group), *sorted(columns)])
        return {name: columns[name] for name in order if name in columns}

    def _define_headings(self) -> None:
        if OTHER in self._spools:
            described = {"DICT_DESC": "Other properties of the sample", "DICT_PGRP": "SAMP"}
            self.add("DICT", {"DICT_TYPE": "GROUP", "DICT_GRP": OTHER} | described)
        for group in GROUPS:
            for name, column in self._ordered(group).items():
                if not is_standard(group, name):
                    status = "KEY" if name in KEYS[group] else "OTHER"
                    what = {"DICT_TYPE": "HEADING", "DICT_GRP": group, "DICT_HDNG": name, "DICT_STAT": status}
                    how = {"DICT_DTYP": column.type, "DICT_DESC": column.heading.description, "DICT_UNIT": column.unit}
                    self.add("DICT", what | how)
        if "DICT" in self._spools:
            self._columns["DICT"].setdefault("DICT_UNIT", _Column(headings_of("DICT")["DICT_UNIT"]))

    def _define_codes(self) -> None:
        if not self._codes:  # SAMP_TYPE calls for an ABBR group even when it is blank
            self.list_code("SAMP_TYPE", "U")
        for heading, code in self._codes:
            described = self._descriptions.get(heading, {}).get(code) or _CODES.get(heading, {}).get(code)
            self.add("ABBR", {"ABBR_HDNG": heading, "ABBR_CODE": code, "ABBR_DESC": described or code})

    def _define_types_and_units(self) -> None:
        columns = [column for group in self._columns.values() for column in group.values()]
        for name in sorted({column.type for column in columns}):
            description = _TYPES.get(name) or f"Number, decimal places: {name.removesuffix('DP')}"
            self.add("TYPE", {"TYPE_TYPE": name, "TYPE_DESC": description})
        for unit in sorted({column.unit for column in columns} - {""}):
            self.add("UNIT", {"UNIT_UNIT": unit, "UNIT_DESC": _UNIT_DESCRIPTIONS.get(unit, unit)})

    def _write_group(self, group: str, out: IO[bytes]) -> None:
        columns = self._ordered(group)
        out.write(_line("GROUP", [group]))
        out.write(_line("HEADING", columns))
        out.write(_line("UNIT", (column.unit for column in columns.values())))
        out.write(_line("TYPE", (column.type for column in columns.values())))
        moments = {name: len(column.unit) for name, column in columns.items() if column.type == "DT"}
        self._spools[group].seek(0)
        for stored in self._spools[group]:
            cells = json.loads(stored)
            for name in moments.keys() & cells.keys():
                cells[name] += _MIDNIGHT[len(cells[name]) : moments[name]]
            out.write(_line("DATA", (cells.get(name, "") for name in columns)))
        out.write(b"\r\n")


def _line(descriptor: str, cells: Iterable[str]) -> bytes:
    quoted = ('"' + cell.replace('"', '""') + '"' for cell in (descriptor, *cells))
    return (",".join(quoted) + "\r\n").encode("ascii")
