from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from email import message_from_bytes, policy
from threading import Barrier

import pytest
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from geolims.delivery.models import Delivery
from geolims.delivery.outbox import queue_mail, retry_delivery, sending
from geolims.delivery.outbox.sending import BACK_OFF, MailRunner, send_due
from geolims.delivery.schedules.services import run_due_schedules
from geolims.reports.models import Report

pytestmark = pytest.mark.django_db
LEASE = timedelta(minutes=10)
LATER = LEASE + timedelta(seconds=1)


def queue(now, *recipients, key="k", subject="Протоколы", text="Текст", **more):
    return queue_mail(key=key, recipients=recipients or ["a@example.org"], subject=subject, text=text, now=now, **more)


def send(now):
    return send_due(clock=lambda: now)


def statuses():
    return dict(Delivery.objects.values_list("address", "status"))


def test_a_key_queues_once_and_a_rolled_back_mail_never_goes(smtp, now):
    queue(now, "a@example.org", "A@example.org")
    queue(now, "b@example.org")
    with transaction.atomic():
        queue(now, "c@example.org", key="other")
        transaction.set_rollback(True)
    send(now)
    send(now + timedelta(days=1))
    assert [message.envelope_to for message in smtp.messages] == [["a@example.org"]]


def test_a_bad_address_blocks_nobody_and_can_be_retried_by_hand(smtp, now):
    smtp.refuse("bad@example.org")
    smtp.refuse("grey@example.org", "451 Try later")
    queue(now, "bad@example.org", "nonsense", "grey@example.org", "good@example.org")
    send(now)
    assert statuses() == {
        "bad@example.org": "failed",
        "nonsense": "failed",
        "grey@example.org": "queued",
        "good@example.org": "sent",
    }
    assert "550 5.1.1 No such user" in Delivery.objects.get(address="bad@example.org").cause
    smtp.accept("bad@example.org")
    for delivery in Delivery.objects.all():
        retry_delivery(delivery, now=now)
    send(now)
    assert [message["To"] for message in smtp.messages] == ["good@example.org", "bad@example.org"]


def test_server_down_and_back(smtp, now):
    smtp.stop()
    queue(now)
    message_id = Delivery.objects.get().message_id
    assert (send(now), send(now), send(now + BACK_OFF[0])) == (1, 0, 1)
    smtp.start()
    assert send(now + BACK_OFF[0] * 2) == 0
    send(now + BACK_OFF[0] + BACK_OFF[1])
    assert [message["Message-ID"] for message in smtp.messages] == [message_id]
    assert Delivery.objects.get().cause == ""


def test_a_dead_senders_mail_goes_when_its_lease_ends(smtp, now):
    queue(now)
    assert [bool(MailRunner().claim(Delivery.objects.get().pk, now=now)) for _sender in range(2)] == [True, False]
    assert (send(now + LEASE / 2), send(now + LEASE), send(now + LATER)) == (0, 0, 1)
    assert len(smtp.messages) == 1


def test_a_mail_that_release_0_1_0_was_sending_keeps_the_lease_that_it_stored(smtp, now):
    queue(now)
    Delivery.objects.update(status="sending", due_at=now + LEASE, leased_until=None)
    assert (send(now + LEASE / 2), send(now + LEASE)) == (0, 1)
    assert len(smtp.messages) == 1


def test_a_mail_that_went_but_was_not_recorded_is_not_retried_like_a_failed_one(smtp, now):
    def locked_for_sent(execute, sql, params, many, context):
        if sql.startswith("UPDATE") and "sent" in params:
            raise OperationalError("database is locked")
        return execute(sql, params, many, context)

    queue(now)
    runner = MailRunner()
    delivery = runner.claim(Delivery.objects.get().pk, now=now)
    with pytest.raises(OperationalError) as caught, transaction.atomic(), connection.execute_wrapper(locked_for_sent):
        runner.run(delivery, lambda: now)
    with pytest.raises(OperationalError):
        runner.on_error(delivery, caught.value, now=now)
    assert (send(now + LEASE), len(smtp.messages)) == (0, 1)


def test_a_mail_that_went_is_recorded_even_if_its_sender_was_replaced_meanwhile(smtp, now, monkeypatch):
    def send_slowly(*arguments, send_message=sending.send_message, **options):
        send_message(*arguments, **options)
        assert MailRunner().claim(Delivery.objects.get().pk, now=now + LATER)

    monkeypatch.setattr(sending, "send_message", send_slowly)
    queue(now)
    send(now)
    assert statuses() == {"a@example.org": "sent"}


def test_a_dead_server_is_tried_once_for_a_whole_batch(smtp, now, monkeypatch):
    tries = []
    monkeypatch.setattr(sending, "open_connection", lambda real=sending.open_connection: tries.append(1) or real())
    smtp.stop()
    queue(now, "a@example.org", "b@example.org")
    assert (send(now), len(tries)) == (2, 1)
    assert all("Нет связи" in delivery.cause for delivery in Delivery.objects.all())


@pytest.mark.parametrize("status", ["queued", "running", "waiting"])
def test_a_mail_waits_for_an_attachment_that_is_still_being_made(smtp, now, issue, status):
    queue(now, attachments=[issue()])
    Report.objects.update(status=status, leased_until=now)
    assert send(now) == 0
    Report.objects.update(status="done")
    assert send(now) == 1
    assert len(list(smtp.messages[0].iter_attachments())) == 1


@pytest.mark.django_db(transaction=True)
def test_three_sweeps_at_once_send_each_mail_once(smtp, now, schedule, issue):
    addresses = [f"r{number}@example.org" for number in range(12)]
    schedule.recipients = "\n".join(addresses)
    schedule.save()
    issue()
    together, later = Barrier(3), now + timedelta(days=1)

    def sweep(_):
        try:
            together.wait(30)
            run_due_schedules(clock=lambda: later)
            together.wait(30)
            send(later)
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(sweep, range(3)))
    assert sorted(message["To"] for message in smtp.messages) == sorted(addresses)
    schedule.refresh_from_db()
    assert (schedule.runs, schedule.setbacks) == (1, 0)


def test_what_does_not_fit_is_named_with_where_to_get_it(smtp, now, issue, settings):
    settings.GEOLIMS_MAIL_LIMIT_MB, settings.GEOLIMS_SITE_URL = 0.1, "https://lims.example.org"
    reports = [issue(b"x" * size) for size in (40_000, 40_000, 20_000)]
    queue(now, attachments=reports, language="ru")
    send(now)
    (message,) = smtp.messages
    assert message.size <= 100_000
    files = {part.get_filename(): len(part.get_content()) for part in message.iter_attachments()}
    assert list(files.values()) == [40_000, 20_000]
    assert all(name.startswith("Протокол") and name.endswith(".pdf") for name in files)
    for kind in ("plain", "html"):
        body = message.get_body([kind]).get_content()
        assert "2026-2" in body
        assert "2026-1" not in body
        assert "0,1 МБ" in body
        assert f"https://lims.example.org{reports[1].get_absolute_url()}" in body


def test_a_lost_file_holds_up_only_its_own_mail(smtp, now, issue):
    report = issue()
    report.file.storage.delete(report.file.name)
    queue(now, attachments=[report])
    queue(now, "b@example.org", key="other")
    send(now)
    assert statuses() == {"a@example.org": "queued", "b@example.org": "sent"}


def test_users_text_stays_text(smtp, now):
    subject = "Отчёт по объекту «Жилой дом по улице Лёссовой» за неделю " * 2
    queue(now, "a@example.org", "b@example.org\nBcc: c@example.org", subject=f"{subject}\r\nBcc: x", text="<i>&")
    send(now)
    (message,) = smtp.messages
    assert (message.envelope_to, message["Bcc"], message["Subject"].strip()) == (
        ["a@example.org"],
        None,
        f"{subject}Bcc: x",
    )
    assert "<i>&" in message.get_body(["plain"]).get_content()
    assert "&lt;i&gt;&amp;" in message.get_body(["html"]).get_content()


def test_without_a_server_a_mail_is_one_file_even_if_sent_twice(now, settings, tmp_path):
    settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = "geolims.delivery.eml.EmailBackend", tmp_path / "outbox"
    queue(now)
    send(now)
    Delivery.objects.update(status="sending", due_at=now)
    assert send(now) == 1
    (file,) = settings.EMAIL_FILE_PATH.iterdir()
    assert file.suffix == ".eml"
    assert message_from_bytes(file.read_bytes(), policy=policy.default)["Subject"] == "Протоколы"


def test_a_saved_mail_says_so_and_is_sent_once_there_is_a_server(
    smtp, schedule, issue, manager, client, now, settings, tmp_path
):
    def send_again():
        chosen = {"action": "retry", "_selected_action": Delivery.objects.get().pk}
        return client.post("/admin/delivery/delivery/?trouble=1", chosen, follow=True).text

    server = settings.EMAIL_BACKEND
    settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = "geolims.delivery.eml.EmailBackend", tmp_path / "outbox"
    client.force_login(manager)
    issue()
    for day in (1, 2):
        run_due_schedules(clock=lambda day=day: now + timedelta(days=day))
        send(now + timedelta(days=day))
    assert Delivery.objects.get().get_status_display() == "Только сохранено в файл"
    assert "Почтовый сервер не настроен" in send_again()
    send(timezone.now())
    settings.EMAIL_BACKEND = server
    assert send(timezone.now()) == 0 and statuses() == {"a@example.org": "saved"}
    assert "Почтовый сервер не настроен" not in send_again()
    send(timezone.now())
    assert statuses() == {"a@example.org": "sent"}
    assert [len(list(message.iter_attachments())) for message in smtp.messages] == [1]
