"""What the lab puts on every document: its name and contacts, its logo and its own templates."""

import hashlib
from pathlib import Path

from django.conf import settings

from geolims.lab.language import current_language
from geolims.lab.models import Laboratory


def letterhead_of(lab: Laboratory) -> dict[str, str]:
    """Return the lab's name, address, contacts and accreditation, with the name in the active language."""
    name = lab.name_en if current_language() == "en" and lab.name_en else lab.name
    return {"name": name, "address": lab.address, "contacts": lab.contacts, "accreditation": lab.accreditation}


def template_overrides() -> Path | None:
    """Return the folder of the lab's own document templates, or None if there is no data folder."""
    home = getattr(settings, "GEOLIMS_HOME", None)  # a project that mounts geolims may have none
    return Path(home) / "templates" if home else None


def appearance_of(lab: Laboratory) -> str:
    """Return a checksum of the logo and of the names and times of the lab's templates.

    A snapshot holds this in place of copies, so that a change to them makes the next request a new document.
    """
    digest = hashlib.sha256(bytes(lab.logo))
    folder = template_overrides()
    if folder:
        for file in sorted(filter(Path.is_file, folder.rglob("*"))):
            digest.update(f"{file} {file.stat().st_mtime_ns}".encode(errors="replace"))
    return digest.hexdigest()
