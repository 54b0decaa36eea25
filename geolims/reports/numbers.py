"""Report numbers with no gaps.

A number is printed on every page, so it is needed before rendering, and rendering may not hold a lock. So a job
reserves its number when it starts, and if it fails, the next report of the series takes that number over.
"""

from datetime import datetime

from geolims.lab.models import Laboratory
from geolims.lab.number_formats import PROTOCOL_FORMAT
from geolims.lab.numbering import Series

from .models import Report


def protocol_series(laboratory: Laboratory, moment: datetime) -> Series:
    return Series(
        "report",
        laboratory.protocol_number_format,
        laboratory.date_of(moment).year,
        default_format=PROTOCOL_FORMAT,
        holders=Report.objects.exclude(number=""),
        column="number",
    )


def reserve_number(report: Report) -> str:
    """Return the number for a report, such as 2/2026. Call it in the transaction that saves it.

    A number that an earlier attempt reserved is kept, unless the year, the format or the start has changed since.
    """
    series = protocol_series(Laboratory.current(), report.requested_at)
    if series.admits(report.number):
        return report.number
    unused = Report.objects.filter(status=Report.Status.FAILED).exclude(number="")
    for pk, number in unused.order_by("pk").values_list("pk", "number"):
        # The update finds no row if another worker was quicker.
        if series.admits(number) and unused.filter(pk=pk, number=number).update(number=""):
            return number
    return series.take()[0]
