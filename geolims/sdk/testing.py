"""The test kit for plugins. Each check raises `AssertionError` that lists every fault; any test runner will do."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import Any

from .cells import is_blank
from .findings import Level
from .forms import FieldSpec, Form
from .method_checks import ags_faults, guidance_faults, template_faults
from .methods import PLUGIN_FAILED, Method
from .parsing import INVALID
from .results import Result
from .slip_trials import harmful_slips
from .text import Text

__all__ = ["check_case", "check_method", "check_slips"]

_ENGLISH_WORD = re.compile(r"(?<![\w{])(?!(?:max|min|sin|cos|tan|log|exp)\b)[A-Za-z][a-z]{2,}\b")
_CYRILLIC = re.compile("[А-яЁё]")


def check_case(method: Method, case: Path | str | Mapping[str, Any]) -> None:
    """Run a case, or its JSON file: `{"journal": {...}, "expect": {...}}`.

    `expect` may have `values` and `tables` (only the keys given are compared), `errors` (all the error codes; none
    if left out), `alarms` (codes that must come as a warning or an error), and `findings` and `no_findings` (codes
    that must, and must not, be there).
    With `"shape": n` the journal is written as an earlier version stored it, and is upgraded first.
    """
    loaded = case if isinstance(case, Mapping) else json.loads(Path(case).read_text(encoding="utf-8"))
    name = "the case" if isinstance(case, Mapping) else Path(case).name
    if loaded.get("method", method.id) != method.id:
        raise AssertionError(f"{name} is for {loaded['method']}, not {method.id}")
    journal = loaded["journal"]
    if "shape" in loaded:
        journal = method.upgrade(_through_json(journal), loaded["shape"])
    _fail_on(f"{method.id} differs from {name}", _differences(loaded["expect"], method.run(journal)))


def check_method(method: Method) -> None:
    """Check what every method owes the LIMS, on its example, its starter and an empty journal."""
    _fail_on(f"{method.id} breaks the plugin contract", _faults(method))


def check_slips(
    method: Method,
    journals: Iterable[Mapping[str, Any]],
    floors: Mapping[str, Any],
    *,
    caught: float = 0.95,
    most: int = 120,
    seed: int = 1,
) -> None:
    """Mistype one number at a time in sound journals, and check that the harmful slips raise a warning or an error.

    A slip is harmful if it moves a value named in `floors` by over a fifth, and by over that floor. `caught` is the
    least share of them that must be noticed, and `most` the number of slips tried in each journal.
    """
    chance = Random(seed)
    tried = [each for journal in journals for each in harmful_slips(method, journal, floors, chance, most)]
    missed = [description for description, is_caught in tried if not is_caught]
    if not tried:
        raise AssertionError(f"no slip moved {', '.join(floors)}, so nothing was checked")
    if len(tried) - len(missed) < caught * len(tried):
        _fail_on(f"{method.id} let {len(missed)} of {len(tried)} harmful slips through", missed)


def _fail_on(heading: str, faults: Iterable[str]) -> None:
    if found := list(dict.fromkeys(faults)):
        raise AssertionError("\n  ".join([f"{heading}:", *found]))


def _differences(expect: Mapping[str, Any], result: Result) -> Iterator[str]:
    for key in sorted(expect.keys() - {"values", "tables", "errors", "alarms", "findings", "no_findings"}):
        yield f"expect.{key}: not a part of a case"
    summary = result.summary("en")
    yield from _compare("values", expect.get("values", {}), summary["values"])
    for name, rows in expect.get("tables", {}).items():
        found = summary["tables"].get(name, [])
        if len(found) != len(rows):
            yield f"tables.{name}: expected {len(rows)} rows, got {len(found)}"
        for index, (wanted, row) in enumerate(zip(rows, found, strict=False)):
            yield from _compare(f"tables.{name}[{index}]", wanted, row)
    alarms, errors = set(expect.get("alarms", [])), result.codes(Level.ERROR)
    yield from (f"no warning or error {code}" for code in sorted(alarms - errors - result.codes(Level.WARNING)))
    if errors - alarms != set(expect.get("errors", [])) - alarms:
        yield f"errors: expected {expect.get('errors', [])}, got {_errors(result)}"
    yield from (f"missing finding {code}" for code in expect.get("findings", []) if code not in result.codes())
    yield from (f"unwanted finding {code}" for code in expect.get("no_findings", []) if code in result.codes())


def _compare(place: str, wanted: Mapping[str, Any], found: Mapping[str, Any]) -> Iterator[str]:
    for key, value in wanted.items():
        if found.get(key) != (float(value) if isinstance(value, Decimal) else value):
            yield f"{place}.{key}: expected {value!r}, got {found.get(key)!r}"


def _errors(result: Result, *codes: str) -> list[str]:
    errors = (finding for finding in result.findings if finding.level == Level.ERROR)
    return [f"{error.code} at “{error.field}”: {error.message}" for error in errors if not codes or error.code in codes]


def _faults(method: Method) -> Iterator[str]:
    form, example = method.form, method.run(method.example)
    if not method.example:
        yield "it has no example"
    yield from (f"example: {error}" for error in _errors(example))
    for key in method.provides:
        if key not in example.values and key not in example.tables:
            yield f"provides {key}, which the example's result lacks"
    yield from (f"needs {name}, which the journal lacks" for name in method.needs if form.get(name) is None)
    if method.names_samples and not example["name"]:
        yield "names samples, but the example's result has no name"
    yield from guidance_faults(method)
    yield from template_faults(method)
    yield from ags_faults(method, example)
    results = {"example": example, "starter": method.run(method.starter), "empty journal": method.run({})}
    for name, result in results.items():
        yield from (f"{name}: {error}" for error in _errors(result, PLUGIN_FAILED, INVALID))
        if Result.load(_through_json(result.dump())).dump() != result.dump():
            yield f"{name}: the result changes when it is stored and loaded"
    if Form.load(_through_json(form.dump())).dump() != form.dump():
        yield "the form changes when it is stored and loaded"
    for text in _texts_in([method, form, results]):
        russian = text.render("ru")
        if _ENGLISH_WORD.search(russian) and not _CYRILLIC.search(russian):
            yield f"not translated to Russian: {russian!r}"
    if method.run(_with_commas(form.fields, method.example)).dump() != example.dump():
        yield "example: decimal commas change the result"


def _through_json(stored: Mapping[str, Any]) -> Any:
    return json.loads(json.dumps(stored))


def _texts_in(item: object) -> Iterator[Text]:
    if isinstance(item, Text):
        yield item
    elif is_dataclass(item) and not isinstance(item, type):
        yield from _texts_in([getattr(item, part.name) for part in fields(item) if part.name != "formula"])
    elif isinstance(item, Mapping | list | tuple):
        for part in item.values() if isinstance(item, Mapping) else item:
            yield from _texts_in(part)


def _with_commas(specs: Sequence[FieldSpec], typed: Mapping[str, Any]) -> dict[str, Any]:
    retyped = dict(typed)
    for spec in specs:
        value: Any = typed.get(spec.name)
        if spec.kind == "number" and not is_blank(value):
            retyped[spec.name] = str(value).replace(".", ",")
        elif spec.kind == "table" and isinstance(value, list):
            retyped[spec.name] = [_with_commas(spec.columns, row) for row in value]
    return retyped
