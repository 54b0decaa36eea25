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
    """Tests and classifications of one sample."""


@hookspec
def register_studies() -> list[Study]:  # type: ignore[empty-body]
    """Calculations over many samples."""


@hookspec
def register_readers() -> list[Reader]:  # type: ignore[empty-body]
    """Readers of instruments' own files."""


@hookspec
def register_properties() -> list[Property]:  # type: ignore[empty-body]
    """Properties of samples, for the catalogue."""


@hookspec
def register_equipment() -> list[EquipmentKind]:  # type: ignore[empty-body]
    """Kinds of equipment, for the lab's register."""
