"""Files that a plugin's reader turns into a journal's values."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.registry.plugins import registry
from geolims.sdk import InputError, Method, Reader
from geolims.sdk.forms import FieldSpec

from .content import Content, FileRow, Place
from .values import OBSERVED_AT


def readers_for(method: Method) -> list[Reader]:
    return [reader for reader in registry().readers.values() if method.id in reader.methods]


def recognising(method: Method, data: bytes) -> tuple[list[Reader], list[str]]:
    """Return the readers that take the file for their own, and what went wrong with any.

    One broken reader stops no other.
    """
    found, failures = [], []
    for reader in readers_for(method):
        try:
            if reader.recognises(data):
                found.append(reader)
        except InputError as error:
            failures.append(localised(error.message))
    return found, failures


def read_instrument(reader: Reader, data: bytes, method: Method) -> Content:
    try:
        typed = reader.run(data)
    except InputError as error:
        raise Refused(localised(error.message)) from None
    content = Content()
    for name, value in typed.items():
        spec = method.form.get(name)
        if spec and spec.kind != "table":
            if (stored := content.value(spec, value, Place(localised(reader.title)))) is not None:
                content.fields[name] = stored
        elif spec and isinstance(value, list | tuple):
            content.tables[name] = [_row(content, reader, spec, index, row) for index, row in enumerate(value)]
        else:
            raise _misfit(reader, name)
    return content


def _row(content: Content, reader: Reader, table: FieldSpec, index: int, typed: Any) -> FileRow:
    specs = [*table.columns, *([OBSERVED_AT] if table.readings else [])]
    if not isinstance(typed, Mapping):
        raise _misfit(reader, f"{table.name}.{index}")
    if unknown := typed.keys() - {spec.name for spec in specs}:
        raise _misfit(reader, f"{table.name}.{unknown.pop()}")
    place = Place(f"{localised(reader.title)}: {localised(table.label)}", index)
    cells = content.cells(specs, typed, place, {})
    observed_at = cells.pop(OBSERVED_AT.name, None)
    return FileRow(place, cells, datetime.fromisoformat(observed_at) if observed_at else None)


def _misfit(reader: Reader, name: object) -> Refused:
    message = _("The plugin of reader %(id)s gave “%(name)s”, which does not fit this journal.")
    return Refused(message % {"id": reader.id, "name": str(name)[:60]})
