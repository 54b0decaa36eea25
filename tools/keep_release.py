"""Keeps what this version stores, for every later one to be tested against.

python tools/keep_release.py    writes tests/compatibility/releases/VERSION/
"""

import os
import shutil
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

import geolims

TOOLS = Path(__file__).resolve().parent
TESTS = TOOLS.parent / "tests/compatibility"
KEY = "a-test-key-that-protects-nothing"
FILL = (
    "from geolims.site.startup import start; start(); "
    "from django.utils import timezone; import sample_lab; sample_lab.fill(timezone.now())"
)


def main() -> None:
    release = TESTS / "releases" / geolims.__version__
    if release.exists():
        sys.exit(f"{release} exists, and what a release stored is never made again.")
    with tempfile.TemporaryDirectory() as scratch:
        home, kept = Path(scratch, "home"), Path(scratch, "kept")
        kept.mkdir()
        _run_python(home, "-c", FILL)
        _run_python(home, "-c", "from geolims.site.cli import main; main()", "backup", str(kept / "backup.zip"))
        _pack(home, kept / "data-folder.tar.xz")
        (kept / "facts.json").write_bytes(_run_python(home, str(TESTS / "facts.py")))
        shutil.copytree(kept, release)
    print(f"Commit {release}")


def _run_python(home: Path, *arguments: str) -> bytes:
    """Run Python on the data folder `home`, with none of the caller's GEOLIMS_ settings, and return its output."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GEOLIMS_")}
    environment |= {"GEOLIMS_HOME": str(home), "GEOLIMS_SECRET_KEY": KEY, "GEOLIMS_SITE_URL": "http://lims.example.org"}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=TOOLS, env=environment, stdout=subprocess.PIPE, check=True).stdout


def _pack(home: Path, file: Path) -> None:
    """Pack the database and the stored files into a tar file."""
    with closing(sqlite3.connect(home / "geolims.sqlite3")) as database:
        database.execute("VACUUM")  # or freed pages would keep the hashes of replaced passwords
    with tarfile.open(file, "w:xz") as archive:
        for name in ("geolims.sqlite3", "files"):
            archive.add(home / name, name, filter=_without_owner)


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


if __name__ == "__main__":
    main()
