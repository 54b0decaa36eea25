"""Trying a failed document again, whether it is a working one or a protocol that was to be issued."""

from datetime import datetime

from geolims.lab.users import User

from .issued.services import amend_protocol, issue_protocol
from .models import Report
from .services import retry_report


def retry_document(report: Report, *, author: User, now: datetime, site: str = "") -> Report:
    """Queue a failed document again, and return its report. One that has not failed stays as it is.

    A protocol is issued anew by `author`, from the records as they are now, and is refused as any issue would be.
    """
    if report.status != Report.Status.FAILED or report.result_id is None or report.journal is None:
        retry_report(report, now=now)
        return report
    if report.supersedes:
        return amend_protocol(report.supersedes, reason=report.amendment_reason, author=author, now=now, site=site)
    return issue_protocol(report.journal, language=report.language, author=author, now=now, site=site)
