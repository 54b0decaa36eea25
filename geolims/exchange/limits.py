"""How much of a file is read, and the refusals past it. docs/sheets.md states the same figures."""

from pathlib import Path

from geolims.sdk import InputError

from .sheets import messages

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 200_000
# Titles, headers, section rows and signatures are not data.
MAX_SHEET_ROWS = MAX_ROWS + 20_000
MAX_COLUMNS = 500
MAX_CELLS = 12_000_000


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(messages.too_large(MAX_FILE_BYTES // MEGABYTE))


def read_bytes(source: bytes | Path | str) -> bytes:
    """Return a file's content. Raises `InputError` if it is empty or too large."""
    if not isinstance(source, bytes):
        with Path(source).open("rb") as file:
            source = file.read(MAX_FILE_BYTES + 1)
    check_size(len(source))
    if not source.strip():
        raise InputError(messages.EMPTY)
    return source


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // MEGABYTE
        raise InputError(messages.unpacks_too_large(limit))


def too_many_rows() -> InputError:
    return InputError(messages.too_many_rows(MAX_ROWS))


def check_extent(sheet: str, rows: int, columns: int) -> None:
    """Refuse a sheet with too many rows, columns or cells.

    They are counted up to the last filled cell, as a reader holds the whole rectangle in memory.
    """
    if rows > MAX_SHEET_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(messages.too_wide(sheet, (rows, columns), (MAX_ROWS, MAX_COLUMNS, MAX_CELLS)))
