"""`geolims import`."""

import shlex
from pathlib import Path
from typing import Any

import click

from geolims.sdk import InputError, Text, Translator

from ..startup import start
from ._language import say

_ = Translator(__name__)

_LEVELS = {"error": _("error"), "warning": _("warning"), "note": _("note")}


@click.command("import", help=say(_("Import samples from a CSV, XLSX, XLS, ODS or AGS4 file.")))
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--project", required=True, metavar="CODE", help=say(_("The project, which is created if need be.")))
@click.option("--dry-run", is_flag=True, help=say(_("Show how the file is read, and change nothing.")))
@click.option("--sheet", metavar="NAME", help=say(_("The sheet of a workbook to read.")))
@click.option(
    "--answer", multiple=True, metavar="KEY=VALUE", help=say(_("Answer a question, or say what a column means."))
)
def command(file: Path, project: str, dry_run: bool, sheet: str | None, answer: tuple[str, ...]) -> None:
    if not all("=" in each for each in answer):
        raise InputError(_("Write --answer as KEY=VALUE."))
    size = file.stat().st_size
    start()
    from django.utils import timezone

    from geolims.exchange.imports.reading import SHEET
    from geolims.exchange.imports.services import import_now
    from geolims.exchange.limits import check_size

    check_size(size)
    answers = dict(each.split("=", 1) for each in answer)
    if sheet:
        answers[SHEET] = sheet
    options: dict[str, Any] = {"name": file.name, "code": project, "answers": answers, "dry_run": dry_run}
    work = import_now(file.read_bytes(), **options, now=timezone.now(), progress=_show_progress)
    if dry_run:
        _show_columns(work.records)
    _refuse_if_questions_remain(work.records)
    _show_problems(work)
    totals = _(
        "Samples: {added} new, {updated} updated, {unchanged} unchanged. Errors: {errors}, warnings: {warnings}.",
        **work.counts,
    )
    click.echo(say(Text.join(" ", [totals, _("Nothing was changed.")]) if dry_run else totals))


def _show_progress(step: Text, done: int, total: int) -> None:
    click.echo(say(step) + (f": {done} / {total}" if done else "…"), err=True)


def _show_columns(records: Any) -> None:
    for column in records.columns:
        note = f" ({say(column.note)})" if column.note else ""
        click.echo(f"{column.key}: {column.heading} → {column.meaning or '—'}{note}")


def _refuse_if_questions_remain(records: Any) -> None:
    """Print the import's open questions with their possible answers, and refuse it if the file is unclear."""
    from geolims.exchange.imports.importing import refuse_if_unclear
    from geolims.exchange.imports.rows import placed

    for question in records.questions:
        click.echo(say(placed(question.message, question.place)), err=True)
        for key, label in question.options.items():
            click.echo(f"  --answer {shlex.quote(f'{question.key}={key}')}  {say(label)}", err=True)
    refuse_if_unclear(records)


def _show_problems(work: Any) -> None:
    from geolims.exchange.imports.rows import placed

    for text in work.records.left_out:
        click.echo(say(_("left out: {what}", what=text)))
    problems = list(work.problems)
    for row in work.rows:
        problems += row.problems
    for problem in problems:
        click.echo(f"{say(_LEVELS[problem.level])}: {say(placed(problem.message, problem.place))}")
