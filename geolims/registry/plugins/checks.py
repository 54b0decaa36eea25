"""What a plugin's declarations must satisfy for it to load. Each check raises, and the loader names the plugin."""

import re
from collections.abc import Collection

from packaging.requirements import Requirement

import geolims
from geolims.sdk import EquipmentKind, InputError, Method, Reader, Study, Translator, ags

from .discovery import Candidate

_ = Translator(__name__)


def check_version(candidate: Candidate) -> None:
    for requirement in map(Requirement, candidate.requirements):
        if requirement.name.lower() != "geolims" or (requirement.marker and not requirement.marker.evaluate()):
            continue
        if not requirement.specifier.contains(geolims.__version__, prereleases=True):
            raise InputError(
                _(
                    "it needs geolims {needed}, and this is {found}",
                    needed=requirement.specifier,
                    found=geolims.__version__,
                )
            )


def check_texts(declared: Method | Study) -> None:
    """Fill in every declared text now. One that cannot be filled in would otherwise take a whole page with it."""
    texts = [declared.title, declared.standard]
    texts += [text for item in declared.unverified for text in (item.title, item.source)]
    if isinstance(declared, Method):
        declared.form.dump()
        texts += declared.instructions
    for text in texts:
        text.dump()


def check_reader(reader: Reader) -> None:
    reader.title.dump()
    if not isinstance(reader.methods, list | tuple):
        raise TypeError(f"the methods of reader {reader.id} must be a list of ids")


def check_declaration(method: Method, equipment_kinds: Collection[str]) -> None:
    form = method.form
    if unknown := [name for name in (*method.needs, *method.layout) if form.get(name) is None]:
        raise TypeError(f"the journal of {method.id} has no field {', '.join(unknown)}")
    for spec in (each for field in form.fields for each in (field, *field.columns)):
        if spec.equipment and spec.equipment.kind not in equipment_kinds:
            raise TypeError(f"{spec.name} of {method.id} names an undeclared kind of equipment, {spec.equipment.kind}")
    for heading in method.ags.headings if method.ags else ():
        if fault := ags.fault_of(heading, ags.TEST_GROUPS):
            raise TypeError(f"{method.id}: {fault}")


def check_equipment_kind(kind: EquipmentKind) -> None:
    kind.label.dump()
    if not re.fullmatch(r"[a-z0-9_-]{1,20}", kind.id):
        raise TypeError(f"the id of a kind of equipment is up to 20 of a-z, 0-9, _ and -, not {kind.id!r}")
