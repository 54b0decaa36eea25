"""`geolims export`."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import click

from geolims.sdk import InputError, Translator

from ..startup import start
from ._language import chosen_language, say

_ = Translator(__name__)


@click.command(help=say(_("Write a project's samples with their properties and names.")))
@click.option("--project", "code", required=True, metavar="CODE", help=say(_("The project's code.")))
@click.option(
    "--format",
    "format_",
    required=True,
    type=click.Choice(["json", "csv", "xlsx", "ags"], case_sensitive=False),
    help=say(_("xlsx is the summary sheet.")),
)
@click.option("--output", default="-", metavar="FILE", help=say(_("The file to write, in place of standard output.")))
def command(code: str, format_: str, output: str) -> None:
    if output == "-" and format_ == "xlsx" and sys.stdout.isatty():
        raise InputError(_("A workbook cannot be shown in a terminal. Add --output FILE."))
    start()
    from django.utils import translation

    from geolims.exchange.exports.formats import WRITERS
    from geolims.lab.errors import Refused
    from geolims.reports.services import document_language
    from geolims.samples.models import Project

    project = Project.objects.filter(code=code).first() if code.isprintable() else None
    if project is None:
        raise InputError(_("There is no project “{code}”.", code=code))
    try:
        with translation.override(document_language(chosen_language() or "")), _atomic_output(output) as out:
            is_draft = WRITERS[format_](project, out)
    except Refused as refusal:
        raise click.ClickException(str(refusal)) from refusal
    if is_draft:
        click.echo("geolims: " + say(_("Some of the values come from journals that are not approved.")), err=True)


@contextmanager
def _atomic_output(output: str) -> Iterator[IO[bytes]]:
    """Yield a temporary file that becomes the output only if the block succeeds.

    So a failed export prints nothing and touches no file.
    """
    path = Path(output)
    if output == "-" or (path.exists() and not path.is_file()):  # a pipe or a device must not be replaced
        with tempfile.TemporaryFile() as draft:
            yield draft
            draft.seek(0)
            with click.open_file(output, "wb") as target:
                shutil.copyfileobj(draft, target)
                target.flush()
        return
    path = path.resolve()
    try:
        folder = tempfile.TemporaryDirectory(dir=path.parent, prefix=".geolims-")
    except OSError as error:
        raise OSError(error.errno, error.strerror, output) from error
    with folder:
        partial = Path(folder.name, path.name)
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
