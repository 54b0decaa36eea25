"""Restoring a backup: all of it or none."""

import shutil
import tempfile
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DatabaseError

from geolims.sdk import InputError, Translator

from .. import environment
from ..home import data_folder
from .archive import SECRET_KEY, Archive, sha256_of, verified_archive
from .databases import Database, current_database
from .folder_lock import exclusive_data_folder
from .numbers import continue_numbers, given_numbers
from .records import load_records, require_known_migrations
from .saving import Progress, with_progress

_ = Translator(__name__)


def restore(path: Path, *, overwrite: bool, now: datetime, progress: Progress) -> Path | None:
    """Restore a backup, and return the folder that keeps what it replaced, or None if nothing was."""
    with exclusive_data_folder(), verified_archive(path) as archive:
        require_known_migrations(archive.manifest)
        database = current_database()
        database.require_idle()
        if database.has_data() and not overwrite:
            raise InputError(_("This laboratory already has data. To replace it with the backup, add --overwrite."))
        progress(_("The backup of {moment} is whole. Loading the database…", moment=archive.manifest.made_at[:16]))
        had_database = database.exists()
        kept = Path(tempfile.mkdtemp(dir=data_folder(), prefix=f"replaced_{now:%Y%m%d_%H%M%S}_"))
        try:
            _replace(archive, database, kept, progress)
            if not had_database:
                (kept / SECRET_KEY).unlink(missing_ok=True)  # it has signed nothing
        finally:
            with suppress(OSError):
                kept.rmdir()  # only if empty
        call_command("migrate", verbosity=0, interactive=False)
        if environment.text("GEOLIMS_SECRET_KEY") not in ("", (data_folder() / SECRET_KEY).read_text()):
            progress(_("GEOLIMS_SECRET_KEY differs from the backup’s key, which is now in the file secret_key."))
    return kept if kept.exists() else None


def _replace(archive: Archive, database: Database, kept: Path, progress: Progress) -> None:
    replaced_numbers = given_numbers() if database.exists() else None
    with ExitStack() as undo:
        with database.replacement(kept):
            try:
                load_records(archive, database)
                about_numbers = continue_numbers(replaced_numbers)
            except (DatabaseError, ValidationError, ValueError, KeyError) as error:
                message = _("The records do not fit this database, and nothing was changed: {cause}", cause=str(error))
                raise InputError(message) from error
            for name in with_progress(archive.names_under("files"), progress):
                _restore_stored_file(archive, name, kept, undo)
            _restore_templates_and_key(archive, kept, undo)
        undo.pop_all()
    progress(about_numbers)


def _restore_stored_file(archive: Archive, name: str, kept: Path, undo: ExitStack) -> None:
    """Put one of the backup's files into the storage. A different file of that name moves to `kept`."""
    member = f"files/{name}"
    if default_storage.exists(name):
        with default_storage.open(name, "rb") as present:
            if sha256_of(present) == archive.manifest.sha256[member]:
                return
            (kept / member).parent.mkdir(parents=True, exist_ok=True)
            with (kept / member).open("wb") as copy:
                copy.writelines(present.chunks())
        default_storage.delete(name)
        undo.callback(_put_back, name, kept / member)
    undo.callback(default_storage.delete, name)
    with archive.members.open(member) as content:
        file = File(content, name)
        file.size = archive.members.getinfo(member).file_size
        if (saved := default_storage.save(name, file)) != name:
            default_storage.delete(saved)
            raise InputError(_("The storage does not keep a file under its own name: {name}", name=name))


def _put_back(name: str, copy: Path) -> None:
    with copy.open("rb") as content:
        default_storage.save(name, File(content))


def _restore_templates_and_key(archive: Archive, kept: Path, undo: ExitStack) -> None:
    """Put the backup's templates and secret key into the data folder. The present ones move to `kept`."""
    home = data_folder()
    for name in ("templates", SECRET_KEY):
        if (home / name).exists() or (home / name).is_symlink():
            shutil.move(home / name, kept / name)
            undo.callback(shutil.move, kept / name, home / name)
    undo.callback(shutil.rmtree, home / "templates", ignore_errors=True)
    undo.callback((home / SECRET_KEY).unlink, missing_ok=True)
    (home / SECRET_KEY).touch(mode=0o600)
    for name in (SECRET_KEY, *(f"templates/{each}" for each in archive.names_under("templates"))):
        archive.members.extract(name, home)
