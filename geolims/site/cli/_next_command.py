"""Suggesting a command for the user to run next."""

import os
import shlex
import sys

from ..home import data_folder


def shell_line(*arguments: str) -> str:
    """Return a shell line that runs this same geolims, on this data folder, with these arguments.

    A bare `geolims` would not do: `make` uses a data folder, and a copy of geolims, of its own.
    """
    folder = f"GEOLIMS_HOME={shlex.quote(str(data_folder()))} " if os.environ.get("GEOLIMS_HOME") else ""
    return folder + shlex.join([sys.argv[0], *arguments])
