"""Reading the files of `geolims calc`: `{"method": id, "journal": {...}}`."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from geolims.sdk import InputError, Translator

from ._language import system_problem

_ = Translator(__name__)


def read_journal_file(name: str) -> tuple[str, dict[str, Any]]:
    """Return the method's id and the journal as typed, or raise `InputError`. `-` is standard input."""
    try:
        raw = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise InputError(system_problem(error)) from error
    content = _parse(_decode(raw))
    if not isinstance(content, dict) or not isinstance(content.get("method"), str):
        raise InputError(_("the file must be a JSON object with the method’s id under “method”"))
    if not isinstance(content.get("journal"), dict):
        raise InputError(_("the file must have the journal’s fields, as a JSON object, under “journal”"))
    return content["method"].strip(), content["journal"]


def _decode(raw: bytes) -> str:
    encoding = json.detect_encoding(raw)  # UTF-8, -16 or -32, with or without a byte-order mark
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise InputError(_("line {line}: the text is not in UTF-8; save the file as UTF-8", line=line)) from error


def _parse(text: str) -> Any:
    if not text.strip():
        raise InputError(_("the file is empty"))
    try:
        # Numbers stay as typed until the journal's one parser makes them Decimal: no float touches a reading.
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = _(
            "line {line}, column {column}: not valid JSON ({cause})",
            line=error.lineno,
            column=error.colno,
            cause=error.msg,
        )
        raise InputError(message) from error
    except RecursionError as error:
        raise InputError(_("the brackets are nested too deeply for a journal")) from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object's pairs as a dict, refusing a repeated key.

    JSON readers keep the last of two equal keys, which would drop a reading without a word.
    """
    fields = dict(pairs)
    if len(fields) < len(pairs):
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        first, second, *_more = (str(value)[:30] for name, value in pairs if name == key)
        raise InputError(_("“{key}” is given twice, as {first} and as {second}", key=key, first=first, second=second))
    return fields
