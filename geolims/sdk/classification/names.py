"""A soil's full name, with Russian adjectives in the gender of their noun."""

import re
from collections.abc import Iterable

from ..properties import SoilType
from ..text import Choice, Text, display

_FEMININE = {SoilType.SANDY_LOAM, SoilType.CLAY}
_ENDINGS = ((re.compile(r"(?:ый|ой|(?<=[гкхжчшщ])ий)$"), "ая"), (re.compile(r"ий$"), "яя"))


def soil_name(
    soil_type: SoilType, *traits: Text | Choice | None, noun: Text | None = None, suffixes: Iterable[Text] = ()
) -> Text:
    """Compose a soil's full name: `глина лёгкая полутвёрдая`, `semi-hard light clay`.

    traits: in Russian order, translated in the masculine; a None is skipped.
    noun: in place of the type's own, and of the same gender.
    suffixes: phrases that end the name in both languages, such as `with organic matter`.
    """
    words = [trait.label if isinstance(trait, Choice) else trait for trait in traits if trait is not None]
    if soil_type in _FEMININE:
        words = [feminine(word) for word in words]
    head, tail = noun or soil_type.label, tuple(suffixes)

    def render(language: str) -> str:
        parts = (head, *words, *tail) if language == "ru" else (*reversed(words), head, *tail)
        return " ".join(display(part, language) for part in parts)

    return Text(render)


def feminine(trait: Text) -> Text:
    """Put a masculine adjective into the feminine. A phrase that does not end in one (`средней плотности`) stays."""

    def render(language: str) -> str:
        word = trait.render(language)
        return next((ending.sub(changed, word) for ending, changed in _ENDINGS if ending.search(word)), word)

    return Text(render)
