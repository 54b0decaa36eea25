"""Telling what kind of file was uploaded, and reading it that way."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from geolims.exchange.sheets.files import read_grids
from geolims.journals.models import Journal
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.sdk import InputError, Method

from .content import Content, Place
from .filled import read_template
from .forms import LayoutForm
from .instruments import read_instrument, readers_for, recognising
from .logger import read_logged
from .originals import Original
from .stamp import find_stamp

AS_TABLE = "*"  # in place of a reader's id


@dataclass(frozen=True)
class Read:
    kind: str
    content: Content
    form: LayoutForm | None = None


def read_file(journal: Journal, method: Method, original: Original, choices: Mapping[str, Any]) -> Read:
    """Read an uploaded file by a plugin's reader, as a template, or as a table of readings.

    `choices` has the user's `reader`, if any, and the fields of `LayoutForm`. Raises `Refused`.
    """
    readers, failures = _readers(method, original, choices.get("reader", ""))
    if len(readers) > 1:
        titles = ", ".join(localised(reader.title) for reader in readers)
        raise Refused(_("More than one reader takes this file: %(readers)s. Choose one.") % {"readers": titles})
    try:
        if readers:
            read = Read(localised(readers[0].title), read_instrument(readers[0], original.data, method))
        else:
            read = _read_sheets(journal, method, original, choices)
    except Refused as refusal:
        raise Refused(" ".join([str(refusal), *failures])) from None
    read.content.notes += failures
    return read


def _readers(method: Method, original: Original, wanted: str) -> tuple[list[Any], list[str]]:
    if not wanted:
        return recognising(method, original.data)
    chosen = [reader for reader in readers_for(method) if reader.id == wanted]
    if not chosen and wanted != AS_TABLE:
        raise Refused(_("This method has no reader “%(id)s”.") % {"id": wanted[:60]})
    return chosen, []


def _read_sheets(journal: Journal, method: Method, original: Original, choices: Mapping[str, Any]) -> Read:
    try:
        grids = read_grids(original.data, original.name)
    except InputError as error:
        raise Refused(localised(error.message)) from None
    if found := find_stamp(grids):
        stamp, guide = found
        sheets = [grid for grid in grids if grid.name != guide]
        return Read(_("Journal template"), read_template(sheets, stamp, method, journal))
    tables = [table for table in method.form.tables if table.readings]
    if not tables:
        raise Refused(_("This file is not a journal template, and the method has no table of readings."))
    form, content = LayoutForm(grids, tables, choices), Content()
    if form.is_valid():
        content = read_logged(form.grid, form.table, form.layout())
    for name, errors in form.errors.items():
        content.refuse(Place(), " ".join(map(str, [f"{form[name].label}:", *errors])))
    return Read(_("Table of readings"), content, form)
