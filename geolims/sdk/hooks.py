"""The hooks that a plugin may implement."""

import pluggy

from .catalogue import Property
from .instruments import EquipmentKind
from .methods import Method
from .readers import Reader
from .studies import Study

hookspec = pluggy.HookspecMarker("geolims")
hookimpl = pluggy.HookimplMarker("geolims")


@hookspec
def register_methods() -> list[Method]:  # type: ignore[empty-body]
    """Return the plugin's tests and classifications of one sample."""


@hookspec
def register_studies() -> list[Study]:  # type: ignore[empty-body]
    """Return the plugin's calculations over many samples."""


@hookspec
def register_readers() -> list[Reader]:  # type: ignore[empty-body]
    """Return the plugin's readers of instruments' own files."""


@hookspec
def register_properties() -> list[Property]:  # type: ignore[empty-body]
    """Return the properties of samples that the plugin adds to the catalogue."""


@hookspec
def register_equipment() -> list[EquipmentKind]:  # type: ignore[empty-body]
    """Return the kinds of equipment that the plugin adds to the lab's register."""
