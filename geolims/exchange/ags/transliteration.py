"""AGS4 is ASCII. The scheme is in docs/ags.md."""

import unicodedata
from collections.abc import Iterable

_LETTERS = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіўїєґ",
        "a b v g d e yo zh z i y k l m n o p r s t u f kh ts ch sh shch '' y ' e yu ya i w yi ye g".split(),  # noqa: SIM905
        strict=True,
    )
)
_SIGNS = {
    **dict.fromkeys("«»„“”‘’", "'"),
    **dict.fromkeys("–—−‑", "-"),
    "°": "deg",
    "×": "x",
    "·": ".",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "µ": "u",
    "μ": "u",
    "⁄": "/",
    "ρ": "rho",
    "ε": "eps",
    "φ": "phi",
    "ß": "ss",
    "ø": "o",
    "ł": "l",
    "æ": "ae",
    "£": "GBP",
}


def to_ascii(text: str) -> str:
    """Transliterate a text to one line of printable ASCII.

    A character with no spelling is written by its code: {U+4E2D}.
    """
    if text.isascii() and text.isprintable():
        return text.strip()
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(_transliterate(char, text[max(at - 1, 0) : at + 2]) for at, char in enumerate(text)).strip()


def _transliterate(char: str, neighbourhood: str) -> str:
    if (latin := _LETTERS.get(char.lower()) or _SIGNS.get(char.lower())) is not None:
        if not char.isupper():
            return latin
        return latin.upper() if sum(map(str.isupper, neighbourhood)) > 1 else latin.capitalize()
    plain = "".join(part for part in unicodedata.normalize("NFKD", char) if not unicodedata.combining(part))
    return plain if plain.isascii() and plain.isprintable() else f"{{U+{ord(char):04X}}}"


class Names:
    """ASCII spellings of names, in which different names stay different.

    A name that is ASCII already keeps its spelling; a later one that would be spelt the same gets ~2, ~3.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._given = {name: name for name in names if to_ascii(name) == name}
        self._taken = set(self._given)

    def __getitem__(self, name: str) -> str:
        if name not in self._given:
            self._given[name] = self.new(name)
        return self._given[name]

    def new(self, name: str) -> str:
        """Reserve and return a spelling of the name that nothing else has."""
        spelling = stem = to_ascii(name)
        number = 1
        while spelling in self._taken:
            number += 1
            spelling = f"{stem}~{number}"
        self._taken.add(spelling)
        return spelling
