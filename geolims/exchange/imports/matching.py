"""Which of a project's samples each row of a file is."""

import hashlib
import json
import re
from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from geolims.samples.models import Project, Sample
from geolims.sdk import Translator
from geolims.sdk.cells import fold

from ..records import SampleRecord
from .rows import Row

_ = Translator(__name__)

_IDLE_SPACE = re.compile(r"(?<!\d) | (?!\d)")


def fingerprint(record: SampleRecord) -> str:
    """Return a hash of the values of a row that has no reference, borehole or depth; "" for any other row.

    Such a row is known by its values alone.
    """
    if record.reference or record.location or record.depth_m is not None or record.external_key:
        return ""
    values = {key: given.value for key, given in record.properties.items()}
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def name_key(name: str | None) -> str:
    """Return the key by which names are compared: `Скв. 1` is `скв.1`, but `1 1` is not `11`."""
    return _IDLE_SPACE.sub("", " ".join(fold(name or "").split()))


def match(rows: Sequence[Row], project: Project | None) -> list[int | None]:
    """Return the id of each row's sample, or None for a new one.

    Rows are matched by the client's key; else by reference, borehole and depth, with duplicates taken in their order.
    """
    columns = ("pk", "external_key", "reference", "location__name", "depth_m", "as_imported__fingerprint")
    stored = list(Sample.objects.filter(project=project).order_by("pk").values_list(*columns)) if project else []
    numbered = project.samples.values_list("lab_number", "location__name") if project else []
    by_key: dict[str, deque[int]] = defaultdict(deque)
    for pk, key, *_identity in stored:
        if key:
            by_key[key].append(pk)
    found = [row.record.known_id or _take(by_key.get(row.record.external_key)) for row in rows]

    taken = set(found)
    free: dict[tuple[Any, ...], deque[int]] = defaultdict(deque)
    for pk, key, reference, location, depth, mark in stored:
        if pk not in taken:
            free[name_key(reference), name_key(location), depth, mark or "", bool(key)].append(pk)
    identities = [_identity_of(row.record) for row in rows]
    for index, (row, identity) in enumerate(zip(rows, identities, strict=True)):
        found[index] = found[index] or _take(free.get((*identity, False)))
        if not row.record.external_key:  # two different keys of the client's are never one sample
            found[index] = found[index] or _take(free.get((*identity, True)))

    _report_twins(rows, identities)
    left = {identity[:2] for identity, ids in free.items() if ids and identity[0]}
    left |= {(name_key(number), name_key(location)) for number, location in numbered}
    for row, identity, pk in zip(rows, identities, found, strict=True):
        if pk is None and identity[:2] in left and not row.record.external_key:
            message = _("The project has a sample with this reference at another depth. This row is a new sample.")
            row.report("warning", message)
    return found


def _take(ids: deque[int] | None) -> int | None:
    return ids.popleft() if ids else None


def _identity_of(record: SampleRecord) -> tuple[Any, ...]:
    return name_key(record.reference), name_key(record.location), record.depth_m, fingerprint(record)


def _report_twins(rows: Sequence[Row], identities: Sequence[tuple[Any, ...]]) -> None:
    keys = [
        row.record.known_id or row.record.external_key or (identity[:2] if identity[0] else identity)
        for row, identity in zip(rows, identities, strict=True)
    ]
    counts = Counter(keys)
    for row, key in zip(rows, keys, strict=True):
        if counts[key] > 1:
            message = _("Rows that name this same sample: {count}. Each is kept as its own sample.", count=counts[key])
            row.report("warning", message)


def is_same(first: Any, second: Any) -> bool:
    """Tell whether two stored values are equal as numbers are: 20 is 20.0, in a table too."""
    if first == second:
        return True
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(is_same, first, second))
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(is_same(first[key], second[key]) for key in first)
    try:
        return Decimal(str(first)) == Decimal(str(second))
    except InvalidOperation:
        return False
