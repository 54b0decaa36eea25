"""`geolims demo`."""

import click

from geolims.sdk import Translator

from ..startup import start
from ._language import say
from ._next_command import shell_line

_ = Translator(__name__)


@click.command(help=say(_("Load the invented project DEMO, and a user for each role.")))
@click.option("--new-passwords", is_flag=True, help=say(_("Give the demo users new passwords, and print them.")))
def command(new_passwords: bool) -> None:
    start()
    from django.db import transaction
    from django.utils import timezone

    from ..demo import load_demo
    from ..demo.users import add_users, demo_users, give_passwords

    with transaction.atomic():  # a failure must not leave users whose passwords were never printed
        added = add_users()
        passwords = give_passwords(demo_users() if new_passwords else added)
        loaded = load_demo(now=timezone.now())
    news = _("Project DEMO is loaded. All its data are invented.") if loaded else _("Project DEMO is already there.")
    click.echo(say(news))
    if passwords:
        click.echo(say(_("Users and passwords (shown only this once):")))
        for name, password in passwords.items():
            click.echo(f"  {name:<12}{password}")
    else:
        renewal = shell_line("demo", "--new-passwords")
        click.echo(say(_("The users keep their passwords. For new ones, run: {command}", command=renewal)))
