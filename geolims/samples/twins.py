"""Finding a client or a borehole that was entered twice, under two spellings of its name."""

import re

from geolims.sdk.cells import fold

from .models import Client, Location

_LATIN_AS_CYRILLIC = str.maketrans("abcehkmoptxy", "авсенкмортху")
_WORDS = re.compile(r"\d+|[^\W\d_]+")
_LEGAL_FORMS = {"ооо", "оао", "зао", "пао", "ао", "одо", "ип", "уп", "чуп", "руп", "llc", "ltd"}
_KINDS_OF_LOCATION = {
    Location.Kind.BOREHOLE: {"скважина", "скв", "с", "borehole", "bh"},
    Location.Kind.PIT: {"шурф", "ш", "pit", "tp"},
    Location.Kind.OUTCROP: {"обнажение", "обн", "outcrop"},
}


def twins_of(record: Client | Location) -> list[Client | Location]:
    """Return the other clients, or the project's other boreholes and pits, whose name reads the same."""
    if isinstance(record, Client):
        name = _client_name(record)
        return [each for each in Client.objects.exclude(pk=record.pk) if _client_name(each) == name]
    place = _location_name(record)
    others = Location.objects.filter(project=record.project_id).exclude(pk=record.pk)
    return [each for each in others if _location_name(each) == place]


def _client_name(client: Client) -> list[str]:
    words = _WORDS.findall(fold(client.name))
    return _plain([word for word in words if word not in _LEGAL_FORMS] or words)


def _location_name(location: Location) -> tuple[str, list[str]]:
    """Return a location's kind and number. A kind that the name begins with counts, as in «Шурф 3»."""
    words = _WORDS.findall(fold(location.name))
    for kind, spellings in _KINDS_OF_LOCATION.items():
        if len(words) > 1 and words[0] in spellings:
            return kind, _plain(words[1:])
    return location.kind, _plain(words)


def _plain(words: list[str]) -> list[str]:
    return [word.lstrip("0").translate(_LATIN_AS_CYRILLIC) for word in words]
