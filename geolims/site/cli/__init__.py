"""The `geolims` command. Each module here that exposes `command` is a subcommand: `import_.py` is `geolims import`.

`--help` imports them all, so they import Django inside their functions.
"""

import logging
import os
import pkgutil
import sys
from importlib import import_module
from typing import NoReturn

import click

import geolims
from geolims.sdk import InputError, Text, Translator

from ._language import HelpContext, language, say, system_problem, usage_problem

__all__ = ["language", "main", "say"]

_ = Translator(__name__)

_INTERRUPTED = 130


class _Subcommands(click.Group):
    context_class = HelpContext

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_modules())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        module = _modules().get(cmd_name)
        if module is None:
            raise click.UsageError(say(_("There is no command “{name}”.", name=cmd_name)), ctx)
        command = import_module(f"{__name__}.{module}").command
        command.context_class = HelpContext
        return command


def _modules() -> dict[str, str]:
    """Return the name of each subcommand's module, by subcommand."""
    names = (module.name for module in pkgutil.iter_modules(__path__))
    return {name.rstrip("_").replace("_", "-"): name for name in names if not name.startswith("_")}


@click.group(cls=_Subcommands, invoke_without_command=True, help=say(_("An information system for soil laboratories.")))
@click.version_option(geolims.__version__, message="geolims %(version)s", help=say(_("Show the version and exit.")))
@click.pass_context
def group(context: click.Context) -> None:
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def main() -> NoReturn:
    """Run the command line, turning any failure into one line and a non-zero exit.

    GEOLIMS_TRACEBACK=1 shows the traceback instead.
    """
    debugging = bool(os.environ.get("GEOLIMS_TRACEBACK"))
    if not debugging:
        logging.getLogger("geolims").addHandler(logging.NullHandler())  # or Python prints logged tracebacks
    try:
        status = group.main(prog_name="geolims", standalone_mode=False)
    except click.Abort:
        sys.exit(_INTERRUPTED)
    except Exception as error:
        if debugging:
            raise
        click.echo("geolims: " + " ".join(say(_problem(error)).split()), err=True)
        sys.exit(getattr(error, "exit_code", 1))
    sys.exit(status if isinstance(status, int) else 0)


def _problem(error: Exception) -> Text:
    """Return the message that tells the user about an error."""
    if isinstance(error, InputError):
        return error.message
    if isinstance(error, click.UsageError):
        return usage_problem(error)
    if isinstance(error, click.ClickException):
        return Text.plain(error.format_message())
    if isinstance(error, OSError):
        return Text.join(": ", filter(None, (error.filename, system_problem(error))))
    cause = f"{type(error).__name__}: {error}".rstrip(".")
    return _("{cause}. Set GEOLIMS_TRACEBACK=1 to see details.", cause=cause)
