"""The data from which a protocol or a journal is printed. All of it is stored, so printing needs no plugin."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from geolims.sdk import Method, Result, Text
from geolims.sdk.forms import Form


@dataclass(frozen=True, kw_only=True)
class Letterhead:
    name: str = ""
    address: str = ""
    contacts: str = ""
    accreditation: str = ""
    logo: bytes | None = None  # PNG, JPEG or SVG


@dataclass(frozen=True, kw_only=True)
class Subject:
    """Whose sample it is, where it is from, and who worked on it. Names match a journal's `records` fields."""

    client: str = ""
    client_contacts: str = ""
    site: str = ""
    structure: str = ""
    location: str = ""
    depth_m: Decimal | None = None
    geological_unit: str = ""
    lab_number: str = ""
    reference: str = ""  # the client's own
    soil_name: str | Text = ""
    condition: str | Text = ""  # as received: undisturbed, disturbed, damaged
    sampled_by: str = ""
    sampled_on: date | None = None
    received_on: date | None = None
    performer: str = ""
    checker: str = ""
    approver: str = ""


@dataclass(frozen=True, kw_only=True)
class Instrument:
    name: str | Text
    number: str = ""
    certificate: str = ""
    calibrated_on: date | None = None
    valid_until: date | None = None


@dataclass(frozen=True, kw_only=True)
class MethodInfo:
    id: str
    title: Text
    standard: Text
    version: str

    @classmethod
    def of(cls, method: Method, version: str) -> "MethodInfo":
        return cls(id=method.id, title=method.title, standard=method.standard, version=version)


@dataclass(frozen=True, kw_only=True)
class Report:
    """Everything that one protocol or journal prints.

    inputs: the journal as stored JSON.
    subject, equipment: None takes them from the journal's own fields.
    amends: the number of the report that this one supersedes.
    reasons: why each warning was accepted, by its code.
    test_days: the start and the end of the test. With it, any date that is not known is printed as not stated.
    worked_between: in place of `test_days` in a document of 0.1.0: the days that stand in for those not typed.
    checked: keys of the unverified tables that the lab has checked against their standards.
    """

    method: MethodInfo
    form: Form
    inputs: Mapping[str, Any] = field(default_factory=dict)
    result: Result = field(default_factory=Result)
    letterhead: Letterhead = Letterhead()
    subject: Subject | None = None
    equipment: Sequence[Instrument] | None = None
    number: str = ""
    issued_on: date | None = None
    draft: bool = False
    amends: str = ""
    amendment_reason: str = ""
    qr_svg: str = ""
    reasons: Mapping[str, str] = field(default_factory=dict)
    checked: Collection[str] = ()
    worked_between: tuple[date, date] | None = None
    test_days: tuple[date | None, date | None] | None = None
