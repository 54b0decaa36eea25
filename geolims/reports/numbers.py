"""Report numbers with no gaps.

A number is printed on every page, so it is needed before rendering, and rendering may not hold a lock. So a job
reserves its number when it starts, and if it fails, the year's next report takes that number over.
"""

from geolims.lab.models import Laboratory
from geolims.lab.numbering import take_numbers

from .models import Report


def reserve_number(report: Report) -> str:
    """Return the next free number of the report's year, such as 2/2026. Call it in the transaction that saves it."""
    year = Laboratory.current().date_of(report.requested_at).year
    unused = Report.objects.filter(status=Report.Status.FAILED, number__endswith=f"/{year}")
    for pk, number in unused.order_by("pk").values_list("pk", "number"):
        if unused.filter(pk=pk, number=number).update(number=""):  # unless another worker was quicker
            return number
    return f"{take_numbers(f'report-{year}')[0]}/{year}"
