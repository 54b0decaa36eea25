"""Trying human slips on sound journals, to count those that move a result and raise nothing."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple

from .cells import is_blank
from .findings import Level
from .methods import PLUGIN_FAILED, Method
from .numbers import parse_number
from .results import Result

_HARMFUL_SHARE = Decimal("0.2")


class Slip(NamedTuple):
    """One cell mistyped. `table` is empty for a header field."""

    table: str
    row: int
    name: str
    typed: Decimal | None

    def made_in(self, journal: Mapping[str, Any]) -> dict[str, Any]:
        slipped = deepcopy(dict(journal))
        (slipped[self.table][self.row] if self.table else slipped)[self.name] = self.typed
        return slipped

    def __str__(self) -> str:
        return f"{f'{self.table}.{self.row}.' if self.table else ''}{self.name} = {self.typed}"


def harmful_slips(
    method: Method, journal: Mapping[str, Any], floors: Mapping[str, Any], chance: Random, most: int
) -> Iterator[tuple[str, bool]]:
    """Yield a description of each tried slip that does harm, and whether it brought a new warning or error."""
    sound = method.run(journal)
    every = list(_slips(method, journal))
    for slip in chance.sample(every, min(most, len(every))):
        result = method.run(slip.made_in(journal))
        if PLUGIN_FAILED in result.codes():
            yield f"{slip}: the plugin failed", False
        elif harm := _harm(sound, result, floors):
            yield f"{slip}: {harm}", bool(_alarms(result) - _alarms(sound))


def _slips(method: Method, journal: Mapping[str, Any]) -> Iterator[Slip]:
    places: list[tuple[str, int, Sequence[Any], Mapping[str, Any]]] = [("", 0, method.form.header, journal)]
    for table in method.form.tables:
        places += [(table.name, row, table.columns, cells) for row, cells in enumerate(journal.get(table.name, ()))]
    for name, row, specs, cells in places:
        for spec in specs:
            if spec.kind == "number" and not is_blank(cells.get(spec.name)):
                for typed in _mistyped(parse_number(cells[spec.name]), is_dial=spec.name.startswith("dial")):
                    yield Slip(name, row, spec.name, typed)


def _mistyped(number: Decimal, *, is_dial: bool) -> list[Decimal | None]:
    """Return what may be typed for a number: nothing, a moved point, the first two digits swapped, a turn misread."""
    slips = [None, number * 10, number / 10, *([number + 1, number - 1] if is_dial else [])]
    signs = list(f"{number:f}")
    places = [place for place, sign in enumerate(signs) if sign.isdigit()]
    if len(places) > 1:
        signs[places[0]], signs[places[1]] = signs[places[1]], signs[places[0]]
        slips.append(Decimal("".join(signs)))
    return slips


def _harm(sound: Result, slipped: Result, floors: Mapping[str, Any]) -> str:
    for key, floor in floors.items():
        right, found = sound[key], slipped[key]
        if right is None or found is None:
            continue
        if abs(found - right) > max(parse_number(floor), abs(right) * _HARMFUL_SHARE):
            return f"{key} {right} became {found}"
    return ""


def _alarms(result: Result) -> set[tuple[str, str]]:
    return {(finding.code, finding.field) for finding in result.findings if finding.level != Level.NOTE}
