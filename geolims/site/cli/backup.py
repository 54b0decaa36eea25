"""`geolims backup`."""

from pathlib import Path

import click

from geolims.sdk import InputError, Text, Translator

from ..startup import configure
from ._language import say

_ = Translator(__name__)


@click.command(help=say(_("Write the database and the stored files to FILE. Safe while the site runs.")))
@click.argument("file", type=click.Path(path_type=Path))
def command(file: Path) -> None:
    configure()
    from django.utils import timezone

    from ..backup.saving import back_up

    lost = back_up(file, now=timezone.localtime(), progress=show_progress)
    if lost:
        message = _(
            "The backup is written, but lacks files that the storage has lost ({count}), such as {name}.",
            count=len(lost),
            name=lost[0],
        )
        raise InputError(message)
    click.echo(say(_("The backup is written to {file}.", file=str(file))))


def show_progress(step: Text) -> None:
    click.echo(say(step), err=True)
