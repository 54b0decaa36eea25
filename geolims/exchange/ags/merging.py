"""What is kept from one AGS4 file, joined with what a later one brings."""

from typing import Any

_PART_KEY = ("SPEC_REF", "SPEC_DPTH", "GEOL_TOP", "GEOL_BASE")


def merged(held: Any, given: Any) -> Any:
    """Merge what a later file gives into what is held.

    The later file wins cell by cell; in a group's rows, specimen by specimen or layer by layer.
    """
    if held == given:
        return held
    if isinstance(held, dict) and isinstance(given, dict):
        return held | {name: merged(held.get(name), value) for name, value in given.items()}
    if _is_rows(held) and _is_rows(given):
        return [row for rows in (_by_part(held) | _by_part(given)).values() for row in rows]
    return given


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _by_part(rows: list[dict[str, str]]) -> dict[tuple[str, ...], list[dict[str, str]]]:
    parts: dict[tuple[str, ...], list[dict[str, str]]] = {}
    for row in rows:
        parts.setdefault(tuple(row.get(heading, "") for heading in _PART_KEY), []).append(row)
    return parts
