"""What a column means, from the header cells above it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache

from geolims.registry.plugins import catalogue
from geolims.sdk import Property

from . import meanings as m
from . import vocabulary as v

_TO_CYRILLIC = str.maketrans("aceopxykmthb", "асеорхукмтнв")
_TO_LATIN = str.maketrans("асеорхукмтнв", "aceopxykmthb")
_SIZE = r"(\d{1,4}(?:\.\d{1,6})?)"
_FINER = re.compile(rf"(?:<=?|≤|менее|меньше|мельче|less than|under) ?{_SIZE}")
_COARSER = re.compile(rf"(?:>=?|≥|более|больше|крупнее|свыше|св\.|more than|over) ?{_SIZE}")
_RANGE = re.compile(rf"{_SIZE} ?(?:-+|\.\.+|÷|to|до) ?{_SIZE}")
_SIEVE = re.compile(rf"(?:[^\W\d]+\.? ){{0,3}}{_SIZE}(?: [^\W\d]+){{0,2}}")
_FAMILIES = {m.WATER: (m.LIQUID, m.PLASTIC), m.DENSITY: (m.DRY, m.PARTICLE), m.POROSITY: (m.VOIDS,)}
_DEPEND_ON_STATE = (m.WATER, m.DENSITY, m.DRY, m.VOIDS, m.POROSITY, m.SATURATION, m.LIQUIDITY)


@dataclass(frozen=True, slots=True)
class Phrase:
    """One header cell, taken apart."""

    words: str
    symbol: str
    unit: str
    sizes: str


@dataclass(frozen=True, slots=True)
class Part:
    """A cell over a column. `shared`: it is a group's heading, which also stands over other columns."""

    text: str
    shared: bool = False


@dataclass(slots=True)
class Heading:
    """What a column's header means.

    Of several columns with one meaning, the highest `rank` is taken. One that is `doubtful` is asked about.
    """

    meaning: str = ""
    unit: str = ""
    rank: int = 0
    doubtful: bool = False
    other_state: bool = False
    words: str = ""
    conditions: str = ""


def normalise(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:300].replace("№", "#")).lower().replace("ё", "е").replace("\xad", "")
    text = re.sub(r"(?<=\d),(?=\d)", ".", re.sub("[‐-―−]", "-", text)).replace("_", " ").replace("\\", "/")
    return " ".join(text.replace("#", " № ").split())


@lru_cache(maxsize=4096)
def _respell(word: str) -> str:
    if len(word) < 5:
        return word
    if cyrillic := len(re.findall("[а-я]", word)):
        word = word.translate(_TO_CYRILLIC if cyrillic * 2 >= len(word) else _TO_LATIN)
    if any(spelling.startswith(word) for spelling in v.SPELLINGS):
        return word  # «грунт» is no typo for «грунта»
    return next(iter(get_close_matches(word, v.SPELLINGS, 1, 0.84)), word)


def _unbreak(match: re.Match[str]) -> str:
    """Join the parts of a known word that was hyphenated: «влаж-ность» is one word, «инженерно-геологический» two."""
    joined = match[0].replace("-", "").replace(" ", "")
    return joined if _respell(joined) in v.SPELLINGS else match[0]


@lru_cache(maxsize=8192)
def phrase_of(text: str) -> Phrase:
    rest, unit = normalise(text), ""
    for name, pattern in v.UNITS:
        rest, found = pattern.subn(" ", rest)
        unit = unit or (name if found else "")
    sizes = _sizes(" ".join(re.sub(r"[,;:()\[\]]", " ", rest).split()))
    rest = re.sub(r"[а-я]+(?:- ?[а-я]+)+", _unbreak, rest)
    tokens = [_respell(token) for token in re.findall(r"[^\W_]+|№", rest)]
    short = [token for token in tokens if len(token) <= 2 or _fold(token) in {*v.SYMBOLS, *v.OTHER_SYMBOLS}]
    short = [token for token in short if token not in ("в", "на", "по", "of", "at", "in", "on", "и")]
    symbol = _fold("".join(tokens))
    if symbol not in v.SYMBOLS and symbol not in v.OTHER_SYMBOLS:
        symbol = _fold("".join(short))
    # Folding would make these Ip and γs.
    symbol = {"ir": "iom", "gs": "ps"}.get("".join(short), symbol)
    if not unit and re.search(r"\(fraction\)|, fraction|\(-\)", text.lower()):
        unit = "fraction"
    return Phrase(" ".join(tokens), symbol, unit, sizes)


def _fold(symbol: str) -> str:
    return symbol.translate(v.FOLD)


def _sizes(text: str) -> str:
    def size(typed: str) -> str:
        return f"{Decimal(typed).normalize():f}"

    if (mesh := re.search(r"(?:passing|finer than|retained on) (?:no\.?|№) ?(\d+)\b", text)) is not None:
        return f"sieve:{v.MESH_MM[mesh[1]]}" if mesh[1] in v.MESH_MM else ""
    if microns := re.search(r"(\d{1,4}) ?(?:μm|um|мкм)", text):
        text = text.replace(microns[0], f"{Decimal(microns[1]) / 1000:f}")
    if found := _RANGE.search(text):
        finer, coarser = sorted(found.groups(), key=Decimal)
        if Decimal(finer) < Decimal(coarser) <= 2000:
            return f"fraction:{size(coarser)}:{size(finer) if Decimal(finer) else ''}"
    elif found := _FINER.search(text):
        return f"fraction:{size(found[1])}:"
    elif found := _COARSER.search(text):
        return f"fraction::{size(found[1])}"
    elif (found := _SIEVE.fullmatch(text)) and 0 < Decimal(found[1]) <= 2000 and not re.search(r"\bno\b", text):
        return f"sieve:{size(found[1])}"
    return ""


@lru_cache(maxsize=8192)
def _by_words(words: str) -> str | None:
    return next((meaning for meaning, pattern in v.WORDS if pattern.match(words)), None)


def _by_symbol(phrase: Phrase) -> str:
    """Return the meaning of a header cell's symbol, or "".

    A symbol among words counts only beside a quantity's name: the «е» of a sentence is no void ratio.
    """
    alone = all(
        len(word) <= 2 or _fold(word) == phrase.symbol or v.NATURAL.match(word) for word in phrase.words.split()
    )
    alone = alone or _fold(phrase.words.replace(" ", "")) == phrase.symbol
    named = m.units_of(_by_words(phrase.words) or "") or len(phrase.symbol) > 1
    return v.SYMBOLS.get(phrase.symbol, "") if alone or named else ""


def is_heading(text: str) -> bool:
    """Tell whether a cell could be a part of a header."""
    phrase = phrase_of(text)
    known = v.PLAIN.match(phrase.words) or any(p.search(phrase.words) for p in (v.OTHER_STATE, v.GRADING, v.NATURAL))
    return bool(phrase.unit or phrase.sizes or known or recognise([Part(text)]).meaning)


def recognise(parts: Sequence[Part]) -> Heading:
    """Work out a column's meaning and unit from its header cells. `parts` run from the top of the header down."""
    if not parts:
        return Heading()
    key = parts[-1].text.lower().replace(" ", "_")
    if key in m.labels() and ("_" in key or len(parts) == 1):
        return Heading(key, next(iter(m.units_of(key)), ""), rank=3)
    phrases = [phrase_of(part.text) for part in parts]
    words = " ".join(phrase.words for phrase in phrases if phrase.words)
    if declared := _by_catalogue(parts):
        return replace(declared, words=words)
    meaning, start = _climb(parts, phrases)
    symbol = next((found for phrase in reversed(phrases[start:]) if (found := _by_symbol(phrase))), "")
    heading = Heading(meaning or "", words=words)
    own = " ".join(phrase.words for phrase in phrases[start:])
    sizes = next((phrase.sizes for phrase in reversed(phrases) if phrase.sizes), "")
    if sizes and not symbol and (meaning is None or parts[start].shared):
        foreign = v.OTHER_TEST.search(words) or any(p.unit in (*v.FOREIGN_UNITS, "m") for p in phrases)
        heading.meaning = "" if foreign or "микроагрегат" in words or meaning in m.specs() else sizes
    elif symbol and (meaning is None or meaning in _FAMILIES or (parts[start].shared and start < len(parts) - 1)):
        # A symbol says more than a general word or a group's heading.
        heading.meaning = meaning if meaning and symbol in _FAMILIES and meaning in _FAMILIES[symbol] else symbol
        heading.doubtful = (
            meaning in (m.WATER, m.DENSITY)
            and symbol in (m.WATER, m.DENSITY)
            and symbol != meaning
            and not parts[start].shared
        )
    elif symbol and symbol != meaning and meaning in m.specs():
        heading.doubtful = meaning not in _FAMILIES.get(symbol, ()) and (meaning, symbol) != (m.ORGANIC, m.PLASTICITY)
    elif meaning is None:
        last = next((phrase.words for phrase in reversed(phrases) if phrase.words), "")
        heading.meaning = next((key for key, pattern in v.LAST_RESORT if pattern.match(last)), "")
    if meaning is None and parts[-1].text == "N":
        return Heading("reference", rank=-1)
    if heading.meaning:
        _find_unit(heading, parts, phrases)
        _weigh(heading, phrases, own if meaning else phrases[-1].words, bool(symbol))
    return heading


def _by_catalogue(parts: Sequence[Part]) -> Heading | None:
    """Recognise a property by one of the headings that the catalogue lists for it, with its symbol or without."""
    for declared in catalogue().entered.values():
        for start in reversed(range(len(parts)) if declared.headings else ()):
            unit = _unit_under(" ".join(part.text for part in parts[start:]), declared)
            if unit is not None:
                return _under_groups(declared, unit, [part.text for part in parts[:start]])
    return None


@lru_cache(maxsize=8192)
def _unit_under(text: str, declared: Property) -> str | None:
    """Return the unit that a heading of this property states, empty if none. None if it is not its heading."""
    text, unit = normalise(text), ""
    if declared.quantity.unit and m.OWN_UNIT in m.units_of(declared.key):
        for label in map(normalise, declared.quantity.unit.dump().values()):
            if re.search(rf"[ ,(]{re.escape(label)}\)?$", text):
                text, unit = text[: text.rindex(label)], m.OWN_UNIT
    phrase, symbol = phrase_of(text), _fold(normalise(declared.quantity.symbol).replace(" ", ""))
    for name in (phrase_of(heading).words for heading in declared.headings):
        if phrase.words.startswith(name) and _fold(phrase.words[len(name) :].replace(" ", "")) in ("", symbol):
            return unit or phrase.unit
    return None


def _under_groups(declared: Property, unit: str, groups: Sequence[str]) -> Heading:
    """Let the headings above a property's own say whether it was measured, in which unit, and under what conditions."""
    phrases = [phrase_of(text) for text in groups]
    if any(v.NOT_MEASURED.search(phrase.words) for phrase in phrases):
        return Heading()
    units = m.units_of(declared.key)
    unit = unit or next((phrase.unit for phrase in reversed(phrases) if phrase.unit in units), "")
    if unit and unit not in units:
        return Heading(declared.key, doubtful=True)
    telling = (v.NATURAL, v.OTHER_STATE, v.OTHER_TEST)
    stated = [text for text, each in zip(groups, phrases, strict=True) if any(p.search(each.words) for p in telling)]
    is_other_state = any(v.OTHER_STATE.search(phrase.words) for phrase in phrases)
    return Heading(declared.key, unit, doubtful=is_other_state, conditions=", ".join(stated))


def _climb(parts: Sequence[Part], phrases: Sequence[Phrase]) -> tuple[str | None, int]:
    """Read a header upward until its words name something; return that, and the highest part that was needed."""
    found: tuple[str | None, int] = (None, 0)
    for start in reversed(range(len(parts))):
        meaning = _by_words(" ".join(phrase.words for phrase in phrases[start:] if phrase.words))
        if found[0] is None and meaning is not None:
            found = (meaning, start)
        elif found[0] is not None and not parts[start].shared:
            # One heading typed down several cells: "Dry" over "density", «Номер» over «скважины».
            completes = found[0] == "reference" or (found[0] in _FAMILIES and _by_words(phrases[start].words) is None)
            if meaning in _FAMILIES.get(found[0], ()) or (completes and meaning and meaning != found[0]):
                found = (meaning, start)
        elif found[0] == "reference" and phrases[-1].words in ("№", "номер", "no", "id") and meaning:
            found = (meaning, start)
    return found


def _find_unit(heading: Heading, parts: Sequence[Part], phrases: Sequence[Phrase]) -> None:
    units = m.units_of(heading.meaning)
    for part, phrase in zip(reversed(parts), reversed(phrases), strict=True):
        if phrase.unit in units:
            heading.unit = phrase.unit
            return
        harmless = phrase.unit in ("", "m", "mm") or (phrase.unit, heading.meaning) == ("fraction", m.PARTICLE)
        if units and not harmless and not part.shared:
            # «E, МПа» is no void ratio, «P, кПа» no density.
            heading.doubtful = True
            if phrase.unit in v.FOREIGN_UNITS or heading.meaning not in m.specs():
                heading.meaning = ""
            return


def _weigh(heading: Heading, phrases: Sequence[Phrase], own: str, has_symbol: bool) -> None:
    words = heading.words
    if heading.meaning == "reference":
        heading.rank = (
            2 if re.search(r"\bлаб|\blab", words) else 0 if re.search(r"полев|field|client|заказ", words) else 1
        )
        heading.rank -= 2 * (own.strip() in ("№", "no", "номер"))
    elif heading.meaning == "location":
        heading.rank = bool(re.search(r"№|номер|\bid\b|\bno\b", own)) - 2 * bool(re.search(r"\bвид|\bтип|type", own))
    elif heading.meaning == "unit":
        heading.rank = bool(re.search("игэ|элемент|unit|ege", own))
    if not m.units_of(heading.meaning) or heading.meaning in (m.DEPTH, m.BASE):
        return
    # The lowest cell that names a state decides.
    for phrase in reversed(phrases):
        if v.OTHER_STATE.search(phrase.words) or phrase.symbol in v.OTHER_SYMBOLS:
            heading.other_state = heading.meaning in _DEPEND_ON_STATE
            heading.rank = -1
            break
        if v.NATURAL.search(phrase.words):
            heading.rank = 1
            break
    if heading.meaning in _DEPEND_ON_STATE and v.OTHER_TEST.search(words):
        heading.rank -= 2
        heading.doubtful = heading.meaning in m.specs()
    if heading.meaning in _FAMILIES and heading.rank < 1 and not has_symbol:
        # «Влажность» under the group «Граница текучести».
        heading.doubtful |= any(_by_words(phrase.words) in _FAMILIES[heading.meaning] for phrase in phrases)
    if heading.meaning in m.specs():
        strange = [
            w for w in own.split() if len(w) > 3 and w.isalpha() and not v.PLAIN.match(w) and _fold(w) not in v.SYMBOLS
        ]
        heading.doubtful |= bool(strange) and not (has_symbol and heading.meaning not in _FAMILIES)
