"""What every reader of a lab's file returns. No Django, and no database: the import service takes it from here."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from geolims.sdk import Text

Level = Literal["error", "warning", "note"]


@dataclass(frozen=True, slots=True)
class Place:
    """A place in a file as the user sees it: a sheet or AGS4 group, a row from 1, a column's letter or heading."""

    sheet: str = ""
    row: int | None = None
    column: str = ""


@dataclass(frozen=True, slots=True)
class Problem:
    """Something to tell the user about a place in a file.

    An error: something was left out. A warning: it was taken, but is doubtful. A note: how it was read.
    """

    level: Level
    message: Text
    place: Place = Place()


@dataclass(frozen=True, slots=True)
class Question:
    """A question about what a reader will not guess. The reader gets the answers as {key: one of the options' keys}."""

    key: str
    message: Text
    options: dict[str, Text]
    place: Place = Place()


@dataclass(slots=True)
class SourceColumn:
    """A file's column, and how it was read. `key` names it among the answers; `meaning` is blank if it was left out."""

    key: str
    heading: str
    meaning: str = ""
    note: Text | None = None
    examples: list[str] = field(default_factory=list)
    place: Place = Place()


@dataclass(slots=True)
class GivenValue:
    """A property's value as a file gives it.

    value: stored JSON, in the unit of its key: a number as a string ("21.5"), a bool, a choice, a table's rows.
    method: the source's own method, when it is not ours ("BS 1377-2, cone"). Limits that have one are called foreign.
    remark: anything else that the file says of the value ("assumed").
    conditions: what it holds for ("at 300 kPa"), if its property has conditions.
    """

    value: Any
    method: str = ""
    remark: str = ""
    place: Place | None = None
    conditions: str = ""


@dataclass(slots=True)
class ProjectRecord:
    code: str = ""
    name: str = ""
    address: str = ""
    client: str = ""
    external: dict[str, Any] = field(default_factory=dict)


@dataclass(slots=True)
class UnitRecord:
    code: str
    name: str = ""
    stratigraphic_index: str = ""


@dataclass(slots=True)
class LayerRecord:
    top_m: Decimal
    base_m: Decimal
    description: str = ""
    lithology: str = ""
    stratigraphic_index: str = ""
    unit: str = ""
    external: dict[str, Any] = field(default_factory=dict)
    place: Place = Place()


@dataclass(slots=True)
class LocationRecord:
    name: str
    kind: str = ""  # borehole, pit or outcrop
    collar_elevation_m: Decimal | None = None
    northing_m: Decimal | None = None
    easting_m: Decimal | None = None
    drilled_on: date | None = None
    notes: str = ""
    layers: list[LayerRecord] = field(default_factory=list)
    external: dict[str, Any] = field(default_factory=dict)
    place: Place = Place()


@dataclass(slots=True)
class SampleRecord:
    """A sample as a file gives it.

    location, unit: names. They need no record of their own.
    properties: by their keys in the catalogue.
    derived: the file's own values of what we calculate, in our units, with the digits that the file gave.
    external_key: the client's whole key, unique in a project. Without it: the reference, location and depth.
    external: the client's own keys and rows, as JSON, to be given back unchanged.
    lab_number: what may be our own number for the sample, if the file was exported from here.
    known_id: the sample, when the row is from the project's own export. It then holds only what was changed.
    """

    reference: str = ""
    location: str = ""
    depth_m: Decimal | None = None
    depth_base_m: Decimal | None = None
    sampled_on: date | None = None
    received_on: date | None = None
    kind: str = ""  # undisturbed or disturbed
    unit: str = ""
    description: str = ""
    properties: dict[str, GivenValue] = field(default_factory=dict)
    derived: dict[str, Decimal] = field(default_factory=dict)
    lab_number: str = ""
    known_id: int | None = None
    external_key: str = ""
    external: dict[str, Any] = field(default_factory=dict)
    place: Place = Place()


@dataclass(slots=True)
class Records:
    """A file as it was read. With `questions` nothing may be imported. An unreadable file raises `InputError`.

    meanings: what a column may be told to mean, with labels. The answer "" leaves a column out.
    header_signature: the same for files with the same header, so that answers can be saved for them.
    sheets, sheet: those that could be read, and the one that was. The answer "sheet" chooses another.
    """

    project: ProjectRecord = field(default_factory=ProjectRecord)
    units: list[UnitRecord] = field(default_factory=list)
    locations: list[LocationRecord] = field(default_factory=list)
    samples: list[SampleRecord] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    left_out: list[Text] = field(default_factory=list)
    columns: list[SourceColumn] = field(default_factory=list)
    meanings: dict[str, Text] = field(default_factory=dict)
    header_signature: str = ""
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""


def remarks_by_name(text: str) -> dict[str, str]:
    """Read remarks as our exports list them: `collapse_strain: at 300 kPa; modulus_mpa: saturated`."""
    _before, *parts = re.split(r"(?:^|; )([A-Za-z]+_\w+|[a-z]+): ", text.strip())
    return dict(zip(parts[::2], parts[1::2], strict=True))
