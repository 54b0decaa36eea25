"""Keeps the Russian catalogues in step with the source.

    python tools/messages.py update [PATH...]   add new strings and drop unused ones
    python tools/messages.py check [PATH...]    fail on a string with no translation, or an unused one
    python tools/messages.py compile            build the file that Django reads

A string belongs to the nearest `locale` folder above its source file.
"""

import ast
import io
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parents[1]
SITE_CATALOGUE = ROOT / "geolims/locale/ru/LC_MESSAGES/django.po"
REPORT_TEMPLATES = ROOT / "templates/reports"
REPORT_RENDERER = ROOT / "geolims/reports/render"
KEYWORDS: dict[str, Any] = {
    **DEFAULT_KEYWORDS,
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
    "in_context": ((1, "c"), 2),
}
PLACEHOLDER = re.compile(r"\{\w+\}|%\(\w+\)[sd]")


def source_files() -> Iterator[Path]:
    for folder in ("geolims", "plugins", "templates"):
        for file in sorted((ROOT / folder).rglob("*")):
            parts = set(file.relative_to(ROOT).parts)
            if file.suffix in {".py", ".html", ".txt"} and not parts & {"tests", "migrations", "static", "scaffold"}:
                yield file


def catalogue_of(file: Path) -> Path:
    """Return the `.po` file that holds a source file's strings."""
    place = REPORT_RENDERER / file.name if file.is_relative_to(REPORT_TEMPLATES) else file
    for folder in place.parents:
        if folder in (ROOT, ROOT / "geolims"):
            break
        if (folder / "locale").is_dir():
            return folder / "locale/ru.po"
    return SITE_CATALOGUE


def strings_in(file: Path) -> Iterator[tuple[Any, str | None]]:
    """Yield each translatable string of a file, with its context."""
    text, syntax = file.read_text(encoding="utf-8"), "python"
    if file.suffix != ".py" and catalogue_of(file) == SITE_CATALOGUE:
        from django.utils.translation.template import templatize

        text = "\n".join(line.strip() for line in templatize(text).splitlines())
    elif file.suffix != ".py":
        syntax = "jinja2.ext:babel_extract"
    else:
        text = "\n".join([text, *expressions_in_f_strings(text)])
    options = {"encoding": "utf-8", "silent": "false"}
    for _line, message, _comments, context in extract(syntax, io.BytesIO(text.encode()), KEYWORDS, options=options):
        yield message, context


def expressions_in_f_strings(source: str) -> Iterator[str]:
    """Yield the source of each expression in an f-string.

    Before Python 3.12 an f-string is one token, so Babel does not see the calls in it.
    """
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FormattedValue):
            yield ast.unparse(node.value)


def read(path: Path) -> Catalog:
    if not path.exists():
        return Catalog(locale="ru")
    with path.open("rb") as file:
        return read_po(file, locale="ru")


def write(path: Path, catalogue: Catalog) -> None:
    """Write a catalogue with a fixed header and no line numbers, so that only a changed string changes the file."""
    body = io.BytesIO()
    write_po(body, catalogue, width=0, no_location=True, omit_header=True, sort_output=True)
    header = (
        'msgid ""\nmsgstr ""\n"Language: ru\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n'
        f'"Plural-Forms: {catalogue.plural_forms}\\n"\n\n'
    )
    path.write_text(header + body.getvalue().decode().rstrip() + "\n", encoding="utf-8")


def fresh_catalogues(places: list[Path]) -> dict[Path, Catalog]:
    """Return the catalogues under `places` as the source needs them, with the translations that they already have."""
    fresh: dict[Path, Catalog] = {}
    stored: dict[Path, Catalog] = {}
    for file in source_files():
        path = catalogue_of(file)
        if not any(path.is_relative_to(place) for place in places):
            continue
        if path not in fresh:
            fresh[path], stored[path] = Catalog(locale="ru"), read(path)
        for message, context in strings_in(file):
            known = stored[path].get(message, context)
            fresh[path].add(message, known.string if known else None, context=context)
    return fresh


def fault_of(message: Message) -> str | None:
    """Return what is wrong with a message's translation, or None."""
    sources = [message.id] if isinstance(message.id, str) else list(message.id)
    strings = list(message.string) if isinstance(message.string, list | tuple) else [message.string or ""]
    if not all(strings):
        return "not translated"
    if set(PLACEHOLDER.findall(" ".join(strings))) != set(PLACEHOLDER.findall(" ".join(sources))):
        return "placeholders differ"
    return None


def faults(places: list[Path]) -> Iterator[str]:
    """Yield a line for each string that is untranslated, mistranslated or unused."""
    for path, catalogue in fresh_catalogues(places).items():
        name = path.relative_to(ROOT)
        for message in catalogue:
            fault = fault_of(message) if message.id else None
            if fault:
                yield f"{name}: {fault}: {message.id!r}"
        for message in read(path):
            if message.id and catalogue.get(message.id, message.context) is None:
                yield f"{name}: not used: {message.id!r}"


def compile_site_catalogue() -> None:
    compiled = io.BytesIO()
    write_mo(compiled, read(SITE_CATALOGUE))
    draft = SITE_CATALOGUE.with_suffix(f".{os.getpid()}")  # a process that starts meanwhile must find a whole file
    draft.write_bytes(compiled.getvalue())
    draft.replace(SITE_CATALOGUE.with_suffix(".mo"))


def main(command: str = "", *paths: str) -> int:
    places = [Path(path).resolve() for path in paths] or [ROOT]
    if command == "check":
        import glossary  # here, as the wheel's build runs this file without its folder on the path

        found = [*faults(places), *glossary.faults(places)]
        print("\n".join(found) or "Every string is translated.")
        return int(bool(found))
    if command == "update":
        for path, catalogue in fresh_catalogues(places).items():
            write(path, catalogue)
    elif command != "compile":
        print(__doc__)
        return 2
    compile_site_catalogue()
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
