"""The file's format; docs/backup.md describes it. Every format that was ever written must stay readable."""

import hashlib
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import BaseModel

from geolims.sdk import InputError, Text, Translator

_ = Translator(__name__)

FORMAT = 1
MANIFEST = "geolims-backup.json"
SECRET_KEY = "secret_key"
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError, OSError)


class Table(BaseModel):
    columns: list[str]
    rows: int
    last_id: int = 0


class Manifest(BaseModel):
    """A backup's table of contents: its version, migrations and tables, and each member's checksum."""

    format: int = FORMAT
    version: str
    made_at: str
    migrations: list[tuple[str, str]] = []
    tables: dict[str, Table] = {}
    sha256: dict[str, str] = {}


class Archive:
    def __init__(self, members: ZipFile, manifest: Manifest) -> None:
        self.members, self.manifest = members, manifest

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        """Write a member, and note its checksum in the manifest."""
        if not _stays_inside(name):
            raise InputError(_("A file with this name cannot be backed up; rename it: {name}", name=name))
        digest = hashlib.sha256()
        with self.members.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.manifest.sha256[name] = digest.hexdigest()

    def names_under(self, folder: str) -> list[str]:
        """Return the names of the members in a folder, relative to it."""
        return [name.partition("/")[2] for name in self.manifest.sha256 if name.startswith(f"{folder}/")]


def table_member_name(table: str) -> str:
    """Return the name of the member that holds a table's rows."""
    return f"database/{table}.jsonl"


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, 2**20), b"")


def sha256_of(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    for chunk in chunks_of(file):
        digest.update(chunk)
    return digest.hexdigest()


@contextmanager
def new_archive(path: Path, manifest: Manifest) -> Iterator[Archive]:
    """Yield an archive to fill. Its file appears whole or not at all, and only its owner can read it."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".geolims-", suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as members:
                yield Archive(members, manifest)
                members.writestr(MANIFEST, manifest.model_dump_json(indent=1))
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as members:
            return MANIFEST in members.namelist()
    except _DAMAGE:
        return False


@contextmanager
def verified_archive(path: Path) -> Iterator[Archive]:
    """Open a backup, and yield it once every byte has been read and checked."""
    with path.open("rb") as file:
        if not is_backup(path):
            raise _unusable(path, _("it is not a geolims backup, or it is empty or cut short"))
        with ZipFile(file) as members:
            archive = Archive(members, _manifest(path, members))
            _verify(path, archive)
            yield archive


def _manifest(path: Path, members: ZipFile) -> Manifest:
    try:
        stored = json.loads(members.read(MANIFEST))
        if stored["format"] > FORMAT:
            raise too_new(str(stored.get("version", "?")))
        return Manifest.model_validate(stored)
    except InputError:
        raise
    except _DAMAGE:
        raise _damaged(path, MANIFEST) from None


def _verify(path: Path, archive: Archive) -> None:
    digests = archive.manifest.sha256
    for name in dict.fromkeys([*digests, SECRET_KEY, *map(table_member_name, archive.manifest.tables)]):
        if not _stays_inside(name):
            raise _unusable(path, _("it has a path that leaves the data folder: {name}", name=name))
        try:
            with archive.members.open(name) as member:
                is_whole = sha256_of(member) == digests[name]
        except _DAMAGE:
            is_whole = False
        if not is_whole:
            raise _damaged(path, name)


def _stays_inside(name: str) -> bool:
    """Return whether a member of this name would be unpacked inside the target folder."""
    return not {"", ".", ".."} & set(name.replace("\\", "/").split("/")) and "\0" not in name


def too_new(version: str) -> InputError:
    return InputError(_("This backup was made by a newer geolims ({version}). Upgrade, then restore.", version=version))


def _damaged(path: Path, name: str) -> InputError:
    return _unusable(path, _("it is damaged: {name} is missing or has changed", name=name))


def _unusable(path: Path, cause: Text) -> InputError:
    return InputError(_("{file} cannot be restored: {cause}.", file=str(path), cause=cause))
