"""Sending the deliveries that are due, and trying again later when one fails."""

import logging
from datetime import datetime, timedelta

from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils.module_loading import import_string
from django.utils.translation import gettext_noop

from geolims.jobs.runner import JobRunner
from geolims.lab.language import in_every_language
from geolims.lab.sweeps import Clock, Dispatch
from geolims.reports.models import Report
from geolims.sdk import Text

from ..addresses import is_address
from ..models import Attachment, Delivery
from .letters import compose_letter
from .password_links import password_link
from .smtp import SendingError, describe_error, open_connection, saves_files, send_message

logger = logging.getLogger(__name__)

# The waits between attempts: about three days in all, so that a server that stops on Friday loses nothing.
BACK_OFF = [timedelta(minutes=minutes) for minutes in (0.25, 1, 2, 5, 15, 30, *[60] * 6, *[180] * 22)]


class MailRunner(JobRunner[Delivery]):
    """Sends deliveries. Use a new one for each batch: it remembers that the mail server could not be reached."""

    model = Delivery
    task_name = "geolims.delivery.tasks.send_mail"
    interrupted_message = in_every_language(
        gettext_noop("The worker stopped each time that it tried to send this mail. The mail may have arrived.")
    )
    pickup_time = timedelta()  # mail is not enqueued: it goes with the next sweep

    def __init__(self) -> None:
        self._outage: SendingError | None = None

    def lease(self) -> timedelta:
        """Return a long lease: replacing a worker that is only held up, as by a locked database, sends a mail twice."""
        return timedelta(minutes=10)

    def claimable(self, now: datetime) -> QuerySet[Delivery]:
        """Leave out the deliveries that are not due yet, and those whose attachments are still being made."""
        unmade = Attachment.objects.filter(mail=OuterRef("mail"), report__status__in=Report.PENDING)
        return super().claimable(now).filter(~Exists(unmade), due_at__lte=now)

    def retryable(self) -> QuerySet[Delivery]:
        return Delivery.objects.filter(
            status__in=[Delivery.Status.FAILED, Delivery.Status.QUEUED, Delivery.Status.SAVED]
        )

    def dispatch_jobs(self, job_ids: list[int], clock: Clock, dispatch: Dispatch) -> int:
        """Send all the deliveries as one batch. Under beat a task does it, so a slow server holds up no other sweep."""
        if dispatch.in_process:
            return send_due(clock=clock)
        if job_ids:
            dispatch(import_string(self.task_name))
        return 0

    def run(self, job: Delivery, clock: Clock) -> None:
        if self._outage:  # a silent server is waited for once, not once for each mail
            raise self._outage
        if not is_address(job.address):
            raise SendingError(in_every_language(gettext_noop("This is not a mail address.")), is_permanent=True)
        link = password_link(job, now=clock())
        try:
            message = compose_letter(job.mail, link).as_message(job)
        except Exception as error:  # one mail that cannot be put together must not stop the others
            cause = describe_error(gettext_noop("The mail could not be put together: {cause}"), error)
            raise SendingError(cause) from error
        with open_connection() as connection:
            if not job.held_row().exists():
                return
            outcome = Delivery.Status.SAVED if saves_files() else Delivery.Status.SENT
            send_message(connection, message, secret=link.rstrip("/").rpartition("/")[2])
            # Not `finish`: the mail has gone, even if another worker has taken the job meanwhile.
            Delivery.objects.filter(pk=job.pk).update(
                status=outcome, due_at=None, leased_until=None, failure=None, finished_at=clock()
            )

    def on_error(self, job: Delivery, error: Exception, *, now: datetime) -> None:
        """Set the time of the next attempt, or give the delivery up."""
        if not isinstance(error, SendingError):
            raise error  # the database failed, perhaps after the mail had gone: it must not be queued again
        logger.warning("Mail %s to %s was not sent. %s", job.mail_id, job.address, error.cause)
        if error.is_outage:
            self._outage = error
        if error.is_permanent or job.setbacks >= len(BACK_OFF):
            self.fail(job, error.cause, now=now)
            return
        job.held_row().update(
            status=Delivery.Status.QUEUED,
            due_at=now + BACK_OFF[job.setbacks],
            setbacks=F("setbacks") + 1,
            failure=error.cause.dump(),
        )

    def fail(self, job: Delivery, cause: Text, *, now: datetime) -> None:
        self.finish(job, job.FAILED, now=now, failure=cause.dump(), due_at=None, setbacks=F("setbacks") + 1)


def send_due(*, clock: Clock) -> int:
    """Try every delivery that is due, and return how many were tried. Never call it inside a transaction."""
    runner = MailRunner()
    due_ids = list(runner.claimable(clock()).order_by("mail_id", "pk").values_list("pk", flat=True))
    return sum(runner.process(delivery_id, clock=clock) for delivery_id in due_ids)


def retry_delivery(delivery: Delivery, *, now: datetime) -> bool:
    """Have the next sweep try a delivery again. Return False if it is sent, or is being sent."""
    return MailRunner().requeue(delivery.pk, now=now)
