"""Making a backup, while the lab works. It migrates nothing, so it can be the first step of an upgrade."""

from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage

import geolims
from geolims.sdk import InputError, Text, Translator

from ..home import data_folder
from .archive import SECRET_KEY, Archive, Manifest, chunks_of, is_backup, new_archive
from .databases import current_database
from .folder_lock import share_data_folder
from .records import dump_records, nothing_to_back_up

_ = Translator(__name__)

Progress = Callable[[Text], None]


def back_up(path: Path, *, now: datetime, progress: Progress) -> list[str]:
    """Write a backup, and return the names of files that records refer to but the storage has lost."""
    share_data_folder()
    _check_destination(path)
    database = current_database()
    if not database.exists():
        raise nothing_to_back_up()
    with new_archive(path, Manifest(version=geolims.__version__, made_at=now.isoformat())) as archive:
        progress(_("Copying the database…"))
        needed = dump_records(archive, database)
        # A file is stored before its record and never changes, so all that the snapshot names is there by now.
        for name in with_progress(sorted(needed | set(_stored_names())), progress):
            _add_stored(archive, name)
        for file in sorted(filter(Path.is_file, (data_folder() / "templates").rglob("*"))):
            with file.open("rb") as content:
                archive.add(file.relative_to(data_folder()).as_posix(), chunks_of(content))
        archive.add(SECRET_KEY, [settings.SECRET_KEY.encode()])
    return sorted(needed - set(archive.names_under("files")))


def with_progress(names: list[str], progress: Progress) -> Iterator[str]:
    """Yield the names, reporting progress now and then."""
    for done, name in enumerate(names, 1):
        yield name
        if done % 200 == 0 or done == len(names):
            progress(_("Files: {done} of {total}", done=done, total=len(names)))


def _check_destination(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(_("There is no folder {folder}.", folder=str(path.parent)))
    if path.exists() and not (path.is_file() and (path.stat().st_size == 0 or is_backup(path))):
        raise InputError(_("{file} exists and is not a backup. Choose another name.", file=str(path)))
    copied = (data_folder() / "templates", Path(getattr(default_storage, "location", "") or settings.MEDIA_ROOT))
    if any(path.resolve().is_relative_to(folder.resolve()) for folder in copied):
        raise InputError(_("A backup cannot be written into a folder that it copies."))


def _stored_names(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except (FileNotFoundError, NotImplementedError):
        return
    yield from (folder + name for name in files)
    for name in folders:
        yield from _stored_names(f"{folder}{name}/")


def _add_stored(archive: Archive, name: str) -> None:
    try:
        file = default_storage.open(name, "rb")
    except FileNotFoundError:  # a spare one that its worker has removed, or a lost one
        return
    with file:
        archive.add(f"files/{name}", file.chunks())
