"""The terminal's language, and translations of click's and the operating system's messages."""

import errno
import os
from collections.abc import Iterable
from typing import Any

import click

from geolims.sdk import Text, Translator
from geolims.sdk.text import LANGUAGES

_ = Translator(__name__)

_CLICK_WORDS = {
    "Options": _("Options"),
    "Commands": _("Commands"),
    "Show this message and exit.": _("Show this message and exit."),
}
_SYSTEM_WORDS = {
    errno.ENOENT: _("no such file or folder"),
    errno.EACCES: _("permission denied"),
    errno.EISDIR: _("it is a folder, not a file"),
    errno.ENOSPC: _("the disk is full"),
}


def chosen_language() -> str | None:
    """Return the language that GEOLIMS_LANGUAGE names, or None if it names none of ours."""
    chosen = os.environ.get("GEOLIMS_LANGUAGE", "")[:2].lower()
    return chosen if chosen in LANGUAGES else None


def language() -> str:
    """Return the terminal's language: that of GEOLIMS_LANGUAGE, or else the locale's."""
    locale = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG", "")
    return chosen_language() or ("ru" if locale.startswith(("ru", "be_")) else "en")


def say(text: Text) -> str:
    """Return the text in the terminal's language. Nothing is printed."""
    return text.render(language())


def system_problem(error: OSError) -> Text:
    return _SYSTEM_WORDS.get(error.errno or 0) or Text.plain(error.strerror or str(error))


def usage_problem(error: click.UsageError) -> Text:
    problem = Text.plain(error.format_message())
    if isinstance(error, click.NoSuchOption):
        problem = _("There is no option {name}.", name=error.option_name)
    elif isinstance(error, click.MissingParameter) and error.param:
        name = error.param.opts[0] if isinstance(error.param, click.Option) else error.param.human_readable_name
        problem = _("{name} is required.", name=name)
    return _(
        "{problem} See “{command} --help”.", problem=problem, command=getattr(error.ctx, "command_path", "geolims")
    )


def _translated(words: str) -> str:
    return say(_CLICK_WORDS[words]) if words in _CLICK_WORDS else words


class _HelpFormatter(click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, say(_("Usage:")) + " ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(_translated(heading))

    def write_dl(self, rows: Iterable[tuple[str, str]], *args: Any, **kwargs: Any) -> None:
        super().write_dl([(term, _translated(words)) for term, words in rows], *args, **kwargs)


class HelpContext(click.Context):
    formatter_class = _HelpFormatter
