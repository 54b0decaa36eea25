"""The tables that a plugin ships."""

import csv
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from types import MappingProxyType


@cache
def read_table(package: str, name: str) -> Sequence[Mapping[str, str]]:
    """Return the rows of the CSV file `tables/<name>` in a package.

    They are read-only, because every caller gets the same ones.
    """
    with (files(package) / "tables" / name).open("r", encoding="utf-8-sig") as lines:
        return tuple(MappingProxyType(row) for row in csv.DictReader(lines))
