"""Runs the benchmarks and prints their figures as a Markdown table.

A benchmark is a module here with `run(size: float) -> list[Figure]`. It gets a fresh process and an empty data folder.
"""

import argparse
import json
import os
import pkgutil
import platform
import re
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ._figures import Figure

FOLDER = Path(__file__).parent
NAMES = [module.name for module in pkgutil.iter_modules([str(FOLDER)]) if not module.name.startswith("_")]


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB; "
        f"{platform.system()}, Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    )


def figures_of(name: str, size: float) -> list[Figure] | None:
    """Run a benchmark in a process of its own, and return its figures, or None if it fails.

    The caller's own GEOLIMS_* settings are left out: they may name a real lab's database.
    """
    with tempfile.TemporaryDirectory(prefix="geolims-bench-") as folder:
        output = Path(folder, "figures.json")
        environment = {key: value for key, value in os.environ.items() if not key.startswith("GEOLIMS_")}
        environment["GEOLIMS_HOME"] = str(Path(folder, "home"))
        command = [sys.executable, "-m", "benchmarks._worker", name, str(size), str(output)]
        if subprocess.run(command, cwd=FOLDER.parent, env=environment, stdout=sys.stderr).returncode:
            return None
        return [Figure(*row) for row in json.loads(output.read_text(encoding="utf-8"))]


def print_row(*cells: str) -> None:
    print("|", " | ".join(cell.replace("|", "\\|") for cell in cells), "|")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}; all by default")
    parser.add_argument("--size", type=float, default=1.0, help="a share of the full amount of data, as 0.05")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    if not options.size > 0:
        parser.error("--size must be above zero")

    measured = {}
    for name in options.names or NAMES:
        started = time.monotonic()
        measured[name] = figures_of(name, options.size)
        print(f"{name}: {time.monotonic() - started:.0f} s", file=sys.stderr)

    print(f"{hardware()}. Size {options.size:g}.\n")
    print_row("Work", "Target", "Measured", "Met")
    print_row(*["---"] * 4)
    for name, figures in measured.items():
        if figures is None:
            print_row(name, "", "failed; its error is above", "**no**")
        for figure in figures or ():
            print_row(figure.work, figure.target, figure.measured, "yes" if figure.met else "**no**")
    return int(None in measured.values())


if __name__ == "__main__":
    sys.exit(main())
