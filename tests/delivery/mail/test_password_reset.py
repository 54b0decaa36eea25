import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import Group, User
from django.utils import timezone

from geolims.delivery.models import Delivery, Mail
from geolims.delivery.outbox.sending import send_due
from tests.support.browser import log_in
from tests.support.smtp import SmtpServer

PAGE = "/password/reset/"
NEW = "суглинок-тугопластичный"


@pytest.fixture
def customer(manager, settings):
    settings.GEOLIMS_SITE_URL = "https://lab.example.org"
    user = User.objects.create_user("заказчик", "client@example.org", "forgotten")
    user.groups.add(Group.objects.get(name="client"))
    return user


def ask(client, address="Client@example.org"):
    return client.post(PAGE, {"email": address}, follow=True)


def link_in(message):
    return re.search(r"http\S+", message.get_body(["plain"]).get_content())[0]


def test_the_link_goes_once_names_the_site_and_is_not_in_the_outbox(smtp, customer, manager, client):
    User.objects.create_user("no role", "other@example.org", "password")
    answers = [ask(client, f"{name}@example.org") for name in ("Client", "client", "nobody", "other")]
    (notice,) = {str(message) for answer in answers for message in answer.context["messages"]}
    assert all(notice in answer.text for answer in answers)
    send_due(clock=timezone.now)
    (message,) = smtp.messages
    link = link_in(message)
    assert link.startswith("https://lab.example.org/password/reset/") and message.envelope_to == [customer.email]
    assert link.split("/")[-2] not in str([*Mail.objects.values(), *Delivery.objects.values()])
    client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW})
    assert User.objects.get(pk=customer.pk).check_password(NEW)
    assert "уже использована" in client.get(link).text


@pytest.mark.parametrize("missing", [{"GEOLIMS_SITE_URL": ""}, {"EMAIL_BACKEND": "geolims.delivery.eml.EmailBackend"}])
def test_without_a_server_or_an_address_no_link_is_promised_or_made(smtp, customer, client, settings, missing):
    ask(client)
    for name, value in missing.items():
        setattr(settings, name, value)
    send_due(clock=timezone.now)
    assert Delivery.objects.get().status == "failed"
    Mail.objects.all().delete()
    answer = ask(client)
    assert "отправить нельзя" in answer.text and not answer.context["messages"] and not Mail.objects.exists()


@pytest.mark.parametrize(("change", "days"), [({"email": "new@example.org"}, 0), ({"is_active": False}, 0), ({}, 2)])
def test_an_outdated_request_is_not_sent(smtp, customer, client, change, days):
    ask(client)
    User.objects.filter(pk=customer.pk).update(**change)
    send_due(clock=lambda: timezone.now() + timedelta(days=days))
    assert "запросить ссылку заново" in Delivery.objects.get().cause and not smtp.messages


def test_a_server_that_quotes_the_link_does_not_put_it_in_the_outbox(smtp, customer, client, monkeypatch):
    accept = SmtpServer.handle_DATA

    async def refuse(self, *arguments):
        await accept(self, *arguments)
        return f"554 Spam: {link_in(self.messages[0])}"

    smtp.stop()
    monkeypatch.setattr(
        SmtpServer, "handle_DATA", lambda self, server, session, envelope: refuse(self, server, session, envelope)
    )
    smtp.start()
    ask(client)
    send_due(clock=timezone.now)
    cause = Delivery.objects.get().cause
    assert "554 Spam" in cause and link_in(smtp.messages[0]).split("/")[-2] not in cause


@pytest.mark.browser
def test_a_client_resets_a_password_in_the_browser(live_server, smtp, customer, page, settings):
    settings.GEOLIMS_SITE_URL = live_server.url
    page.goto(f"{live_server.url}/login/")
    page.click("text=Забыли пароль?")
    page.fill("[name=email]", customer.email)
    page.click("text=Прислать ссылку")
    page.wait_for_selector("text=Если учётная запись")
    send_due(clock=timezone.now)
    page.goto(link_in(smtp.messages[0]))
    for name in ("new_password1", "new_password2"):
        page.fill(f"[name={name}]", NEW)
    with page.expect_navigation():
        page.press("[name=new_password2]", "Enter")
    log_in(page, live_server.url, customer.username, NEW)
