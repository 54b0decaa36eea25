"""`geolims new-plugin`: a small working method to start from."""

import re
import shlex
import shutil
from pathlib import Path
from string import Template

import click

import geolims
from geolims.registry.plugins import registry
from geolims.sdk import InputError, Translator

from ._language import say

_ = Translator(__name__)

_FILES = Path(__file__).parents[1] / "scaffold"
_ID = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
_LONGEST_ID = 40


@click.command("new-plugin", help=say(_("Start a plugin: a small working method with its tests.")))
@click.option("--directory", type=Path, metavar="DIR", help=say(_("The folder to create; by default, ./ID.")))
@click.argument("plugin_id", metavar="ID")
def command(plugin_id: str, directory: Path | None) -> None:
    folder = directory or Path(plugin_id)
    create_plugin(plugin_id, folder)
    click.echo(say(_("Plugin {id} is in {folder}. To test and install it:", id=plugin_id, folder=folder)))
    for line in (f"cd {shlex.quote(str(folder))}", "python -m pytest", "python -m pip install --editable ."):
        click.echo(f"  {line}")


def create_plugin(plugin_id: str, folder: Path) -> None:
    """Write a new plugin from the scaffold: all of it or nothing, and never into a folder that exists."""
    _check_id(plugin_id)
    package = "geolims_" + plugin_id.replace("-", "_")
    names = {"id": plugin_id, "package": package, "geolims_version": ".".join(geolims.__version__.split(".")[:2])}
    if folder.exists() or folder.is_symlink():
        raise InputError(_("{folder} already exists. Name a new folder with --directory.", folder=folder))
    folder.mkdir(parents=True)
    try:
        for template in _FILES.rglob("*.tmpl"):
            parts = template.relative_to(_FILES).with_suffix("").parts
            file = folder.joinpath(*(package if part == "package" else part for part in parts))
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(Template(template.read_text(encoding="utf-8")).substitute(names), encoding="utf-8")
    except OSError:
        shutil.rmtree(folder)
        raise


def _check_id(plugin_id: str) -> None:
    if not _ID.fullmatch(plugin_id) or len(plugin_id) > _LONGEST_ID:
        message = _(
            "“{id}” cannot be an id. Use up to {longest} small Latin letters, digits and single hyphens, "
            "starting with a letter: gost-23740.",
            id=plugin_id[:60],
            longest=_LONGEST_ID,
        )
        raise InputError(message)
    installed = registry()
    if plugin_id in {*installed.methods, *installed.studies, *(plugin.id for plugin in installed.plugins)}:
        raise InputError(_("The id “{id}” is taken by an installed plugin. Choose another.", id=plugin_id))
