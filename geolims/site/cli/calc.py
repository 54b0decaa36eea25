"""`geolims calc`: journals in JSON files to results, with no database."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from geolims.registry.plugins import registry
from geolims.sdk import InputError, Method, Result, Text, Translator
from geolims.sdk.parsing import clean_cells
from geolims.sdk.text import LANGUAGES

from . import _language
from ._journal_file import read_journal_file
from ._language import say
from ._plain_text import result_lines

_ = Translator(__name__)


@dataclass
class _Calculation:
    """One file's journal and its result.

    `method` is None when the file could not be read or names no installed method; `result` then says why.
    """

    file: str
    method_id: str | None = None
    method: Method | None = None
    version: str | None = None
    typed: dict[str, Any] = field(default_factory=dict)
    result: Result = field(default_factory=Result)


@click.command(
    "calc",
    short_help=say(_("Calculate journals from JSON files.")),
    help=say(_("Calculate journals from JSON files, with no database. Exits with 1 if any of them has an error."))
    + '\n\nFILE: {"method": "ID", "journal": {...}}',
)
@click.option("--json", "as_json", is_flag=True, help=say(_("Print one line of JSON for each file.")))
@click.option("--pdf", type=Path, metavar="OUT", help=say(_("Write the protocols into one PDF.")))
@click.option("--language", type=click.Choice(LANGUAGES), help=say(_("The language of the results.")))
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
def command(files: Sequence[str], as_json: bool, pdf: Path | None, language: str | None) -> None:
    if pdf and pdf.suffix.lower() == ".json":  # `--pdf *.json` would overwrite the first journal
        raise InputError(_("--pdf needs the name of the PDF to write, and {file} looks like a journal.", file=pdf))
    # What is kept or read by a program must not change with the locale of the shell.
    document_language = language or _language.chosen_language() or "ru"
    terminal_language = language or _language.language()
    printable, failed = [], False
    for index, file in enumerate(files):
        calculation = _calculate(file)
        failed |= calculation.result.has_errors
        if as_json:
            click.echo(_json_line(calculation, document_language))
        if calculation.method is None:
            click.echo(f"geolims: {calculation.result.findings[0].message.render(terminal_language)}", err=True)
            continue
        if not as_json:
            click.echo(("\n" if index else "") + _plain_text_result(calculation, calculation.method, terminal_language))
        if pdf:
            printable.append((calculation, calculation.method))
    if pdf and printable:
        pdf.write_bytes(_protocols_pdf(printable, document_language))
    if failed:
        raise SystemExit(1)


def _calculate(file: str) -> _Calculation:
    calculation = _Calculation(file)
    try:
        calculation.method_id, calculation.typed = read_journal_file(file)
        calculation.method = registry().method(calculation.method_id)
    except InputError as error:
        code = "unreadable_file" if calculation.method_id is None else "unknown_method"
        calculation.result.error(code, Text.join(": ", (file, error.message)))
    else:
        calculation.version = registry().plugin_of(calculation.method_id).version
        calculation.result = calculation.method.run(calculation.typed)
    return calculation


def _json_line(calculation: _Calculation, language: str) -> bytes:
    line = {"method": calculation.method_id, "version": calculation.version, **calculation.result.summary(language)}
    return json.dumps(line, ensure_ascii=False).encode(errors="backslashreplace")


def _plain_text_result(calculation: _Calculation, method: Method, language: str) -> str:
    title = f"{calculation.file}: {method.title.render(language)}, {method.standard.render(language)}"
    return "\n".join((title, *result_lines(calculation.result, language)))


def _protocols_pdf(calculations: Sequence[tuple[_Calculation, Method]], language: str) -> bytes:
    from geolims.reports.render import MethodInfo, Report, protocol_pdf

    reports = [
        Report(
            method=MethodInfo.of(method, calculation.version or ""),
            form=method.form,
            inputs=clean_cells(method.form.fields, calculation.typed)[0],
            result=calculation.result,
            issued_on=datetime.now().astimezone().date(),
        )
        for calculation, method in calculations
    ]
    return protocol_pdf(*reports, language=language)
