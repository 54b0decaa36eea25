"""Finds the Russian strings that use a phrase which docs/glossary.md rules out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from babel.messages.pofile import read_po

ROOT = Path(__file__).resolve().parents[1]
GLOSSARY = ROOT / "docs/glossary.md"
KEPT_LABEL = re.compile(r"^- «(.+)» in `(.+)`$", re.MULTILINE)


@dataclass(frozen=True)
class Rule:
    ruled_out: re.Pattern[str]
    term: str


def fold(text: str) -> str:
    return text.lower().replace("ё", "е")


def pattern_of(phrase: str) -> re.Pattern[str]:
    """Return a pattern that finds the phrase as whole words, with any ending in place of a `*`."""
    words = [re.escape(word).replace(r"\*", r"\w*") for word in fold(phrase).split()]
    return re.compile(r"\b" + r"\s+".join(words) + r"\b")


def rules_in(glossary: str) -> Iterator[Rule]:
    for line in glossary.splitlines():
        if line.startswith("|"):
            _english, term, _meaning, ruled_out = line.strip().strip("|").split("|")
            for phrase in re.findall(r"`(.+?)`", ruled_out):
                yield Rule(pattern_of(phrase), term.strip())


def catalogues(root: Path) -> Iterator[Path]:
    for folder in ("geolims", "plugins"):
        for pattern in ("*.po", "*.po.tmpl"):
            yield from sorted((root / folder).rglob(pattern))


def russian_strings(catalogue: Path) -> Iterator[str]:
    with catalogue.open("rb") as file:
        messages = read_po(file, locale="ru")
    for message in messages:
        if message.id and message.string:
            yield from [message.string] if isinstance(message.string, str) else message.string


def faults(places: list[Path], root: Path = ROOT) -> Iterator[str]:
    """Yield a line for each ruled-out phrase in the catalogues under `places`, with the term to use instead."""
    glossary = GLOSSARY.read_text(encoding="utf-8")
    rules = list(rules_in(glossary))
    kept_labels = KEPT_LABEL.findall(glossary)
    for catalogue in catalogues(root):
        if not any(catalogue.is_relative_to(place) for place in places):
            continue
        name = catalogue.relative_to(root)
        kept = {label for label, folder in kept_labels if name.is_relative_to(folder)}
        for string in russian_strings(catalogue):
            if string in kept:
                continue
            for rule in rules:
                found = rule.ruled_out.search(fold(string))
                if found:
                    yield f"{name}: the glossary has «{rule.term}», not «{found[0]}»: {string!r}"
