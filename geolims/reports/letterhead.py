"""What the lab puts on every document: its name and contacts, its logo and its own templates."""

import hashlib
from pathlib import Path

from django.conf import settings

from geolims.lab.language import current_language
from geolims.lab.models import Laboratory


def letterhead_of(lab: Laboratory) -> dict[str, str]:
    name = lab.name_en if current_language() == "en" and lab.name_en else lab.name
    return {"name": name, "address": lab.address, "contacts": lab.contacts, "accreditation": lab.accreditation}


def template_overrides() -> Path | None:
    home = getattr(settings, "GEOLIMS_HOME", None)  # a project that mounts geolims may have none
    return Path(home) / "templates" if home else None


def appearance_of(lab: Laboratory) -> str:
    """The logo and the lab's templates are not copied, but a change to them makes the next request a new document."""
    digest = hashlib.sha256(bytes(lab.logo))
    if folder := template_overrides():
        for file in sorted(filter(Path.is_file, folder.rglob("*"))):
            digest.update(f"{file} {file.stat().st_mtime_ns}".encode(errors="replace"))
    return digest.hexdigest()
