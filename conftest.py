import gc
import os

import pytest
from django.contrib import admin
from hypothesis import settings

from geolims.registry.plugins import registry
from geolims.site.startup import collect_garbage_seldom

pytest_plugins = ["tests.support.browser", "tests.support.servers", "tests.support.smtp"]

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

collect_garbage_seldom()
admin.autodiscover()  # for tests that read the admin, or have URLs of their own
registry()  # makes the bundled plugins importable by their own tests


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("django_db") or {"db", "transactional_db", "live_server"} & set(item.fixturenames):
            item.add_marker("database")
        if "geolims" in item.fixturenames:
            item.add_marker("process")


def pytest_collection_finish():
    gc.freeze()  # all that is loaded stays to the end, so the collector need not search it


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, as the tests of a running site spend much of their time waiting."""
    return (os.cpu_count() or 1) + 1
