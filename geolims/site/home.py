"""Where the data folder and its files are. Needs no Django."""

import os
import secrets
from pathlib import Path

LOCAL_HOSTS = ["localhost", "127.0.0.1", "[::1]"]


def data_folder() -> Path:
    return Path(os.environ.get("GEOLIMS_HOME") or "~/geolims").expanduser().resolve()


def sqlite_file() -> Path:
    return data_folder() / "geolims.sqlite3"


def database_exists() -> bool:
    """Return whether the SQLite file exists or another database is configured, without connecting."""
    return bool(os.environ.get("GEOLIMS_DATABASE_URL")) or sqlite_file().exists()


def secret_key() -> str:
    """Return the secret key kept in the data folder, making it on first use.

    Linking a finished file into place lets several processes start at once.
    """
    file = data_folder() / "secret_key"
    if not file.exists():
        draft = file.with_name(f"secret_key.{secrets.token_hex(4)}")
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            os.link(draft, file)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    return file.read_text().strip()
