"""Samples as CSV that Russian Excel opens as it is, and that `geolims import` reads back."""

import codecs
import csv
import json
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from tempfile import TemporaryFile
from typing import IO, Any

from geolims.samples.models import Project

from .plain import records_of

_FORMULA_STARTS = ("=", "+", "-", "@")
# Excel makes a number, a date or a time of 007, 1-10, 1/2, 2e3, (5) or мар-5.
_HAS_DIGIT = re.compile(r"\d")
_FIRST = ("reference", "location", "depth_m")


def write_csv(project: Project, out: IO[bytes]) -> bool:
    """Write the columns that some sample fills. Returns whether any value is not approved."""
    keys, filled = dict.fromkeys(_FIRST), set(_FIRST)
    sizes: set[Decimal] = set()
    with TemporaryFile("w+", encoding="utf-8") as spool:
        for record in records_of(project):
            cells = dict(_cells(record))
            keys.update(dict.fromkeys(record))
            filled.update(key for key, text in cells.items() if text)
            sizes.update(point["size_mm"] for point in record["grading"] or ())
            spool.write(json.dumps(cells) + "\n")
        columns = [key for key in (*keys, *map(_passing_key, sorted(sizes, reverse=True))) if key in filled]
        writer = csv.writer(codecs.getwriter("utf-8-sig")(out), delimiter=";", quoting=csv.QUOTE_ALL)
        writer.writerow(columns)
        spool.seek(0)
        writer.writerows([cells.get(key, "") for key in columns] for cells in map(json.loads, spool))
    return "unapproved" in filled


def _cells(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if key == "grading":
            yield from ((_passing_key(point["size_mm"]), _text(point["passing_pct"])) for point in value or ())
        elif isinstance(value, dict):
            yield key, _text("; ".join(f"{of}: {remark}" for of, remark in value.items()))
        elif not isinstance(value, list):
            yield key, _text(value)
        elif all(isinstance(each, str) for each in value):
            yield key, _text(" ".join(value))


def _passing_key(size_mm: Decimal) -> str:
    return f"passing_{size_mm.normalize():f}_mm_pct"


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", ",")
    if isinstance(value, date):
        return f"{value:%d.%m.%Y}"
    return _kept_as_text(str(value).strip())


def _kept_as_text(text: str) -> str:
    """Guard a text with a tab: a spreadsheet neither converts nor calculates what follows one, and it is not seen."""
    return f"\t{text}" if text.startswith(_FORMULA_STARTS) or _HAS_DIGIT.search(text) else text
