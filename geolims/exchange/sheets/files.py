"""Any CSV, XLSX, XLS or ODS as grids. The kind is told by the content, never by the name."""

import io
import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from geolims.sdk import InputError

from .. import limits
from .delimited import read_delimited, wrong_type
from .grid import Grid
from .messages import EMPTY, _
from .survey import NO_VALUE, PERCENT, Marks, survey

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"


def read_grids(source: bytes | Path | str, name: str = "") -> list[Grid]:
    """Return a grid for each sheet that holds anything: at least one.

    A text file's one grid has no name. Raises `InputError`.
    """
    content = limits.read_bytes(source)
    is_workbook = content.startswith((_ZIP, _COMPOUND))
    grids = _read_workbook(content) if is_workbook else [read_delimited(content, name or "CSV")]
    grids = [grid for grid in grids if any(cell != "" for row in grid.rows for cell in row)]
    if not grids:
        raise InputError(EMPTY)
    return grids


def _read_workbook(content: bytes) -> list[Grid]:
    encrypted = InputError(_("The workbook is protected by a password. Save a copy without one."))
    damaged = InputError(_("The workbook is damaged or cut short. Save it again and upload the new copy."))
    if content.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise encrypted
        if "WordDocument".encode("utf-16-le") in content and "Workbook".encode("utf-16-le") not in content:
            raise wrong_type()
    try:
        return _sheets(content, survey(content) if content.startswith(_ZIP) else {})
    except InputError:
        raise
    except (PasswordError, PermissionError):
        raise encrypted from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, LookupError, ValueError, EOFError, OSError):
        raise damaged from None
    except BaseException as error:
        # A panic of the Rust reader is no `Exception`, and cannot be imported.
        if type(error).__name__ == "PanicException" or isinstance(error, RuntimeError):
            raise damaged from None
        raise


def _sheets(content: bytes, marks: dict[str, Marks]) -> list[Grid]:
    grids = []
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            if sheet.end is None:
                continue
            limits.check_extent(about.name, sheet.end[0] + 1, sheet.end[1] + 1)
            grid = Grid(about.name, sheet.to_python(skip_empty_area=False), sheet.merged_cell_ranges or [])
            grid.hidden = about.visible != SheetVisibleEnum.Visible
            _apply(marks.get(about.name, Marks()), grid)
            grids.append(grid)
    return grids


def _apply(marks: Marks, grid: Grid) -> None:
    grid.merged += marks.merged
    for row, column, mark in marks.cells:
        if row < len(grid.rows) and column < len(grid.rows[row]):
            value = grid.rows[row][column]
            if mark == PERCENT and isinstance(value, int | float):
                grid.rows[row][column] = f"{value * 100:.13g}%"
            elif mark == NO_VALUE and value == "":
                grid.rows[row][column] = NO_VALUE
