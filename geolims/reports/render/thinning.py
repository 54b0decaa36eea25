"""Printing only some rows of a very long table, such as a logger's.

Laying out a cell takes about a millisecond, and nobody reads 600 pages.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil

from geolims.sdk import Translator

from .grids import ROW_NUMBER, Grid, PrintedColumn, fit_to_page

_ = Translator(__name__)

MOST_ROWS = 1000


def printed_rows(count: int, steps: Sequence[object] = ()) -> Sequence[int]:
    """Return the indices of the rows to print: all, or up to `MOST_ROWS` evenly spaced, with the first and last.

    `steps` gives each row's load step. Both ends of every step are kept too, if there are few enough.
    """
    if count <= MOST_ROWS:
        return range(count)
    changes = [row for row, (this, following) in enumerate(pairwise(steps)) if this != following]
    ends = {0, count - 1}
    if len(changes) <= MOST_ROWS // 4:
        ends |= {*changes, *(row + 1 for row in changes)}
    return sorted({*ends, *range(0, count, ceil(count / (MOST_ROWS - len(ends))))})


def grid_of_printed_rows(
    key: str, title: str, columns: list[PrintedColumn], rows: Sequence[int], count: int, language: str, *remarks: str
) -> Grid:
    """Return the grid of `columns`, which hold only the `rows` of a table of `count` rows.

    If rows are left out, the title and a remark say so, and a first column gives each row's number.
    """
    if len(rows) == count or not columns:
        return Grid(key, title, fit_to_page(columns), remarks)
    extract = _("{title} (extract: {shown} of {count} rows)", title=title, shown=len(rows), count=count)
    remark = _(
        "A table of more than {limit} rows is printed in part, at even intervals; the first column is the row’s number"
        " in the whole table. The calculation uses every row, and the electronic journal keeps them all.",
        limit=MOST_ROWS,
    )
    numbers = PrintedColumn(ROW_NUMBER, [str(row + 1) for row in rows])
    return Grid(key, extract.render(language), fit_to_page([numbers, *columns]), [*remarks, remark.render(language)])
