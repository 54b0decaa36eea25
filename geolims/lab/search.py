"""Finding records by their text, alike on every database."""

import json
from collections.abc import Sequence
from typing import Any

from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import Contains

from geolims.sdk.cells import fold

MOST_WORDS = 10


def with_words(records: QuerySet, columns: Sequence[str], text: str) -> QuerySet:
    """Return the records that have every word of `text` in one of these case-folded columns."""
    for word in fold(text.replace("\0", " ")).split()[:MOST_WORDS]:
        records = records.filter(Q(*(_has_word(records.model, column, word) for column in columns), _connector=Q.OR))
    return records


def _has_word(model: Any, column: str, word: str) -> Q:
    """Return the condition that a column holds a word. A related table is searched once, and not joined to each row."""
    relation, _, rest = column.partition("__")
    if not rest:
        return Q(**{f"{column}__contains": word})
    related = model._meta.get_field(relation).related_model
    return Q(**{f"{relation}__in": related._base_manager.filter(_has_word(related, rest, word))})


def json_may_hold(column: str, value: str | int, *, key: str = "") -> Q:
    """Return a quick condition for JSON that has this value at any depth, under `key` if one is given.

    It lets a few other rows through, so check what it gives.
    """
    # SQLite keeps JSON with escapes for non-ASCII letters; PostgreSQL prints the letters.
    before = f'"{key}": ' if key else ""
    endings = [""] if isinstance(value, str) else [",", "}", "]"]
    spellings = {before + json.dumps(value, ensure_ascii=plain) + end for plain in (True, False) for end in endings}
    return Q(*(Contains(Cast(column, TextField()), each) for each in sorted(spellings)), _connector=Q.OR)
