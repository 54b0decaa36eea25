"""The demo: an invented site with a finished journal of every method, running tests, and a user for each role."""

from datetime import datetime

from django.db import transaction

from geolims.lab.models import Laboratory
from geolims.registry.services import enabled_methods
from geolims.samples.models import Project

from .examples import add_example
from .mail import add_report_schedule
from .running import add_running_test
from .site import CODE, add_site
from .users import open_to_client
from .workflow import order_more_tests, review_examples


@transaction.atomic
def load_demo(*, now: datetime) -> bool:
    """Load the demo project and return True, or touch nothing and return False if it is already there.

    The demo users must exist.
    """
    if Project.objects.filter(code=CODE).exists():
        return False
    details = {
        "name": "Грунтовая лаборатория «Демо» (вымышленная)",
        "name_en": "Demo Soil Laboratory (invented)",
        "address": "Вымышленный город, ул. Лёссовая, 1",
        "contacts": "lab@example.org",
        "accreditation": "Не аккредитована: демонстрационные данные",
        "holidays": "01.01–02.01\n07.01\n08.03\n01.05\n09.05",
    }
    laboratory, _created = Laboratory.objects.get_or_create(pk=1, defaults=details)
    site = add_site(laboratory.date_of(now), now=now)
    methods = [method for method in enabled_methods() if method.example]
    journals = [add_example(site, method, now=now) for method in methods]
    review_examples(site, journals, now=now)
    simple_tests = [method.id for method in methods if not (method.programme or method.names_samples)]
    order_more_tests(site, simple_tests, now=now)
    for method in methods:
        if method.programme:
            add_running_test(site, method, now=now)
    open_to_client(site.project)
    add_report_schedule(site.project, now=now)
    return True
