"""What `geolims calc` and `geolims --help` load, and how long they take."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from geolims.registry.plugins import registry

from ._figures import Figure
from ._timing import GEOLIMS, time_python

HEAVY = {"django", "weasyprint"}
ROUNDS = 5
IMPORT_BOTH = ("-c", "import django.db.models, weasyprint")


def packages_loaded(*arguments: str) -> set[str]:
    """Run geolims, and return every package that is loaded when it ends, however it was imported."""
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr)); "
    command = [sys.executable, "-c", report + GEOLIMS[1], *arguments]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    packages = {name.partition(".")[0] for name in printed.split()}
    if "geolims" not in packages:
        raise RuntimeError("the loaded modules were not listed")
    return packages


def run(size: float) -> list[Figure]:
    method = registry().method("gost-23161")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "journal.json")
        file.write_text(json.dumps({"method": method.id, "journal": method.example}), encoding="utf-8")
        loaded = HEAVY & (packages_loaded("calc", str(file)) | packages_loaded("--help"))
        rounds = range(max(1, round(ROUNDS * size)))
        calc = min(time_python(*GEOLIMS, "calc", str(file)).cpu for _round in rounds)
        helping = min(time_python(*GEOLIMS, "--help").cpu for _round in rounds)
        both = min(time_python(*IMPORT_BOTH).cpu for _round in rounds)
    return [
        Figure(
            "`geolims calc` and `--help`",
            "load neither Django nor WeasyPrint unless a PDF is asked for",
            f"load {' and '.join(sorted(loaded)) or 'neither'}; {calc:.2f} s and {helping:.2f} s, "
            f"against {both:.2f} s only to import those two",
            not loaded,
        )
    ]
