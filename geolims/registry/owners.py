"""Whatever may declare unverified tables: methods, studies, and parts of the core."""

from collections.abc import Sequence
from dataclasses import dataclass

import geolims
from geolims.sdk import Method, Study, Text, Unverified

from .plugins import Plugin, registry

BOREHOLE_COLUMN = "borehole-column"


@dataclass(frozen=True)
class Owner:
    """A method, study or part of the core that may declare unverified tables.

    `plugin` and `declared` are None for a part of the core.
    """

    id: str
    version: str
    title: Text
    standard: Text
    unverified: Sequence[Unverified]
    plugin: Plugin | None = None
    declared: Method | Study | None = None

    @property
    def method(self) -> Method | None:
        return self.declared if isinstance(self.declared, Method) else None


def owners() -> list[Owner]:
    return list(filter(None, map(owner_of, [*registry().methods, *registry().studies, BOREHOLE_COLUMN])))


def owner_of(owner_id: str) -> Owner | None:
    if declared := registry().methods.get(owner_id) or registry().studies.get(owner_id):
        plugin = registry().plugin_of(owner_id)
        return Owner(owner_id, plugin.version, declared.title, declared.standard, declared.unverified, plugin, declared)
    if owner_id == BOREHOLE_COLUMN:
        from geolims.drawing.ground.hatches import HATCHES

        title = Text.of(en="Borehole columns and sections", ru="Колонки скважин и разрезы")
        return Owner(owner_id, geolims.__version__, title, HATCHES.source, [HATCHES])
    return None
