"""Samples under the methods' keys, for programs: JSON."""

import json
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import IO, Any

from geolims.journals.project_states import ListedSample, listed_samples
from geolims.lab.language import localised
from geolims.registry.plugins import catalogue
from geolims.samples.models import Project
from geolims.sdk import Text
from geolims.sdk.results import Table, Value


def write_json(project: Project, out: IO[bytes]) -> bool:
    """Write an array with a sample to a line. Returns whether any value is not approved."""
    is_draft = False
    out.write(b"[")
    for index, record in enumerate(records_of(project)):
        out.write((b",\n" if index else b"\n") + json.dumps(record, ensure_ascii=False, default=_plain).encode())
        is_draft |= bool(record["unapproved"])
    out.write(b"\n]\n")
    return is_draft


def records_of(project: Project) -> Iterator[dict[str, Any]]:
    """Yield a record for each sample. Numbers are Decimals, classes their codes and phrases in the active language."""
    return map(_record, listed_samples(project))


def _record(listed: ListedSample) -> dict[str, Any]:
    sample, classifier = listed.sample, listed.state.classifier
    items = listed.state.in_use
    standard = [
        *catalogue(),
        *(classifier.provides if classifier else ()),
    ]
    place = {
        "reference": sample.reference,
        "location": sample.location.name if sample.location else None,
        "depth_m": sample.depth_m,
    }
    rest = {
        "lab_number": sample.lab_number,
        "depth_base_m": sample.depth_base_m,
        "unit": sample.unit.code if sample.unit else None,
        "kind": sample.kind or None,
        "sampled_on": sample.sampled_on,
        "received_on": sample.received_on,
        "description": sample.description or None,
        "status": sample.status,
        "remarks": {key: localised(item.reported.remark) for key, item in items.items() if item.reported.remark},
        "source_methods": {
            key: item.stored.source_method for key, item in items.items() if item.stored and item.stored.source_method
        },
        "not_measured": [key for key, item in items.items() if not item.is_measured],
        "unapproved": [key for key, item in items.items() if item.is_unapproved],
    }
    values = {key: _value(item.reported) for key, item in items.items() if key not in place}
    return {**place, **dict.fromkeys(standard), **values, **rest}


def _value(item: Value | Table) -> Any:
    if isinstance(item, Table):
        return list(item.rows)
    return localised(item.value) if isinstance(item.value, Text) else item.value


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return value.isoformat() if isinstance(value, date) else localised(value)
