"""A logger's table is printed in part: laying out a cell takes about a millisecond, and nobody reads 600 pages."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil

from geolims.sdk import Translator

from .grids import ROW_NUMBER, Grid, PrintedColumn, fitted

_ = Translator(__name__)

MOST_ROWS = 1000


def printed_rows(count: int, steps: Sequence[object] = ()) -> Sequence[int]:
    """Evenly spaced, with the first and the last. `steps` names each row's step, whose ends are kept if they fit."""
    if count <= MOST_ROWS:
        return range(count)
    changes = [row for row, (this, following) in enumerate(pairwise(steps)) if this != following]
    ends = {0, count - 1}
    if len(changes) <= MOST_ROWS // 4:
        ends |= {*changes, *(row + 1 for row in changes)}
    return sorted({*ends, *range(0, count, ceil(count / (MOST_ROWS - len(ends))))})


def marked_grid(
    key: str, title: str, columns: list[PrintedColumn], rows: Sequence[int], count: int, language: str, *remarks: str
) -> Grid:
    """Of `columns` that hold only `rows` of `count`. A thinned one says so above and below, and numbers its rows."""
    if len(rows) == count or not columns:
        return Grid(key, title, fitted(columns), remarks)
    extract = _("{title} (extract: {shown} of {count} rows)", title=title, shown=len(rows), count=count)
    remark = _(
        "A table of more than {limit} rows is printed in part, at even intervals; the first column is the row’s number"
        " in the whole table. The calculation uses every row, and the electronic journal keeps them all.",
        limit=MOST_ROWS,
    )
    numbers = PrintedColumn(ROW_NUMBER, [str(row + 1) for row in rows])
    return Grid(key, extract.render(language), fitted([numbers, *columns]), [*remarks, remark.render(language)])
