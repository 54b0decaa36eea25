"""Finding the item that a typed number stands for."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from django.db.models import Q

from .models import Apparatus

Named = tuple[str, str]  # a kind, and a number as it is typed in a journal

_LATIN_AS_CYRILLIC = str.maketrans("ABCEHKMOPTXYЁ", "АВСЕНКМОРТХУЕ")
_LEADING_ZEROS = re.compile(r"(?<![\d.,])0+(?=\d)")
_GAP = re.compile(r"[\s\-‐‑–—]+")
_GAP_BESIDE_A_LETTER = re.compile(r"(?<!\d) | (?!\d)")


def plain_number(number: str) -> str:
    """Return a number without what differs between spellings: case, look-alike letters, gaps and leading zeros.

    A gap between two digits stays, as 1-2 is not 12.
    """
    spelt = _LEADING_ZEROS.sub("", number.upper().translate(_LATIN_AS_CYRILLIC))
    return _GAP_BESIDE_A_LETTER.sub("", _GAP.sub(" ", spelt))


def find_items(wanted: Collection[Named], linked: Iterable[Mapping[str, Any]] = ()) -> dict[Named, Apparatus]:
    """Return the item that each kind and number stands for, and leave out those that stand for none.

    `linked` is the equipment of the journal's last result: an item found once stays, whatever it is renumbered to.
    Failing that it is the item with that very number, or else the only one whose number is another spelling of it.
    """
    links = {(item["kind"], item["number"]): item.get("id") for item in linked}
    numbers = {number for _kind, number in wanted}
    by_id = Apparatus.objects.filter(Q(number__in=numbers) | Q(pk__in=links.values())).in_bulk()
    by_number = {(item.kind, item.number): item for item in by_id.values()}
    found = {}
    for named in wanted:
        item = by_id.get(links.get(named))
        if item is None or item.kind != named[0]:
            item = by_number.get(named)
        if item is not None:
            found[named] = item
    return found | _spelt_otherwise([named for named in wanted if named not in found])


def _spelt_otherwise(wanted: Collection[Named]) -> dict[Named, Apparatus]:
    ids: dict[Named, list[int]] = {}
    of_these_kinds = Apparatus.objects.filter(kind__in={kind for kind, _number in wanted})
    for pk, kind, number in of_these_kinds.values_list("pk", "kind", "number"):
        ids.setdefault((kind, plain_number(number)), []).append(pk)
    fitting = {(kind, number): ids.get((kind, plain_number(number)), []) for kind, number in wanted}
    only = {named: pks[0] for named, pks in fitting.items() if len(pks) == 1}
    items = Apparatus.objects.in_bulk(only.values())
    return {named: items[pk] for named, pk in only.items() if pk in items}
