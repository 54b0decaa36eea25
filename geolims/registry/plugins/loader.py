"""Loads each plugin on its own, so that a broken one is named and the rest keep working. Needs no Django."""

import logging
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from math import inf
from pathlib import Path

import pluggy
from packaging.utils import canonicalize_name

from geolims.sdk import EquipmentKind, InputError, Method, Property, Reader, Study, Text, Translator, hooks
from geolims.sdk.catalogue import Catalogue
from geolims.sdk.instruments import SHARED_KINDS
from geolims.sdk.shared_properties import SHARED

from . import checks
from .bare_keys import with_bare_keys
from .discovery import Candidate, candidates

_ = Translator(__name__)
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plugin:
    id: str
    version: str
    bundled: bool
    folder: Path | None = None
    methods: Sequence[Method] = ()
    studies: Sequence[Study] = ()
    problem: Text | None = None
    distribution: str = ""
    readers: Sequence[Reader] = ()
    properties: Sequence[Property] = ()
    equipment: Sequence[EquipmentKind] = ()

    @property
    def wheel_stem(self) -> str:
        return canonicalize_name(self.distribution).replace("-", "_")


class Registry:
    """The loaded plugins, and all that they declare by id."""

    def __init__(self, found: Iterable[Candidate]) -> None:
        self.plugins: list[Plugin] = []
        self._owners: dict[str, Plugin] = {}
        self._declared = SHARED
        for candidate in found:
            self.plugins.append(self._load(candidate))
        methods = sorted(
            (method for plugin in self.plugins for method in plugin.methods), key=lambda method: method.order
        )
        self.methods = {method.id: method for method in methods}
        self.studies = {study.id: study for plugin in self.plugins for study in plugin.studies}
        self.readers = {reader.id: reader for plugin in self.plugins for reader in plugin.readers}
        self.equipment = {kind.id: kind for kind in SHARED_KINDS}
        for kind in (kind for plugin in self.plugins for kind in plugin.equipment):
            self.equipment.setdefault(kind.id, kind)
        self.declared_properties = _in_order(self._declared, self.plugins)
        self.properties = with_bare_keys(self.declared_properties, methods)

    def plugin_of(self, method_id: str) -> Plugin:
        return self._owners[method_id]

    def method(self, method_id: str) -> Method:
        """Return a method by its id. Raises `InputError` that says why it is not there."""
        if method_id in self.methods:
            return self.methods[method_id]
        for plugin in self.plugins:
            if plugin.id == method_id and plugin.problem:
                raise InputError(plugin.problem)
        known = ", ".join(self.methods)
        raise InputError(_("Method “{id}” is not installed. Installed: {known}.", id=method_id[:60], known=known))

    def _load(self, candidate: Candidate) -> Plugin:
        try:
            plugin = _import_plugin(candidate)
            ids = [each.id for batch in (plugin.methods, plugin.studies, plugin.readers) for each in batch]
            if taken := next((each for each in ids if each in self._owners), None):
                raise InputError(_("plugin {other} already has “{id}”", other=self._owners[taken].id, id=taken))
            if repeated := next((each for each in ids if ids.count(each) > 1), None):
                raise InputError(_("it declares “{id}” twice", id=repeated))
            self._declared = self._declared.extended(plugin.properties)
        except (Exception, SystemExit) as error:
            logger.error("Plugin %s did not load", candidate.id, exc_info=error)
            cause = error.message if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            problem = _("Plugin {id} did not load: {cause}.", id=candidate.id, cause=cause)
            return replace(_empty_plugin(candidate), problem=problem)
        self._owners.update(dict.fromkeys(ids, plugin))
        return plugin


@cache
def registry() -> Registry:
    return Registry(candidates())


def catalogue() -> Catalogue:
    """Return the properties of samples: the shared ones, and those of the loaded plugins."""
    return registry().properties


def _in_order(declared: Catalogue, plugins: Iterable[Plugin]) -> Catalogue:
    """Put the plugins' properties after the shared ones, in the order of their methods."""
    ordered = sorted(plugins, key=lambda plugin: min((method.order for method in plugin.methods), default=inf))
    keys = [*SHARED, *(each.key for plugin in ordered for each in plugin.properties)]
    return Catalogue(declared[key] for key in keys)


def _empty_plugin(candidate: Candidate) -> Plugin:
    bundled = candidate.bundled_in is not None
    return Plugin(candidate.id, candidate.version, bundled, distribution=candidate.distribution)


def _import_plugin(candidate: Candidate) -> Plugin:
    if error := candidate.unreadable:
        raise InputError(Text.plain("pyproject.toml: {kind}: {error}", kind=type(error).__name__, error=error))
    checks.check_version(candidate)
    if candidate.bundled_in and str(candidate.bundled_in) not in sys.path:
        sys.path.append(str(candidate.bundled_in))
    module = import_module(candidate.module)
    manager = pluggy.PluginManager("geolims")
    manager.add_hookspecs(hooks)
    manager.register(module, candidate.id)
    manager.check_pending()
    if not manager.get_hookcallers(module):
        raise InputError(_("none of its functions is marked with @hookimpl"))
    methods = [method for batch in manager.hook.register_methods() for method in batch]
    studies = [study for batch in manager.hook.register_studies() for study in batch]
    readers = [reader for batch in manager.hook.register_readers() for reader in batch]
    properties = [each for batch in manager.hook.register_properties() for each in batch]
    equipment = [kind for batch in manager.hook.register_equipment() for kind in batch]
    for kind in equipment:
        checks.check_equipment_kind(kind)
    for reader in readers:
        checks.check_reader(reader)
    for method in methods:
        checks.check_declaration(method, [kind.id for kind in (*SHARED_KINDS, *equipment)])
    for declared in (*methods, *studies):
        checks.check_texts(declared)
    folder = Path(module.__file__ or "").parent
    return replace(
        _empty_plugin(candidate),
        folder=folder,
        methods=methods,
        studies=studies,
        readers=readers,
        properties=properties,
        equipment=equipment,
    )
