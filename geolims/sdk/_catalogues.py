"""Reading a `.po` file of translations.

Every start reads the plugins' catalogues, and Babel takes a fifteenth of that start. So a file of plain entries
is read here, and Babel gets any other: one with plurals, another encoding or a mistake.
"""

import json
import re
from pathlib import Path

Catalogue = dict[tuple[str, str], str]  # translations by context and English message

_COMMENTS = r"(?:#(?!~).*\n|\n)*+"
_STRINGS = r'(?:"(?:[^"\\\n]|\\["\\nt])*+"\n)++'  # with only the escapes that JSON reads in the same way
_PLAIN_ENTRY = re.compile(
    rf"{_COMMENTS}(?:msgctxt (?P<context>{_STRINGS}))?msgid (?P<message>{_STRINGS})msgstr (?P<translation>{_STRINGS})"
)


def read_catalogue(path: Path) -> Catalogue:
    """Return the translations in a file. Messages that have none are left out."""
    try:
        return read_plain_entries(path.read_bytes().decode("utf-8"))
    except ValueError:
        return read_with_babel(path)


def read_plain_entries(source: str) -> Catalogue:
    """Return the translations in a file's text, or raise `ValueError` if it holds anything but plain entries."""
    catalogue: Catalogue = {}
    position = 0
    while entry := _PLAIN_ENTRY.match(source, position):
        key = _joined(entry["context"] or ""), _joined(entry["message"])
        if key in catalogue:
            raise ValueError("a message is repeated")
        catalogue[key] = _joined(entry["translation"])
        position = entry.end()
    header = catalogue.pop(("", ""), "").lower()
    if source[position:].strip() or ("charset=" in header and "charset=utf-8" not in header):
        raise ValueError("the file is not plain")
    return {key: translation for key, translation in catalogue.items() if translation}


def read_with_babel(path: Path) -> Catalogue:
    from babel.messages.pofile import read_po

    with path.open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id and entry.string]
    return {(entry.context or "", str(entry.id)): str(entry.string) for entry in entries}


def _joined(quoted_lines: str) -> str:
    return "".join(json.loads(line) for line in quoted_lines.split("\n") if line)
