"""`geolims plugins`: what is installed, what is switched off, and what is broken."""

import json
from collections.abc import Collection

import click

from geolims.registry.plugins import Plugin, registry
from geolims.sdk import Text, Translator

from ._language import say
from ._plain_text import aligned

_ = Translator(__name__)


@click.command("plugins", help=say(_("List the plugins.")))
@click.option("--json", "as_json", is_flag=True, help=say(_("Print a JSON array.")))
def command(as_json: bool) -> None:
    switched_off = _disabled_method_ids()
    states = [(plugin, _is_enabled(plugin, switched_off)) for plugin in registry().plugins]
    if as_json:
        listed = [_json_entry(plugin, enabled) for plugin, enabled in states]
        click.echo(json.dumps(listed, ensure_ascii=False))
        return
    rows = [(plugin.id, plugin.version, say(_state(plugin, on)), say(_description(plugin))) for plugin, on in states]
    click.echo("\n".join(aligned(rows)) or say(_("No plugins are installed.")))


def _json_entry(plugin: Plugin, enabled: bool) -> dict[str, object]:
    entry: dict[str, object] = {"id": plugin.id, "version": plugin.version, "enabled": enabled}
    if plugin.problem:
        entry["problem"] = say(plugin.problem)
    return entry


def _disabled_method_ids() -> Collection[str]:
    """Return the ids of the methods that the lab has switched off. If there is no database, none is created."""
    from geolims.site.home import database_exists

    if not database_exists():
        return ()
    from geolims.site.startup import start

    start()
    from geolims.registry.services import disabled_method_ids

    return disabled_method_ids()


def _is_enabled(plugin: Plugin, switched_off: Collection[str]) -> bool:
    all_off = bool(plugin.methods) and all(method.id in switched_off for method in plugin.methods)
    return plugin.problem is None and not all_off


def _state(plugin: Plugin, enabled: bool) -> Text:
    if plugin.problem:
        return _("broken")
    return _("enabled") if enabled else _("switched off")


def _description(plugin: Plugin) -> Text:
    titles = [method.title for method in plugin.methods] + [study.title for study in plugin.studies]
    return plugin.problem or Text.join("; ", titles)
