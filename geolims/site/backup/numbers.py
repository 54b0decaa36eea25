"""Keeping a restored lab from giving out the numbers that the replaced data gave out.

It uses plain SQL, as either database may have the tables of an earlier version.
"""

from dataclasses import dataclass

from django.db import DatabaseError, connection

from geolims.sdk import Text, Translator

_ = Translator(__name__)


@dataclass(frozen=True)
class GivenNumbers:
    """What a database has given out.

    counters: the highest serial number that is used up in each series.
    reserved: the numbers of unfinished protocols, which may still be given to one.
    """

    counters: dict[str, int]
    reserved: set[str]


def given_numbers() -> GivenNumbers | None:
    """Read them from the present database. Return None if it is damaged or lacks the tables."""
    try:
        if not {"lab_counter", "reports_report"} <= set(connection.introspection.table_names()):
            return None
        with connection.cursor() as cursor:
            cursor.execute("SELECT * FROM lab_counter")
            columns = [column[0] for column in cursor.description]
            rows = [dict(zip(columns, row, strict=True)) for row in cursor.fetchall()]
            cursor.execute("SELECT number FROM reports_report WHERE status <> 'done' AND number <> ''")
            reserved = {number for (number,) in cursor.fetchall()}
    except DatabaseError:
        return None
    return GivenNumbers({row["series"]: max(row["last"], row.get("start", 0) - 1) for row in rows}, reserved)


def continue_numbers(replaced: GivenNumbers | None) -> Text:
    """Move the restored counters past the replaced ones, and return what to tell the user about the numbers."""
    restored = given_numbers()
    if replaced and replaced.counters and restored:
        _carry_over(replaced, restored)
        # Data that are behind the backup are not its continuation, so the later numbers are somewhere else.
        if all(last <= replaced.counters.get(series, 0) for series, last in restored.counters.items()):
            return _("Lab numbers and protocol numbers continue after the last ones of the replaced data.")
    return _(
        "It is not known which numbers were given out after this backup, so they may be given out again. "
        "Before any work, set the next lab number and protocol number under Settings → Laboratory details."
    )


def _carry_over(replaced: GivenNumbers, restored: GivenNumbers) -> None:
    with connection.cursor() as cursor:
        for series, last in replaced.counters.items():
            if series not in restored.counters:
                cursor.execute("INSERT INTO lab_counter (series, last) VALUES (%s, %s)", [series, last])
            elif last > restored.counters[series]:
                cursor.execute("UPDATE lab_counter SET last = %s WHERE series = %s", [last, series])
        for number in restored.reserved - replaced.reserved:  # it may have been issued since the backup
            cursor.execute("UPDATE reports_report SET number = '' WHERE number = %s", [number])
