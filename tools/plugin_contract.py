"""An import-linter contract for whatever is in plugins/, so that a new plugin is checked without being listed."""

import re
import sys
from importlib import import_module
from pathlib import Path

import grimp
from importlinter import Contract, ContractCheck, output

PLUGINS = Path(__file__).resolve().parents[1] / "plugins"
REFERENCE = PLUGINS.parent / "docs/plugins/reference.md"


class PluginContract(Contract):
    """Plugins import only the documented SDK, and nothing imports a plugin."""

    def check(self, graph: grimp.ImportGraph, verbose: bool, **options: object) -> ContractCheck:
        packages, faults = [], []
        for folder in sorted(filter(Path.is_dir, PLUGINS.glob("[!._]*"))):
            found = [file.parent.name for file in folder.glob("*/__init__.py") if file.parent.name != "tests"]
            if not found:
                faults.append(f"plugins/{folder.name} has no package to check")
            packages += found
            sys.path.append(str(folder))
        whole = grimp.build_graph("geolims", *packages, include_external_packages=True, cache_dir=None)
        public = {"geolims.sdk", *re.findall(r"^## (geolims\.sdk\.\w+)$", REFERENCE.read_text("utf-8"), re.M)}
        for importer in sorted(whole.modules):
            is_plugin = importer.partition(".")[0] in packages
            for imported in sorted(whole.find_modules_directly_imported_by(importer)):
                if _is_forbidden(importer, imported, packages):
                    faults.append(f"{importer} imports {imported}")
                uses_sdk = is_plugin and imported.startswith("geolims.sdk.")
                if uses_sdk and not _is_public(whole, importer, imported, public):
                    faults.append(f"{importer} imports {imported}, which {REFERENCE.name} does not describe")
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for fault in check.metadata["faults"]:
            output.print_error(fault)


def _is_public(graph: grimp.ImportGraph, importer: str, imported: str, public: set[str]) -> bool:
    """Return whether the import names a part of the SDK that the reference describes."""
    if imported in public:
        return True
    # The graph takes a public function for the private module of the same name, as with oedometer.stabilisation.
    parent, _dot, name = imported.rpartition(".")
    lines = [detail["line_contents"] for detail in graph.get_import_details(importer=importer, imported=imported)]
    exported = parent in public and name in getattr(import_module(parent), "__all__", ())
    return exported and not any(imported in line for line in lines)


def _is_forbidden(importer: str, imported: str, plugins: list[str]) -> bool:
    """Return whether the import reaches into a plugin, or from a plugin into the core or Django."""
    source, target = importer.partition(".")[0], imported.partition(".")[0]
    if source == target or f"{imported}.".startswith("geolims.sdk."):
        return False
    return target in plugins or (source in plugins and target in ("geolims", "django"))
