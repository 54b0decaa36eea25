"""`geolims init`."""

import click

from geolims.sdk import InputError, Translator

from ..startup import start
from ._language import say
from ._next_command import shell_line

_ = Translator(__name__)

_LONGEST_NAME = 300


@click.command(help=say(_("Start a real laboratory: its first manager, and no demo data. Safe to repeat.")))
@click.option("--name", metavar="LAB", help=say(_("The laboratory’s name, which heads its protocols.")))
@click.option("--user", metavar="NAME", help=say(_("The manager’s login; “manager” by default.")))
@click.option("--new-password", is_flag=True, help=say(_("Replace a lost password: that of --user, or the manager’s.")))
def command(name: str | None, user: str | None, new_password: bool) -> None:
    if name is not None and not (name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise InputError(_("--name must be one line of 1 to {most} characters.", most=_LONGEST_NAME))
    start()
    from django.contrib.auth.models import User
    from django.db import transaction

    from .. import first_run

    login = "manager" if user is None else _checked_login(user)
    with transaction.atomic():  # a failure must not leave a user whose password was never printed
        account = first_run.first_manager() if user is None else None
        if account is None:
            account = User.objects.filter(username=login).first()
        if account is None and new_password:
            raise InputError(_("There is no user “{user}”.", user=login))
        if account and not account.is_active:
            raise InputError(_("The account “{user}” is switched off.", user=login))
        is_new = account is None
        account = account or first_run.add_manager(login)
        password = None
        if is_new or new_password:
            password = first_run.give_random_password(account)
        named = name is None or first_run.name_laboratory(name.strip())
    if not named:
        click.echo(say(_("The laboratory keeps its name. Change it on the site, under Settings.")))
    if password:
        click.echo(say(_("Log in with this name and password (shown only this once):")))
        click.echo(f"  {account.username:<11} {password}")
    else:
        renewal = shell_line("init", "--user", account.username, "--new-password")
        news = _("“{user}” keeps their password. For a new one, run: {command}", user=account.username, command=renewal)
        click.echo(say(news))


def _checked_login(login: str) -> str:
    from django.contrib.auth.models import User
    from django.core.exceptions import ValidationError

    try:
        return str(User._meta.get_field("username").clean(User.normalize_username(login), None))
    except ValidationError:
        raise InputError(_("--user takes up to 150 letters, digits and @ . + - _, with no spaces.")) from None
