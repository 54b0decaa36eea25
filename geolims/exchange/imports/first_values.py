"""The values of new samples, which are most of an import's rows."""

import json
from collections.abc import Sequence
from datetime import datetime

from django.db import connection

from geolims.history.policy import tracked_models
from geolims.history.recording import record
from geolims.lab.users import User
from geolims.samples.models import SampleProperty
from geolims.samples.properties import entered_report

from ..records import GivenValue
from .rows import Row, source_of

_COLUMNS = ("sample_id", "key", "value", "source", "source_method", "as_reported")
_COMMON_COLUMNS = ("origin", "is_approved", "chosen", "author_id", "recorded_at")


def insert_values(rows: Sequence[Row], *, file_name: str, author: User | None, now: datetime) -> None:
    """Insert the values of newly saved samples, and record them in the history.

    It uses plain SQL, as `bulk_create` would hold the write lock twice as long; so it must tell the history itself.
    """
    at = connection.ops.adapt_datetimefield_value(now)
    author_id = author._meta.pk.get_db_prep_value(author.pk, connection) if author else None  # it may be a UUID
    common = (SampleProperty.Origin.IMPORT.value, False, False, author_id, at)
    saved = {row.sample.pk: row.record.properties for row in rows if row.sample}
    values = [
        (
            pk,
            key,
            json.dumps(given.value),
            source_of(given, file_name),
            given.method,
            _reported_json(key, given),
            *common,
        )
        for pk, properties in saved.items()
        for key, given in properties.items()
    ]
    columns = [connection.ops.quote_name(name) for name in (*_COLUMNS, *_COMMON_COLUMNS)]
    marks = ", ".join(["%s"] * len(columns))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {SampleProperty._meta.db_table} ({', '.join(columns)}) VALUES ({marks})", values
        )
    stored = SampleProperty.objects.filter(sample__in=list(saved)).order_by("pk")
    record(tracked_models()[SampleProperty], connection.alias, {}, {value.pk: value for value in stored})


def _reported_json(key: str, given: GivenValue) -> str | None:
    stored = entered_report(key, given.value, given.conditions)
    return json.dumps(stored) if stored else None
