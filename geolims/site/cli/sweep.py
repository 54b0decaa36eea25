"""`geolims sweep`."""

import click

from geolims.sdk import InputError, Text, Translator

from ..startup import start
from ._language import say

_ = Translator(__name__)


@click.command(help=say(_("Do everything now due: documents, reminders and mail. Needs no worker or broker.")))
@click.option("--quiet", is_flag=True, help=say(_("Print only errors, as cron likes it.")))
def command(quiet: bool) -> None:
    start()
    from geolims.office.sweeping import sweep_here

    causes = sweep_here(None if quiet else _show)
    if causes:
        raise InputError(Text.join(": ", [_("These sweeps failed, and the others were done"), causes]))
    if not quiet:
        click.echo(say(_("Nothing more is due.")), err=True)


def _show(name: str, done: int, total: int) -> None:
    click.echo(f"{name}: {done}/{total}", err=True)
